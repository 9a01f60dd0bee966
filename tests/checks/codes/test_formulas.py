import json
from pathlib import Path

import pytest

from models import beam
from postproc_checks.aci318 import formulas as aci
from postproc_checks.asce41 import formulas as asce
from postproc_checks.en1998_3 import formulas as en

OTHERS = json.loads(Path(__file__).with_name("other_implementations.json").read_text("utf-8"))
PSI, KIP = 0.00689476, 4448.22


def test_annex_a_against_streng():
    for x in OTHERS["streng"]:
        h, f_c, f_y, ratio = 1e3 * x["h"], x["f_c"], x["f_y"], x["slenderness"]
        alpha = en.confinement(
            spacing=1e3 * x["s"], b_0=300, h_0=h - 100, sum_b_i2=1e6 * x["sum_b_i2"]
        )
        theta_y = en.yield_rotation(
            phi_y=x["phi_y"] / 1e3, l_v=ratio * h, a_v=1, z=0.8 * h, h=h, d_b=20, f_y=f_y, f_c=f_c
        )
        given = {key: x[key] for key in ("nu", "omega", "omega_c", "f_c", "slenderness", "rho_sx")}
        theta_um = en.ultimate_rotation(alpha=alpha, f_yw=f_y, **given)
        web = {"a_c": 350 * h, "f_c": f_c}
        v_r = en.cyclic_shear(
            strut=en.strut_shear(h=h, x=1e3 * x["x"], l_v=ratio * h, n=1e6 * x["n"], **web),
            concrete=en.concrete_shear(rho_tot=x["rho_tot"], slenderness=ratio, **web),
            hoops=1e6 * x["hoops"],
            mu_pl=x["mu_pl"],
        )
        expected = [x[key] for key in ("alpha", "theta_y", "theta_um", "V_R")]
        assert [alpha, theta_y, theta_um, v_r / 1e6] == pytest.approx(expected)


def test_a_member_in_aci_318_against_mento():
    for x in OTHERS["mento"]:
        bars = {"area": f"{x['A_s']} mm2", "depth": f"{x['h'] - x['d']} mm"}
        section = {
            **{"thickness": f"{x['h']} mm", "width": f"{x['b']} mm", "top": bars, "bottom": bars},
            **{"concrete": f"{x['f_c']} MPa", "steel": f"{x['f_y']} MPa"},
            "stirrups": {"area": f"{x['A_v_per_mm'] * x['s']} mm2", "spacing": f"{x['s']} mm"},
        }
        forces = {"axial_force": -x["n"], "shear_force": 10, "bending_moment": lambda x: 10 * x}
        row = beam(section=section, **forces).row("aci318")
        assert row.capacity == pytest.approx(x["phi_V_n"], rel=1e-6)


def test_the_slenderness_in_a_1_stops_at_nine():
    rest = {"nu": 0, "omega": 0.1, "omega_c": 0.1, "f_c": 1, "alpha": 0, "rho_sx": 0, "f_yw": 400}
    assert en.ultimate_rotation(slenderness=20, **rest) == pytest.approx(0.016 * 9**0.35)


def test_table_10_8():
    a = asce.parameter_a(n=0.2, rho_t=0.004, shear_ratio=0.8)
    steel = {"rho_t": 0.004, "f_c": 30, "f_yt": 420}
    b = asce.parameter_b(n=0.2, a=a, **steel)
    assert (a, b) == pytest.approx((0.01752, 0.04283), abs=1e-5)
    limits = [asce.acceptance(level, a, b) for level in ("IO", "LS", "CP")]
    assert limits == pytest.approx([0.002628, 0.021415, 0.029981], abs=1e-5)
    assert asce.acceptance("IO", 0.04, 0.05) == 0.005
    # At n = 0.5, 0.5/(5 + 11.161) - 0.01 = 0.020939.
    high = asce.parameter_b(n=[0.6, 0.7, 0.7], a=[0, 0, 0.003], **steel)
    assert high == pytest.approx([0.020939 / 2, 0, 0.003], abs=1e-6)
    assert asce.parameter_a(n=0, rho_t=0.03, shear_ratio=0) == pytest.approx(0.048425)
    assert asce.parameter_a(n=0.6, rho_t=0.001, shear_ratio=1.5) == 0


def test_equation_10_3_in_pounds_and_inches():
    concrete = asce.concrete_shear(
        f_c=4000 * PSI, span_over_d=[4, 9], gravity=150 * KIP, area=(18 * 25.4) ** 2
    )
    hoops = asce.hoop_effectiveness(12, 14.4) * 0.22 * 60 * 14.4 / 12
    assert concrete / KIP + hoops == pytest.approx([47.20] * 2, abs=0.005)
    assert asce.ductility_factor([1, 4, 9]) == pytest.approx([1, 0.85, 0.7])
    assert asce.hoop_effectiveness([0.5, 1.2], 1).tolist() == [1, 0]


def test_the_caps_of_aci_318():
    plain = {"f_c": 30, "rho_w": 3000 / 9e5, "d": 900, "has_least_stirrups": False}
    stresses = aci.concrete_stress(sigma=[0, -9, 99], **plain)
    assert stresses * 900 == pytest.approx([320.46, 0, 320.46 + 1350], abs=0.01)
    factors = aci.wall_factor(aspect=[1, 1.75, 3, 1, 1], tension=[-1, 0, 0, 1.725, 5])
    assert factors == pytest.approx([0.25, 0.21, 0.17, 0.085, 0])
    walls = aci.wall_stress(alpha_c=0.25, f_c=25, rho_t=0.002, f_yt=[400, 500])
    assert walls == pytest.approx([2.05, 2.09])
    assert aci.wall_stress(alpha_c=0.25, f_c=25, rho_t=0.02, f_yt=400) == pytest.approx(3.3)
