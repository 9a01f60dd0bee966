"""Beams in three dimensions, beams sampled between their ends, and faces found at joints."""

import numpy as np
import pytest

import postproc
from continua import rotation
from models import (
    SAMPLE,
    SIDES,
    WALL,
    beam,
    fixed_beam,
    in_space,
    on_its_side,
    strained_beam,
    walls,
    warnings_of,
)

BENDING = ("shear_force", "bending_moment", "curvature")


def spatial(main, lateral, seed=0):
    """The fixed beam, loaded in both planes, with its elements turned and rolled at random."""
    model, rng = strained_beam(scales=(1,)), np.random.default_rng(seed)
    turn = rotation(*rng.uniform(0, 6, 2))
    model.points = np.pad(model.points, ((0, 0), (0, 1))) @ turn.T
    model.case["members"]["beam"] |= {
        "start": [0, 0, 0],
        "end": list(6 * turn[:, 0]),
        "top": list(turn[:, 1]),
    }
    model.case["sections"]["s"]["sides"] = SIDES
    model.case["shear"] = {"high_cyclic_stress": "always"}
    roll, backwards = rng.uniform(0, 6, 6), rng.random(6) < 0.5
    sense = np.where(backwards, -1, 1)[:, None]
    local_y = np.column_stack([0 * roll, np.cos(roll), np.sin(roll)])
    local_z = np.cross([1, 0, 0], local_y) * sense
    for name in BENDING:
        values = model.fields[name] * (sense if name == "shear_force" else 1)
        values[:, backwards] = values[:, backwards, ::-1]
        model.fields[name] = values * (local_y @ [0, main, lateral])[:, None]
        model.fields[f"lateral_{name}"] = values * (local_z @ [0, main, lateral])[:, None]
    model.lines[backwards] = model.lines[backwards, ::-1]
    model.fields["local_axis"] = (local_y @ turn.T)[None]
    return model


