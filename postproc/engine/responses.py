"""Keeps what the report draws of the response. It reads no field that the checks do not."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.engine.task import Task
from postproc.errors import InputError
from postproc.report.responses import Loops, PlaneForces, Responses
from postproc.report.row import CheckResult
from postproc.report.spool import Spool, Track, append_in_turn
from postproc.report.wording import worst_first
from postproc.results.block import Block, Need
from postproc.structure.member import Member, Quantity, Sense


class _Stations(NamedTuple):
    segments: Ints
    t: Floats  # from 0 to 1 along each
    lengths: Floats

    @classmethod
    def of(cls, edges: Floats, places: Floats) -> "_Stations":
        segments = np.searchsorted(edges[1:-1], places)
        lengths = np.diff(edges)[segments]
        return cls(segments, np.clip((places - edges[segments]) / lengths, 0, 1), lengths)


class _LoopKeeper:
    """Which section governs is known only at the end, so it follows those that usually do."""

    def __init__(self, view: Member, with_shear: bool, spool: Spool) -> None:
        self._view, self.with_shear = view, with_shear
        begins, ends = view.clear_span
        inset = (ends - begins) * 1e-5
        bounds = [zone.begins for zone in view.zones if begins < zone.begins < ends]
        places = [x + inset for x in (begins, *bounds)] + [x - inset for x in (*bounds, ends)]
        self._places = np.array([*places, (begins + ends) / 2 + inset])
        self._depths = np.array([view.section_at(x).thickness for x in self._places.tolist()])
        self._track = spool.new_track(2 * len(self._places), np.float32)
        self._stations: tuple[_Stations, _Stations] | None = None

    def feed(self, block: Block, others: Sequence["_LoopKeeper"]) -> None:
        view = self._view
        senses: list[Sense] = ["compression"] if view.kind == "beam" else ["compression", "tension"]
        moments, strains = (
            view.diagram(block, "moment"),
            [view.face_strains(block, s) for s in senses],
        )
        if self._stations is None:
            of_moment, of_strain = moments.edges, strains[0].edges
            self._stations = (
                _Stations.of(of_moment, self._places),
                _Stations.of(of_strain, self._places),
            )
        (own, t, lengths), (bent, share, _) = self._stations
        ends = moments.values[:, own]
        near, rise = ends[..., 0], ends[..., 1] - ends[..., 0]
        moment = near + rise * t
        if self.with_shear:  # the cubic through an element's end moments and shears
            slopes = view.diagram(block, "shear").values[:, own]
            first, last = slopes[..., 0] * lengths - rise, slopes[..., 1] * lengths - rise
            moment += t * (1 - t) * ((1 - t) * first - t * last)
        apart = [one.bottom[:, :, bent] - one.top[:, :, bent] for one in strains]
        lines = [line for one in apart for line in one]
        mean = sum(lines[1:], lines[0])
        curvature = (mean[..., 0] * (1 - share) + mean[..., 1] * share) / (
            len(lines) * self._depths
        )
        tracks = [one._track for one in (self, *others)]
        append_in_turn(tracks, block.steps, np.concatenate([moment, curvature], axis=1))

    def read(self, steps: range) -> Loops:
        return Loops(self._places, *np.hsplit(self._track.read(steps), 2))


class ResponseKeeper:
    def __init__(self, members: Mapping[str, Member], tasks: Sequence[Task], spool: Spool) -> None:
        self._members, self._spool = members, spool
        self._tasks: dict[str, list[Task]] = {}
        for task in tasks:
            self._tasks.setdefault(task.target, []).append(task)
        self._loops = {name: self._loop_keepers(member) for name, member in members.items()}
        self._signed: dict[tuple[str, str], tuple[list[str], Track]] = {}

    def likeness(self, target: str) -> Hashable:
        return tuple((plane, one.with_shear) for plane, one in self._loops.get(target, {}).items())

    def keep_loops(self, block: Block, alike: Sequence[str]) -> None:
        keepers = (self._loops.get(target, {}).values() for target in alike)
        for first, *others in zip(*keepers, strict=True):
            first.feed(block, others)

    def keep_signed(self, block: Block, target: str) -> None:
        for task in self._tasks.get(target, ()):
            if signed := task.signed(block):
                if (key := (task.check, target)) not in self._signed:
                    self._signed[key] = list(signed), self._spool.new_track(len(signed))
                self._signed[key][1].append(block.steps, np.column_stack(list(signed.values())))

    def responses(
        self, rows: Sequence[CheckResult], steps: range, read: Callable[[int], Block]
    ) -> Responses:
        """Each check's governing step is read once more, for the forces of all members."""
        needs = [need for name in self._members for need in self._needs(name)]
        worst: dict[str, CheckResult] = {}
        for row in worst_first(rows):
            worst.setdefault(row.check, row)
        governing = {row.step for row in worst.values() if row.step is not None and needs}
        blocks = {step: read(step).single_step(0, needs) for step in sorted(governing)}

        def forces(name: str, step: int) -> Mapping[str, PlaneForces]:
            tasks = self._tasks.get(name, ()) if step in blocks else ()
            return next(filter(None, (task.forces(blocks[step]) for task in tasks)), {})

        def loops(name: str) -> dict[str, Loops]:
            return {plane: one.read(steps) for plane, one in self._loops.get(name, {}).items()}

        def signed(check: str, target: str) -> dict[str, Floats]:
            names, track = self._signed.get((check, target), ([], None))
            return dict(zip(names, track.read(steps).T, strict=True)) if track else {}

        return Responses(forces, loops, signed)

    def _needs(self, target: str) -> list[Need]:
        return [need for task in self._tasks.get(target, ()) for need in task.needs]

    def _loop_keepers(self, member: Member) -> dict[str, _LoopKeeper]:
        read = {need.field for need in self._needs(member.name)}

        def is_read(view: Member, *quantities: Quantity) -> bool:
            try:
                return all(need.field in read for need in view.needs(*quantities))
            except InputError:  # the results cannot give it
                return False

        views = member.planes() if member.has_two_planes else {"main": member}
        return {
            plane: _LoopKeeper(view, is_read(view, "shear"), self._spool)
            for plane, view in views.items()
            if read and is_read(view, "strains", "moment")
        }
