"""The bending calculation, line by line."""

from collections.abc import Mapping
from typing import Any

from postproc.plugin import UTILIZATION, Working, tr
from postproc_checks.jsce import labels, materials
from postproc_checks.jsce.bending.capacity import DesignCurve
from postproc_checks.jsce.labels import MPA
from postproc_checks.jsce.sections import Branch
from postproc_checks.mechanics.layers import TendonLayer

TITLE = tr("Bending and axial force")


def bending_working(terms: Mapping[str, Any], curves: Mapping[str, DesignCurve]) -> Working:
    working = Working()
    working.given(labels.SECTION, "", terms["section_mm"], "mm")
    working.given(labels.COMPRESSION, "N'", -terms["N_kN"], "kN")
    working.given(labels.GAMMA_I, "γi", terms["gamma_i"])
    working.given(labels.GAMMA_A, "γa", terms["gamma_a"])
    _axial(working, terms)
    if terms["axial_ratio"] > 1:
        step_if_finite(working, UTILIZATION, "U", "{UN}", terms["axial_ratio"])
        return working
    planes = terms.get("planes", {"main": terms})
    for number, (name, plane) in enumerate(planes.items(), 1):
        if len(planes) > 1:
            working.given(labels.PLANE, "", labels.PLANES[name])
        _moment(working, plane, curves[name], f"UM{number}" if len(planes) > 1 else "UM")
    if len(planes) > 1:
        working.given(tr("Exponent"), "n", terms["biaxial_exponent"])
        label, formula = tr("Both planes"), "({UM1}^{n} + {UM2}^{n})^(1/{n})"
        step_if_finite(working, label, "UM", formula, terms["moment_ratio"])
    utilization = max(terms["axial_ratio"], terms["moment_ratio"])
    step_if_finite(working, UTILIZATION, "U", "max({UN}, {UM})", utilization)
    return working


def step_if_finite(working: Working, label: str, symbol: str, formula: str, value: float) -> None:
    """A ratio to no capacity cannot be worked out, and nil needs no working."""
    if 0 < abs(value) < float("inf"):
        working.step(label, symbol, formula, value)
    else:
        working.given(label, symbol, value)


def failure_lines(working: Working, ultimate: Branch, compression: float) -> None:
    """From the section to `Mu`, its ultimate moment under a compression that it can carry."""
    section, failure = ultimate.section, ultimate.at(compression)
    f_ck, x = section.concrete, float(failure.neutral_axis)
    peak = float(materials.k_1(f_ck)) * f_ck / ultimate.gamma_c
    working.given(labels.WIDTH, "b", section.width, "mm")
    working.given(labels.THICKNESS, "h", section.thickness, "mm")
    working.given(labels.F_CK, "f'ck", f_ck, MPA)
    working.given(labels.GAMMA_C, "γc", ultimate.gamma_c)
    working.given(labels.GAMMA_S, "γs", ultimate.gamma_s)
    formula = "min(1 - 0.003 × {f'ck}, 0.85) × {f'ck} / {γc}"
    working.step(tr("Peak stress of the concrete"), "σ'c", formula, peak, MPA, "3.2.2(5)")
    working.given(tr("Neutral axis, from equilibrium"), "x", x, "mm")
    label = tr("Strain at the compressed face")
    working.given(label, "ε'c", failure.curvature * x, clause="3.2.2(5)")
    parts = []
    if failure.concrete_force > 0:
        block = peak * section.width * min(x, section.thickness)
        working.given(tr("Mean stress over peak stress"), "α", failure.concrete_force / block)
        formula = "{α} × {σ'c} × {b} × min({x}, {h}) / 1000"
        working.step(tr("Force in the concrete"), "C", formula, failure.concrete_force / 1e3, "kN")
        working.given(tr("Its depth"), "dc", failure.concrete_depth, "mm")
        parts.append("{C} × ({h}/2 - {dc})")
    for k, (strain, stress) in enumerate(zip(failure.strains, failure.stresses, strict=True)):
        _layer(working, ultimate, k, strain, stress)
        parts.append(f"{{T{k + 1}}} × ({{d{k + 1}}} - {{h}}/2)")
    formula = f"({' + '.join(parts) or 0}) / 1000"
    working.step(tr("Ultimate moment"), "Mu", formula, ultimate.moment(compression) / 1e6, "kN·m")


