"""Inclined stirrups, two axes and the later beta_n, in every check that uses shear.

By hand, for the WALL section with its top in tension: V_cd = 244.12 kN, and V_sd = 378.96 kN with
upright stirrups. Over a span of 3 m, beta_a = 0.75 + 1.4 * 0.7/3. With f'cd = 24/1.3 and no axial
force, 12703 x² + 632900 x - 1.799e8 = 0 gives x = 96.67 mm, and M_u = 1166.1 * 0.6598 + 61.9 *
0.0598 = 773.1 kN m.
"""

import math

import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from exposures import AGEING
from models import NO_STIRRUPS, SIDES, WALL, beam, in_space
from postproc.case.spreadsheets import expand
from postproc_checks.jsce.shear.formulas import stirrup_shear

V_C, V_S, M_U = 244.12, 378.96, 773.1
BETA_A = {"equivalent_span": 0.75 + 1.4 * 0.7 / 3, "ordinary": 1.0}
METHODS = pytest.mark.parametrize("method", BETA_A)
EVEN = WALL | {"bottom": WALL["top"]}
# In both planes it has the WALL's d, p_w and stirrups, on 0.8 of its width.
BARS = {"area": "2704 mm2", "depth": "100 mm"}
SQUARE = WALL | {"width": "800 mm", "top": BARS, "bottom": BARS, "sides": SIDES | BARS}


def cantilever(loads=(100.0,), axial=0.0, section=EVEN):
    """3 m long and fixed at its start, so a load down at its tip gives a positive V."""
    forces = {"shear_force": 1.0, "bending_moment": lambda x: x - 3, "axial_force": 0.0}
    model = beam(3.0, faces=("0 mm", "free"), section=section, scales=loads, **forces)
    model.fields["axial_force"] += axial
    model.case["results"]["zero_fields"] = list(forces)
    return model


def shear(model, **settings):
    row = model.row("shear", high_cyclic_stress="never", **settings)
    assert_can_be_repeated(row)
    if row.capacity:
        assert row.demand / row.capacity == pytest.approx(row.utilization)
    return row


def reliability(model):
    """With only the load uncertain, the capacity at the design point is the nominal one."""
    certain = {"cov": 0, "distribution": "normal", "bias": 1}
    table = dict.fromkeys(("concrete", "steel", "model_error"), certain) | {
        "limit_state": "jsce",
        "member": "beam",
        "target_index": 1.0,
        "samples": 1000,
        "load": {"cov": 0.4, "distribution": "lognormal", "bias": 1},
    }
    case = model.case | {"reliability": {"r": table}, "shear": {"high_cyclic_stress": "never"}}
    row = postproc.check(case, model.results(), checks=["reliability"]).row("reliability", "r")
    assert_can_be_repeated(row)
    return row.details["variables"]["load"]["design_kN"]


def nominal(concrete, stirrups):
    return concrete * 1.3 ** (4 / 3) * BETA_A["equivalent_span"] + stirrups * 1.1


def leaning(angle, to=None, section=EVEN):
    keys = {"angle": f"{angle} deg"} | ({"top_leans_to": to} if to else {})
    return section | {"stirrups": WALL["stirrups"] | keys}


