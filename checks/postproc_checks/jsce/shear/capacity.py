"""Applies the formulas of 6.4 to a table of check sections."""

import numpy as np

from postproc.plugin import Bars, Floats, Ints, Section
from postproc_checks.jsce.shear import formulas
from postproc_checks.jsce.shear.ordinary import Strengths
from postproc_checks.jsce.shear.sections import AXIAL, BEGIN, END, MOMENT, SUPPORTED
from postproc_checks.jsce.shear.settings import ShearSettings


class FaceCapacity:
    """A section's capacity in N with one face in tension. `cyclic` multiplies both gamma_b."""

    def __init__(
        self, section: Section, bars: Bars, settings: ShearSettings, cyclic: float = 1.0
    ) -> None:
        self._section = section
        self._by_span = settings.method == "equivalent_span"
        self.bars = bars
        self.d = section.effective_depth(bars)
        self.p_w = section.steel_ratio(bars)
        self.f_cd = section.concrete / settings.gamma_c
        self.gamma_bc = settings.gamma_bc * cyclic
        self.gamma_bs = settings.gamma_bs * cyclic
        self._web = {"b": section.width, "d": self.d, "f_cd": self.f_cd, "gamma_b": self.gamma_bc}
        self.f_wyd, stirrup_shear = None, 0.0
        if stirrups := section.stirrups:
            self.f_wyd = min((stirrups.steel or section.steel) / settings.gamma_s, 400.0)
            stirrup_shear = float(
                formulas.stirrup_shear(
                    area=stirrups.area,
                    spacing=stirrups.spacing,
                    d=self.d,
                    f_wyd=self.f_wyd,
                    gamma_b=self.gamma_bs,
                    angle=stirrups.angle,
                )
            )
        self.strengths = Strengths(
            concrete=float(formulas.concrete_shear(p_w=self.p_w, **self._web)),
            stirrups=stirrup_shear,
            crushing=float(formulas.web_crushing(**self._web)),
        )

    def terms(self, table: Floats, rows: Ints) -> dict[str, Floats]:
        """The terms that vary from one of these sections to the next. `V_yd` is the capacity."""
        concrete, stirrups, crushing = self.strengths
        beta_n = formulas.beta_n(
            -table[:, AXIAL][rows], table[:, MOMENT][rows], self._section.thickness
        )
        if not self._by_span:
            v_cd = concrete * beta_n
            return {"beta_n": beta_n, "V_cd": v_cd, "V_yd": np.minimum(v_cd + stirrups, crushing)}
        a = table[:, END][rows] - table[:, BEGIN][rows]
        beta_a = formulas.beta_a(a, self.d)
        v_cd = concrete * beta_n * beta_a
        v_cd_deep = formulas.deep_concrete_shear(a=a, p_w=self.p_w, **self._web)
        phi = formulas.phi(a, self.d, 100 * self._section.stirrup_ratio)
        bar = v_cd + stirrups
        deep = np.where(table[:, SUPPORTED][rows] > 0, v_cd_deep + phi * stirrups, np.nan)
        return {
            "beta_n": beta_n,
            "beta_a": beta_a,
            "V_cd": v_cd,
            "V_yd_bar": bar,
            "phi": phi,
            "V_cd_deep": v_cd_deep,
            "V_yd_deep": deep,
            "V_yd": np.minimum(np.fmax(bar, deep), crushing),
        }
