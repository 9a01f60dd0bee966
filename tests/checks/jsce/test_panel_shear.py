"""Panels in shear, against the worked values of a member and hand calculations."""

import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from continua import moment, rotation
from slabs import codes, curved, in_local_axes, mesh, rows, slab

TURN = rotation(0.7, 2.1)


def one_way(x, y):
    """The fixed-ended wall of `models`, whose end span has a utilization of 0.487."""
    return {
        "membrane_force": (-500, 0, 0),
        "shell_moment": (moment(x), 0, 0),
        "shell_shear": (600 - 200 * x, 0),
        "membrane_strain": (-2.5e-5, 0, 0),
        "shell_curvature": (moment(x) / 1.07e6, 0, 0),
    }


@pytest.mark.parametrize(
    ("options", "where", "within"),
    [
        ({}, "gauss", 0.002),
        ({"counts": (15, 12)}, "centres", 0.02),
        ({"triangles": True}, "centres", 0.01),
        ({"jitter": 0.3, "counts": (30, 15)}, "gauss", 0.02),
        ({"jitter": 0.3, "counts": (30, 15), "triangles": True}, "centres", 0.02),
    ],
)
def test_a_one_way_slab_is_its_member_on_any_mesh(options, where, within):
    case, arrays = slab(one_way, *mesh(**options), TURN, where, factors=(0.5, 1.0, 0.2))
    case["shear"]["axial_effect"] = "acting_moment"
    report, found = rows(case, arrays)
    row = found["shear"]
    assert (row.utilization, row.step) == (pytest.approx(0.487, rel=within), 1)
    assert row.details["a_mm"] == pytest.approx(868, rel=2 * within)
    assert not np.isnan(row.element_peaks).any()
    assert row.element_peaks.min() == pytest.approx(0.288, rel=2 * within)
    assert row.working[-1].value == pytest.approx(row.utilization)
    assert report.verdict == "pass"


def shear_of(fields, layout=None, settings=None, **keys):
    case, arrays = slab(fields, *mesh(**(layout or {})), TURN, **keys)
    case["shear"] |= settings or {}
    return rows(case, arrays)[1]["shear"]


def test_beta_n_follows_the_bending_strength_unless_told_otherwise():
    def pulled(x, y):
        return one_way(x, y) | {"membrane_force": (100, 0, 0), "membrane_strain": (5e-6, 0, 0)}

    # M0 = -100 × 0.8/6 = -13.3 kN m, and Mu is about 3380 × 345 × 665 = 775 kN m.
    row = shear_of(pulled)
    assert row.details["beta_n"] == pytest.approx(1 - 4 * 13.33 / 775, abs=0.003)
    assert_can_be_repeated(row)
    assert "M_u_kNm" not in shear_of(pulled, settings={"axial_effect": "acting_moment"}).details


def test_the_two_directions_combine_in_each_element():
    def both_ways(x, y):
        return {
            "shell_moment": (moment(x), moment(y), 0),
            "shell_shear": (600 - 200 * x, 600 - 200 * y),
        }

    square = {"size": (6, 6), "counts": (30, 30)}
    row, alone = (shear_of(fields, square, faces="400 mm") for fields in (both_ways, along_x))
    assert row.utilization == pytest.approx(2**0.5 * alone.utilization)
    peaks = alone.element_peaks.reshape(30, 30)
    assert row.element_peaks == pytest.approx(np.hypot(peaks, peaks.T).ravel())
    assert row.details["other_plane"]["direction"] != row.details["direction"]
    assert_can_be_repeated(row)


def along_x(x, y):
    return {"shell_moment": (moment(x), 0, 0), "shell_shear": (600 - 200 * x, 0)}


def test_each_direction_has_its_own_bars_and_the_top_follows_the_corners():
    case, arrays = slab(along_x, *mesh(), TURN)
    weak = {"area": "1000 mm2", "depth": "100 mm"}
    case["sections"]["weak"] = case["sections"]["s"] | {"top": weak, "bottom": weak}
    panel = case["panels"]["slab"]
    panel["cross_section"] = "weak"
    assert rows(case, arrays)[1]["shear"].details["A_s_mm2"] == 3380
    panel["corners"] = [panel["corners"][k] for k in (1, 0, 3, 2)]
    assert rows(case, arrays)[1]["shear"].details["A_s_mm2"] == 2570
    panel["corners"], panel["faces"] = (
        np.roll(panel["corners"], 1, 0).tolist(),
        ["400 mm", "free"] * 2,
    )
    details = rows(case, arrays)[1]["shear"].details
    assert (details["A_s_mm2"], details["direction"]) == (1000, "across")


@pytest.mark.parametrize(("rows_across", "width"), [(30, 800), (3, 1000)])
def test_a_strip_is_no_wider_than_the_thickness_unless_one_element_is(rows_across, width):
    def by_an_edge(x, y):
        share = y < width / 1000
        return {
            "shell_moment": (moment(x) * share, 0, 0),
            "shell_shear": ((600 - 200 * x) * share, 0),
        }

    row = shear_of(by_an_edge, {"counts": (30, rows_across)})
    assert row.details["strip_width_mm"] == pytest.approx(width)
    assert row.utilization == pytest.approx(shear_of(along_x).utilization)