class TestInclinedStirrups:
    """Near its start, a beam under gravity has V > 0, and cracks that rise away from the start."""

    @METHODS
    @pytest.mark.parametrize(
        ("angle", "to", "load", "factor"),
        [
            (60, "start", 100, 1.3660),
            (60, "start", -100, 0.3660),
            (60, "end", 100, 0.3660),
            (60, "end", -100, 1.3660),
            (60, None, 100, 0.3660),
            (60, None, -100, 0.3660),
            (45, "end", 100, 0),
            (30, "end", 100, 0),
            (90, None, -100, 1),
        ],
    )
    def test_by_hand(self, method, angle, to, load, factor):
        row = shear(cantilever([load], section=leaning(angle, to)), method=method)
        assert row.capacity == pytest.approx(V_C * BETA_A[method] + V_S * factor, rel=1e-4)
        assert row.details["V_sd_kN"] == pytest.approx(V_S * factor, rel=2e-4)
        assert any("sin - cos" in note for note in row.notes) == (factor < 1)
        assert any("top_leans_to" in note for note in row.notes) == (factor < 1 and not to)

    @METHODS
    def test_a_smaller_reversed_shear_can_govern(self, method):
        row = shear(cantilever([500, -300], section=leaning(45, "start")), method=method)
        capacities = V_C * BETA_A[method] + np.array([V_S * 2**0.5, 0])
        assert row.history == pytest.approx(1.05 * np.array([500, 300]) / capacities, rel=1e-4)
        assert (row.status, row.step) == ("fail", 1)

    def test_capacity_design_sways_both_ways(self):
        row = cantilever(section=leaning(60, "start")).row("capacity_design")
        assert row.capacity == pytest.approx((V_C + 0.3660 * V_S) / 1.2, rel=1e-4)
        assert row.details["tension_face"] == "bottom"  # pushed up, so V < 0
        assert_can_be_repeated(row)

    @pytest.mark.parametrize(("to", "factor"), [("start", 1.3660), ("end", 0.3660)])
    def test_reliability(self, to, factor):
        found = reliability(cantilever([300], section=leaning(60, to)))
        assert found == pytest.approx(nominal(V_C, V_S * factor), rel=1e-3)

    def test_ageing(self):
        model = cantilever(section=leaning(60, "end"))
        model.case["ageing"] = {"a": AGEING | {"checks": ["shear"]}}
        (row,) = model.check(checks=["ageing"]).checks
        assert row.details["V_sd_kN"] == pytest.approx(V_S / 1.2 * 0.3660 * (4 / 13) ** 2, rel=1e-3)

    def test_the_formula_is_that_of_the_manual(self):
        found = stirrup_shear(area=397, spacing=200, d=700, f_wyd=345, gamma_b=1.1, angle=45)
        assert found == pytest.approx(1000 * V_S * 2**0.5, rel=1e-4)

    def test_upright_stirrups_do_not_lean(self):
        with pytest.raises(postproc.InputError, match="needs their angle"):
            shear(cantilever(section=leaning(90, "start")))

    def test_from_a_spreadsheet(self, tmp_path):
        text = "name,stirrups_top_leans_to,側面帯鉄筋傾斜方向\ns,End,始点\n"
        (tmp_path / "s.csv").write_text(text, encoding="utf-8")
        section = expand({"sections": tmp_path / "s.csv"})["sections"]["s"]
        assert section["stirrups"] == {"top_leans_to": "end"}
        assert section["sides"]["stirrups"] == {"top_leans_to": "start"}


def column(main, lateral, section=SQUARE):
    fields = cantilever(lateral).fields
    del fields["axial_force"]
    return in_space(cantilever(main, section=section), **fields)


