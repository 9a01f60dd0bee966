"""The tasks of a member under another code: shear along it, and rotation at its ends."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from postproc.plugin import Block, Doubt, Floats, Ints, Member, Section, tr
from postproc_checks.codes_shared.history import History, State
from postproc_checks.codes_shared.terms import Lines, Reading, Terms, TermsTask, by_face
from postproc_checks.mechanics.chord import Peak
from postproc_checks.mechanics.layers import Face, no_force
from postproc_checks.mechanics.stations import Stations

_LONGEST = 100  # thicknesses: M/V where there is no shear


class Acting(NamedTuple):
    """At the sections that are checked in shear."""

    compression: Floats
    span: Floats | float = np.nan  # the member's largest moment, over the shear here
    ductility: Floats | float = np.nan
    gravity: Floats | float = np.nan


ShearTerms = Callable[[Section, Face, Acting], Terms]  # with the "capacity", in kN


class Rule(NamedTuple):
    """How a code's row is named and explained."""

    check: str
    title: str
    clause: str
    lines: Lines


def shear_terms(
    terms_of: ShearTerms, section: Section, acting: Acting, shear: Floats, moment: Floats
) -> Terms:
    """Where there is no moment, the weaker face counts."""
    top, bottom = terms_of(section, "top", acting), terms_of(section, "bottom", acting)
    rounding = no_force(section)
    bent = np.abs(moment) > rounding * section.thickness
    sagging = np.where(bent, moment > 0, np.less(bottom["capacity"], top["capacity"]))
    demand = np.abs(shear) * ~(np.abs(shear) < rounding) / 1e3
    terms = by_face({"top": top, "bottom": bottom}.__getitem__, sagging)
    return {"demand": demand, "N_kN": acting.compression / 1e3, **terms}


class _MemberTask(TermsTask):
    def __init__(
        self, history: History, rule: Rule, unit: str, breach: str | None, notes: Sequence[str]
    ) -> None:
        member = history.member
        super().__init__(rule.check, member.name, unit, rule.clause, member.cells, history.needs)
        self.title, self.lines, self.breach = rule.title, rule.lines, breach
        self.notes = [*notes, *history.forces[0].notes(), *member.remarks()]
        self.record_needs = history.needs if history.remembers else ()
        self._history = history

    def observe(self, block: Block) -> None:
        self._history.at(block)

    def doubts(self, record_is_sound: bool) -> list[Doubt]:
        return list(dict.fromkeys(self._history.doubts(record_is_sound)))


class MemberShear(_MemberTask):
    akin = ("shear",)

    def __init__(
        self,
        history: History,
        rule: Rule,
        terms_of: ShearTerms,
        breach: str | None,
        notes: Sequence[str] = (),
    ) -> None:
        notes = [*notes, *uncounted_bars([part.section for part in history.parts])]
        super().__init__(history, rule, "kN", breach, notes)
        self.mode, self._terms_of = "shear", terms_of

    def read(self, block: Block) -> Iterator[Reading]:
        state = self._history.at(block)
        for part, stations in zip(self._history.parts, state.stations, strict=True):
            planes = {
                name: self._terms(view.section, state, stations, plane)
                for plane, (name, view) in enumerate(part.planes().items())
            }
            cell_of = partial(_cell_of, part, stations)
            yield Reading(planes, partial(stations.on_cells, part), cell_of, part)

    def _terms(self, section: Section, state: State, stations: Stations, plane: int) -> Terms:
        shear, moment = stations.shears[plane], stations.moments[plane]
        largest = np.max(
            [np.abs(s.moments[plane]).max(axis=(1, 2)) for s in state.stations], axis=0
        )
        span = np.fmin(largest[:, None, None] / np.abs(shear), _LONGEST * section.thickness)
        so_far = state.ductility[:, None, None], state.gravity[:, None, None]
        acting = Acting(stations.compression, span, *so_far)
        return {"x_mm": stations.x, **shear_terms(self._terms_of, section, acting, shear, moment)}


class EndRotation(_MemberTask):
    """With `peak`, the demand is the largest so far, for a limit that later loads may lower."""

    akin = ("rotation",)

    def __init__(
        self,
        history: History,
        rule: Rule,
        breach: str | None,
        notes: Sequence[str] = (),
        peak: bool = False,
    ) -> None:
        super().__init__(history, rule, "rad", breach, notes)
        self.mode, member = "bending", history.member
        self._peaks = {(end, name): Peak() for end in (0, 1) for name in member.planes() if peak}
        # Each element shows the end that it is nearer to.
        (near, far), (begins, ends) = member.extents.T, member.clear_span
        middle, room = (begins + ends) / 2, member.length / 1000
        self._shown = [np.flatnonzero(near < middle - room), np.flatnonzero(far > middle + room)]
        self._at_faces = [member.cell_of(np.array([x, x]), 0) for x in (begins + room, ends - room)]

    def read(self, block: Block) -> Iterator[Reading]:
        history = self._history
        for end, planes in enumerate(history.at(block).ends):
            own = {
                name: {"x_mm": history.member.clear_span[end], **t} for name, t in planes.items()
            }
            for name, terms in own.items() if self._peaks else ():
                terms["demand"] = self._peaks[end, name](np.asarray(terms["demand"]))
            on_cells = partial(self._on_cells, self._shown[end])
            yield Reading(own, on_cells, partial(self._cell_at, end), history.parts[-end])

    def _cell_at(self, end: int, place: tuple[int, ...]) -> int:
        return self._at_faces[end]

    def _on_cells(self, shown: Ints, values: Floats) -> Floats:
        found = np.full((len(values), len(self.cells)), np.nan)
        found[:, shown] = values[:, None]
        return found


def _cell_of(part: Member, stations: Stations, place: tuple[int, ...]) -> int:
    return part.cell_of(stations.edges, stations.within.start + place[0])


def uncounted_bars(sections: Sequence[Section]) -> list[str]:
    """A note, if any shear bars are left out."""
    if any(
        key != "stirrups" or bars.angle != 90
        for s in sections
        for key, bars in s.shear_bars.items()
    ):
        return [tr("Inclined and post-installed shear bars are not counted.")]
    return []
