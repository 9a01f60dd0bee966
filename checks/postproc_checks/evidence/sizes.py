"""Magnitudes that suggest a wrong unit, where the results hold nothing to compare them with."""

from collections.abc import Iterator, Sequence

from postproc.plugin import CheckResult, Doubt, Examiner, Inquiry, Member, tr
from postproc_checks.evidence.panel_response import PanelResponse
from postproc_checks.evidence.section_response import SectionResponse

# A wrong force unit moves the first pair a thousandfold.
_LEAST_USAGE, _MOST_USAGE = 0.005, 30.0
_LEAST_STRAIN, _MOST_STRAIN = 2e-6, 0.05
_ROUNDING = 1e-15  # the compression that a region wholly in tension shows
_LEAST_DRIFT, _MOST_DRIFT = 2e-5, 0.2
# Pinned feet and bending beams let a storey drift this many times as far as a cantilever does.
_FLEXIBLE, _FAR_FROM_YIELD, _TELLING_DRIFT = 4.0, 0.3, 0.003


class Sizes(Examiner):
    def __init__(
        self,
        inquiry: Inquiry,
        responses: Sequence[SectionResponse | PanelResponse],
        displacements_compared: bool,
    ) -> None:
        self._responses, self._displacements_compared = responses, displacements_compared
        self._inquiry = inquiry

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        if self._inquiry.growing:  # the loads may be yet to come
            return
        compared = any(response.compared for response in self._responses)
        if not compared and 0 < self._usage < _LEAST_USAGE:
            yield Doubt("forces_too_small", _forces(self._usage))
        elif not compared and self._drifts_unloaded(_drift(rows)):
            message = tr(
                "A storey drifts by {drift:.2g} rad, but no force exceeds {usage:.2g} of its "
                "section's strength. Check the units of the forces and the displacements.",
                drift=_drift(rows),
                usage=self._usage,
            )
            yield Doubt("forces_too_small", message)
        if not compared and _ROUNDING < (strain := _strain(rows)) < _LEAST_STRAIN:
            yield Doubt("strains_too_small", _strains(strain))
        if not self._displacements_compared and 0 < (drift := _drift(rows)) < _LEAST_DRIFT:
            yield Doubt("displacements_too_small", _drifts(drift))

    def warnings(self, rows: Sequence[CheckResult]) -> Iterator[str]:
        """Such sizes fail a check. These say why they may."""
        if self._usage > _MOST_USAGE:
            yield _forces(self._usage)
        if (strain := _strain(rows)) > _MOST_STRAIN:
            yield _strains(strain)
        if (drift := _drift(rows)) > _MOST_DRIFT:
            yield _drifts(drift)

    def _drifts_unloaded(self, drift: float) -> bool:
        """A frame that has not yielded drifts in proportion to its moments."""
        bends = any(response.bends for response in self._responses)
        if not (bends and drift > _TELLING_DRIFT and self._usage < _FAR_FROM_YIELD):
            return False
        walls = [wall for own in self._inquiry.structure.storeys.values() for wall in own]
        return drift > _FLEXIBLE * self._usage * max(map(_drift_at_yield, walls))

    @property
    def _usage(self) -> float:
        return max((response.usage for response in self._responses), default=0.0)


def _drift_at_yield(wall: Member) -> float:
    """As a cantilever, whose curvature at yield is twice the bars' strain over the thickness."""
    section = wall.section
    thinnest = min(section.thickness, section.width) if wall.biaxial else section.thickness
    return 2 * section.steel / section.steel_modulus / thinnest * wall.length / 3


def _strain(rows: Sequence[CheckResult]) -> float:
    return _largest(rows, "strain", "raw_peak_strain", "principal_strain")


def _drift(rows: Sequence[CheckResult]) -> float:
    return _largest(rows, "drift", "drift")


def _largest(rows: Sequence[CheckResult], check: str, *keys: str) -> float:
    own = (row.details.get(key, 0.0) for row in rows if row.check == check for key in keys)
    return float(max(own, default=0.0))


def _forces(usage: float) -> str:
    return tr(
        "The largest forces are {usage:.2g} times the sections' strength. Check "
        "results.force_unit.",
        usage=usage,
    )


def _strains(strain: float) -> str:
    return tr(
        "The largest compressive strain is {strain:.2g}. If the strains are in percent or "
        "microstrain, or the curvatures in another unit, say so in results.units.",
        strain=strain,
    )


def _drifts(drift: float) -> str:
    return tr(
        "The largest drift angle is {drift:.2g}. If the displacements are not in the unit of the "
        "coordinates, say so in results.units.",
        drift=drift,
    )
