"""The `[asce41]` table, and the formulas' terms for a section."""

from functools import lru_cache
from typing import Literal

import numpy as np

from postproc.plugin import Section, Values
from postproc_checks.asce41 import formulas
from postproc_checks.codes_shared.history import End
from postproc_checks.codes_shared.members import Acting
from postproc_checks.codes_shared.sections import CodeSettings, Reduction, hoops_of
from postproc_checks.codes_shared.terms import Terms
from postproc_checks.mechanics.laws import Concrete
from postproc_checks.mechanics.layers import FACES, SIGN, Face, every_bar
from postproc_checks.mechanics.ultimate import Ultimate

_LEAST_YIELD = 1e-5  # rad: an axial force may leave no strength in bending


class Settings(CodeSettings):
    level: Literal["IO", "LS", "CP"] = "LS"
    knowledge_factor: Reduction = 1.0


def shear_terms(settings: Settings, section: Section, face: Face, acting: Acting) -> Terms:
    terms = _before_yield(section, face, acting.span, acting.gravity)
    k_nl, kappa = formulas.ductility_factor(acting.ductility), settings.knowledge_factor
    capacity = kappa * k_nl * terms["V_Col0_kN"]
    return terms | {
        "ductility": acting.ductility,
        "k_nl": k_nl,
        "kappa": kappa,
        "capacity": capacity,
    }


def rotation_terms(settings: Settings, section: Section, face: Face, end: End) -> Terms:
    terms, f_c = _before_yield(section, face, end.span, end.gravity), section.concrete
    squash, hoops = section.area * f_c, hoops_of(section)
    strengths = {one: _branch(section, one).moments(end.compression)[0] for one in FACES}
    m_y, v_y = np.maximum(strengths[face], 0), np.maximum(*strengths.values()) / end.span / 1e3
    modulus = section.concrete_modulus or 4700 * f_c**0.5
    rigidity = formulas.stiffness_share(end.compression / squash) * modulus * section.inertia
    theta_y = np.maximum(m_y * end.span / (3 * rigidity), _LEAST_YIELD)
    n = np.maximum(end.most_compression / squash, 0.0 if settings.level == "IO" else 0.1)
    rho_t = hoops.per_mm / section.width
    a = formulas.parameter_a(n=n, rho_t=rho_t, shear_ratio=v_y / terms["V_Col0_kN"])
    b = formulas.parameter_b(n=n, rho_t=rho_t, f_c=f_c, f_yt=hoops.steel, a=a)
    return terms | {
        **{"M_y_kNm": m_y / 1e6, "EI_kNm2": rigidity / 1e9, "theta_y": theta_y, "V_y_kN": v_y},
        **{"n": n, "rho_t": min(rho_t, formulas.MOST_HOOPS), "a": a, "b": b},
        "kappa": settings.knowledge_factor,
        "theta_p": (plastic := np.maximum(end.rotation - theta_y, 0)),
        "demand": plastic,
        "capacity": settings.knowledge_factor * formulas.acceptance(settings.level, a, b),
    }


def _before_yield(section: Section, face: Face, span: Values, gravity: Values) -> Terms:
    d, hoops, f_c = section.in_shear(face).effective_depth, hoops_of(section), section.concrete
    of_hoops = formulas.hoop_effectiveness(hoops.spacing, d) * hoops.per_mm * hoops.steel * d
    concrete = formulas.concrete_shear(
        f_c=f_c, span_over_d=span / d, gravity=gravity, area=section.area
    )
    return {
        **{"b_mm": section.width, "h_mm": section.thickness, "d_mm": d, "f_c_MPa": f_c},
        **{"A_v_mm2_per_mm": hoops.per_mm, "f_yt_MPa": hoops.steel, "s_mm": hoops.spacing},
        **{"L_v_mm": span, "N_UG_kN": gravity / 1e3, "V_s_kN": of_hoops / 1e3},
        **{"V_c_kN": concrete / 1e3, "V_Col0_kN": (of_hoops + concrete) / 1e3},
    }


@lru_cache(maxsize=256)
def _branch(section: Section, face: Face) -> Ultimate:
    concrete = Concrete(0.85 * section.concrete, 0.002, 0.003)
    return Ultimate(section, (0.0, SIGN[face]), concrete, every_bar(section), coarse=True)
