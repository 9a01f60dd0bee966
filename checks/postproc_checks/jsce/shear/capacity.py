"""Applies the formulas of 6.4 to a table of check sections."""

from typing import NamedTuple

import numpy as np

from postproc.plugin import Bars, Floats, Section, compiled
from postproc_checks.jsce.shear import formulas
from postproc_checks.jsce.shear.sections import AXIAL, BEGIN, END, FACE, MOMENT, SUPPORTED, TOP
from postproc_checks.jsce.shear.settings import ShearSettings

_TERMS = ("beta_n", "beta_a", "V_cd", "V_yd_bar", "phi", "V_cd_deep", "V_yd_deep", "V_yd")
compiled_beta_n, _beta_a = compiled(formulas.beta_n), compiled(formulas.beta_a)
_beta_a_deep, _phi = compiled(formulas.beta_a_deep), compiled(formulas.phi)


class Strengths(NamedTuple):
    """With one face in tension, in N."""

    concrete: float  # at beta_n = 1
    stirrups: float
    crushing: float


class FaceConstants(NamedTuple):
    concrete: float
    stirrups: float
    crushing: float
    deep: float
    d: float
    thickness: float
    p_wb: float


class FaceCapacity:
    """A section's capacity in N with one face in tension. `cyclic` multiplies both gamma_b."""

    def __init__(
        self, section: Section, bars: Bars, settings: ShearSettings, cyclic: float = 1.0
    ) -> None:
        self._by_span = settings.method == "equivalent_span"
        self.bars = bars
        self.d = section.effective_depth(bars)
        self.p_w = section.steel_ratio(bars)
        self.f_cd = section.concrete / settings.gamma_c
        self.gamma_bc = settings.gamma_bc * cyclic
        self.gamma_bs = settings.gamma_bs * cyclic
        web = {"b": section.width, "d": self.d, "f_cd": self.f_cd, "gamma_b": self.gamma_bc}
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
            concrete=float(formulas.concrete_shear(p_w=self.p_w, **web)),
            stirrups=stirrup_shear,
            crushing=float(formulas.web_crushing(**web)),
        )
        # Eq. 6.4-11 is this times beta_a.
        deep = formulas.deep_concrete_shear(a=0, p_w=self.p_w, **web) / formulas.beta_a_deep(
            0, self.d
        )
        self.constants = FaceConstants(
            *self.strengths, float(deep), self.d, section.thickness, 100 * section.stirrup_ratio
        )

    def terms(self, row: Floats) -> dict[str, float]:
        """The terms at one check section. `V_yd` is the capacity."""
        found = _terms(row[None], 0, self.constants, self._by_span)
        return {
            name: value
            for name, value in zip(_TERMS, found, strict=True)
            if self._by_span or name in ("beta_n", "V_cd", "V_yd")
        }


@compiled
def capacities(table: Floats, faces: tuple[FaceConstants, FaceConstants], by_span: bool) -> Floats:
    """V_yd at each check section."""
    found = np.empty(len(table))
    for row in range(len(table)):
        face = faces[0] if table[row, FACE] == TOP else faces[1]
        found[row] = _terms(table, row, face, by_span)[-1]
    return found


@compiled
def _terms(table: Floats, row: int, face: FaceConstants, by_span: bool) -> tuple[float, ...]:
    beta_n = float(compiled_beta_n(-table[row, AXIAL], table[row, MOMENT], face.thickness))
    a = table[row, END] - table[row, BEGIN]
    beta_a = float(_beta_a(a, face.d)) if by_span else 1.0
    v_cd = face.concrete * beta_n * beta_a
    bar = larger = v_cd + face.stirrups
    phi = v_cd_deep = deep = np.nan
    if table[row, SUPPORTED]:
        phi = float(_phi(a, face.d, face.p_wb))
        v_cd_deep = face.deep * float(_beta_a_deep(a, face.d))
        deep = v_cd_deep + phi * face.stirrups
        larger = max(bar, deep)
    return beta_n, beta_a, v_cd, bar, phi, v_cd_deep, deep, min(larger, face.crushing)
