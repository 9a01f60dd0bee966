"""A member's strain: the mean along each face over one thickness."""

from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal

import numpy as np

from postproc.plugin import Block, FaceStrains, Floats, Member, Outcome, Task
from postproc_checks.jsce.factors import CORROSION_NOTE
from postproc_checks.jsce.strain.settings import CLAUSE, StrainSettings
from postproc_checks.jsce.strain.windows import Slide, plan_slide, worst_windows
from postproc_checks.jsce.strain.working import TITLE, face_figure, member_working
from postproc_checks.mechanics.edge_strains import at_edges


@dataclass(frozen=True)
class _Compression:
    """Positive in compression. Each array is (lines, steps, segments), with the top's first."""

    edges: Floats
    faces: Floats  # the strains at each segment's two ends, positive in tension
    mean: Floats
    window_start: Floats


class MemberStrain(Task):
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
        self._slide: Slide | None = None
        self.raw_peak = 0.0

    def evaluate(self, block: Block) -> Floats:
        found = self._compression(block)
        self.raw_peak = -float(np.fmin.reduce(found.faces, axis=None, initial=-self.raw_peak))
        worse_face = reduce(np.maximum, found.mean) * (self._settings.on_response / self._limit)
        return self._member.on_cells(found.edges, worse_face)

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        found = self._compression(worst)
        mean, raw = found.mean[:, 0], _raw(found.faces[:, 0])
        mean[:, ~self._member.in_zone(found.edges[:-1], found.edges[1:])] = np.nan
        strain = float(np.nanmax(mean))
        # Segments that share the worst window tie. The most compressed one is reported.
        tied = np.where(mean >= strain * (1 - 1e-9), raw, -1.0)
        line, segment = (int(index) for index in np.unravel_index(tied.argmax(), tied.shape))
        face: Literal["top", "bottom"] = "top" if line < len(mean) // 2 else "bottom"
        begins = float(found.window_start[line, 0, segment])
        ends = min(begins + self._window, float(found.edges[-1]))
        demand, limit = self._settings.on_response * strain, self._limit
        details: dict[str, Any] = {
            "face": face,
            "mean_strain": strain,
            "raw_strain": float(np.nanmax(raw)),
            "raw_peak_strain": self.raw_peak,
            "window_mm": [begins, ends] if self._window else None,
            **self._settings.limit_terms(self._member),
        }
        return Outcome(
            demand=demand,
            capacity=limit,
            clause=CLAUSE,
            cell=self._member.most_compressed_cell(worst, face, segment),
            details=details,
            working=member_working(details, demand, limit),
            figures=[face_figure(self._member, self._strains(worst), details["window_mm"])],
            notes=[CORROSION_NOTE] if self._member.may_corrode else [],
        )

    def _strains(self, block: Block) -> FaceStrains:
        return at_edges(self._member, self._member.face_strains(block))

    def _compression(self, block: Block) -> _Compression:
        strains = self._strains(block)
        faces = np.concatenate([strains.top, strains.bottom])
        if not self._window:
            return _Compression(strains.edges, faces, _raw(faces), np.zeros(faces.shape[:3]))
        self._slide = self._slide or plan_slide(strains.edges, self._window)
        mean, start = worst_windows(faces.reshape(-1, *faces.shape[2:]), self._slide)
        shape = faces.shape[:3]
        return _Compression(strains.edges, faces, mean.reshape(shape), start.reshape(shape))


def _raw(faces: Floats) -> Floats:
    return np.asarray(np.maximum(-np.minimum(faces[..., 0], faces[..., 1]), 0.0))
