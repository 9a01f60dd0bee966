"""By hand, for the WALL section (d = 700 mm) without high cyclic stress:

beta_d = (1/0.7)^(1/4) = 1.09327, f_vcd = 0.2 (24/1.3)^(1/3) = 0.52859 MPa
V_cd = 244.12 kN with the top bars (beta_p 0.78452), 222.81 kN with the bottom bars (0.71606)
V_sd = 397 * 345 / 200 * 700/1.15 / 1.1 = 378.96 kN
V_wcd = 1.25 sqrt(24/1.3) * 700 / 1.3 = 2892.0 kN
"""

import numpy as np
import pytest

from models import NO_STIRRUPS, WALL, beam, fixed_beam

V_C_TOP, V_C_BOTTOM, V_S, V_WCD = 244.12, 222.81, 378.96, 2892.0


def shear(model, **settings):
    return model.row("shear", **{"high_cyclic_stress": "never", **settings})


def without_axial_force(**options):
    model = beam(axial_force=0.0, **options)
    model.case["results"]["zero_fields"] = ["axial_force"]
    return model


def cantilever(length=3.0, load=100.0, **options):
    """Fixed at its start, with a load down at its tip."""
    forces = {"shear_force": load, "bending_moment": lambda x: load * (x - length)}
    return without_axial_force(length=length, **{"faces": ("0 mm", "free"), **forces, **options})


@pytest.mark.parametrize("elements", [1, 2, 6, 15, 60])
def test_worked_example(elements):
    row = fixed_beam(elements=elements).row("shear")
    assert (row.status, row.clause, row.unit) == ("pass", "6.4-8", "kN")
    assert (row.demand, row.capacity) == pytest.approx((454.9, 934.9), abs=0.1)
    assert row.utilization == pytest.approx(0.487, abs=5e-4)
    end, inner, *mirrored = row.details["spans"]
    assert [*end["span_mm"], end["section_mm"]] == pytest.approx([400, 1268, 834], abs=0.5)
    assert [*inner["span_mm"], inner["section_mm"]] == pytest.approx([1268, 3000, 2134], abs=0.5)
    assert (inner["V_d_kN"], inner["V_yd_kN"]) == pytest.approx((181.9, 632.5), abs=0.1)
    assert [span["utilization"] for span in mirrored] == pytest.approx([0.288, 0.487], abs=5e-4)
    assert any("p_wb is 0.198 %" in note for note in row.notes)


def test_an_element_takes_its_worst_span_and_joints_are_not_checked():
    peaks = fixed_beam(elements=15).row("shear").element_peaks
    half = [np.nan, 0.487, 0.487, 0.487, 0.288, 0.288, 0.288]
    assert peaks == pytest.approx([*half, 0.288, *half[::-1]], abs=5e-4, nan_ok=True)


def test_a_long_span_is_checked_at_one_and_a_half_d_by_the_bar_formula():
    row = shear(cantilever())
    assert (row.clause, row.details["tension_face"]) == ("6.4-7", "top")
    assert row.details["section_mm"] == pytest.approx(1050)
    assert row.demand == pytest.approx(105)
    assert row.capacity == pytest.approx(V_C_TOP * (0.75 + 1.4 * 0.7 / 3) + V_S, rel=1e-4)


def test_the_sign_of_the_moment_picks_the_bars():
    row = shear(cantilever(load=-100.0))
    assert row.details["tension_face"] == "bottom"
    assert row.capacity == pytest.approx(V_C_BOTTOM * (0.75 + 1.4 * 0.7 / 3) + V_S, rel=1e-4)


def test_a_free_end_gives_no_direct_support_and_no_margin():
    # A load of 400 kN 0.3 m from the end: a short span there, and a long light one behind it.
    forces = {
        "elements": [0, 2.7, 3],
        "shear_force": lambda x: np.where(x < 2.7, -40, 360),
        "bending_moment": lambda x: np.where(x < 2.7, -40 * x, 360 * (x - 3)),
    }
    free = shear(cantilever(**forces))
    assert (free.details["section_mm"], free.details["directly_supported"]) == (2850, False)
    assert free.capacity == pytest.approx(V_C_TOP * (0.75 + 1.4 * 0.7 / 0.3) + V_S, rel=1e-4)
    # At a face, the section moves out of the short span, which is then not checked.
    held = shear(cantilever(faces=("0 mm", "0 mm"), **forces))
    assert held.demand == pytest.approx(42)
    assert np.isnan(held.element_peaks[1])


