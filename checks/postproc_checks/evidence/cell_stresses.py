"""Compares a region's stress with its strain, and with what concrete can carry."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import Block, CheckResult, Doubt, Examiner, Floats, Inquiry, Region, tr
from postproc_checks.evidence.cell_samples import CellSample
from postproc_checks.jsce.strain.principal import COLUMNS, worst_compression

# In MPa. No concrete carries such tension, and no smeared bars have such a modulus.
_MOST_TENSION, _UNCRACKED_MODULUS = 12.0, 15e3
_STIFFEST = 80e3  # even when it is pressed from all sides
_TELLING_STRESS = 3.0  # less may be an initial stress, which has no strain
_OPPOSED = -0.5  # the cosine between stress and strain


class CellStresses(Examiner):
    glances = True

    def __init__(self, region: Region, inquiry: Inquiry) -> None:
        self.target, self._sample = region.name, CellSample(region, inquiry)
        needs = [*self._sample.needs("stress"), *self._sample.needs("strain")]
        if len(needs) == 2 and inquiry.checks(region, "strain"):
            self.record_needs = needs
        self._tension = self._pressure = self._shortening = 0.0
        self._products = np.zeros(3)

    def observe(self, block: Block) -> None:
        if not block.glances:
            return
        stress, strain = both = [self._sample.tensors(block, need) for need in self.record_needs]
        mean_stress, mean_strain = map(self._sample.means, both, self.record_needs)
        known = np.isfinite(mean_stress + mean_strain).all(axis=(2, 3))
        pairs = (mean_stress, mean_strain), (mean_stress,) * 2, (mean_strain,) * 2
        self._products += [(one * other)[known].sum() for one, other in pairs]
        tension, stretch = (_worst(one, -1.0)[known] for one in (stress, strain))
        self._tension = tension[tension > _UNCRACKED_MODULUS * stretch].max(initial=self._tension)
        self._pressure = _worst(mean_stress[:, :, None], 1.0)[known].max(initial=self._pressure)
        self._shortening = _worst(strain, 1.0)[known].max(initial=self._shortening)

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        work, stress, strain = self._products
        if work < _OPPOSED * np.sqrt(stress * strain):
            message = tr(
                "Its stress and its strain have opposite signs, as if one had compression "
                "positive. A minus before a name in [results.fields] negates that field."
            )
            yield Doubt("strains_against_stresses", message)
        elif self._pressure > max(_TELLING_STRESS, _STIFFEST * self._shortening):
            message = tr(
                "Its compression reaches {stress:,.0f} MPa, and its compressive strain only "
                "{strain:.2g}. Check the units of both. Under heat or shrinkage, export the "
                "mechanical strain and not the total.",
                stress=self._pressure,
                strain=self._shortening,
            )
            yield Doubt("strains_against_stresses", message)
        elif self._tension > _MOST_TENSION:
            yield Doubt(
                "beyond_strength",
                tr(
                    "Its tension reaches {stress:,.0f} MPa with no crack. Strain holds only after "
                    "a nonlinear analysis (6.2.3): run one, or check the signs and units.",
                    stress=self._tension,
                ),
            )


def _worst(tensors: Floats, sign: float) -> Floats:
    """Each cell's principal compression; with a sign of -1, its tension."""
    steps, cells, _, size, _ = tensors.shape
    columns = COLUMNS[9] if size == 3 else (0, 3, -1, 1, -1, -1)
    worst, flat = np.empty(steps * cells), np.ascontiguousarray(tensors.reshape(steps * cells, -1))
    worst_compression(flat, np.arange(len(worst)), columns, sign, 1.0, worst)
    return worst.reshape(steps, cells)
