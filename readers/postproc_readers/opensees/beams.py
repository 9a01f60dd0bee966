"""A beam's or a truss's responses, as section forces and strains in our signs."""

from collections.abc import Mapping

import numpy as np

from postproc.plugin import Floats
from postproc_readers.faults import file_error
from postproc_readers.opensees import sections
from postproc_readers.opensees.elements import beam_axes, transformation_vector
from postproc_readers.opensees.linear import Recorded, Sampled, Sum, combined
from postproc_readers.opensees.model import Element, Model

_ENDS = [(-1.0, 0.0, 0.0), (1.0, 0.0, 0.0)]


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
    return {"axial_force": Sampled(_ENDS, [force, force])}


def force_fields(model: Model, element: Element, recorded: Recorded) -> dict[str, Sampled]:
    """End forces act on the element, so at end i the section forces are their opposites."""
    if "localForce" in recorded.responses:
        i, j = (_end(model, recorded, "localForce", end) for end in (0, 1))
        rigid_i, rigid_j = _rigid_lengths(model, element)
    elif "force" in recorded.responses:
        i, j = (_rotated(model, element, _end(model, recorded, "force", end)) for end in (0, 1))
        rigid_i = rigid_j = 0.0  # global forces act at the nodes
    else:
        return {}
    n, vy, vz, t, my, mz = range(6)
    # Moments are carried through rigid joint offsets to the nodes.
    ends = {
        "axial_force": [combined((-1, i[n])), j[n]],
        "shear_force": [i[vy], combined((-1, j[vy]))],
        "bending_moment": [
            combined((-1, i[mz]), (-rigid_i, i[vy])),
            combined((1, j[mz]), (-rigid_j, j[vy])),
        ],
    }
    if model.dimensions == 3:
        ends["torsion"] = [combined((-1, i[t])), j[t]]
        ends["lateral_shear_force"] = [i[vz], combined((-1, j[vz]))]
        ends["lateral_bending_moment"] = [
            combined((1, i[my]), (-rigid_i, i[vz])),
            combined((-1, j[my]), (-rigid_j, j[vz])),
        ]
    return {name: Sampled(_ENDS, values) for name, values in ends.items()}


def strain_fields(
    model: Model, element: Element, recorded: Recorded, offsets: Mapping[str, Floats]
) -> dict[str, Sampled]:
    """`offsets` run from each fibre section's reference axis to its middle, as (y, z)."""
    if not recorded.positions:
        return {}
    count = len(element.sections)
    if max(recorded.positions) > count or min(recorded.positions) < 1:
        raise file_error(
            model.source,
            "element {tag} has {count} sections, but section {recorded} is recorded. Give the "
            "model of the same run.",
            tag=element.tag,
            count=count,
            recorded=max(recorded.positions),
        )
    # The outermost sections strain most, so they count as missing where they are not recorded.
    points = sorted({1, count, *recorded.positions})
    strain, curvature, lateral = [], [], []
    for point in points:
        eps, about_z, about_y = (
            recorded.one("deformation", name, point) for name in ("eps", "kappaZ", "kappaY")
        )
        y, z = offsets.get(element.sections[point - 1], (0.0, 0.0))
        strain.append(combined((1, eps), (-y, about_z), (z * (model.dimensions - 2), about_y)))
        curvature.append(about_z)
        lateral.append(combined((-1, about_y)))
    places = [(x, 0.0, 0.0) for x in _natural_positions(model, element, recorded, points)]
    fields = {"axial_strain": Sampled(places, strain), "curvature": Sampled(places, curvature)}
    if model.dimensions == 3:
        fields["lateral_curvature"] = Sampled(places, lateral)
    return fields


def _natural_positions(
    model: Model, element: Element, recorded: Recorded, points: list[int]
) -> list[float]:
    length = float(np.linalg.norm(np.diff(model.corners(element), axis=0)))
    rigid_i, rigid_j = _rigid_lengths(model, element)
    flexible = length - rigid_i - rigid_j
    if not flexible > 0:
        raise file_error(model.source, "element {tag} has no length. Correct it.", tag=element.tag)
    by_rule = sections.rule_positions(element, flexible)
    positions = []
    for point in points:
        distance = recorded.positions.get(point, 0.0 if point == 1 else flexible)
        if by_rule is not None:
            distance = by_rule[point - 1] * flexible
        if distance is None or not -1e-4 <= distance / flexible <= 1 + 1e-4:
            raise file_error(
                model.source,
                "the place of section {point} of element {tag} is not known. Record `section "
                "deformation`, with no section number, as XML.",
                point=point,
                tag=element.tag,
            )
        positions.append(float(np.clip(round(2 * (rigid_i + distance) / length - 1, 9), -1, 1)))
    return positions


def _end(model: Model, recorded: Recorded, response: str, end: int) -> list[Sum]:
    """Three forces and three moments, of which a plane beam has the first two and the last."""
    if model.dimensions == 3:
        return [recorded.one(response, 6 * end + n) for n in range(6)]
    x, y, moment = (recorded.one(response, 3 * end + n) for n in range(3))
    return [x, y, {}, {}, {}, moment]


def _rotated(model: Model, element: Element, forces: list[Sum]) -> list[Sum]:
    kind = model.transformations.get(element.transformation or "", {}).get("type", "unknown")
    if not str(kind).startswith("Linear"):
        raise file_error(
            model.source,
            "element {tag} has a {kind} transformation, so its global `force` does not give its "
            "section forces. Record `localForce`.",
            tag=element.tag,
            kind=kind,
        )
    axes = beam_axes(model, element)
    return [
        combined(*zip(axis, vector, strict=True))
        for vector in (forces[:3], forces[3:])
        for axis in axes
    ]


def _rigid_lengths(model: Model, element: Element) -> tuple[float, float]:
    i, j = (transformation_vector(model, element, key, 0.0) for key in ("iOffset", "jOffset"))
    if not (i.any() or j.any()):
        return 0.0, 0.0
    along = beam_axes(model, element)[0]
    if any(np.linalg.norm(np.cross(o, along)) > 1e-4 * np.linalg.norm(o) for o in (i, j)):
        raise file_error(
            model.source,
            "the joint offsets of element {tag} are not along it. Model them as elements, or leave "
            "this one out of the recorder.",
            tag=element.tag,
        )
    return float(i @ along), float(-j @ along)
