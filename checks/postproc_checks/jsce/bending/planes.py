"""Bending in one plane, or in two whose ratios combine by an exponent."""

from typing import Any

import numpy as np

from postproc.plugin import Figure, Floats, Member, Working, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.bending import working as words
from postproc_checks.jsce.bending.capacity import DesignCurve, moment_terms
from postproc_checks.jsce.bending.figures import interaction_figure
from postproc_checks.jsce.bending.settings import BendingSettings
from postproc_checks.mechanics.layers import FACES, Face


class ByPlanes:
    def __init__(self, member: Member, settings: BendingSettings) -> None:
        views = member.planes()
        self._curves = {name: DesignCurve(view.section, settings) for name, view in views.items()}
        self.curves = list(self._curves.values())
        exponent = settings.biaxial_exponent
        self._power = 1.0 if isinstance(exponent, str) else exponent

    def moment_ratio(self, compression: Floats, moments: list[Floats]) -> Floats:
        main, *lateral = (
            curve.moment_ratio(compression, moment)
            for curve, moment in zip(self.curves, moments, strict=True)
        )
        power = self._power
        return np.asarray((main**power + lateral[0] ** power) ** (1 / power)) if lateral else main

    def terms(self, compression: float, moments: list[float]) -> dict[str, Any]:
        planes = {
            name: plane_terms(curve, compression, moment)
            for (name, curve), moment in zip(self._curves.items(), moments, strict=True)
        }
        plane = max(planes, key=lambda name: planes[name]["moment_ratio"])
        both = {"plane": plane, "planes": planes, "biaxial_exponent": self._power}
        return planes[plane] | (both if len(planes) > 1 else {})

    def demand(self, terms: dict[str, Any]) -> float:
        """The moment in one plane that is as severe as the two together."""
        if "planes" in terms and np.isfinite(terms["moment_ratio"]):
            return float(terms["moment_ratio"] * terms["M_ud_kNm"])
        return float(terms["M_d_kNm"])

    def explain(self, working: Working, terms: dict[str, Any]) -> None:
        if "planes" not in terms:
            words.moment_lines(working, terms, self.curves[0], "UM")
            return
        for number, (name, plane) in enumerate(terms["planes"].items(), 1):
            working.given(labels.PLANE, "", labels.PLANES[name])
            words.moment_lines(working, plane, self._curves[name], f"UM{number}")
        working.given(tr("Exponent"), "n", self._power)
        label, formula = tr("Both planes"), "({UM1}^{n} + {UM2}^{n})^(1/{n})"
        words.step_if_finite(working, label, "UM", formula, terms["moment_ratio"])

    def figures(self, path: Floats, at_a_face: bool, governing: Floats) -> list[Figure]:
        planes = [labels.PLANES[name] if len(self.curves) > 1 else "" for name in self._curves]
        return [
            interaction_figure(
                curve, FACES, path[:, [0, k]], at_a_face, governing[[0, k]], planes[k - 1]
            )
            for k, curve in enumerate(self.curves, 1)
        ]


def plane_terms(curve: DesignCurve, compression: float, moment: float) -> dict[str, Any]:
    face: Face = "top" if moment < 0 else "bottom"
    capacity, demand = curve.capacity(compression, face), curve.settings.on_response * abs(moment)
    terms = moment_terms(capacity, demand, curve.branches[face].balanced)
    return {"M_kNm": moment / 1e6, "tension_face": face, **terms}