def test_the_edge_of_an_opening_is_a_free_end():
    def cantilevers(x, y):
        reach = (np.abs(x - 3) - 1) * (np.abs(y - 1.5) < 0.5)
        return {
            "shell_moment": (-300 * reach, 0, 0),
            "shell_shear": (-300 * np.sign(reach * (x - 3)), 0),
        }

    row = shear_of(cantilevers, {"opening": ((2, 1), (4, 2))})
    assert (row.details["a_mm"], row.demand) == pytest.approx((1600, 315))
    assert len(row.details["spans"]) == 1
    assert not np.isnan(row.element_peaks).any()


def test_shear_that_twist_carries_does_not_cut_the_span():
    def twisted(x, y):
        return {"shell_moment": (1, 0, 300 * (y - 1.5)), "shell_shear": (300, 0)}

    for shear_from in ("results", "moment"):
        row = shear_of(twisted, settings={"shear_from": shear_from})
        assert (row.details["a_mm"], row.details["V_kN"]) == pytest.approx((5200, 300))
        assert_can_be_repeated(row)


def test_a_slanting_edge_shortens_the_strips():
    points, cells = mesh(counts=(30, 15))
    points[:, 0] *= 1 - points[:, 1] / 9
    case, arrays = slab(
        lambda x, y: {"shell_moment": (9 + 300 * x, 0, 0), "shell_shear": (300, 0)},
        points,
        cells,
        TURN,
    )
    case["panels"]["slab"]["corners"][2] = list(TURN @ [4, 3, 0])
    row = rows(case, arrays)[1]["shear"]
    # The longest has the least capacity. Its far face is 400 mm from the edge, at right angles.
    line = (TURN.T @ row.details["strip_start_mm"])[1]
    assert line < 400
    assert row.details["a_mm"] == pytest.approx(6000 - line / 1.5 - 400 - 400 * 13**0.5 / 3, abs=1)
    assert not np.isnan(row.element_peaks).any()


def test_the_ordinary_method_by_hand():
    # At 800 mm, V = 440 kN. V_cd = 1.0933 × 0.78450 × 0.52854 × 700 / 1.56 = 203.42, V_sd = 315.80.
    row = shear_of(along_x, settings={"method": "ordinary"})
    assert row.utilization == pytest.approx(1.05 * 440 / (203.42 + 315.80), rel=1e-3)


def test_a_curved_wall_is_checked_element_by_element():
    def loaded(x, y):
        return {"shell_moment": (-50, -100, 0), "shell_shear": (150, 200 * (y < 1))}

    report, found = rows(*curved(loaded))
    assert found["shear"].utilization == pytest.approx(1.05 * 250 / (203.42 + 315.80), rel=1e-3)
    assert found["shear"].element_peaks.min() == pytest.approx(0.6 * found["shear"].utilization)
    assert found.keys() == {"strain", "shear"}
    assert all("is curved" in row.notes[0] for row in report.checks)
    assert_can_be_repeated(found["shear"])


def test_a_missing_value_rules_out_a_pass_and_hides_no_failure():
    case, arrays = slab(one_way, *mesh(), factors=(1.0, 1.0, 1.0))
    arrays["cell_fields"]["shell_shear"][1, 40] = 1e30
    assert rows(case, arrays)[0].verdict == "incomplete"
    for name in ("shell_shear", "shell_moment"):
        arrays["cell_fields"][name][1] *= 3
    assert rows(case, arrays)[1]["shear"].status == "fail"


def test_elements_that_were_not_recorded_are_doubted():
    case, arrays = slab(one_way, *mesh())
    case["results"]["zero_fields"] = []
    for values in arrays["cell_fields"].values():
        values[:, 40] = 0
    assert codes(rows(case, arrays)[0]) == ["zero_elements"]


def test_two_elements_do_not_tell_the_slope_of_a_moment():
    with pytest.raises(postproc.InputError, match="under three elements"):
        shear_of(along_x, {"counts": (2, 6)}, {"shear_from": "moment"})


def test_the_size_of_the_blocks_changes_nothing():
    case, arrays = slab(one_way, *mesh(jitter=0.2), TURN, factors=np.sin(np.arange(11)))
    case["bending"] = {}
    whole, by_three = (rows(case, arrays, block_steps=steps)[0] for steps in (None, 3))
    assert [row.utilization for row in by_three.checks] == [row.utilization for row in whole.checks]
    assert by_three.doubts == whole.doubts


