"""Compressive-edge strain against its limit."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import PlainValidator

from postproc.plugin import Block, Floats, Member, Outcome, Task, positive, units, word_or
from postproc_checks.jsce.factors import (
    CORROSION_NOTE,
    Factor,
    FactoredCheck,
    Factors,
    durability_factor,
)
from postproc_checks.jsce.strain.windows import worst_windows

_CLAUSE = "6.3.1"
_MANUAL_LIMIT = 0.01
_FACES = ("top", "bottom")


def _limit(value: object) -> float:
    if not 0 < (limit := units.ratio(value)) <= 0.05:
        raise ValueError(f'{value!r} is not a strain up to 5 %. Write it like "1.0 %" or 0.01.')
    return limit


class StrainSettings(Factors):
    gamma_b: Factor = 1.0
    limit: Annotated[float, PlainValidator(_limit)] = _MANUAL_LIMIT
    averaging_length: Annotated[
        float | Literal["thickness", "off"],
        word_or(("thickness", "off"), lambda value: positive(value, "length", or_zero=True)),
    ] = "thickness"


class StrainCheck(FactoredCheck):
    name = "strain"
    Settings = StrainSettings
    settings: StrainSettings

    def tasks(self) -> list[Task]:
        return [MemberStrain(member, self.settings) for member in self.structure.members.values()]

    def warnings(self) -> list[str]:
        warnings = super().warnings()
        if self.settings.limit > _MANUAL_LIMIT:
            warnings.append(f"strain.limit is {self.settings.limit:.2%}, above the 1 % of 6.3.1.")
        length = self.settings.averaging_length
        for member in self.structure.members.values():
            if isinstance(length, float) and length > member.section.thickness:
                warnings.append(
                    f"strain.averaging_length is longer than {member.name} is thick, "
                    "which lowers its strain below that of 6.2.3."
                )
        return warnings

    def settings_shown(self) -> dict[str, Any]:
        shown = super().settings_shown()
        if isinstance(length := self.settings.averaging_length, float):
            shown["averaging_length"] = f"{length:g} mm"
        return shown


@dataclass(frozen=True)
class _Compression:
    """Positive in compression. Each array is (faces, steps, segments)."""

    edges: Floats
    raw: Floats
    mean: Floats
    window_start: Floats


class MemberStrain(Task):
    def __init__(self, member: Member, settings: StrainSettings) -> None:
        super().__init__(
            "strain", member.name, "mm/mm", _CLAUSE, member.cells, member.needs("strains")
        )
        self._member = member
        self._settings = settings
        self._limit = settings.limit * durability_factor(member) / settings.gamma_b
        length = settings.averaging_length
        if isinstance(length, str):
            length = member.section.thickness if length == "thickness" else 0.0
        self._window = min(length, member.length)
        self._raw_peak = 0.0

    def evaluate(self, block: Block) -> Floats:
        found = self._compression(block)
        self._raw_peak = float(np.fmax.reduce(found.raw, axis=None, initial=self._raw_peak))
        worse_face = np.maximum(*found.mean) * (self._settings.on_response / self._limit)
        return self._member.on_cells(found.edges, worse_face)

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        found = self._compression(worst)
        mean, raw = found.mean[:, 0], found.raw[:, 0]
        strain = float(np.nanmax(mean))
        # Segments that share the worst window tie. The most compressed one is reported.
        tied = np.where(mean >= strain * (1 - 1e-9), raw, -1.0)
        face, segment = (int(index) for index in np.unravel_index(tied.argmax(), tied.shape))
        begins = float(found.window_start[face, 0, segment])
        return Outcome(
            demand=self._settings.on_response * strain,
            capacity=self._limit,
            clause=_CLAUSE,
            cell=self._member.cell_of(found.edges, segment),
            details={
                "face": _FACES[face],
                "mean_strain": strain,
                "raw_strain": float(np.nanmax(raw)),
                "raw_peak_strain": self._raw_peak,
                "window_mm": [begins, begins + self._window] if self._window else None,
                "limit": self._settings.limit,
                "durability_factor": durability_factor(self._member),
                **self._settings.model_dump(include={"gamma_i", "gamma_a", "gamma_b"}),
            },
            notes=[CORROSION_NOTE] if self._member.may_corrode else [],
        )

    def _compression(self, block: Block) -> _Compression:
        strains = self._member.face_strains(block)
        faces = np.stack([strains.top, strains.bottom])
        raw = np.maximum(-np.minimum(faces[..., 0], faces[..., 1]), 0.0)
        if not self._window:
            return _Compression(strains.edges, raw, raw, np.zeros_like(raw))
        mean, start = worst_windows(
            strains.edges, faces.reshape(-1, *faces.shape[2:]), self._window
        )
        mean = np.where(np.isnan(raw), np.nan, mean.reshape(raw.shape))
        return _Compression(strains.edges, raw, mean, start.reshape(raw.shape))
