"""Bending about two axes, on the true section with every bar."""

from typing import Any

import numpy as np

from postproc.plugin import Figure, Floats, Member, Series, Working, tr
from postproc_checks.jsce import labels
from postproc_checks.jsce.bending import figures
from postproc_checks.jsce.bending import working as words
from postproc_checks.jsce.bending.capacity import DesignSurface, moment_terms, ratio
from postproc_checks.jsce.bending.settings import BendingSettings
from postproc_checks.mechanics.layers import Face


class TrueSection:
    """The resultant moment against the strength in its own direction."""

    def __init__(self, member: Member, settings: BendingSettings) -> None:
        self._section, self._settings = member.section, settings
        self._surface = DesignSurface(member.section, settings)
        self.curves = [self._surface]

    def moment_ratio(self, compression: Floats, moments: list[Floats]) -> Floats:
        both = moments[0] + 1j * moments[1]
        capacity = self._surface.capacity(compression, both).moment
        return ratio(self._settings.on_response * np.abs(both), capacity)

    def terms(self, compression: float, moments: list[float]) -> dict[str, Any]:
        """Under `planes`, each moment as if it acted alone."""
        planes: dict[str, dict[str, Any]] = {}
        for name, moment, way in zip(labels.PLANES, moments, (1, 1j), strict=True):
            face: Face = "top" if moment < 0 else "bottom"
            own = self._terms(compression, moment * way)
            planes[name] = {"M_kNm": moment / 1e6, "tension_face": face, **own}
        plane = max(planes, key=lambda name: planes[name]["moment_ratio"])
        both = complex(*moments)
        terms = planes[plane] | self._terms(compression, both)
        if terms["M_ud_kNm"] > 0:
            angle, depth = self._surface.strength.neutral_axis(
                terms["compression_at_failure_kN"] * 1e3, both or 1
            )
            terms |= {"neutral_axis_deg": angle, "neutral_axis_mm": depth}
        return terms | {"plane": plane, "planes": planes, "biaxial_exponent": None}

    def demand(self, terms: dict[str, Any]) -> float:
        return float(terms["M_d_kNm"])

    def _terms(self, compression: float, moments: complex) -> dict[str, float]:
        towards = np.array(moments, complex)
        capacity = self._surface.capacity(compression, towards)
        balanced = float(self._surface.strength.along(towards)[1])
        return moment_terms(capacity, self._settings.on_response * abs(moments), balanced)

    def explain(self, working: Working, terms: dict[str, Any]) -> None:
        main, lateral = (plane["M_kNm"] for plane in terms["planes"].values())
        working.given(tr("Moment in the main plane"), "M1", main, "kN·m")
        working.given(tr("Moment in the lateral plane"), "M2", lateral, "kN·m")
        formula = "{γi} × {γa} × √({M1}^2 + {M2}^2)"
        working.step(words.DESIGN_MOMENT, "Md", formula, terms["M_d_kNm"], "kN·m")
        words.factor_lines(working, terms)
        if terms["M_ud_kNm"] > 0:
            working.given(tr("Area of all bars"), "ΣAs", self._section.places.areas.sum(), "mm²")
            words.concrete_lines(
                working, self._section, self._settings.gamma_c, self._settings.gamma_s
            )
            label = tr("Compressed side, from the top towards the right")
            working.given(label, "θ", round(terms["neutral_axis_deg"], 1), "°")
            working.given(words.NEUTRAL_AXIS, "x", round(terms["neutral_axis_mm"]), "mm")
            label = tr("Ultimate moment in the direction of the resultant")
            working.given(label, "Mu", terms["M_u_kNm"], "kN·m", "3.2.2(5)")
        words.ratio_lines(working, terms, "UM")

    def figures(self, path: Floats, at_a_face: bool, governing: Floats) -> list[Figure]:
        """`path` and `governing` are (N', main M, lateral M)."""
        way = np.exp(1j * np.angle(complex(*governing[1:])))
        along = np.array([[1, 0], [0, way.real], [0, way.imag]])
        plane = tr("in the direction of the resultant")
        ways = np.array(-way), np.array(way)
        curve = figures.interaction_figure(
            self._surface, ways, path[:, :3] @ along, at_a_face, governing @ along, plane
        )
        turns, factor = np.linspace(0, 2 * np.pi, 181), self._settings.on_response / 1e6
        towards = self._section.thickness * np.cos(turns) + 1j * self._section.width * np.sin(turns)
        contour = (
            self._surface.capacity(governing[0], towards).moment * towards / abs(towards) / 1e6
        )
        series = (
            Series(figures.CAPACITY, contour.real, contour.imag, "limit"),
            Series(figures.GOVERNING, factor * governing[1:2], factor * governing[2:], "points"),
        )
        title = tr("Both moments, at the governing axial force")
        axes = tr("Main plane, Md (kN·m)"), tr("Lateral plane, Md (kN·m)")
        return [curve, Figure(title, *axes, series)]