def test_a_span_that_touches_no_face_is_measured_from_both_ends():
    # Fixed ends 12 m apart: the inner span runs from 6 - sqrt(12) to 6, and V is larger at first.
    model = without_axial_force(
        length=12.0,
        shear_force=lambda x: 300 - 50 * x,
        bending_moment=lambda x: -600 + 300 * x - 25 * x**2,
    )
    _, inner, mirrored, _ = shear(model).details["spans"]
    assert inner["section_mm"] == pytest.approx(6000 - 12**0.5 * 1000 + 1050)
    assert mirrored["section_mm"] == pytest.approx(6000 + 12**0.5 * 1000 - 1050)


@pytest.mark.parametrize(("before", "after"), [(300, 100), (100, 300)])
def test_the_larger_side_of_a_jump_counts(before, after):
    model = cantilever(
        elements=[0, 1.05, 3],
        shear_force=lambda x: np.where(x < 1.05, before, after),
        bending_moment=lambda x: np.where(x < 1.05, before, after) * (x - 1.05) - after * 1.95,
    )
    row = shear(model)
    assert row.demand == pytest.approx(315)
    assert row.element == (1 if before > after else 2)


@pytest.mark.parametrize("method", ["equivalent_span", "ordinary"])
def test_a_member_too_short_for_a_section_is_checked_at_mid_length(method):
    row = shear(cantilever(length=1.0, faces=("300 mm", "100 mm")), method=method)
    assert (row.status, row.details["section_mm"]) == ("pass", pytest.approx(600))


def test_a_stretch_with_no_shear_is_a_piece_of_its_own():
    rounding = np.array([[0, 0], [1e-5, 1e-5], [-1e-5, -1e-5], [0, 0]])
    model = without_axial_force(
        elements=[0, 2, 3, 4, 6],
        faces=("0 mm", "0 mm"),
        shear_force=lambda x: 100.0 * (x < 2) - 100.0 * (x > 4) + rounding,
        bending_moment=lambda x: 100 * np.minimum(np.minimum(x, 6 - x), 2),
    )
    spans = [span["span_mm"] for span in shear(model).details["spans"]]
    assert spans == [[0, 2000], [2000, 4000], [4000, 6000]]


def test_rounding_at_a_pin_does_not_take_away_direct_support():
    model = without_axial_force(
        length=1.0,
        faces=("0 mm", "free"),
        shear_force=500.0,
        bending_moment=lambda x: 500 * x - 0.01,
    )
    row = shear(model)
    assert (row.clause, row.details["span_mm"]) == ("6.4-8", [0, 1000])


def test_web_crushing_caps_the_capacity():
    heavy = {**WALL, "stirrups": {"area": "4000 mm2", "spacing": "100 mm"}}
    for method in ("equivalent_span", "ordinary"):
        row = shear(cantilever(section=heavy), method=method)
        assert (row.clause, row.capacity) == ("6.4-1", pytest.approx(V_WCD, rel=1e-4))


def test_zero_capacity_under_shear_fails():
    model = fixed_beam(section=NO_STIRRUPS, axial_force=3000.0)
    row = shear(model)
    assert (row.status, row.capacity, row.utilization) == ("fail", 0, np.inf)
    assert row.to_dict()["utilization"] is None


def test_a_tie_with_no_shear_does_not_fail_on_rounding():
    forces = {"axial_force": 3000.0, "shear_force": 1e-9, "bending_moment": 1e-3}
    row = shear(beam(section=NO_STIRRUPS, faces=("free", "free"), **forces))
    assert (row.status, row.capacity, row.utilization) == ("pass", 0, 0)


def test_ordinary_method_starts_half_a_thickness_from_the_face():
    # At x = 0.8: V = 440, M = -184, M_0 = 500 * 0.8 / 6, so beta_n = 1.36232.
    row = shear(fixed_beam(), method="ordinary")
    assert row.clause == "6.4-3"
    assert min(row.details["section_mm"], 6000 - row.details["section_mm"]) == pytest.approx(800)
    assert row.utilization == pytest.approx(1.05 * 440 / (V_C_TOP * 1.36232 + V_S), rel=1e-4)


