"""A member's strain: the mean along each face over one thickness."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any, Literal, Self

import numpy as np

from postproc.plugin import (
    BeamMember,
    Block,
    FaceStrains,
    Floats,
    Later,
    Member,
    Outcome,
    Task,
    lanes,
    tr,
)
from postproc_checks.jsce.factors import CORROSION_NOTE
from postproc_checks.jsce.strain.settings import CLAUSE, StrainSettings
from postproc_checks.jsce.strain.windows import Slide, plan_slide, worst_windows
from postproc_checks.jsce.strain.working import TITLE, face_figure, member_working
from postproc_checks.mechanics.edge_strains import at_edges

_NO_ROOM = np.empty((0, 0))
_HELD = tr("Each section holds its strain over the length of its integration weight.")
_HINGED = tr(
    "The rotation of its hinges counts as a curvature over one thickness. List any spring that "
    "stands for the ground in results.ground_springs."
)


@dataclass(frozen=True)
class _Compression:
    """Positive in compression. Each array is (lines, steps, segments), with the top's first."""

    strains: FaceStrains
    faces: Floats  # the strains at each segment's two ends, positive in tension
    mean: Floats
    window_start: Floats


class MemberStrain(Task):
    likeness = ()

    def __init__(self, member: Member, settings: StrainSettings) -> None:
        needs = member.needs("strains")
        super().__init__(
            "strain", member.name, "mm/mm", CLAUSE, member.cells, needs, title=TITLE, mode="bending"
        )
        self._member = member
        self._settings = settings
        self._limit = settings.design_limit(member)
        length = settings.averaging_length
        if isinstance(length, str):
            # Under biaxial bending, the shorter side gives the higher mean.
            side = min(member.section.thickness, member.section.width if member.biaxial else np.inf)
            length = side if length == "thickness" else 0.0
        self._window = length
        self.raw_peak = 0.0

    def evaluate(self, block: Block, others: Sequence[Self] = ()) -> Floats:
        by_reading = []
        factor = self._settings.on_response / self._limit
        for one in self._member.strain_readings(block.lent):
            strains = at_edges(self._member, one)
            if self._window:
                faces = lanes.side_by_side(strains.top), lanes.side_by_side(strains.bottom)
                worse, most = worst_windows(faces, self._slide(strains), factor, _NO_ROOM)
                worse = worse.T
            else:
                both = np.concatenate([strains.top, strains.bottom])
                worse, most = _raw(both).max(axis=0) * factor, -np.fmin.reduce(both, axis=(0, 2, 3))
            peaks = np.fmax.reduce(most.reshape(block.members, -1), axis=1).tolist()
            for task, peak in zip((self, *others), peaks, strict=True):
                task.raw_peak = max(task.raw_peak, peak)
            by_reading.append(self._member.on_cells(strains.edges, worse))
        return reduce(np.fmax, by_reading)

    @property
    def highest_scale(self) -> float:
        return 1.0

    def ceiling(self, block: Block, others: Sequence[Self] = ()) -> float:
        readings = (at_edges(self._member, one) for one in self._member.strain_readings(block))
        most = -reduce(np.minimum, (np.minimum(one.top, one.bottom).min() for one in readings))
        return float(most * self._settings.on_response / self._limit)

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        readings = self._readings(worst)
        for one in readings:
            edges = one.strains.edges
            one.mean[..., ~self._member.in_zone(edges[:-1], edges[1:])] = np.nan
        found = max(readings, key=lambda one: np.fmax.reduce(one.mean, axis=None, initial=0))
        edges, mean, raw = found.strains.edges, found.mean[:, 0], _raw(found.faces[:, 0])
        strain = float(np.nanmax(mean))
        # Segments that share the worst window tie. The most compressed one is reported.
        tied = np.where(mean >= strain * (1 - 1e-9), raw, -1.0)
        line, segment = (int(index) for index in np.unravel_index(tied.argmax(), tied.shape))
        face: Literal["top", "bottom"] = "top" if line < len(mean) // 2 else "bottom"
        begins = float(found.window_start[line, 0, segment])
        ends = min(begins + self._window, float(edges[-1]))
        demand, limit = self._settings.on_response * strain, self._limit
        details: dict[str, Any] = {
            "face": face,
            "mean_strain": strain,
            "raw_strain": float(np.nanmax(raw)),
            "raw_peak_strain": self.raw_peak,
            "window_mm": [begins, ends] if self._window else None,
            **self._settings.limit_terms(self._member),
        }
        notes, member = [CORROSION_NOTE] if self._member.may_corrode else [], self._member
        if found is not readings[0]:
            notes.append(_HELD)
        if isinstance(member, BeamMember):
            cell = member.cell_of(edges, segment)
            notes += [_HINGED] * bool(member.hinges)
        else:
            cell = member.most_compressed_cell(worst, face, segment)
        return Outcome(
            demand=demand,
            capacity=limit,
            clause=CLAUSE,
            cell=cell,
            details=details,
            working=Later(lambda: member_working(details, demand, limit)),
            figures=Later(lambda: [face_figure(member, found.strains, details["window_mm"])]),
            notes=notes,
        )

    def _readings(self, block: Block) -> list[_Compression]:
        readings = self._member.strain_readings(block)
        return [self._compression(at_edges(self._member, one)) for one in readings]

    def _compression(self, strains: FaceStrains) -> _Compression:
        faces = np.concatenate([strains.top, strains.bottom])
        if not self._window:
            return _Compression(strains, faces, _raw(faces), np.zeros(faces.shape[:3]))
        slide, lines = self._slide(strains), lanes.side_by_side(faces)
        starts = np.empty(lines[:, 0].shape)
        means = [
            worst_windows((line[None], lines[:0]), slide, 1.0, own)[0].T
            for line, own in zip(lines, starts, strict=True)
        ]
        return _Compression(strains, faces, np.array(means), starts.swapaxes(1, 2))

    def _slide(self, strains: FaceStrains) -> Slide:
        return _planned(strains.edges.tobytes(), self._window)


@lru_cache(512)
def _planned(edges: bytes, window: float) -> Slide:
    """Like members share it."""
    return plan_slide(np.frombuffer(edges), window)


def _raw(faces: Floats) -> Floats:
    return np.asarray(np.maximum(-np.minimum(faces[..., 0], faces[..., 1]), 0.0))
