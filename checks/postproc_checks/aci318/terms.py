"""The `[aci318]` table, and the terms of one-way shear with their lines."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from postproc.plugin import Section, tr
from postproc_checks.aci318 import formulas
from postproc_checks.codes_shared import sections as the
from postproc_checks.codes_shared.members import Acting, Rule
from postproc_checks.codes_shared.terms import Term, Terms
from postproc_checks.common.value_kinds import measured
from postproc_checks.mechanics.layers import Face

PHI = Term("phi", tr("Strength reduction factor"), "φ", clause="21.2")


class Settings(the.CodeSettings):
    phi: the.Reduction = 0.75
    wall_height: Annotated[float, measured("length", 100, 1e6, "mm")] | None = None


def shear_terms(settings: Settings, section: Section, face: Face, acting: Acting) -> Terms:
    (b, _, d, bars, _), hoops, f_c = section.in_shear(face), the.hoops_of(section), section.concrete
    if section.is_round:  # 22.5.2.2
        b, d = section.thickness - (section.bore or 0.0), 0.8 * section.thickness
    least = float(formulas.least_stirrups(f_c=f_c, b=b, f_yt=hoops.steel))
    concrete = formulas.concrete_stress(
        f_c=f_c,
        rho_w=bars / (b * d),
        d=d,
        sigma=acting.compression / section.area,
        has_least_stirrups=hoops.per_mm >= least,
    )
    stirrups = formulas.stirrup_stress(rho_v=hoops.per_mm / b, f_yt=hoops.steel, f_c=f_c)
    v_c, v_s = concrete * b * d / 1e3, stirrups * b * d / 1e3
    return {
        **{"b_mm": b, "d_mm": d, "A_g_mm2": section.area, "A_s_mm2": bars, "f_c_MPa": f_c},
        **{"A_v_mm2_per_mm": hoops.per_mm, "f_yt_MPa": hoops.steel, "A_v_min_mm2_per_mm": least},
        **{"lambda_s": formulas.size_factor(d), "v_c_MPa": concrete, "V_c_kN": v_c, "V_s_kN": v_s},
        "phi": settings.phi,
        "capacity": settings.phi * (v_c + v_s),
    }


def _lines(terms: Mapping[str, float]) -> Iterator[Term]:
    yield from (the.PLACE, the.SHEAR, the.COMPRESSION, the.WIDTH, the.DEPTH)
    yield Term("A_g_mm2", tr("Area of the concrete"), "Ag", "mm²")
    yield Term("A_s_mm2", tr("Area of the tension bars"), "As", "mm²")
    yield from (the.CONCRETE, the.HOOPS, the.HOOP_STEEL, PHI)
    formula = "max(0.062 × √({fc}), 0.35) × {b}/min({fyt}, 420)"
    yield Term("A_v_min_mm2_per_mm", tr("Least stirrups"), "av,min", "mm²/mm", formula, "9.6.3.4")
    factor, root = "max(0.17, 0.66 × ({As}/({b} × {d}))^(1/3))", "√({fc})"
    if terms["A_v_mm2_per_mm"] < terms["A_v_min_mm2_per_mm"]:
        yield Term("lambda_s", tr("Size"), "λs", "", "min(√(2/(1 + 0.004 × {d})), 1)", "22.5.5.1.3")
        factor, root = "0.66 × {λs} × ({As}/({b} × {d}))^(1/3)", "min(√({fc}), 8.3)"
    axial = "min(1000 × {N}/(6 × {Ag}), 0.05 × {fc})"
    formula = f"min(max({factor} × {root} + {axial}, 0), 0.42 × {root})"
    yield Term("v_c_MPa", tr("Shear stress that the concrete carries"), "vc", the.MPA, formula)
    yield Term("V_c_kN", the.OF_CONCRETE, "Vc", "kN", "{vc} × {b} × {d}/1000", "22.5.5.1")
    formula = "min({av} × min({fyt}, 420), 0.66 × √({fc}) × {b}) × {d}/1000"
    yield Term("V_s_kN", the.OF_HOOPS, "Vs", "kN", formula, "22.5.8.5.3")
    yield Term("capacity", the.CAPACITY, "φVn", "kN", "{φ} × ({Vc} + {Vs})", "22.5.1.1")


ONE_WAY = Rule("aci318_shear", tr("Shear, ACI 318"), "22.5", _lines)
