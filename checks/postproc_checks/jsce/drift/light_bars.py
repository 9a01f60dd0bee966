"""The allowance of 6.3.2(3)b for under 0.2 % of bars: their stress as the wall cracks."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from postproc.plugin import Section, Working, tr
from postproc_checks.jsce import labels, materials


@lru_cache(maxsize=256)
def at_cracking(section: Section) -> Mapping[str, float]:
    """Of a rectangle's worse face, with no axial force: compression would lower the stress."""
    # Eq. 3.2-4 counts on drying to weaken the concrete, which is not on the safe side here.
    strength = max(
        materials.cracking_strength(section), float(materials.tensile_strength(section.concrete))
    )
    moment = strength * section.width * section.thickness**2 / 6
    modulus = section.concrete_modulus or materials.youngs_modulus(
        np.clip(section.concrete, 18, 80)
    )
    faces = []
    for bars in (section.top, section.bottom):
        d, n_p = section.effective_depth(bars), section.steel_ratio(bars) / float(modulus)
        n_p *= section.steel_modulus
        j = 1 - (math.sqrt(2 * n_p + n_p**2) - n_p) / 3
        faces.append(
            (moment / (bars.area * j * d) if bars.area else math.inf, bars.area, d, n_p, j)
        )
    keys = "sigma_cr_MPa", "A_s_mm2", "d_mm", "n_p", "j"
    return {"f_cr_MPa": strength, "b_mm": section.width, **dict(zip(keys, max(faces), strict=True))}


def explain_cracking(working: Working, name: str, wall: Mapping[str, float], most: float) -> None:
    given, step = working.given, working.step
    given(tr("Wall with under 0.2 % of bars"), "", name)
    given(labels.WIDTH, "b", wall["b_mm"], "mm")
    given(labels.THICKNESS, "tw", wall["t_mm"], "mm")
    given(labels.EFFECTIVE_DEPTH, "d", wall["d_mm"], "mm")
    given(labels.TENSION_BARS, "As", wall["A_s_mm2"], "mm²")
    given(tr("Modular ratio times the ratio of bars"), "np", wall["n_p"])
    given(tr("Stress at which the concrete cracks"), "fcr", wall["f_cr_MPa"], labels.MPA)
    formula = "1 - (√(2 × {np} + {np}^2) - {np}) / 3"
    step(tr("Lever arm over effective depth"), "j", formula, wall["j"])
    formula = "{fcr} × {b} × {tw}^2 / 6 / ({As} × {j} × {d})"
    label = tr("Stress in the bars at cracking")
    step(label, "σcr", formula, wall["sigma_cr_MPa"], labels.MPA, "6.3.2")
    given(tr("Highest stress allowed at cracking"), "σa", most * wall["f_y_MPa"], labels.MPA)
