"""Tendons are placed in the main plane only, so bending across it cannot be checked."""

import numpy as np

from postproc.plugin import Block, Doubt, Member, tr

_NEGLIGIBLE = 0.002  # the stress from the lateral moment, as a share of f'ck


class LateralBending:
    def __init__(self, member: Member) -> None:
        section = member.section
        self._plane = member.planes().get("lateral")
        self.needs = self._plane.needs("moment") if self._plane else []
        self._least = _NEGLIGIBLE * section.concrete * section.thickness * section.width**2 / 6
        self._seen = False

    def watch(self, block: Block) -> None:
        if self._plane and not self._seen:
            moment = self._plane.diagram(block, "moment").values
            self._seen = bool((np.abs(moment) > self._least).any())

    def doubts(self) -> list[Doubt]:
        doubt = Doubt(
            "other_axis",
            tr(
                "The member bends about both axes, and this rule is checked in its main plane only."
            ),
        )
        return [doubt] if self._seen else []