@pytest.mark.parametrize("seed", range(4))
def test_bending_in_the_main_plane(seed):
    row = spatial(1, 0.1, seed).check().row("shear", "beam")
    assert (row.status, row.details["plane"], row.details["tension_face"]) == (
        "pass",
        "main",
        "top",
    )
    alone = row.capacity / row.details["two_axis_factor"]
    assert (row.demand, alone) == pytest.approx((454.9, 934.9), abs=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_bending_in_the_lateral_plane(seed):
    model = spatial(0.1, 1, seed)
    model.case["sections"]["s"] |= {"thickness": "1 m", "width": "800 mm"}
    row = model.check().row("shear", "beam")
    assert (row.status, row.details["plane"]) == ("pass", "lateral")
    alone = row.capacity / row.details["two_axis_factor"]
    assert (row.demand, alone) == pytest.approx((454.9, 934.9), abs=0.1)


@pytest.mark.parametrize("lateral", [0.5, -0.5])
def test_strain_is_taken_at_the_worst_corner(lateral):
    row = spatial(1, lateral).row("strain", averaging_length="off")
    assert row.details["mean_strain"] == pytest.approx(3e-5 + 6e-4 * (0.4 + 0.5 * 0.5))


def test_rounding_in_an_unloaded_plane_is_no_contradiction():
    model = spatial(1, 0)
    for name in ("lateral_shear_force", "shear_force"):
        model.fields[name] += 1e-9
    assert model.check().verdict == "pass"


def test_lateral_shears_of_the_wrong_sign_never_pass():
    model = on_its_side(fixed_beam(scales=(0.3,)))
    assert model.row("shear").status == "pass"
    model.fields["lateral_shear_force"] *= -1
    row = model.row("shear")
    assert row.status == "missing_data"
    assert "does not match the slope" in row.notes[0]


def test_high_cyclic_stress_in_one_plane_counts_for_both():
    # Only the bottom yields, but at its corners those are bars of both sides.
    model = fixed_beam(section=WALL | {"sides": SIDES}, axial_strain=-1e-6, curvature=0.01)
    row = in_space(model, **{name: model.fields[name] / 100 for name in BENDING}).row("shear")
    assert (row.details["plane"], row.details["high_cyclic_stress_basis"]) == ("main", "strains")
    assert row.utilization == pytest.approx(454.9 / 934.9, rel=1e-3)


def test_the_other_axis_cannot_be_left_out():
    model = spatial(1, 0.1)
    del model.case["sections"]["s"]["sides"]
    with pytest.raises(postproc.InputError, match="needs the bars of its side faces"):
        model.check()
    del model.fields["lateral_curvature"]
    with pytest.raises(postproc.InputError, match="needs the field 'lateral_curvature'"):
        model.check(checks=["strain"])


def test_local_axes_are_never_guessed():
    model = spatial(1, 0.1)
    del model.case["members"]["beam"]["top"]
    with pytest.raises(postproc.InputError, match="give `top`"):
        model.check()
    model = spatial(1, 0.1)
    del model.fields["local_axis"]
    with pytest.raises(postproc.InputError, match="run both ways"):
        model.check()


def test_drift_in_both_directions_takes_the_lower_limit():
    model = walls([[0.024, 0.024]])
    model.points = np.insert(model.points, 1, [0, 0, 0, 1, 1, 1], axis=1)
    sway = model.fields["displacement"][..., :1]
    model.fields["displacement"] = sway * [1, -2, 0]
    for name, member in model.case["members"].items():
        first = 3 * int(name[1])
        member |= {
            "start": list(model.points[first]),
            "end": list(model.points[first + 2]),
            "top": [1, 0, 0],
        }
        model.case["sections"][member["section"]]["sides"] = SIDES
    row = model.row("drift")
    assert (row.details["wall"], row.details["drift"]) == ("w0 (lateral)", pytest.approx(0.01))
    # t = 1 m: K = 0.84 * 0.6 * 4.0 / 4.8 = 0.42, against 0.514655 for 0.8 m.
    assert row.capacity == pytest.approx(0.013672 * 0.42 / 0.514655, rel=1e-4)


def with_stations(stations, strains):
    model = beam(length=2.0, elements=1, axial_strain=0.0, curvature=0.0)
    model.fields = {
        "axial_strain": -np.array([[strains]]),
        "curvature": np.full((1, 1, len(strains)), 1e-15),
    }
    model.case["strain"] = {"averaging_length": "off"}
    results = model.results()
    places = np.zeros((1, len(stations), 3))
    places[0, :, 0] = stations
    results.stations = {"axial_strain": places, "curvature": places}
    return model, results


@pytest.mark.parametrize(
    ("stations", "strains", "peak"),
    [
        ([-1, 0, 1], [0.001, 0.005, 0.002], 0.005),
        ([-1, 0, 1], [0.002, 0.001, 0.005], 0.005),
        ([-0.5, 0.5], [0.004, 0.002], 0.005),
        ([-0.5, 0.5, 0.5], [0.002, 0.004, 0.004], 0.005),
        ([0], [0.005], 0.005),
    ],
)
def test_strain_is_straight_between_stations_and_on_to_the_ends(stations, strains, peak):
    model, results = with_stations(stations, strains)
    (row,) = postproc.check(model.case, results, checks=["strain"]).checks
    assert row.details["mean_strain"] == pytest.approx(peak)
    assert row.utilization == pytest.approx(1.2 * peak / 0.01)


def test_stations_turn_with_their_element():
    model, results = with_stations([-1, -0.6, 1], [0.004, 0, 0])
    model.case["members"]["beam"] |= {"start": [2, 0], "end": [0, 0]}
    model.case["strain"] = {}
    (row,) = postproc.check(model.case, results, checks=["strain"]).checks
    assert (row.details["mean_strain"], row.details["window_mm"]) == (
        pytest.approx(0.001),
        [1200, 2000],
    )


@pytest.mark.parametrize(("elastic", "status"), [([0, 14], "pass"), ([0, 1], "missing_data")])
def test_only_elements_within_joints_may_lack_sections(elastic, status):
    model = strained_beam(elements=15)
    for name in ("axial_strain", "curvature"):
        model.fields[name][:, elastic] = np.nan
    results = model.results()
    results.defined_on = dict.fromkeys(
        ("axial_strain", "curvature"), np.setdiff1d(range(15), elastic)
    )
    assert postproc.check(model.case, results).row("strain", "beam").status == status


def test_faces_found_from_the_adjoining_members():
    case = postproc.read_case(SAMPLE / "case.toml")
    typed = postproc.check(case)
    for member in case["members"].values():
        member["faces"] = "auto"
    found = postproc.check(case)
    assert warnings_of(found) == ()
    assert [r.utilization for r in found.checks] == pytest.approx(
        [r.utilization for r in typed.checks]
    )


def test_an_end_with_nothing_adjoining_is_warned_of():
    model = strained_beam()
    model.case["members"]["beam"]["faces"] = ["400 mm", "auto"]
    (warning,) = warnings_of(model.check())
    assert "no member of the case adjoins its end" in warning
