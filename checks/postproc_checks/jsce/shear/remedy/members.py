"""The remedy for a member: each of its zones that fails, and the stretches that need it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import Any, NoReturn, Self

import numpy as np

from postproc.plugin import (
    Block,
    Diagram,
    Flags,
    Floats,
    Force,
    Measure,
    Member,
    Need,
    Remedy,
    Section,
    Spool,
    Zone,
    united,
)
from postproc_checks.jsce.shear.plane import ShearPlane
from postproc_checks.jsce.shear.remedy.design import Design
from postproc_checks.jsce.shear.remedy.kept import KeptSteps
from postproc_checks.jsce.shear.remedy.search import Search, Trial
from postproc_checks.jsce.shear.resultant import ResultantShear
from postproc_checks.jsce.shear.settings import ShearSettings

_SET_OUT_TO = 100.0  # mm


@dataclass(frozen=True, eq=False)
class _Replayed(Member):
    """One plane of a member, whose diagrams are those that a block remembers."""

    kind = "replayed"
    plane: str
    lateral: "_Replayed | None"

    def planes(self) -> dict[str, Any]:
        return {"main": self, "lateral": self.lateral}

    def needs(self, *quantities: object) -> list[Need]:
        return []

    @property
    def other_forces(self) -> tuple[Force, ...]:
        return ()

    def _diagram(self, block: Block, force: Force) -> Diagram:
        found: Diagram = (block.memory or {})[self.plane, force]
        return Diagram(found.edges, found.values.copy())

    def _face_strains(self, block: Block, sense: object) -> NoReturn:
        raise NotImplementedError

    def end_displacements(self, block: Block) -> NoReturn:
        raise NotImplementedError

    @classmethod
    def of(cls, view: Member, plane: str, lateral: Self | None = None, **changes: Any) -> Self:
        own = {field.name: getattr(view, field.name) for field in fields(Member)}
        return cls(**own | changes, plane=plane, lateral=lateral)


class MemberRemedy:
    def __init__(self, member: Member, settings: ShearSettings, spool: Spool) -> None:
        self._settings = settings
        # A zone's forces are the whole member's, but about its own centroid.
        self._views = {part: part.planes() for part in member.clear_parts}
        self._kept = {
            part: KeptSteps(spool, settings, [view.section for view in views.values()])
            for part, views in self._views.items()
        }
        self._forces: list[Force] = ["axial", "moment"]
        if settings.shear_from == "results":
            self._forces.append("shear")
        self._edges: dict[Member, Floats] = {}

    def needs_to_see(self, part: Member, peak: float) -> bool:
        """A block in which a zone has this highest utilization."""
        return peak > self._kept[part].floor

    def watch(self, part: Member, like: Member, block: Block, own: slice, usage: Floats) -> None:
        """The block's histories are those of `like`, and `own` are this member's steps in them."""
        views = like.planes().values()
        diagrams = [view.diagram(block.lent, force) for view in views for force in self._forces]
        self._edges[part] = diagrams[0].edges
        self._kept[part].keep(usage[own], lambda: [diagram.values[own] for diagram in diagrams])

    def remedy(self, scale: float) -> Remedy | None:
        if not all(kept.is_whole for kept in self._kept.values()):
            return None
        measures = tuple(one for part in self._kept for one in self._measure(part, scale))
        return Remedy(measures) if measures else None

    def _measure(self, part: Member, scale: float) -> Iterator[Measure]:
        if not self._kept[part].count:
            return
        views, search = self._views[part], Search(self._kept[part], scale)
        sections = [view.section for view in views.values()][: 1 if part.section.is_round else 2]
        trial = self._trials(part, part.zone)
        if not (failing := search.peaks(trial(sections)) > 1).any():
            return
        design = Design.of(sections, trial, search, False, part.is_in_a_plate)
        measure = design.measure(part.label if part.zone else "")
        terms = {**measure.terms, **({"section": part.zone.name} if part.zone else {})}
        yield replace(measure, terms=terms, stretches=self._stretches(part, design, failing))

    def _stretches(
        self, part: Member, design: Design, failing: Flags
    ) -> tuple[tuple[float, float], ...]:
        """The elements that fail, if zones that end there pass. They add check sections."""
        first, last = part.zone[:2] if part.zone else (0.0, part.length)

        def set_out(begins: float, ends: float) -> tuple[float, float]:
            begins, ends = np.clip([begins, ends], *part.checked_span) / _SET_OUT_TO
            low, high = math.floor(begins + 1e-6), math.ceil(ends - 1e-6)
            return max(low * _SET_OUT_TO, first), min(high * _SET_OUT_TO, last)

        whole = (set_out(first, last),)
        stretches = tuple(united(set_out(*extent) for extent in part.extents[failing]))
        if design.ratio is None or stretches == whole:
            return whole
        bounds = [first, *(x for stretch in stretches for x in stretch), last]
        for number, (begins, ends) in enumerate(pairwise(bounds)):
            sections = design.with_ratio(design.ratio) if number % 2 else design.sections
            trial = self._trials(part, Zone(begins, ends, "", sections[0]))
            if ends > begins and design.search.peak(trial(sections)) > 1:
                return whole
        return stretches

    def _trials(self, part: Member, zone: Zone | None) -> Callable[[Sequence[Section]], Trial]:
        views, settings = self._views[part], self._settings
        keys = [(name, force) for name in views for force in self._forces]

        def trial(sections: Sequence[Section]) -> Trial:
            planes = self._planes(views, sections, zone, settings)

            def usage(forces: Sequence[Floats]) -> list[Floats]:
                diagrams = (Diagram(self._edges[part], values) for values in forces)
                memory: dict[object, Any] = dict(zip(keys, diagrams, strict=True))
                block = Block(range(len(forces[0])), {}, memory=memory)
                return [plane.unwatched(block) for plane in planes]

            return usage

        return trial

    @staticmethod
    def _planes(
        views: Mapping[str, Member],
        sections: Sequence[Section],
        zone: Zone | None,
        settings: ShearSettings,
    ) -> list[ShearPlane]:
        if len(views) > len(sections):
            lateral = _Replayed.of(views["lateral"], "lateral")
            main = _Replayed.of(views["main"], "main", lateral, section=sections[0], zone=zone)
            return [ResultantShear(main, settings, sections[0])]
        return [
            ShearPlane(_Replayed.of(view, name, section=section, zone=zone), settings, section)
            for (name, view), section in zip(views.items(), sections, strict=True)
        ]
