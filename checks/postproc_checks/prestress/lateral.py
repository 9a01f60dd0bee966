"""Tendons are placed in the main plane only, so bending across it cannot be checked."""

import numpy as np

from postproc.plugin import Block, Doubt, Member, tr

_NEGLIGIBLE = 0.002  # the stress from the lateral moment, as a share of f'ck


class LateralBending:
    def __init__(self, member: Member) -> None:
        section = member.section
        self._plane = member.planes().get("lateral")
        self.needs = self._plane.needs("moment") if self._plane else []
        modulus = section.outline.second_moments[0, 0] / (section.width / 2)
        self._least = _NEGLIGIBLE * section.concrete * modulus
        self._peak = 0.0

    def watch(self, block: Block) -> None:
        if self._plane:
            moment = self._plane.diagram(block, "moment").values
            self._peak = float(np.fmax.reduce(np.abs(moment), axis=None, initial=self._peak))

    def doubts(self) -> list[Doubt]:
        doubt = Doubt(
            "other_axis",
            tr(
                "Its lateral moment reaches {peak:.4g} kN m, of which {least:.3g} kN m would be "
                "negligible. This rule is checked in the main plane only: check both axes by other "
                "means.",
                peak=self._peak / 1e6,
                least=self._least / 1e6,
            ),
        )
        return [doubt] if self._peak > self._least else []