class TestTwoAxes:
    @METHODS
    def test_the_utilizations_combine_at_the_same_step(self, method):
        row = shear(column([500, 0, 360], [0, 500, 480]), method=method)
        alone = 0.8 * V_C * BETA_A[method] + V_S
        assert row.history == pytest.approx(1.05 * np.array([500, 500, 600]) / alone, rel=1e-4)
        assert (row.status, row.step, row.details["plane"]) == ("fail", 2, "lateral")
        assert (row.demand, row.capacity) == pytest.approx((1.05 * 480, 0.8 * alone), rel=1e-4)
        assert row.details["two_axis_factor"] == pytest.approx(0.8)
        other = row.details["other_plane"]
        assert (other["V_d_kN"], other["V_yd_kN"]) == pytest.approx((1.05 * 360, alone), rel=1e-4)

    def test_they_combine_in_each_element(self):
        # Each plane's own worst element is at an end, and the two together are worst in the middle.
        main, lateral = np.array([0, 400, 300, 300, 0, 0.0]), np.array([0, 0, 0, 300, 300, 390.0])
        model = column([1], [1])
        for name, forces in (("", main), ("lateral_", lateral)):
            moments = np.append(0, np.cumsum(forces / 2)) - forces.sum() / 2
            model.fields[f"{name}shear_force"][0] = forces[:, None]
            model.fields[f"{name}bending_moment"][0] = np.c_[moments[:-1], moments[1:]]
        row = shear(model, method="ordinary")
        expected = 1.05 * np.hypot(main, lateral) / (0.8 * V_C + V_S)
        assert row.element_peaks == pytest.approx(expected, rel=1e-4)
        assert (row.element, row.demand) == (4, pytest.approx(315))

    def test_a_plane_with_no_capacity_fails(self):
        model = column([100], [10], SQUARE | {"sides": BARS})
        model.fields["axial_force"] += 500
        row = shear(model, method="ordinary")
        assert (row.utilization, row.capacity, row.details["plane"]) == (math.inf, 0, "lateral")

    def test_reliability_loses_what_the_other_plane_takes(self):
        found = reliability(column([400], [300]))
        assert found == pytest.approx(0.8 * nominal(0.8 * V_C, V_S), rel=1e-3)

    def test_capacity_design_counts_the_load_in_the_other_plane(self):
        load = {
            "shear_force": lambda x: 100 * (3 - x),
            "bending_moment": lambda x: 50 * x * (6 - x),
        }
        flat = beam(section=SQUARE | {"sides": BARS}, axial_force=0.0, **load)
        flat.case["results"]["zero_fields"] = ["axial_force"]
        lateral = {name: 1e-9 * flat.fields[name] for name in load}
        row = in_space(flat, **lateral).row("capacity_design")
        assert_can_be_repeated(row)
        lines = {line.symbol: line.value for line in row.working}
        assert row.details["plane"] == "lateral"
        assert lines["U2"] == pytest.approx(260 / ((0.8 * V_C + V_S) / 1.2), rel=1e-4)
        assert row.utilization == pytest.approx(math.hypot(lines["U1"], lines["U2"]))
        assert row.utilization == pytest.approx(row.demand / row.capacity)


class TestAxialEffect:
    @METHODS
    @pytest.mark.parametrize(
        ("axial", "beta_n"),
        [(300, 1 - 4 * 40 / M_U), (-600, 1 + 2 * 80 / M_U), (0, 1), (1500, 0), (-3000, 2)],
    )
    def test_by_the_bending_strength(self, method, axial, beta_n):
        model = cantilever(axial=axial, section=WALL)
        row = shear(model, method=method, axial_effect="bending_strength")
        assert (row.details["tension_face"], row.details["M_u_kNm"]) == ("top", approx(M_U))
        assert row.details["V_cd_kN"] == approx(V_C * beta_n * BETA_A[method])

    @pytest.mark.parametrize(
        ("load", "axial", "effect", "status", "named"),
        [
            (100, 3, "acting_moment", "fail", True),
            (100, 3, "bending_strength", "pass", False),
            (400, -3, "acting_moment", "fail", False),
            (100, 3000, "acting_moment", "fail", False),  # the later form gives nothing either
        ],
    )
    def test_a_failure_by_slight_tension_names_the_later_form(
        self, load, axial, effect, status, named
    ):
        row = shear(cantilever([load], axial, NO_STIRRUPS), method="ordinary", axial_effect=effect)
        assert row.status == status
        assert any("axial_effect" in note for note in row.notes) == named

    @pytest.mark.parametrize("axial", [-600, 100])
    def test_corrosion_never_raises_beta_n(self, axial):
        model = cantilever(axial=axial, section=WALL)
        model.case["shear"] = {"axial_effect": "bending_strength"}
        model.case["ageing"] = {"a": AGEING | {"checks": ["shear"]}}
        (row,) = model.check(checks=["ageing"]).checks
        assert_can_be_repeated(row)
        if axial < 0:
            assert row.details["beta_n"] == approx(1 + 2 * 80 / M_U)
        else:
            assert row.details["beta_n"] < 1 - 4 * 13.33 / (M_U / 2)  # 41 % of the bars are left


def approx(value):
    return pytest.approx(value, rel=2e-4)
