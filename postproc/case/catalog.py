"""The results' fields under their default names: where each is sampled, and in what unit."""

from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.case.source import Source
from postproc.errors import CaseError, InputError, either, listed, unknown
from postproc.language import tr
from postproc.results.base import LOCATIONS, Results
from postproc.results.beam_details import BeamDetails
from postproc.results.components import tensor_order
from postproc.results.roles import ROLES
from postproc.results.shapes import CORNERS

_TENSOR_WIDTHS = {2: (3, 4, 6, 9), 3: (6, 9)}  # by the cells' dimension
_STEPS_GLIMPSED = 5
_BEAM_ROLES = [name for name, role in ROLES.items() if role.kind == "beam"]
_IN_SPACE = "xx yy zz xy yz zx"  # not a message


class Catalog:
    def __init__(self, results: Results, source: Source) -> None:
        self._results = results
        self._source = source
        self.beams = _without_ground_springs(results, source.ground_springs)
        self._defined: dict[str, Flags] = {}
        self._glimpses: dict[str, Floats] = {}
        for role in source.fields.keys() & ROLES.keys():
            if not self.has(role):
                problem = unknown("field", self.name(role), results.fields)
                raise CaseError(f"results.fields.{role}", problem)

    def name(self, role: str) -> str:
        return self._source.name_of(role, self._results.fields)

    def has(self, role: str) -> bool:
        return self.name(role) in self._results.fields

    def is_usable(self, role: str) -> bool:
        return self.has(role) and self.fault(role) is None

    def fault(self, role: str) -> InputError | None:
        """Why a field that is there cannot be used: its layout, or a unit that is not known."""
        try:
            if role in ROLES:
                self.layout(role)
            self.scale(role)
        except InputError as error:
            return error
        return None

    def on_points(self, role: str) -> bool:
        return self.has(role) and self._results.fields[self.name(role)].location == "point"

    def defined(self, role: str, cells: Ints) -> Flags:
        """Which of these rows ever have the field."""
        if (rows := self._results.defined_on.get(name := self.name(role))) is None:
            return np.full(len(cells), self.has(role))
        if name not in self._defined:  # asked for every member
            count = max(self._results.mesh.cell_count, len(self._results.mesh.points))
            self._defined[name] = np.isin(np.arange(count), rows)
        return self._defined[name][np.asarray(cells, np.int64)]

    @cached_property
    def beam_kinds(self) -> Ints | None:
        """A number for each cell, shared by beams whose fields lie alike; None if none can tell."""
        results, beams = self._results, self.beams
        cells = np.arange(results.mesh.cell_count)
        given = [results.stations.get(self.name(role)) for role in _BEAM_ROLES]
        defined = [
            self.defined(role, cells) for role in _BEAM_ROLES if self.tells_cells_apart(role)
        ]
        traits = [*given, beams.holds, beams.offsets, beams.unplaced_offsets, *defined]
        columns = [np.reshape(one, (len(one), -1)) for one in traits if one is not None]
        if any(len(one) != len(cells) for one in columns):
            return None
        table = np.ascontiguousarray(np.hstack([np.zeros((len(cells), 1)), *columns]))
        return np.unique(table.view(f"V{table[0].nbytes}").ravel(), return_inverse=True)[1]

    def glimpse(self, role: str) -> Floats:
        """All its rows as stored, at a few steps spread over the record."""
        if role not in self._glimpses:
            results, mesh, name = self._results, self._results.mesh, self.name(role)
            rows = {name: np.arange(len(mesh.points) if self.on_points(role) else mesh.cell_count)}
            steps = np.linspace(0, len(results.times) - 1, _STEPS_GLIMPSED).astype(int).tolist()
            read = (results.read(range(step, step + 1), rows)[name] for step in sorted(set(steps)))
            self._glimpses[role] = np.concatenate(list(read))
        return self._glimpses[role]

    def tells_cells_apart(self, role: str) -> bool:
        """Whether the file says that some cells never have the field."""
        return self.name(role) in self._results.defined_on

    @property
    def stress_unit(self) -> float | None:
        """In MPa; None without a `force_unit`."""
        return self._source.size_of(1, -2)

    def require(self, role: str, check: str) -> None:
        if not self.has(role):
            raise InputError(
                "{source}: the {check} check needs the field '{role}', and the fields here are: "
                "{fields}. Give its name under [results.fields], or leave the check out with "
                "[select] checks.",
                source=self._results.source,
                check=check,
                role=role,
                fields=listed(self._results.fields, 60),
            )

    def scale(self, role: str) -> float:
        """The factor to N and mm, and to our sign."""
        sign = 1.0 if self.name(role) == self._source.fields.get(role, role) else -1.0
        if role in self._source.units or role not in ROLES:
            return sign * self._source.units.get(role, 1.0)
        _, force_power, length_power, _ = ROLES[role]
        if (size := self._source.size_of(force_power, length_power)) is None:
            raise CaseError("results", '`force_unit` is missing. Add it, like force_unit = "kN".')
        return sign * size

    def to_tensor_shear(self, role: str) -> float:
        """The factor that makes a strain's shear components those of a tensor."""
        settled, given = self._results.shear_strain, self._source.shear_strain
        if settled and given and settled != given and role not in self._source.fields:
            raise CaseError(
                "results.shear_strain",
                'this format stores "{settled}" shear strains. Remove the key.',
                settled=settled,
            )
        kind = given or settled or ("tensor" if self.layout(role)[1] == 9 else None)
        if kind is None:
            raise CaseError(
                "results",
                "nothing tells how '{name}' stores shear strain. Add shear_strain = \"tensor\", or "
                '"engineering" if it holds gamma, which is twice as large.',
                name=self.name(role),
            )
        return 0.5 if kind == "engineering" else 1.0

    def layout(self, role: str) -> tuple[int, int]:
        """The number of sampling points in each row, and of components at each."""
        name = self.name(role)
        field, kind = self._results.fields[name], ROLES[role].kind
        given = self._results.stations.get(name)
        layouts, meaning = self._possible_layouts(role, None if given is None else given.shape[1])
        location = {"vector": "point", "tensor": field.location}.get(kind, "cell")
        if kind == "tensor" and (count := self._named_components(name)):
            layouts = [layout for layout in layouts if layout[1] == count]
        if field.location == location:
            for samples, components in layouts:
                if samples * components == field.width:
                    return samples, components
            # VTK formats pad a pair to a vector. Reading checks that the third value is zero.
            if field.width == 3 and (pair := [one for one in layouts if one[0] * one[1] == 2]):
                return pair[0]
        raise InputError(
            "{source}: '{name}' has {width} per {location}, and {role} needs {meaning}. Export it "
            "so, or name another field under [results.fields].",
            source=self._results.source,
            name=name,
            width=field.width,
            location=LOCATIONS[field.location],
            role=role,
            meaning=meaning,
        )

    def has_stations(self, role: str) -> bool:
        """Whether the file places the field's sampling points itself."""
        return self.name(role) in self._results.stations

    def stations(self, role: str, cells: Ints) -> Floats:
        """Natural coordinates of the sampling points, as (cells, points, 3)."""
        given = self._results.stations.get(self.name(role))
        if given is not None:
            return given[cells]
        samples, _ = self.layout(role)
        usual = self._usual_stations(role, samples)
        if usual is None:
            raise InputError(
                "{source}: nothing tells where the {samples} points of '{name}' lie in a cell. "
                "Export it at the centres or at the nodes.",
                source=self._results.source,
                samples=samples,
                name=self.name(role),
            )
        return np.broadcast_to(usual, (len(cells), *usual.shape))

    def _named_components(self, name: str) -> int:
        """How many there are at each point, if their names tell. Two points of three make six."""
        order = tensor_order(self._results.components.get(name, ()), flat=True)
        return len({axes for axes, _ in order or ()})

    def _usual_stations(self, role: str, samples: int) -> Floats | None:
        if ROLES[role].kind == "beam":
            return np.array([[-1.0, 0, 0], [1.0, 0, 0]])
        if role == "layer_strain":
            return np.array([[0, 0, -1.0], [0, 0, 1.0]])
        if samples == 1:
            return np.zeros((1, 3))
        corners = CORNERS[2 if ROLES[role].kind == "shell" else self._results.mesh.dimension]
        if samples != len(corners):
            return None
        return np.pad(corners / np.sqrt(3), ((0, 0), (0, 3 - corners.shape[1])))

    def _possible_layouts(self, role: str, given: int | None) -> tuple[list[tuple[int, int]], str]:
        kind, _, _, components = ROLES[role]
        if kind == "vector":
            return [(1, 2), (1, 3)], tr("x, y and perhaps z on each point")
        if kind == "beam":
            return [(given or 2, 1)], tr("2 values per cell, for ends i and j")
        if kind == "shell":
            counts = [given] if given else [2] if role == "layer_strain" else [1, 4]
            needed = tr(
                "{count} values per cell", count=either(str(n * components) for n in counts)
            )
            return [(count, components) for count in counts], needed
        dimension = max(self._results.mesh.dimension, 2)
        widths = _TENSOR_WIDTHS[dimension]
        if given or self.on_points(role):
            layouts = list(product([given or 1], widths))
        else:
            layouts = list(product([1, 2**dimension], widths))
            layouts += [(count, widths[0]) for count in range(2, 65)]
        return layouts, tr("xx yy zz xy yz zx, or xx yy xy") if dimension == 2 else _IN_SPACE


def _without_ground_springs(results: Results, numbers: tuple[int, ...]) -> BeamDetails:
    if not numbers:
        return results.beams
    hinges, known = results.beams.hinges, results.mesh.element_ids
    if len(others := np.setdiff1d(numbers, known)):
        raise CaseError(
            "results.ground_springs",
            "the mesh has no element {number}. Correct it.",
            number=others[0],
        )
    return replace(results.beams, hinges=hinges[~np.isin(known[hinges[:, 2]], numbers)])
