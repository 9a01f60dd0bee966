"""The lines of the two calculations."""

from collections.abc import Iterator, Mapping

from postproc.plugin import tr
from postproc_checks.asce41.formulas import SIX_ROOT_PSI
from postproc_checks.codes_shared import sections as the
from postproc_checks.codes_shared.terms import Term

_KAPPA = Term("kappa", tr("Knowledge factor"), "κ")
_LIMITS = {"IO": "min(0.15 × {anl}, 0.005)", "LS": "0.5 × {bnl}", "CP": "0.7 × {bnl}"}


def shear_lines(terms: Mapping[str, float]) -> Iterator[Term]:
    yield from (the.PLACE, the.SHEAR, the.DUCTILITY, _KAPPA, *_before_yield())
    formula = "min(max(1 - 0.075 × ({μ} - 2), 0.7), 1)"
    yield Term("k_nl", tr("Factor for the ductility"), "knl", "", formula)
    yield Term("capacity", the.CAPACITY, "VCol", "kN", "{κ} × {knl} × {VCol0}", "10-3")


def rotation_lines(level: str, terms: Mapping[str, float]) -> Iterator[Term]:
    yield from (the.PLACE, the.ROTATION, the.COMPRESSION, _KAPPA, *_before_yield())
    yield Term("M_y_kNm", tr("Bending strength"), "My", "kN·m")
    yield Term("EI_kNm2", tr("Effective stiffness"), "EI", "kN·m²", clause="10-5")
    formula = "max({My} × {Lv}/1000/(3 × {EI}), 0.00001)"
    yield Term("theta_y", the.AT_YIELD, "θy", "rad", formula)
    # A small difference of rounded numbers could not be repeated, so it has no formula.
    yield Term("demand", tr("Largest plastic rotation so far, θ - θy"), "θp", "rad")
    yield Term("V_y_kN", tr("Shear at the bending strength"), "Vy", "kN")
    yield Term("n", tr("Largest axial load ratio so far; for LS and CP at least 0.1"), "n")
    yield Term("rho_t", tr("Ratio of stirrups"), "ρt", "", "min({av}/{b}, 0.0175)")
    formula = "max(0.042 - 0.043 × {n} + 0.63 × {ρt} - 0.023 × max({Vy}/{VCol0}, 0.2), 0)"
    yield Term("a", tr("Plastic rotation at the loss of strength"), "anl", "rad", formula, "10-8")
    formula = (
        "max((0.5/(5 + min({n}, 0.5)/0.8/{ρt} × {fc}/{fyt}) - 0.01)"
        " × min(max((0.7 - {n})/0.2, 0), 1), {anl})"
    )
    yield Term("b", tr("Plastic rotation at axial failure"), "bnl", "rad", formula, "10-8")
    label = tr("Limit at {level}", level=level)
    yield Term("capacity", label, "θlim", "rad", "{κ} × " + _LIMITS[level], "10-8")


def _before_yield() -> Iterator[Term]:
    yield from (the.SPAN, the.WIDTH, the.THICKNESS, the.DEPTH, the.CONCRETE)
    yield from (the.HOOPS, the.HOOP_STEEL, Term("s_mm", tr("Spacing of the stirrups"), "s", "mm"))
    yield Term("N_UG_kN", tr("Compression as the last stage begins"), "NUG", "kN")
    formula = "min(max(4 × (1 - {s}/{d}), 0), 1) × {av} × {fyt} × {d}/1000"
    yield Term("V_s_kN", the.OF_HOOPS, "Vs", "kN", formula)
    tensile = f"{SIX_ROOT_PSI} × √({{fc}})"
    formula = (
        "T/min(max({Lv}/{d}, 2), 4) × √(1 + 1000 × max({NUG}, 0)/(T × {b} × {h})) × 0.8 × {b}"
        " × {h}/1000"
    )
    yield Term("V_c_kN", the.OF_CONCRETE, "Vc", "kN", formula.replace("T", tensile))
    yield Term("V_Col0_kN", tr("Shear strength before yield"), "VCol0", "kN", "{Vs} + {Vc}", "10-3")
