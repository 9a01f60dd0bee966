"""Chooses what each table of results gives, by its request and by the family of its elements."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

import numpy as np

from postproc.plugin import ROLES, tr
from postproc_readers.mpco import beams, continua
from postproc_readers.mpco.model import ElementClass, Model
from postproc_readers.mpco.pieces import Piece, Rows
from postproc_readers.mpco.tree import Table
from postproc_readers.opensees.conventions import legendre_points
from postproc_readers.opensees_shared.classes import beam_class_of_tag
from postproc_readers.opensees_shared.end_forces import PLANES

_T = TypeVar("_T")

# What each request is. Where two give the same field of an element, the earlier is taken.
_RESPONSES = {
    **dict.fromkeys(("localForce", "localForces"), "local"),
    **dict.fromkeys(("axialForce", "basicForce"), "basic"),
    **dict.fromkeys(("force", "forces", "globalForce", "globalForces"), "global"),
    **dict.fromkeys(("section.force", "section.forces"), "force"),
    **dict.fromkeys(("section.deformation", "section.deformations"), "deformation"),
    **dict.fromkeys(("material.stress", "material.stresses", "stress", "stresses"), "stress"),
    **dict.fromkeys(("material.strain", "material.strains", "strain", "strains"), "strain"),
    **dict.fromkeys(("section.fiber.strain", "section.fiber.strains"), "fibres"),
}
_AT_SECTIONS = {moment: at_sections for _, moment, at_sections in PLANES}
_OF_SHELLS = {
    **dict.fromkeys(("stress", "force"), "stresses"),
    **dict.fromkeys(("strain", "deformation"), "strains"),
}


class Converter:
    def __init__(self, model: Model, rule: beams.Rule | None, old_file: bool) -> None:
        self._model = model
        self._rule = rule
        self._old_file = old_file
        self.unused: dict[str, None] = {}  # each as a sentence
        self.unplaced: set[int] = set()  # cell rows whose sections may not be where they seem

    def pieces(self, tables: Sequence[Table]) -> dict[str, list[Piece]]:
        """One stage's fields: those that we know by their default names, and all as stored."""
        fields = defaultdict(list)
        rank = {request: place for place, request in enumerate(_RESPONSES)}
        for table in sorted(tables, key=lambda table: rank.get(table.request, 0)):
            numbering = self._model.nodes if table.location == "point" else self._model.elements
            rows = Rows(table, np.arange(len(table.tags)), numbering.rows(table.tags))
            name = f"{table.request} (stored)" if table.request in ROLES else table.request
            fields[name].append(rows.piece(np.arange(table.width)[None, :, None], 1))
            if table.request == "DISPLACEMENT":
                fields["displacement"].append(fields[name][-1])
            elif table.location == "cell" and table.request in _RESPONSES and table.width:
                for alike in self._alike(rows):
                    for role, piece in self._converted(alike):
                        fields[role].append(self._first_claim(role, piece, fields[role]))
        used = {name: [p for p in pieces if len(p.mesh_rows)] for name, pieces in fields.items()}
        return {name: pieces for name, pieces in used.items() if pieces}

    def _alike(self, rows: Rows) -> Iterator[Rows]:
        model, groups = self._model, defaultdict(list)
        for place, (tag, row) in enumerate(zip(rows.table.tags, rows.mesh_rows, strict=True)):
            sections = tuple(model.sections.get(tag, {}).items())
            oriented = bool(np.isfinite(model.axes[row, 0, 0]))
            groups[model.classes[row], model.families[row], sections, oriented].append(place)
        for places in groups.values():
            yield Rows(rows.table, rows.table_rows[places], rows.mesh_rows[places])

    def _first_claim(self, role: str, piece: Piece, earlier: list[Piece]) -> Piece:
        taken = np.concatenate([np.arange(0), *(other.mesh_rows for other in earlier)])
        piece = piece.only(np.flatnonzero(~np.isin(piece.mesh_rows, taken)))
        if role in ROLES and len(piece.mesh_rows) and piece.table.request.startswith("section."):
            row = piece.mesh_rows[0]
            stored = self._model.classes[row].positions
            is_beam = self._model.families[row] == "beam"
            if is_beam and stored and not beams.positions(stored, self._rule)[1]:
                self.unplaced.update(piece.mesh_rows.tolist())
        return piece

    def _converted(self, rows: Rows) -> Iterator[tuple[str, Piece]]:
        model, response = self._model, _RESPONSES[rows.table.request]
        family = model.families[rows.mesh_rows[0]]
        known = beam_class_of_tag(self._class(rows).tag)
        if family == "beam" and not (known and (known.local_force or response != "local")):
            yield from self._not_used(rows, tr("no real run confirms its order and signs"))
        elif family in ("beam", "truss"):
            if response == "local":
                found = beams.from_local_forces(rows)
                yield from (f for f in found if family == "beam" or f[0] == "axial_force")
            elif response == "basic":
                yield from beams.from_axial_force(rows)
            elif family == "beam" and response == "global":
                axes = model.axes[rows.mesh_rows]
                yield from beams.from_global_forces(rows, axes, model.dimensions)
            elif family == "beam" and response in ("force", "deformation", "fibres"):
                own = self._beam_sections(rows, response)
                yield from own
                # They show a load inside the element, if their places are sure.
                sure = beams.positions(self._class(rows).positions or (0,), self._rule)[1]
                if known and known.force_based and sure:
                    yield from ((_AT_SECTIONS[role], p) for role, p in own if role in _AT_SECTIONS)
        elif family != "other" and response not in ("local", "basic", "global"):
            yield from self._continuum(rows, response, family)

    def _beam_sections(self, rows: Rows, response: str) -> list[tuple[str, Piece]]:
        kind, points = self._class(rows), list(rows.table.columns)
        if kind.positions:
            along = beams.positions(kind.positions, self._rule)[0]
        else:
            along = legendre_points(kind.rule) if kind.rule in (1, 2, 3) else np.empty(0)
        if points != list(range(len(along))):
            return self._not_used(rows, tr("the places of their sections are not stored"))
        places, fibres = (
            np.pad(along[:, None], ((0, 0), (0, 2))),
            self._of_points(rows, self._model.fibre_sections),
        )
        if self._old_file and self._model.dimensions == 3:
            fibres = [None] * len(fibres)  # OpenSees then gave a fibre's y with the wrong sign
        if response != "fibres":
            return list(beams.from_sections(rows, places, fibres)) or self._not_used(
                rows, tr("its components have unknown names")
            )
        return list(beams.from_fibres(rows, places, fibres, self._model.dimensions)) or (
            self._not_used(rows, tr("the fibres' places are not sure; record section.deformation"))
        )

    def _continuum(self, rows: Rows, response: str, family: str) -> list[tuple[str, Piece]]:
        kind = self._class(rows)
        places = continua.places_of(kind, len(rows.table.columns))
        if places is None:
            return self._not_used(rows, tr("the places of their Gauss points are not known"))
        if family != "shell":
            if response not in ("stress", "strain"):
                return []
            found = continua.tensors(rows, response, places, self._model.dimensions)
        elif np.isnan(self._model.axes[rows.mesh_rows[0], 0, 0]):
            return self._not_used(rows, tr("their local axes are not known; add the .cdata file"))
        elif response == "fibres":
            found = continua.shell_layers(rows, places, self._of_points(rows, self._model.fibres))
        else:
            found = continua.shell_sections(rows, _OF_SHELLS[response], places, kind)
        return list(found) or self._not_used(rows, tr("its components are not those expected"))

    def _class(self, rows: Rows) -> ElementClass:
        return self._model.classes[int(rows.mesh_rows[0])]

    def _of_points(self, rows: Rows, by_section: Mapping[int, _T]) -> list[_T | None]:
        sections = self._model.sections.get(rows.table.tags[rows.table_rows[0]], {})
        numbers = [sections.get(point) for point in rows.table.columns]
        return [None if n is None else by_section.get(n) for n in numbers]

    def _not_used(self, rows: Rows, reason: str) -> list[tuple[str, Piece]]:
        note = tr(
            "'{request}' of {kind} elements is not used: {reason}.",
            request=rows.table.request,
            kind=self._class(rows).name,
            reason=reason,
        )
        self.unused[note] = None
        return []
