"""A beam's or a truss's forces, as section forces in our signs."""

import numpy as np

from postproc_readers.faults import file_error
from postproc_readers.opensees.elements import beam_axes, transformation_vector
from postproc_readers.opensees.linear import ENDS, Recorded, Sampled, Sum, combined
from postproc_readers.opensees.model import Element, Model
from postproc_readers.opensees_shared.classes import WALL, beam_class

# The fields that a load inside an element changes, and the shear of each moment.
INSIDE = (
    *("axial_force", "shear_force", "lateral_shear_force"),
    *("bending_moment", "lateral_bending_moment"),
)
SLOPES = {"bending_moment": "shear_force", "lateral_bending_moment": "lateral_shear_force"}


def truss_fields(model: Model, element: Element, recorded: Recorded) -> dict[str, Sampled]:
    force: Sum
    end_j = model.freedoms[element.nodes[0]]
    if "axialForce" in recorded.responses:
        force = recorded.one("axialForce", 0)
    elif "localForce" in recorded.responses:
        force = recorded.one("localForce", end_j)
    elif "force" in recorded.responses:
        along = beam_axes(model, element)[0, : model.dimensions]
        force = combined(*((a, recorded.one("force", end_j + n)) for n, a in enumerate(along)))
    else:
        return {}
    return {"axial_force": Sampled(ENDS, [force, force])}


def is_confirmed(model: Model, element: Element) -> bool:
    """Whether a real run has shown how to read this beam."""
    known = beam_class(element.type)
    if known is None or known is WALL:
        return known is WALL
    if element.transformation is None and model.transformations:
        return False
    return known.joint_offsets or not any(rigid_lengths(model, element, strict=False))


def is_linear(model: Model, element: Element) -> bool:
    """Whether its global forces, turned into its axes, are its section forces."""
    return _transformation(model, element).startswith("Linear") or beam_class(element.type) is WALL


class SectionForces:
    """Those of one beam, where its flexible part begins and ends, and between."""

    def __init__(self, model: Model, element: Element, recorded: Recorded) -> None:
        self._recorded, local = recorded, "localForce" in recorded.responses
        self._rigid = rigid_lengths(model, element, strict=local)
        self._length = flexible_length(model, element)
        i, j = (_end(model, recorded, "localForce" if local else "force", end) for end in (0, 1))
        if not is_confirmed(model, element):
            i = j = [None] * 6
        elif not local:
            i, j = (_rotated(model, element, forces) for forces in (i, j))
        # End forces act on the element, so at end i the section forces are their opposites.
        places = {"axial_force": (0, -1), "shear_force": (1, 1), "bending_moment": (5, -1)}
        if model.dimensions == 3:
            places |= {"torsion": (3, -1), "lateral_shear_force": (2, 1)}
            places |= {"lateral_bending_moment": (4, 1)}
        self._ends = {
            name: [combined((sign, i[place])), combined((-sign, j[place]))]
            for name, (place, sign) in places.items()
        }
        if not local:  # global forces act at the nodes
            self._ends |= {name: self._carried(name, -1) for name in SLOPES if name in places}

    @property
    def inner(self) -> list[tuple[int, float]]:
        """The number and the place of each station at which loads inside it are given."""
        return sorted(self._recorded.inside.items())

    def fields(self) -> dict[str, Sampled]:
        """At the nodes, to which moments are carried through joint offsets, and at `inner`."""
        fields = {}
        for name, ends in self._ends.items():
            first, last = self._carried(name, 1) if name in SLOPES else ends
            inner = self.inner if name in INSIDE else []
            places = [(self.natural(place), 0.0, 0.0) for _, place in inner]
            values = [self.at(name, place, point) for point, place in inner]
            fields[name] = Sampled([ENDS[0], *places, ENDS[1]], [first, *values, last])
        return fields

    def at(self, name: str, place: float, point: int = 0) -> Sum:
        """Under a uniform load, and under those that are given for a station of `inner`."""
        first, last = self._ends[name]
        terms = [(1 - place, first), (place, last)]
        if name in SLOPES:
            bulge, (near, far) = self._length * place * (1 - place) / 2, self._ends[SLOPES[name]]
            terms += [(bulge, near), (-bulge, far)]
        return combined(*terms, (bool(point), self._recorded.one("inside", name, point)))

    def natural(self, place: float) -> float:
        whole = self._length + sum(self._rigid)
        return round(2 * (self._rigid[0] + place * self._length) / whole - 1, 9)

    def _carried(self, moment: str, outwards: int) -> list[Sum]:
        arms = -outwards * self._rigid[0], outwards * self._rigid[1]
        ends = zip(self._ends[moment], self._ends[SLOPES[moment]], arms, strict=True)
        return [combined((1, own), (arm, shear)) for own, shear, arm in ends]


def flexible_length(model: Model, element: Element) -> float:
    length = float(np.linalg.norm(np.diff(model.corners(element), axis=0)))
    if not (flexible := length - sum(rigid_lengths(model, element, strict=False))) > 0:
        raise file_error(model.source, "element {tag} has no length. Correct it.", tag=element.tag)
    return flexible


def rigid_lengths(model: Model, element: Element, strict: bool = True) -> tuple[float, float]:
    """Its joint offsets. Unless `strict`, those that are not along it count as none."""
    if not {"iOffset", "jOffset"} & set(
        model.transformations.get(element.transformation or "", ())
    ):
        return 0.0, 0.0
    i, j = (transformation_vector(model, element, key, 0.0) for key in ("iOffset", "jOffset"))
    along = beam_axes(model, element)[0]
    if not any(np.linalg.norm(np.cross(o, along)) > 1e-4 * np.linalg.norm(o) for o in (i, j)):
        return float(i @ along), float(-j @ along)
    if strict:
        raise file_error(
            model.source,
            "the joint offsets of element {tag} are not along it. Model them as elements, or leave "
            "this one out of the recorder.",
            tag=element.tag,
        )
    return 0.0, 0.0


def _end(model: Model, recorded: Recorded, response: str, end: int) -> list[Sum]:
    """Three forces and three moments, of which a plane beam has the first two and the last."""
    if model.dimensions == 3:
        return [recorded.one(response, 6 * end + n) for n in range(6)]
    x, y, moment = (recorded.one(response, 3 * end + n) for n in range(3))
    return [x, y, {}, {}, {}, moment]


def _transformation(model: Model, element: Element) -> str:
    return str(model.transformations.get(element.transformation or "", {}).get("type", "unknown"))


def _rotated(model: Model, element: Element, forces: list[Sum]) -> list[Sum]:
    if not is_linear(model, element):
        raise file_error(
            model.source,
            "element {tag} has a {kind} transformation, so its global `force` does not give its "
            "section forces. Record `localForce`.",
            tag=element.tag,
            kind=_transformation(model, element),
        )
    axes = beam_axes(model, element)
    return [
        combined(*zip(axis, vector, strict=True))
        for vector in (forces[:3], forces[3:])
        for axis in axes
    ]
