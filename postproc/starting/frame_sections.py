"""The sections along each member of a frame. Those that are alike are one."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from postproc.array_types import Floats
from postproc.language import tr
from postproc.results.model_facts import ElasticSection, Fibres
from postproc.starting.beams import Beams
from postproc.starting.draft import Names
from postproc.starting.fibre_keys import FoundSection, Writing, section_of
from postproc.starting.runs import Run

_LIKE_AREA = 0.15  # an elastic length with the area of the fibres beside it, within this share
_JOINT = 1.5  # or a stouter one at an end, no longer than this times the root of that area
_BETWEEN_HINGES = 0.2, 0.8  # where an element's elastic sections are taken to lie

_WALL = tr(
    "An MVLEM wall bends in its plane: `thickness` is its length, and `width` its thickness."
)


class Stretch(NamedTuple):
    begins: float
    ends: float
    section: str


@dataclass(frozen=True, eq=False)
class _Kind:
    identity: Hashable
    name: str
    section: FoundSection


class SectionFinder:
    def __init__(self, beams: Beams, is_plane: bool, names: Names) -> None:
        self._beams, self._is_plane, self._names = beams, is_plane, names
        found, results = beams.found, beams.found.results
        self._fibres: dict[int, list[tuple[float, Fibres]]] = {}
        for fibres in results.fibres:
            for cell, place in fibres.points_of_use.tolist():
                self._fibres.setdefault(int(cell), []).append((place, fibres))
        self._elastic = {int(cell): one for one in results.elastic_sections for cell in one.cells}
        self._inside = {
            name: np.isin(beams.cells, rows) for name, rows in found.mesh.groups.items()
        }
        # A group of all the beams says nothing of sections; nor does a class, like that of walls.
        has_classes = results.rest_is_structural
        self._groups = [
            name
            for name, own in sorted(
                self._inside.items(), key=lambda i: ("section" not in i[0], i[1].sum())
            )
            if own.any() and ("section" in name or not (own.all() or has_classes))
        ]
        self._writing = None
        if found.length_unit:
            self._writing = Writing(found.length_unit, found.source.size_of(1, -2))
        self._of_fibres: dict[Hashable, _Kind] = {}
        self._named: dict[Hashable, str] = {}
        self.sections: dict[str, FoundSection] = {}

    def along(self, member: str, run: Run, top: Floats | None) -> tuple[list[Stretch], bool]:
        """From start to end; and whether its elements differ in a way that cannot be told."""
        points = list(self._points(run, top))
        if not points:
            kinds = {
                self._of_groups(beam, run, top)
                for beam in run.beams[~self._beams.is_link[run.beams]]
            }
            shared = next(iter(kinds)) if len(kinds) == 1 else ((), False)
            name = shared[0][0] if shared[0] else member
            name = f"group_{name}" if name.isdecimal() or name in ("", "file") else name
            walls = (
                own[run.beams].any() for group, own in self._inside.items() if "MVLEM" in group
            )
            section = FoundSection(notes=(_WALL,) * any(walls))
            kind = _Kind(shared if shared[0] else member, name, section)
            return [Stretch(0.0, run.length, self._name(kind))], len(kinds) > 1
        stretches = [Stretch(0.0, run.length, self._name(points[0][2]))]
        for (one, at, _), (other, on, kind) in pairwise(points):
            if (name := self._name(kind)) != stretches[-1].section:
                change = (at + on) / 2 if one == other else float(run.distances[other])
                stretches[-1:] = (
                    stretches[-1]._replace(ends=change),
                    Stretch(change, run.length, name),
                )
        return stretches, False

    def _points(self, run: Run, top: Floats | None) -> Iterator[tuple[int, float, _Kind]]:
        """Each place whose section the model tells, with its element's place in the run."""
        cells, distances = self._beams.cells[run.beams].tolist(), run.distances
        areas = [fibres.areas.sum() for cell in cells for _, fibres in self._fibres.get(cell, ())]
        for index, cell in enumerate(cells):
            way, (near, far) = self._way(run, index, top), distances[index : index + 2]
            if run.backwards[index]:
                near, far = far, near
            if cell in self._fibres:
                own = [(at, self._fibre_kind(fibres, way)) for at, fibres in self._fibres[cell]]
                between = self._elastic.get(cell)
                if between and between.area < (1 - _LIKE_AREA) * min(areas):
                    kind = self._elastic_kind(between, way, run.beams[index])
                    own += [(at, kind) for at in _BETWEEN_HINGES]
                placed = ((float(near + at * (far - near)), kind) for at, kind in own)
                for at, kind in sorted(placed, key=lambda one: one[0]):
                    yield index, at, kind
            elif self._beams.is_link[run.beams[index]]:
                continue
            elif elastic := self._elastic.get(cell):
                is_end = index in (0, len(cells) - 1)
                is_joint = is_end and abs(far - near) < _JOINT * np.sqrt(max(areas, default=0))
                most = np.inf if is_joint else 1 + _LIKE_AREA
                if not any(1 - _LIKE_AREA < elastic.area / area < most for area in areas):
                    yield index, float(near), self._elastic_kind(elastic, way, run.beams[index])
            elif areas:
                groups = self._of_groups(run.beams[index], run, top)
                yield index, float(near), _Kind(groups, (*groups[0], "other")[0], FoundSection())

    def _way(self, run: Run, index: int, top: Floats | None) -> Floats:
        """The member's top, in an element's y and z; and then 1, or -1 if that runs backwards."""
        sense, axes = -1.0 if run.backwards[index] else 1.0, self._beams.found.mesh.local_axes
        if self._is_plane:
            return np.array([sense, 0.0, sense])
        if top is None or axes is None:
            return np.array([1.0, 0.0, sense])
        z = np.cross(sense * run.direction, axes[self._beams.cells[run.beams[index]]])
        way = np.array([np.cross(z, sense * run.direction) @ top, z @ top]) / np.linalg.norm(z)
        return np.append(way.round(3) + 0.0, sense)

    def _fibre_kind(self, fibres: Fibres, way: Floats) -> _Kind:
        if (key := (fibres, *way)) not in self._of_fibres:
            # Without units it is still written out, to tell which sections are alike.
            writing = self._writing or Writing(1000 / np.sqrt(np.abs(fibres.areas).sum()), 1.0)
            section = section_of(fibres, way, self._is_plane, writing)
            is_whole = section.keys.keys() & {"top", "ring", "bars"}
            rest = None if is_whole else (fibres.places.tobytes(), *np.abs(way))
            identity = repr(section.keys), rest, f"{writing.length:.4g}"
            name = "section" if fibres.tag is None else f"section_{fibres.tag}"
            self._of_fibres[key] = _Kind(
                identity, name, section if self._writing else FoundSection()
            )
        return self._of_fibres[key]

    def _elastic_kind(self, elastic: ElasticSection, way: Floats, beam: int) -> _Kind:
        inertias = elastic.inertias[:: -1 if abs(way[1]) > abs(way[0]) else 1]
        own = [name for name in self._groups if "section" in name and self._inside[name][beam]]
        notes: tuple[str, ...] = ()
        if (writing := self._writing) and elastic.area:
            thickness = float(np.sqrt(12 * inertias[0] / elastic.area))
            note = tr(
                "It is elastic in the model, with the A and I of a rectangle {thickness} thick and "
                "{width} wide. Either may have been changed there, as for cracking.",
                thickness=writing.size(thickness, thickness / 100),
                width=writing.size(elastic.area / thickness, elastic.area / thickness / 100),
            )
            notes = (note,)
        identity = elastic.modulus, elastic.area, inertias
        return _Kind(identity, (*own, "elastic")[0], FoundSection({}, notes))

    def _of_groups(self, beam: int, run: Run, top: Floats | None) -> tuple[tuple[str, ...], bool]:
        """Its groups, and whether its top is along its local z."""
        way = self._way(run, int(np.flatnonzero(run.beams == beam)[0]), top)
        return tuple(name for name in self._groups if self._inside[name][beam]), abs(way[1]) > 0.7

    def _name(self, kind: _Kind) -> str:
        if kind.identity not in self._named:
            tries = (f"{kind.name}_{number}" for number in range(2, len(self.sections) + 3))
            name = next(one for one in (kind.name, *tries) if one not in self.sections)
            self._named[kind.identity] = name = self._names.new("sections", name)
            self.sections[name] = kind.section
        return self._named[kind.identity]
