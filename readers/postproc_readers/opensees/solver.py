"""Reads the model and its state from a running OpenSeesPy."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from postproc.plugin import Fibres, Floats, InputError, listed, tr
from postproc_readers.opensees import sections
from postproc_readers.opensees.beams import is_linear
from postproc_readers.opensees.columns import Column, Response, counted_columns, element_columns
from postproc_readers.opensees.conversion import Conversion, convert
from postproc_readers.opensees.elements import build_mesh, shape_of
from postproc_readers.opensees.fibres import elastic_sections, fibre_sections, fibres_of
from postproc_readers.opensees.hinges import hinges_of
from postproc_readers.opensees.loads import InnerLoads
from postproc_readers.opensees.model import Element
from postproc_readers.opensees.not_structural import not_structural
from postproc_readers.opensees.plates import plates_of
from postproc_readers.opensees.restraints import restraints_of
from postproc_readers.opensees.running_model import running_model
from postproc_readers.opensees.shell_axes import TurnedShell, turned
from postproc_readers.opensees.true_zeros import StaleShell
from postproc_readers.opensees_shared.classes import WALL, beam_class, lags

_Place = tuple[int, str]  # an element, and the number of one of its sections
_STALE = tr(
    "ShellNLDKGQ elements did not follow their nodes, as under the Linear algorithm, so their "
    "results are missing there. Use an algorithm that iterates, such as Newton."
)


class _Request(NamedTuple):
    tag: int
    words: tuple[str, ...]
    columns: range


class Solver:
    """The model as it is now, and its fields at each later step."""

    def __init__(self, ops: Any, elements: Iterable[int] | None) -> None:
        self._ops = ops
        self._model = model = running_model(ops)
        self.mesh = build_mesh(model)
        self.fibres = fibre_sections(model, self.mesh)
        self.elastic_sections = elastic_sections(model, self.mesh)
        self.plates = plates_of(model, self.mesh, ops.eleResponse)
        self.restraints = restraints_of(ops, self.mesh)
        self.not_structural = not_structural(model, self.mesh)
        wanted = list(model.elements) if elements is None else sorted({int(e) for e in elements})
        if not wanted or not model.elements.keys() >= set(wanted):
            raise InputError(
                "Recorder: `elements` must be tags of the model's elements. These are not: {tags}.",
                tags=listed(tag for tag in wanted if tag not in model.elements),
            )
        self._whole_model = elements is None
        self._hinges = hinges_of(model, set(self.mesh.element_ids[self.not_structural].tolist()))
        self._columns: list[Column] = []
        self._nodes = self._plan_nodes(wanted)
        self._requests: list[_Request] = []
        self._unread: set[str] = set()
        for tag in wanted:
            self._plan(model.elements[tag])
        # These update their materials only when asked for forces, so after the Linear
        # algorithm they would be a step behind.
        self._lazy = [tag for tag in wanted if lags(model.elements[tag].type)]
        self._turned: dict[int, tuple[TurnedShell, list[int]]] = {}
        self._shells: dict[int, tuple[StaleShell, list[int]]] = {}
        for tag, _, columns in self._requests:
            if model.elements[tag].type == "ShellNLDKGQ":
                _, own = self._shells.setdefault(tag, (StaleShell(), []))
                own += columns
            elif model.elements[tag].turned:
                shell = TurnedShell(model.corners(model.elements[tag]))
                self._turned.setdefault(tag, (shell, []))[1].extend(columns)
        self._offsets: dict[str, Floats] = {}
        self._undecided = self._fibre_sections(wanted)
        beams = {tag for tag in wanted if shape_of(model.elements[tag]).family == "beam"}
        self.loads = InnerLoads(ops, model, beams)
        self._columns += self.loads.columns
        self.fields, self.warnings, self.beams, _ = self._converted()
        if self._unread:
            classes = listed(sorted(self._unread))
            self.warnings.append(
                tr("Some results of these classes are not recorded: {classes}.", classes=classes)
            )

    def added_elements(self) -> set[int]:
        """Elements that should be recorded, but came after the mesh was taken."""
        return set(self._ops.getEleTags() if self._whole_model else ()).difference(
            self._model.elements
        )

    def state(self) -> dict[str, Floats]:
        """Each field as (rows, width). What has been removed from the model is NaN."""
        ops = self._ops
        nodes, elements = set(ops.getNodeTags()), set(ops.getEleTags())
        numbers: list[float] = []  # in the order of the columns; a list takes them sooner
        for node, count in self._nodes.items():
            moved = ops.nodeDisp(node)[:count] if node in nodes else []
            numbers += moved if len(moved) == count else moved + [np.nan] * (count - len(moved))
        for tag in self._lazy:
            if tag in elements:
                ops.eleResponse(tag, "force")
        for tag, words, columns in self._requests:
            values = ops.eleResponse(tag, *words) if tag in elements else ()
            numbers += values if len(values) == len(columns) else [np.nan] * len(columns)
        row = np.concatenate([np.array(numbers, np.float64), self.loads.values()])
        self._blank_stale_shells(row, elements)
        self._turn_shells(row, elements)
        self._find_reference_axes(elements)
        return {name: field.values(row[None])[0] for name, field in self.fields.items()}

    def _converted(self) -> Conversion:
        return convert(self._model, self.mesh, self._columns, self._offsets, self._hinges)

    def _plan_nodes(self, wanted: list[int]) -> dict[int, int]:
        """How many columns each has. Those of hinges and of walls have their rotations too."""
        model, recorded = self._model, set(wanted)
        elements = [model.elements[tag] for tag in wanted]
        turning = [e.nodes for e in elements if beam_class(e.type) is WALL]
        turning += [hinge.nodes for hinge in self._hinges if hinge.beam in recorded]
        counts = {node: model.dimensions for element in elements for node in element.nodes}
        counts |= {node: model.freedoms[node] for nodes in turning for node in nodes}
        counts = dict(sorted(counts.items()))
        for node, count in counts.items():
            self._columns += counted_columns("disp", node, count)
        return counts

    def _blank_stale_shells(self, row: Floats, elements: set[int]) -> None:
        for tag in self._shells.keys() & elements:
            shell, columns = self._shells[tag]
            moved = np.array([self._ops.nodeDisp(node) for node in self._model.elements[tag].nodes])
            if shell.is_stale(row[columns], moved):
                row[columns] = np.nan
                self.warnings += [_STALE] * (_STALE not in self.warnings)

    def _turn_shells(self, row: Floats, elements: set[int]) -> None:
        for points in (3, 4):
            alike = {tag: one for tag, one in self._turned.items() if len(one[1]) == 16 * points}
            shells = [shell for shell, _ in alike.values()]
            if not shells:
                continue
            columns = np.reshape([own for _, own in alike.values()], (-1, 2, points, 8))
            resultants, strains = columns[:, 0], columns[:, 1]
            for tag, shell, own in zip(alike, shells, row[resultants], strict=True):
                if not shell.is_settled and tag in elements and own.any():
                    shell.learn(own, np.array(self._ops.eleResponse(tag, "force")))
            row[resultants] = turned(row[resultants], shells, 2.0)
            row[strains] = turned(row[strains], shells, 1.0)

    def _plan(self, element: Element) -> None:
        family = shape_of(element).family
        if family == "truss":
            self._request(element, "axialForce", ("axialForce",))
        elif family == "beam":
            known = beam_class(element.type)
            turned_forces = known and not known.local_force and is_linear(self._model, element)
            response: Response = "force" if turned_forces else "localForce"
            self._request(element, response, (response,))
            for point in range(1, len(element.sections) + 1):
                self._request(element, "deformation", ("section", str(point), "deformation"), point)
        elif element.type == "Tri31":
            self._request(element, "stresses", ("stresses",))
            self._request(element, "strains", ("material", "1", "strain"))
        elif family != "other":
            self._request(element, "stresses", ("stresses",))
            self._request(element, "strains", ("strains",))

    def _request(
        self, element: Element, response: Response, words: tuple[str, ...], point: int | None = None
    ) -> None:
        columns = element_columns(self._model, element, response, point)
        if not columns or len(self._ops.eleResponse(element.tag, *words)) != len(columns):
            self._unread.add(element.type)
            return
        places = self._ops.eleResponse(element.tag, "integrationPoints") if point else []
        if point and len(places) >= point:
            columns = [Column(*column[:4], places[point - 1]) for column in columns]
        first = len(self._columns)
        self._requests.append(_Request(element.tag, words, range(first, first + len(columns))))
        self._columns += columns

    def _fibre_sections(self, tags: list[int]) -> dict[str, tuple[Fibres, list[_Place]]]:
        """Each fibre section with the places that use it. Its axis starts at its centroid."""
        places: dict[str, list[_Place]] = {}
        for tag in tags:
            if shape_of(self._model.elements[tag]).family == "beam":
                for point, section in enumerate(self._model.elements[tag].sections, start=1):
                    places.setdefault(section, []).append((tag, str(point)))
        undecided = {}
        for section, where in places.items():
            if fibres := fibres_of(self._model, section):
                self._offsets[section] = fibres.middle - fibres.axis
                if (np.abs(fibres.axis) > 1e-6 * np.ptp(fibres.places, axis=0).max()).any():
                    undecided[section] = (fibres, where)
        return undecided

    def _find_reference_axes(self, elements: set[int]) -> None:
        """The model does not tell of -noCentroid, but a fibre's strain does, once there is bending.

        Until then the choice makes no difference.
        """
        changed = False
        for section, (fibres, places) in list(self._undecided.items()):
            answers = (self._about_origin(e, point, fibres) for e, point in places if e in elements)
            about_origin = next((answer for answer in answers if answer is not None), None)
            if about_origin is not None:
                del self._undecided[section]
            if about_origin:
                self._offsets[section], changed = fibres.middle, True
                if (tag := sections.base_tag(self._model, section)) in self.fibres:
                    self.fibres[tag] = replace(self.fibres[tag], about_origin=True)
        if changed:
            self.fields = self._converted().fields

    def _about_origin(self, tag: int, point: str, fibres: Fibres) -> bool | None:
        deformation = self._ops.eleResponse(tag, "section", point, "deformation")
        data = self._ops.eleResponse(tag, "section", point, "fiberData")
        if len(data) < 5 or len(deformation) < self._model.dimensions:
            return None
        slope = np.array([-deformation[1], deformation[2] if self._model.dimensions == 3 else 0])
        shift = float(slope @ fibres.axis)
        if abs(shift) <= 1e-9 * abs(deformation[0]) + 1e-16:
            return None
        y, z, _, _, strain = data[:5]
        from_origin = deformation[0] + slope @ [y, z]
        return bool(abs(strain - from_origin) < abs(strain - (from_origin - shift)))
