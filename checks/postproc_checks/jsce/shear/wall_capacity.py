"""A wall's capacity in its own plane, by Eqs. 6.4-3 and 6.4-1 with its length for a depth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.plugin import Floats, Panel, Values
from postproc_checks.jsce import materials
from postproc_checks.jsce.shear import formulas
from postproc_checks.jsce.shear.settings import ShearSettings

DEPTH_OVER_LENGTH = 0.8


@dataclass(frozen=True, eq=False)
class WallCapacity:
    """On cuts of some lengths, in N and mm. Bars are in mm2 for each mm, of both faces together.

    Args:
        crossing: The bars that cross the cut, half of which are its tension bars.
        along: Those that run along it, as its stirrups, and `f_yk` their strength.
        cyclic: Multiplies both gamma_b.
    """

    length: Values
    thickness: Values
    f_ck: Values
    crossing: Values
    along: Values
    f_yk: Values
    settings: ShearSettings
    cyclic: float = 1.0

    @cached_property
    def d(self) -> Floats:
        return np.asarray(np.multiply(DEPTH_OVER_LENGTH, self.length))

    @cached_property
    def tension_bars(self) -> Floats:
        return np.asarray(np.multiply(self.crossing, self.length) / 2)

    @cached_property
    def p_w(self) -> Floats:
        return np.asarray(self.tension_bars / (self.d * self.thickness))

    @cached_property
    def f_cd(self) -> Floats:
        return np.asarray(np.divide(self.f_ck, self.settings.gamma_c))

    @cached_property
    def f_td(self) -> Floats:
        return materials.tensile_strength(self.f_ck) / self.settings.gamma_c

    @cached_property
    def f_wyd(self) -> Floats:
        return np.asarray(np.minimum(np.divide(self.f_yk, self.settings.gamma_s), 400.0))

    @cached_property
    def concrete(self) -> Floats:
        """V_cd at beta_n = 1."""
        return formulas.concrete_shear(p_w=self.p_w, **self._web)

    @cached_property
    def bars(self) -> Floats:
        gamma_b = self.settings.gamma_bs * self.cyclic
        return formulas.stirrup_shear(
            area=self.along, spacing=1.0, d=self.d, f_wyd=self.f_wyd, gamma_b=gamma_b
        )

    @cached_property
    def crushing(self) -> Floats:
        return formulas.web_crushing(**self._web)

    def beta_n(self, tension: Values) -> Floats:
        """It falls straight from 1 to 0 as the mean stress rises to the tensile strength."""
        cracking = self.f_td * self.thickness * self.length
        return np.asarray(np.clip(1 - tension / cracking, 0.0, 1.0))

    def under(self, tension: Values) -> Floats:
        """V_yd."""
        return np.asarray(
            np.minimum(self.concrete * self.beta_n(tension) + self.bars, self.crushing)
        )

    @property
    def _web(self) -> dict[str, Values]:
        gamma_b = self.settings.gamma_bc * self.cyclic
        return {"b": self.thickness, "d": self.d, "f_cd": self.f_cd, "gamma_b": gamma_b}


def wall_of(
    panel: Panel, way: int, length: Values, settings: ShearSettings, cyclic: float = 1.0
) -> WallCapacity:
    """On cuts across x (0) or y (1)."""
    own, other = panel.sections[way], panel.sections[1 - way]
    bars = ((one.top.area + one.bottom.area) / one.width for one in (own, other))
    return WallCapacity(
        length, panel.thickness, own.concrete, next(bars), next(bars), other.steel, settings, cyclic
    )