def _layer(working: Working, ultimate: Branch, index: int, strain: float, stress: float) -> None:
    layer, k = ultimate.characteristic_layers[index], index + 1
    tendon = isinstance(layer, TendonLayer)
    steel = tr("Tendons {number}", number=k) if tendon else tr("Bars {number}", number=k)
    working.given(tr("{steel}: depth", steel=steel), f"d{k}", ultimate.depths[index], "mm")
    working.given(tr("{steel}: area", steel=steel), f"A{k}", layer.area, "mm²")
    working.given(tr("{steel}: strain, tension positive", steel=steel), f"ε{k}", strain)
    f_yd, name = layer.yield_strength / ultimate.gamma_s, tr("{steel}: stress", steel=steel)
    if abs(stress) < f_yd:
        working.step(name, f"σ{k}", f"{layer.modulus:g} × {{ε{k}}}", stress, MPA, "3.3.2(3)")
    elif isinstance(layer, TendonLayer):
        gain, eps_y = layer.tensile_strength / ultimate.gamma_s - f_yd, f_yd / layer.modulus
        formula = (
            f"{f_yd:g} + {gain:g} × ({{ε{k}}} - {eps_y:g}) / ({layer.elongation:g} - {eps_y:g})"
        )
        working.step(name, f"σ{k}", formula, stress, MPA, "3.3.2(3)")
    else:
        formula = f"{'-' * bool(stress < 0)}{layer.yield_strength:g} / {{γs}}"
        working.step(tr("{steel}: stress, yielded", steel=steel), f"σ{k}", formula, stress, MPA)
    name, formula = tr("{steel}: force", steel=steel), f"{{A{k}}} × {{σ{k}}} / 1000"
    working.step(name, f"T{k}", formula, layer.area * stress / 1e3, "kN")


def _axial(working: Working, terms: Mapping[str, Any]) -> None:
    working.given(tr("Axial capacity with no moment"), "Nu", terms["N_u_kN"], "kN")
    label = tr("Member factor, axial-dominated")
    working.given(label, "γbN", terms["gamma_b_axial"], clause="6.1.3")
    formula = "{γi} × {γa} × abs({N'}) / ({Nu} / {γbN})"
    step_if_finite(working, tr("Axial ratio"), "UN", formula, terms["axial_ratio"])


def _moment(working: Working, terms: Mapping[str, Any], curve: DesignCurve, symbol: str) -> None:
    working.given(labels.MOMENT, "M", terms["M_kNm"], "kN·m")
    working.step(tr("Design moment"), "Md", "{γi} × {γa} × abs({M})", terms["M_d_kNm"], "kN·m")
    working.given(labels.TENSION_FACE, "", labels.FACES[terms["tension_face"]])
    label = tr("Compression at the balanced point")
    working.given(label, "N'b", terms["balanced_compression_kN"], "kN")
    working.given(labels.GAMMA_B, "γb", terms["gamma_b"], clause="6.1.3")
    compression = terms["compression_at_failure_kN"]
    working.given(tr("Compression at failure: N' or γi γa γb N'"), "N'u", compression, "kN")
    label = tr("Design moment capacity")
    if terms["M_ud_kNm"] > 0:
        failure_lines(working, curve.branches[terms["tension_face"]], compression * 1e3)
        working.step(label, "Mud", "{Mu} / {γb}", terms["M_ud_kNm"], "kN·m", "6.1.3")
    else:
        working.given(label, "Mud", 0.0, "kN·m")
    step_if_finite(working, tr("Moment ratio"), symbol, "{Md} / {Mud}", terms["moment_ratio"])