def test_ordinary_method_finds_the_point_of_no_moment_between_nodes():
    model = beam(
        elements=1, axial_force=0.5, shear_force=100.0, bending_moment=lambda x: 100 * x - 237
    )
    row = shear(model, method="ordinary")
    assert (row.details["beta_n"], row.capacity) == (0, pytest.approx(V_S, rel=1e-4))


def test_shear_can_come_from_the_moment():
    model = cantilever()
    del model.fields["shear_force"]
    assert shear(model, shear_from="moment").demand == pytest.approx(105)


@pytest.mark.parametrize("signs", [[-1, -1], [1, -1], [-1, 1], [0.001, 0.001]])
def test_shears_that_do_not_belong_to_the_moments_never_pass(signs):
    model = fixed_beam(elements=12, scales=(0.1,))
    model.fields["shear_force"] *= signs
    row = shear(model)
    assert row.status == "missing_data"
    assert "does not match the slope" in row.notes[0]


def test_each_factor_can_be_overridden():
    factors = {"gamma_i": 1.1, "gamma_a": 1.2, "gamma_c": 1.5, "gamma_s": 1.15}
    row = shear(cantilever(), gamma_bc=1.4, gamma_bs=1.25, **factors)
    concrete = V_C_TOP * (1.3 / 1.5) ** (1 / 3) * 1.3 / 1.4 * (0.75 + 1.4 * 0.7 / 3)
    assert row.utilization == pytest.approx(132 / (concrete + V_S / 1.15 * 1.1 / 1.25), rel=1e-4)


def test_stirrups_can_have_their_own_steel_and_angle():
    stirrups = {**WALL["stirrups"], "steel": "490 MPa", "angle": "45 deg", "top_leans_to": "start"}
    row = shear(cantilever(section={**WALL, "stirrups": stirrups}))
    assert row.details["V_sd_kN"] == pytest.approx(V_S * 400 / 345 * 2**0.5, rel=1e-4)


class TestHighCyclicStress:
    """The bars lie 0.3 m from the axis and yield at 0.001725: at a curvature of 0.00575 /m."""

    def model(self, first, second):
        model = fixed_beam(elements=2, scales=(1, 1), axial_strain=-1e-12, curvature=0.0)
        model.fields["curvature"] += np.reshape([first, second], (2, 2, 2)) * 0.00575
        return model

    @pytest.mark.parametrize(
        ("first", "second", "holds"),
        [
            ([1.01, 0, 0, 0], [-1.01, 0, 0, 0], True),
            ([1.01, 0, 0, 0], [-0.99, 0, 0, 0], False),
            ([1.5, 0, 0, 0], [0, 0, 0, -1.5], False),  # at different sections
            ([2.1, 0, 0, 0], [0, -2.1, 0, 0], True),  # only in the middle of an element
            ([1.9, 0, 0, 0], [0, -1.9, 0, 0], False),
            ([0, 1.1, 0, 0], [0, 0, -1.1, 0], True),  # on the two sides of a node
        ],
    )
    def test_both_faces_must_yield_at_one_section(self, first, second, holds):
        model = self.model(first, second)
        row = model.row("shear")
        assert row.details["high_cyclic_stress"] is holds
        assert row.utilization == pytest.approx(shear(model).utilization * (1.2 if holds else 1))

    def test_yielding_outside_the_window_counts(self):
        report = self.model([2, 0, 0, 0], [-2, 0, 0, 0]).check(window=(0.2, None))
        assert report.row("shear", "beam").details["high_cyclic_stress"]

    @pytest.mark.parametrize("field", ["axial_strain", "curvature"])
    @pytest.mark.parametrize("damage", ["absent", "zero", "nan"])
    def test_it_is_assumed_without_whole_strains(self, field, damage):
        model = self.model([0.1] * 4, [0.1] * 4)
        if damage == "absent":
            del model.fields[field]
        elif damage == "zero":
            model.fields[field][:] = 0
        else:
            model.fields[field][1, 0, 0] = np.nan
        row = model.row("shear")
        assert (row.status, row.details["high_cyclic_stress_basis"]) == ("pass", "assumed")
        assert row.utilization == pytest.approx(0.487, abs=5e-4)

    def test_it_can_be_set(self):
        row = self.model([0.1] * 4, [0.1] * 4).row("shear", high_cyclic_stress="always")
        assert (row.details["gamma_bc"], row.details["gamma_bs"]) == pytest.approx((1.56, 1.32))
