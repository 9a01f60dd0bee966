"""The lines of the two calculations."""

import math
from collections.abc import Iterator, Mapping

from postproc.plugin import tr
from postproc_checks.codes_shared import sections as the
from postproc_checks.codes_shared.terms import Term

_LEVER = Term("z_mm", tr("Between the bars of the two faces"), "z", "mm")
_GAMMA = Term("gamma_el", tr("Factor for the scatter of the formula"), "γel")
_LIMITS = {"DL": "{θy}", "SD": "0.75 × {θum}", "NC": "{θum}"}


def rotation_lines(limit_state: str, terms: Mapping[str, float]) -> Iterator[Term]:
    yield from (the.PLACE, the.ROTATION._replace(key="demand"), the.SPAN, the.COMPRESSION)
    yield from (the.WIDTH, the.THICKNESS, _LEVER, the.CONCRETE)
    if limit_state == "DL":
        yield Term("f_y_MPa", tr("Strength of the main bars"), "fy", the.MPA)
        yield Term("d_b_mm", tr("Diameter of the tension bars"), "db", "mm")
        yield Term("phi_y_per_m", tr("Curvature at first yield"), "φy", "1/m")
        yield Term("a_v", tr("1 if it cracks in shear before it yields"), "aV")
        formula = (
            "{φy}/1000 × (({Lv} + {aV} × {z})/3 + {db} × {fy}/(8 × √({fc}))) + 0.0014 × (1"
            " + 1.5 × {h}/{Lv})"
        )
        yield Term("theta_y", the.AT_YIELD, "θy", "rad", formula, "A.10")
    else:
        yield from (the.HOOPS, the.HOOP_STEEL)
        yield Term("alpha", tr("Effectiveness of the confinement"), "α", clause="A.2")
        yield Term("omega_c", tr("Mechanical ratio of the compression bars"), "ω'")
        yield Term("omega", tr("Mechanical ratio of the other bars"), "ω")
        yield Term("nu", tr("Axial load ratio"), "ν", "", "1000 × max({N}, 0)/({b} × {h} × {fc})")
        yield from (_GAMMA, Term("detailing", tr("Divisor without seismic detailing"), "kd"))
        formula = (
            "0.016 × 0.3^{ν} × ({fc} × max(0.01, {ω'})/max(0.01, {ω}))^0.225"
            " × min(9, {Lv}/{h})^0.35 × 25^({α} × {av}/{b} × {fyt}/{fc}) / ({γel} × {kd})"
        )
        yield Term("theta_um", tr("Ultimate chord rotation"), "θum", "rad", formula, "A.1")
    label = tr("Limit at {level}", level=limit_state)
    yield Term("capacity", label, "θlim", "rad", _LIMITS[limit_state])


def shear_lines(terms: Mapping[str, float]) -> Iterator[Term]:
    yield from (the.PLACE, the.SHEAR, the.COMPRESSION, the.SPAN, the.WIDTH, the.THICKNESS)
    yield from (the.DEPTH, _LEVER, the.CONCRETE, the.HOOPS, the.HOOP_STEEL, the.DUCTILITY, _GAMMA)
    yield Term("rho_tot", tr("Ratio of all main bars"), "ρtot")
    yield Term("neutral_axis_mm", tr("Compression zone at first yield"), "xc", "mm")
    yield Term("mu_pl", tr("Plastic part of the ductility"), "μpl", "", "max({μ} - 1, 0)")
    formula = "({h} - {xc})/(2 × {Lv}) × min(max({N}, 0), 0.55 × {b} × {d} × {fc}/1000)"
    yield Term("V_N_kN", tr("Axial force's share"), "VN", "kN", formula)
    formula = (
        "0.16 × max(0.5, 100 × {ρtot}) × (1 - 0.16 × min(5, {Lv}/{h})) × √({fc}) × {b} × {d}/1000"
    )
    yield Term("V_c_kN", the.OF_CONCRETE, "Vc", "kN", formula)
    yield Term("V_w_kN", the.OF_HOOPS, "Vw", "kN", "{av} × {z} × {fyt}/1000", "A.13")
    formula = "{VN} + (1 - 0.05 × min(5, {μpl})) × ({Vc} + {Vw})"
    yield Term("V_R_kN", tr("Cyclic shear strength"), "VR", "kN", formula, "A.12")
    strength = "{VR}"
    if not math.isnan(terms["V_Rmax_kN"]):
        formula = (
            "4/7 × (1 - 0.02 × min(5, {μpl})) × (1 + 1350 × max({N}, 0)/({b} × {d} × {fc}))"
            " × (1 + 45 × {ρtot}) × √(min(40, {fc})) × {b} × {z} × 4 × {Lv} × {h}/(4 × {Lv}^2"
            " + {h}^2)/1000"
        )
        yield Term("V_Rmax_kN", tr("Web crushing"), "VR,max", "kN", formula, "A.16")
        strength = "min({VR}, {VR,max})"
    yield Term("capacity", the.CAPACITY, "VRd", "kN", strength + " / {γel}")
