"""Writes other_implementations.json: what streng 0.0.7 and mento 0.5.2 give for seeded inputs.

Run it in an environment of its own, since they bring many packages that postproc does not need.
"""

import json
import random
from pathlib import Path

import mento
from mento import MPa, cm, kN, kNm, mm
from streng.codes.greek.kanepe.raw.ch7 import rotation
from streng.codes.greek.kanepe.raw.ch7c import shear

draw = random.Random(1998)


def drawn(**ranges):
    return {name: round(draw.uniform(*bounds), 5) for name, bounds in ranges.items()}


def of_streng():
    """In MN, m and MPa. streng has no cap on Lv/h, so that stays below 9."""
    x = drawn(
        **{"h": (0.3, 0.9), "slenderness": (1, 8.5), "f_c": (12, 60), "f_y": (220, 550)},
        **{"nu": (0, 0.7), "omega": (0, 0.4), "omega_c": (0, 0.1), "rho_sx": (0, 0.01)},
        **{"s": (0.05, 0.3), "sum_b_i2": (0.05, 0.8), "phi_y": (0.003, 0.02), "n": (-1, 4)},
        **{"mu_pl": (0, 7), "rho_tot": (0.002, 0.04), "hoops": (0, 0.4), "x": (0.05, 0.3)},
    )
    h, f_c, f_y, ratio = x["h"], x["f_c"], x["f_y"], x["slenderness"]
    alpha, omega = rotation.αcalc(x["s"], 0.3, h - 0.1, x["sum_b_i2"]), x["omega"] + x["omega_c"]
    rest = x["mu_pl"], x["rho_tot"], ratio, x["hoops"]
    return x | {
        "alpha": alpha,
        "theta_y": rotation.θycalc(x["phi_y"], ratio * h, 1, 0.8 * h, h, 0.02, f_y, f_c),
        "theta_um": rotation.θum(
            x["nu"], omega, x["omega_c"], ratio, alpha, x["rho_sx"], 0, f_c, f_y
        ),
        "V_R": shear.VRcalc(h, x["x"], ratio * h, x["n"], 0.35 * h, f_c, *rest),
    }


def of_mento():
    """In kN, mm and MPa."""
    x = drawn(
        b=(200, 600), h=(200, 1200), f_c=(20, 60), f_y=(300, 520), n=(-600, 3000), s=(80, 600)
    )
    concrete = mento.Concrete_ACI_318_19(name="c", f_c=x["f_c"] * MPa)
    steel = mento.SteelBar(name="s", f_y=x["f_y"] * MPa)
    beam = mento.RectangularBeam(
        label="b",
        concrete=concrete,
        steel_bar=steel,
        width=x["b"] * mm,
        height=x["h"] * mm,
        c_c=3 * cm,
    )
    beam.set_longitudinal_rebar_bot(n1=draw.choice([2, 4]), d_b1=draw.choice([12, 25]) * mm)
    beam.set_transverse_rebar(n_stirrups=1, d_b=draw.choice([6, 12]) * mm, s_l=x["s"] * mm)
    forces = mento.Forces(V_z=5000 * kN, N_x=x["n"] * kN, M_y=1 * kNm)
    mento.Node(section=beam, forces=forces).check_shear()
    return x | {
        "d": beam._d_shear.m_as("mm"),
        "A_s": beam._A_s_tension.m_as("mm**2"),
        "A_v_per_mm": beam._A_v.m_as("mm"),
        "phi_V_n": min(beam._phi_V_n, beam._phi_V_max).m_as("kN"),
    }


if __name__ == "__main__":
    found = {"streng": [of_streng() for _ in range(20)], "mento": [of_mento() for _ in range(20)]}
    text = json.dumps(found).replace("}, ", "},\n")
    Path(__file__).with_name("other_implementations.json").write_text(text + "\n", encoding="utf-8")
