"""What a member has gone through: its forces, chord rotations and ductility."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from postproc.plugin import Block, Doubt, Floats, Member, Section, Structure, tr
from postproc_checks.codes_shared.terms import Terms, by_face
from postproc_checks.mechanics.chord import ChordRotation, Peak
from postproc_checks.mechanics.first_yield import first_yield
from postproc_checks.mechanics.layers import Face
from postproc_checks.mechanics.stations import MemberForces, Stations

_ABOVE_THE_END = 1.02
_TELLING, _TOO_STIFF = 0.3, 30.0  # a share of the yield moment; times the stiffness at yield


class End(NamedTuple):
    """One end in one plane, by step."""

    rotation: Floats  # its size
    span: Floats
    compression: Floats
    most_compression: Floats  # so far
    gravity: Floats  # the compression before the shaking


# A code's terms for an end with this face in tension, among them "theta_y".
EndTerms = Callable[[Section, Face, End], Terms]


class State(NamedTuple):
    stations: list[Stations]  # by part
    ends: list[dict[str, Terms]]  # by end and by plane
    ductility: Floats  # of the worse end, so far
    gravity: Floats


class History:
    """A member's tasks share it. With no `end_terms`, it has the forces alone."""

    def __init__(
        self,
        member: Member,
        structure: Structure,
        shear_from: str,
        end_terms: EndTerms | None = None,
        initial_step: int = 0,
    ) -> None:
        self.member, self.parts = member, member.clear_parts
        self.forces = [MemberForces(part, shear_from) for part in self.parts]
        self._end_terms, self._initial_step = end_terms, initial_step
        self.remembers = end_terms is not None
        planes = member.planes() if end_terms else {}
        self._chords = {name: ChordRotation(view, structure) for name, view in planes.items()}
        self.needs = [*self.forces[0].needs, *(n for c in self._chords.values() for n in c.needs)]
        self._crossed = end_terms and (
            structure.crossings.get(member.name) or structure.connections.within(member)
        )
        self._ductility, self._compression = Peak(), Peak()
        self._gravity = np.nan
        self._usage = self._inner_usage = 0.0

    def at(self, block: Block) -> State:
        """Blocks must come in order. The tasks of one target share a block's memory."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return block.recall(self, lambda: self._next(block))

    def doubts(self, record_is_sound: bool) -> Iterator[Doubt]:
        yield from (doubt for forces in self.forces for doubt in forces.doubts())
        yield from (doubt for chord in self._chords.values() for doubt in chord.doubts())
        if self._chords and not record_is_sound:
            message = tr("Its ductility depends on the whole record, of which a part is missing.")
            yield Doubt("record_not_whole", message)
        if self._crossed:
            message = tr(
                "It is joined between its ends, by {others}, and only its ends' chord rotation is "
                "checked. Make each span a member.",
                others=self._crossed,
            )
            yield Doubt("inner_hinge", message)
        elif self._inner_usage > 1:
            message = tr(
                "Between its ends its moment reaches {share:.2f} times that at first yield, and "
                "only its ends' chord rotation is checked. Verify that hinge by the strain check.",
                share=self._inner_usage,
            )
            yield Doubt("inner_hinge", message)
        ductility = float(self._ductility.last)
        if self._usage > max(_TELLING, _TOO_STIFF * ductility):
            message = tr(
                "Its moment reaches {share:.2g} times that at first yield, and its chord rotation "
                "only {ductility:.2g} times. Check the units of the displacements and the "
                "curvatures.",
                share=self._usage,
                ductility=ductility,
            )
            yield Doubt("displacements_too_small", message)

    def _next(self, block: Block) -> State:
        stations = [forces.stations(block, watch=True) for forces in self.forces]
        compression = _along([one.compression for one in stations])
        if self._end_terms is None:
            return State(stations, [], *np.zeros((2, len(compression))))
        least = compression.min(axis=1)
        if self._initial_step in block.steps:
            self._gravity = least[block.steps.index(self._initial_step)]
        gravity = np.where(np.array(block.steps) < self._initial_step, least, self._gravity)
        at_ends = compression[:, [0, -1]]
        most = self._compression(at_ends)
        ends: list[dict[str, Terms]] = [{}, {}]
        for k, (name, chord) in enumerate(self._chords.items()):
            moments = _along([one.moments[k] for one in stations])
            rotation, span = chord.at(block, moments, _along([one.shears[k] for one in stations]))
            for end in (0, 1):
                own = (values[:, end] for values in (np.abs(rotation), span, at_ends, most))
                state = End._make([*own, gravity])
                section = self.parts[-end].planes()[name].section
                ends[end][name] = by_face(
                    partial(self._terms_at, section, state), rotation[:, end] > 0
                )
            self._watch_yielding(name, [(one.compression, one.moments[k]) for one in stations])
        ductilities = (
            reduce(
                np.hypot, (np.divide(terms["theta"], terms["theta_y"]) for terms in own.values())
            )
            for own in ends
        )
        return State(stations, ends, self._ductility(np.fmax(*ductilities)), gravity)

    def _terms_at(self, section: Section, end: End, face: Face) -> Terms:
        assert self._end_terms
        given: Terms = {"theta": end.rotation, "L_v_mm": end.span, "N_kN": end.compression / 1e3}
        return given | self._end_terms(section, face, end)

    def _watch_yielding(self, plane: str, forces: list[tuple[Floats, Floats]]) -> None:
        """A hinge forms within it where that is nearer to yield than the ends that bend alike."""
        sections = [part.planes()[plane].section for part in self.parts]
        faces: tuple[tuple[Face, int], ...] = ("top", -1), ("bottom", 1)
        for face, sign in faces:
            usages = _along(
                [
                    sign * moment / np.maximum(first_yield(section, face, compression).moment, 1.0)
                    for section, (compression, moment) in zip(sections, forces, strict=True)
                ]
            )
            peaks, at_ends = usages.max(axis=1), usages[:, [0, -1]].max(axis=1)
            inner = peaks[peaks > _ABOVE_THE_END * at_ends]
            self._inner_usage = float(inner.max(initial=self._inner_usage))
            self._usage = float(np.fmax.reduce(at_ends, initial=self._usage))


def _along(parts: list[Floats]) -> Floats:
    """From each part's (steps, segments, stations) to (steps, all), with the faces outermost."""
    inner = (values.reshape(len(values), -1) for values in parts)
    return np.hstack([parts[0][:, 0, :1], *inner, parts[-1][:, -1, 1:2]])
