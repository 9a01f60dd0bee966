"""The `[en1998_3]` table, and the formulas' terms for a section."""

import math
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from postproc.plugin import Section, Stirrups
from postproc_checks.codes_shared.history import End
from postproc_checks.codes_shared.members import Acting
from postproc_checks.codes_shared.sections import CodeSettings, Factor, hoops_of
from postproc_checks.codes_shared.terms import Terms
from postproc_checks.common.value_kinds import measured
from postproc_checks.en1998_3 import formulas
from postproc_checks.mechanics.first_yield import first_yield
from postproc_checks.mechanics.layers import Face

SQUAT = 2.0  # Lv/h
_WITHOUT_DETAILING = 1.2


class Settings(CodeSettings):
    limit_state: Literal["DL", "SD", "NC"] = "SD"
    seismic_detailing: Annotated[bool, Field(strict=True)] = False
    confidence_factor: Factor = 1.0
    gamma_el_rotation: Factor = 1.5
    gamma_el_shear: Factor = 1.15
    gamma_c: Factor = 1.0  # these two in shear alone
    gamma_s: Factor = 1.0
    bar_diameter: Annotated[float, measured("length", 3, 60, "mm")] | None = None


def rotation_terms(settings: Settings, typed: Section, face: Face, end: End) -> Terms:
    section, hoops = _assessed(typed, settings.confidence_factor), hoops_of(typed)
    b, h, f_c, f_y = section.width, section.thickness, section.concrete, section.steel
    web, z, n, l_v = section.in_shear(face), section.between_bars, end.compression, end.span
    d, f_yw = web.effective_depth, hoops.steel / settings.confidence_factor
    phi_y, m_y, _ = first_yield(section, face, n)
    cracking = formulas.cracking_shear(b=b, d=d, rho=web.bar_area / b / d, f_c=f_c, sigma=n / b / h)
    a_v, d_b = np.where(m_y / l_v > cracking, 1.0, 0.0), bar_diameter(section, face, settings)
    theta_y = formulas.yield_rotation(
        phi_y=phi_y, l_v=l_v, a_v=a_v, z=z, h=h, d_b=d_b, f_y=f_y, f_c=f_c
    )
    pressed = (section.top if face == "bottom" else section.bottom).area
    omega_c, omega = np.array([pressed, section.places.areas.sum() - pressed]) * f_y / (b * d * f_c)
    nu, alpha = np.maximum(n, 0) / (b * h * f_c), _confinement(section)
    detailing = 1.0 if settings.seismic_detailing else _WITHOUT_DETAILING
    theta_um = formulas.ultimate_rotation(
        nu=nu,
        omega=omega,
        omega_c=omega_c,
        f_c=f_c,
        slenderness=l_v / h,
        alpha=alpha,
        rho_sx=hoops.per_mm / b,
        f_yw=f_yw,
    ) / (settings.gamma_el_rotation * detailing)
    return {
        **{"b_mm": b, "h_mm": h, "z_mm": z, "f_c_MPa": f_c, "f_y_MPa": f_y, "d_b_mm": d_b},
        **{"A_v_mm2_per_mm": hoops.per_mm, "f_yt_MPa": f_yw, "alpha": alpha, "nu": nu},
        **{"phi_y_per_m": 1e3 * phi_y, "M_y_kNm": m_y / 1e6, "V_Rc_kN": cracking / 1e3, "a_v": a_v},
        **{"omega": omega, "omega_c": omega_c, "theta_y": theta_y, "theta_um": theta_um},
        "gamma_el": settings.gamma_el_rotation,
        "detailing": detailing,
        "demand": end.rotation,
        "capacity": {"DL": theta_y, "SD": 0.75 * theta_um, "NC": theta_um}[settings.limit_state],
    }


def shear_terms(settings: Settings, typed: Section, face: Face, acting: Acting) -> Terms:
    section, hoops = _assessed(typed, settings.confidence_factor), hoops_of(typed)
    b, h, z, n = section.width, section.thickness, section.between_bars, acting.compression
    d, f_c = section.in_shear(face).effective_depth, section.concrete / settings.gamma_c
    f_yw = hoops.steel / settings.confidence_factor / settings.gamma_s
    l_v, x = np.maximum(acting.span, h / 2), first_yield(section, face, n).neutral_axis
    rho_tot, mu_pl = section.places.areas.sum() / (b * h), np.maximum(acting.ductility - 1, 0)
    strut = formulas.strut_shear(h=h, x=x, l_v=l_v, n=n, a_c=b * d, f_c=f_c)
    concrete = formulas.concrete_shear(rho_tot=rho_tot, slenderness=l_v / h, a_c=b * d, f_c=f_c)
    of_hoops, nu = hoops.per_mm * z * f_yw, np.maximum(n, 0) / (b * d * f_c)
    cyclic = formulas.cyclic_shear(strut=strut, concrete=concrete, hoops=of_hoops, mu_pl=mu_pl)
    crushing = formulas.crushing_shear(
        mu_pl=mu_pl, nu=nu, rho_tot=rho_tot, f_c=f_c, b=b, z=z, slenderness=l_v / h
    )
    squat = l_v / h <= SQUAT * (1 + 1e-6)
    capacity = np.where(squat, np.minimum(cyclic, crushing), cyclic) / settings.gamma_el_shear
    return {
        **{"b_mm": b, "h_mm": h, "d_mm": d, "z_mm": z, "L_v_mm": l_v, "neutral_axis_mm": x},
        **{"f_c_MPa": f_c, "A_v_mm2_per_mm": hoops.per_mm, "f_yt_MPa": f_yw, "rho_tot": rho_tot},
        **{"V_N_kN": strut / 1e3, "V_c_kN": concrete / 1e3, "V_w_kN": of_hoops / 1e3},
        **{"V_R_kN": cyclic / 1e3, "V_Rmax_kN": np.where(squat, crushing, np.nan) / 1e3},
        "ductility": acting.ductility,
        "mu_pl": mu_pl,
        "gamma_el": settings.gamma_el_shear,
        "capacity": capacity / 1e3,
    }


def bar_diameter(section: Section, face: Face, settings: Settings) -> float:
    """Of the tension bars; zero if nothing tells it."""
    if section.bars:
        return math.sqrt(4 / math.pi * section.places.areas.mean())
    return getattr(section, face).layers[0].diameter or settings.bar_diameter or 0.0


@lru_cache(maxsize=256)
def _assessed(section: Section, confidence_factor: float) -> Section:
    strengths = {key: getattr(section, key) / confidence_factor for key in ("concrete", "steel")}
    return section.model_copy(update=strengths)


@lru_cache(maxsize=256)
def _confinement(section: Section) -> float:
    """The core reaches to the bars' centres, and each leg that is named holds a bar."""
    depths = [face.layers[0].depth for face in (section.top, section.bottom)]
    h_0, sides = section.thickness - sum(depths), section.sides
    b_0 = section.width - 2 * ((sides and sides.depth) or max(depths))
    if b_0 <= 0 or not (spacing := hoops_of(section).spacing):
        return 0.0
    squares = 2 * b_0**2 / _gaps(section.stirrups) + 2 * h_0**2 / _gaps(
        sides.stirrups if sides else None
    )
    return float(formulas.confinement(spacing=spacing, b_0=b_0, h_0=h_0, sum_b_i2=squares))


def _gaps(stirrups: Stirrups | None) -> float:
    return max(stirrups.area / stirrups.bars.area - 1, 1) if stirrups and stirrups.bars else 1