@pytest.mark.parametrize(("second", "cyclic"), [((-1, 0, 0), True), ((0, -1, 0), False)])
def test_high_cyclic_stress_needs_both_faces_of_one_direction_to_yield(second, cyclic):
    points, cells = mesh()
    case, arrays = slab(along_x, points, cells, factors=(1.0, 1.0))
    bends = np.broadcast_to(0.006 * np.array([(1, 0, 0), second])[:, None, None], (2, 180, 1, 3))
    arrays["cell_fields"]["shell_curvature"] = in_local_axes(
        points, cells, "shell_curvature", bends
    )
    case["shear"]["high_cyclic_stress"] = "auto"
    found = rows(case, arrays)[1]
    assert [found[name].details["high_cyclic_stress"] for name in ("shear", "in_plane_shear")] == [
        cyclic
    ] * 2


def in_plane(tension=0.0, layout=None, shear=1500, **settings):
    case, arrays = slab(
        lambda x, y: {"membrane_force": (tension, 0, shear)}, *mesh(**(layout or {})), TURN
    )
    case["shear"] = {"high_cyclic_stress": "never", **settings}
    light = {"area": "1000 mm2", "depth": "100 mm"}
    case["sections"]["light"] = case["sections"]["s"] | {"top": light, "bottom": light}
    case["panels"]["slab"]["cross_section"] = "light"
    return rows(case, arrays)[1]["in_plane_shear"]


# On a cut across x: l = 3000, d = 2400 and As = 8925, so beta_d = 0.80343 and beta_p = 0.77465.
# V_cd = 0.80343 × 0.77465 × 0.52854 × 800 × 2400 / 1.3, and V_sd = 2 × 345 × 2400 / 1.15 / 1.1.
V_CD, V_SD = 485.83, 1309.09
CRACKING = 0.23 * 24 ** (2 / 3) / 1.3 * 800


@pytest.mark.parametrize(("tension", "beta_n"), [(-3000, 1), (CRACKING / 4, 0.75), (1500, 0)])
def test_shear_in_plane_by_hand(tension, beta_n):
    row = in_plane(tension, {"jitter": 0.2, "triangles": True})
    assert (row.demand, row.capacity) == pytest.approx((4725, beta_n * V_CD + V_SD), rel=0.01)
    assert row.status == "fail"
    assert "count in full" in row.notes[0]
    assert_can_be_repeated(row)


def test_an_opening_shortens_a_cut_and_crushing_caps_it():
    row = in_plane(layout={"opening": ((2, 1), (4, 2))}, gamma_bs=0.1)
    assert row.clause == "6.4-1"
    assert row.utilization == pytest.approx(1.05 * 1500 / (1.25 * (24 / 1.3) ** 0.5 * 640 / 1.3))
    row = in_plane(layout={"opening": ((2, 1), (4, 2))}, shear=100)
    assert row.element_peaks.min() == pytest.approx(315 / (V_CD + V_SD), rel=0.05)
    assert in_plane(high_cyclic_stress="always").capacity == pytest.approx(
        (V_CD + V_SD) / 1.2, rel=1e-3
    )


@pytest.mark.parametrize("other", [-1500, 0, 500])
def test_each_pier_is_checked_by_itself(other):
    def piers(x, y):
        return {"membrane_force": (0, 0, np.where(y < 1, 1500, other) * (abs(x - 3) < 1))}

    case, arrays = slab(piers, *mesh(opening=((2, 1), (4, 2))), TURN)
    case["shear"] = {"high_cyclic_stress": "never"}
    row = rows(case, arrays)[1]["in_plane_shear"]
    # l = 1000, d = 800 and As = 2975, so beta_d = 1.05737 and beta_p = 0.77465.
    concrete, bars = 1.05737 * 0.77465 * 0.52854 * 640 / 1.3, 5.95 * 345 * 0.8 / 1.15 / 1.1
    assert (row.demand, row.capacity) == pytest.approx((1.05 * 1500, concrete + bars), rel=1e-3)
    assert row.status == "fail"
    assert "One pier or lintel" in row.notes[-1]
    assert_can_be_repeated(row)


@pytest.mark.parametrize(
    ("counts", "faces", "expected"),
    [
        ((1, 6), ["free", "400 mm"] * 2, ["coarse_mesh"]),
        ((1, 6), ["free"] * 3 + ["0 mm"], ["coarse_mesh"]),
        ((12, 1), ["free", "400 mm"] * 2, []),
    ],
)
def test_a_span_of_one_element_is_doubted(counts, faces, expected):
    assert codes(rows(*slab(one_way, *mesh(counts=counts), faces=faces))[0]) == expected


def test_a_line_load_beside_a_support_is_in_equilibrium():
    def clamped(x, y):  # 600 kN/m at 1 m of 6
        shear = np.where(x < 1, 555.6, -44.4)
        bent = -416.7 + 555.6 * x - 600 * np.maximum(x - 1, 0)
        return {
            "shell_moment": (bent, 0, 0),
            "shell_shear": (shear, 0),
            "shell_curvature": (bent / 1.07e6, 0, 0),
        }

    case, arrays = slab(clamped, *mesh(counts=(12, 3)), faces=["free", "0 mm"] * 2)
    assert codes(rows(case, arrays)[0]) == []
