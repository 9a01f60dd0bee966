"""Turns rows of OpenSees responses into our fields. Recorder files and live runs share it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from postproc.plugin import (
    HINGE_ROTATION,
    ROLES,
    BeamDetails,
    Field,
    Floats,
    Ints,
    Location,
    Mesh,
    counted,
    listed,
    tr,
)
from postproc_readers.opensees import beams
from postproc_readers.opensees.beam_fields import BeamFields
from postproc_readers.opensees.columns import COMPONENTS, Column
from postproc_readers.opensees.conventions import GAUSS, SHELL_FIELDS, SQUARE
from postproc_readers.opensees.elements import shape_of
from postproc_readers.opensees.hinges import Hinge
from postproc_readers.opensees.linear import Recorded, Sampled, Sum, combined
from postproc_readers.opensees.model import Element, Model

_GAUSS_POINTS = {
    1: [(0.0, 0.0, 0.0)],
    4: SQUARE,
    8: [(x, y, z) for z in (-GAUSS, GAUSS) for x, y, _ in SQUARE],
}
_TENSORS = {"stress": ("stresses", slice(None), 1), "strain": ("strains", slice(None), 1)}


@dataclass(frozen=True, eq=False)
class Converted:
    """One field, as a sparse matrix over the recorded columns."""

    field: Field
    rows: Ints  # of the mesh: those with something recorded, ascending
    weights: Any  # (rows * width, columns)
    stations: Floats | None
    defined_on: Ints | None

    def only(self, wanted: Ints) -> "Converted":
        kept, width = np.flatnonzero(np.isin(self.rows, wanted)), self.field.width
        entries = (kept[:, None] * width + np.arange(width)).ravel()
        return replace(self, rows=self.rows[kept], weights=self.weights[entries])

    @cached_property
    def _unrecorded(self) -> Ints:
        return np.flatnonzero(np.diff(self.weights.indptr) == 0)

    def values(self, recorded: Floats) -> Floats:
        """(steps, columns) as (steps, rows, width)."""
        values = (self.weights @ recorded.T).T
        values[:, self._unrecorded] = np.nan
        return np.asarray(values.reshape(len(recorded), len(self.rows), self.field.width))


class Conversion(NamedTuple):
    fields: dict[str, Converted]  # by default name
    warnings: list[str]
    beams: BeamDetails
    unweighted: list[int]  # the tags of force-based beams whose integration weights are not known


def convert(
    model: Model,
    mesh: Mesh,
    columns: Sequence[Column],
    offsets: Mapping[str, Floats],
    hinges: Sequence[Hinge],
) -> Conversion:
    on_nodes: dict[int, Recorded] = {}
    on_elements: dict[int, Recorded] = {}
    for number, column in enumerate(columns):
        if column.is_known or column.point:  # or the force of a section
            owners = on_nodes if column.response == "disp" else on_elements
            owners.setdefault(column.tag, Recorded()).add(column, number)
    sampled: dict[str, dict[int, Sampled]] = {}
    for row, tag in enumerate(mesh.node_ids.tolist()):
        if tag in on_nodes:
            values = [on_nodes[tag].one("disp", axis) for axis in range(model.dimensions)]
            sampled.setdefault("displacement", {})[row] = Sampled(_GAUSS_POINTS[1], values)
    elements = [model.elements[tag] for tag in mesh.element_ids.tolist()]
    of_beams = BeamFields(model, on_nodes, on_elements, offsets, hinges)
    for row, element in enumerate(elements):
        if shape_of(element).family == "beam":
            own = of_beams.of(element)
        else:
            own = dict(_fields(model, element, on_elements.get(element.tag, Recorded())))
        for name, values_here in own.items():
            sampled.setdefault(name, {})[row] = values_here
    fields = {}
    for name, by_row in sampled.items():
        if name == "displacement":
            fields[name] = _assemble("point", by_row, len(columns))
        elif name == HINGE_ROTATION:
            fields[name] = _assemble(
                "cell", by_row, len(columns), mesh.cell_count, np.array(list(by_row))
            )
        else:
            able = np.flatnonzero([_can_have(element, name, of_beams) for element in elements])
            fields[name] = _assemble("cell", by_row, len(columns), mesh.cell_count, able)
    details, unweighted = of_beams.details(
        elements, fields["curvature"].field.width if "curvature" in fields else 0
    )
    return Conversion(fields, _warnings(model, on_elements), details, unweighted)


def unconverted(mesh: Mesh, columns: Sequence[Column], numbers: range) -> Converted | None:
    """Those of some columns whose meaning is not settled, as they are."""
    by_tag: dict[int, list[Sum]] = {}
    for number in numbers:
        if not columns[number].is_known:
            by_tag.setdefault(columns[number].tag, []).append({number: 1.0})
    if not by_tag:
        return None
    on_nodes = columns[numbers[0]].response == "other_on_nodes"
    width = max(map(len, by_tag.values()))
    by_row = {
        row: Sampled(_GAUSS_POINTS[1], by_tag[tag] + [None] * (width - len(by_tag[tag])))
        for row, tag in enumerate((mesh.node_ids if on_nodes else mesh.element_ids).tolist())
        if tag in by_tag
    }
    return _assemble("point" if on_nodes else "cell", by_row, len(columns))


def _assemble(
    location: Location,
    by_row: Mapping[int, Sampled],
    column_count: int,
    cell_count: int = 0,
    able: Ints | None = None,
) -> Converted:
    from scipy.sparse import csr_array

    rows = np.array(sorted(by_row), np.int64)
    most = max(by_row.values(), key=lambda sampled: len(sampled.places))
    count, components = len(most.places), len(most.values) // len(most.places)
    sums: list[Sum] = []
    places = []
    for row in rows.tolist():
        here, values = by_row[row]
        sums += values + values[-components:] * (count - len(here))
        places.append(here + here[-1:] * (count - len(here)))
    weights = csr_array(
        (
            np.array([weight for terms in sums for weight in (terms or {}).values()], np.float64),
            np.array([number for terms in sums for number in terms or {}], np.int64),
            np.cumsum([0, *(len(terms or {}) for terms in sums)]),
        ),
        shape=(len(sums), column_count),
    )
    usual = [[(-1, 0, 0), (1, 0, 0)], _GAUSS_POINTS[4], _GAUSS_POINTS[8], _GAUSS_POINTS[1]]
    one_beam_section = able is not None and count == components == 1
    stations = None
    if one_beam_section or most.places not in usual or any(p != most.places for p in places):
        stations = np.tile(np.array(most.places), (cell_count, 1, 1))
        stations[rows] = places
    defined_on = None if able is None or len(able) == cell_count else able
    return Converted(Field(location, count * components), rows, weights, stations, defined_on)


def _fields(model: Model, element: Element, recorded: Recorded) -> Iterator[tuple[str, Sampled]]:
    family, _, points = shape_of(element)
    if family == "truss":
        yield from beams.truss_fields(model, element, recorded).items()
    elif points:
        fields = SHELL_FIELDS if family == "shell" else _TENSORS
        for name, (response, part, sign) in fields.items():
            # Thin-plate elements report their transverse shear as zero, whatever it is.
            if response not in recorded.responses or (name == "shell_shear" and _thin(element)):
                continue
            # A triangle has one value, which is the mean of its Gauss points.
            groups = [points] if len(points) == 3 else [(point,) for point in points]
            values = [
                combined(*((sign / len(own), recorded.one(response, component, n)) for n in own))
                for own in groups
                for component in COMPONENTS[family, response][part]
            ]
            yield name, Sampled(_GAUSS_POINTS[len(groups)], values)


def _thin(element: Element) -> bool:
    return "DKG" in element.type


def _can_have(element: Element, name: str, of_beams: BeamFields) -> bool:
    """By the element's class, so that one left out of a recorder is missing, not exempt."""
    if name not in ROLES:  # moments at sections
        return bool(element.sections)
    family, kind = shape_of(element).family, ROLES[name].kind
    if kind != "beam":
        return family in (("shell",) if kind == "shell" else ("plane", "solid"))
    if name == "axial_force":
        return family in ("beam", "truss")
    return family == "beam" and (bool(ROLES[name].force_power) or of_beams.has_strains(element))


def _warnings(model: Model, on_elements: Mapping[int, Recorded]) -> list[str]:
    partly = [
        tag
        for tag, recorded in on_elements.items()
        if 0 < len(recorded.positions) < len(model.elements[tag].sections)
    ]
    thin = [tag for tag in on_elements if _thin(model.elements[tag])]
    recorded = (model.elements[tag] for tag in on_elements)
    others = [
        e.tag for e in recorded if shape_of(e).family == "beam" and not beams.is_confirmed(model, e)
    ]
    notes = (
        (
            others,
            tr(
                "No real run confirms the order and signs of this class of beam, or its joint "
                "offsets, so its results are missing"
            ),
        ),
        (partly, tr("Only some sections are recorded, and the others are not checked")),
        (thin, tr("OpenSees computes no transverse shear, so it is missing")),
    )
    return [
        tr(
            "{note}, in {elements}: {tags}.",
            note=note,
            elements=counted(len(tags), "element"),
            tags=listed(tags, 5),
        )
        for tags, note in notes
        if tags
    ]
