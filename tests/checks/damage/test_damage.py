"""The damage index from a history, against loops worked by hand."""

import meshio
import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from models import ROOT, beam, in_space
from postproc_checks.damage import formulas

# An elastic-plastic loop in multiples of yield: out to 3, back to -2, and unloaded.
DEFORMATION = np.array([0.5, 1, 2, 3, 2, 1, -2, -1])
FORCE = np.array([0.5, 1, 1, 1, 0, -1, -1, 0])
# (mu - 1 + beta × plastic travel) / (mu_u - 1)
INDEX = np.array([0, 0, 1 + 0.1, 2 + 0.2, 2 + 0.2, 2 + 0.2, 2 + 0.5, 2 + 0.5]) / 10
COMMON = {"beta": 0.1, "ultimate_ductility": 11}
BY_MOMENT = COMMON | {
    "method": "moment_curvature",
    "yield_moment": "500 kN*m",
    "yield_curvature": "0.004 1/m",
}
BY_FORCE = COMMON | {
    "method": "force_displacement",
    "yield_force": "100 kN",
    "yield_displacement": "20 mm",
}


def cantilever(force=FORCE, deformation=DEFORMATION):
    """5 m long, fixed at its start. Only its first element bends."""
    model = beam(
        5.0,
        5,
        ("0 mm", "free"),
        scales=force,
        bending_moment=lambda x: 100 * (5 - x),
        shear_force=-100.0,
        axial_strain=1e-5,
    )
    hinge = np.zeros((5, 2))
    hinge[0] = 0.004, 0.001
    model.fields["curvature"] = np.multiply.outer(deformation, hinge)
    sway = np.column_stack([np.zeros(6), np.linspace(0, 0.02, 6)])
    model.fields["displacement"] = np.multiply.outer(deformation, sway)
    return model


def damage(model, table=BY_MOMENT, **options):
    case = {**model.case, "damage": {"hinges": table}}
    return postproc.check(case, model.results(), checks=["damage"], **options).checks[0]


@pytest.mark.parametrize("table", [BY_MOMENT, BY_FORCE])
@pytest.mark.parametrize("block_steps", [1, 3, None])
def test_a_loop_by_hand(table, block_steps):
    row = damage(cantilever(), table, block_steps=block_steps)
    assert row.history * 0.36 == pytest.approx(INDEX, abs=1e-9)
    assert (row.check, row.target, row.status) == ("damage", "beam", "pass")
    assert (row.details["index"], row.details["ductility"]) == pytest.approx((0.25, 3))
    assert row.details["state"] == "moderate"
    assert_can_be_repeated(row)


def test_each_element_has_its_own_index():
    row = damage(cantilever(), BY_MOMENT | {"limit": 0.2}, keep_history=True)
    assert row.status == "fail"
    expected = np.outer(INDEX / 0.2, [1, 0, 0, 0, 0])
    assert row.element_history() == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("table", [BY_MOMENT, BY_FORCE])
def test_the_direction_of_the_member_does_not_matter(table):
    model = cantilever()
    model.case["members"]["beam"] |= {"start": [5, 0], "end": [0, 0], "faces": ["free", "0 mm"]}
    row = damage(model, table)
    assert (row.status, row.demand) == ("pass", pytest.approx(0.25))


def test_each_direction_has_its_own_yield_point():
    weak = {"yield_moment": ["500 kN*m", "250 kN*m"], "yield_curvature": ["0.004/m", "2e-6 1/mm"]}
    row = damage(cantilever(), BY_MOMENT | weak)
    # mu = 2/0.5; E_h = 5 M_y phi_y, and 2 W_l is a quarter of M_y phi_y.
    assert row.demand == pytest.approx((3 + 0.1 * 5 / 0.25) / 10)
    assert_can_be_repeated(row)


def test_damage_from_before_a_window_counts():
    model = cantilever()
    model.case["select"] = {"window": ["0.65 s", "end"]}
    row = damage(model)
    assert (row.status, row.demand) == ("pass", pytest.approx(0.25))
    model.fields["curvature"][3, 0] = np.nan
    assert damage(model).status == "missing_data"


def test_below_yield_the_index_is_zero():
    row = damage(cantilever(FORCE * 0.3, DEFORMATION * 0.3))
    assert (row.status, row.utilization, row.details["state"]) == ("pass", 0, "none")
    assert row.details["ductility"] == pytest.approx(0.9)
    assert_can_be_repeated(row)


@pytest.mark.parametrize("field", ["curvature", "bending_moment"])
@pytest.mark.parametrize("value", [np.nan, 0.0])
def test_absent_data_never_pass(field, value):
    model = cantilever()
    model.fields[field][:] = value
    assert damage(model).status == "missing_data"


def test_a_gap_does_not_hide_a_later_failure():
    model = cantilever()
    model.fields["curvature"][0] = np.nan
    assert damage(model).status == "missing_data"
    assert damage(model, BY_MOMENT | {"limit": 0.24}).status == "fail"


@pytest.mark.parametrize("table", [BY_MOMENT, BY_FORCE])
def test_a_wrong_sign_never_passes(table):
    row = damage(cantilever(-FORCE), table)
    assert row.status == "missing_data"
    assert "sign" in row.notes[0]


def test_the_five_states():
    indices = [0, 0.079, 0.08, 0.17, 0.18, 0.35, 0.36, 0.59, 0.6, 2]
    assert formulas.damage_state(indices).tolist() == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_a_solvers_hinge_against_a_plain_sum():
    case = postproc.read_case(ROOT / "sample_results" / "culvert" / "case.toml")
    table = {"yield_moment": "250 kN*m", "yield_curvature": "0.005 1/m", "members": ["middle_wall"]}
    case["damage"] = {"middle": BY_MOMENT | table}
    row = postproc.check(case, checks=["damage"]).checks[0]
    with meshio.xdmf.TimeSeriesReader(case["results"]["path"]) as reader:
        reader.read_points_cells()
        steps = [reader.read_data(step)[2] for step in range(reader.num_steps)]
    own = np.isin(steps[0]["element_id"][0], row.elements)
    moment, curvature = (
        np.insert(np.array([step[name][0][own] for step in steps], float), 0, 0, axis=0)
        for name in ("bending_moment", "curvature")
    )
    work = np.cumsum((moment[1:] + moment[:-1]) / 2 * np.diff(curvature, axis=0), axis=0)
    energy = (work - moment[1:] ** 2 / (2 * 250 / 0.005)).max(axis=0)
    index = (np.abs(curvature).max(axis=0) / 0.005 - 1 + 0.1 * energy / (250 * 0.005)) / 10
    assert row.complete
    assert row.demand == pytest.approx(index.max(), rel=1e-5)
    assert row.demand > 0.05


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({k: v for k, v in BY_MOMENT.items() if k != "beta"}, "`beta` is missing"),
        (BY_FORCE | {"method": "moment_curvature"}, "`yield_moment` is missing"),
        (BY_MOMENT | {"weight": "1 MN"}, "takes no `weight`"),
        (BY_MOMENT | {"yield_curvature": 0.004}, "lacks its unit"),
        (BY_MOMENT | {"yield_curvature": "0.004 1/mm"}, "Check the number"),
        (BY_MOMENT | {"ultimate_ductility": 1}, "outside"),
        (BY_MOMENT | {"members": ["bean"]}, "Did you mean 'beam'"),
    ],
)
def test_bad_input(table, message):
    with pytest.raises(postproc.InputError, match=message):
        damage(cantilever(), table)


def test_a_member_that_bends_about_both_axes_cannot_pass():
    model = cantilever()
    names = "shear_force", "bending_moment", "curvature"
    model = in_space(model, **{name: model.fields[name] / 2 for name in names})
    del model.fields["displacement"]
    row = damage(model)
    assert (row.status, row.demand) == ("missing_data", pytest.approx(0.25))


def test_a_wall_of_plane_elements():
    case = postproc.read_case(ROOT / "sample_results" / "plane_wall" / "case.toml")
    # A_s f_y 0.9 d, and 1.5 f_y/E_s over d.
    case["damage"] = {"w": BY_MOMENT | {"yield_moment": "178 kN*m", "yield_curvature": "0.0086/m"}}
    whole, pieces = (
        postproc.check(case, checks=["damage"], block_steps=size).checks[0] for size in (None, 7)
    )
    assert whole.complete
    assert whole.details["ductility"] > 1
    assert whole.details["E_h_kN"] > 0
    assert pieces.history == pytest.approx(whole.history)


@pytest.mark.parametrize("table", [BY_MOMENT, BY_FORCE])
@pytest.mark.parametrize("stiffness", [1, 4])
def test_an_elastic_analysis_far_past_yield_never_passes(table, stiffness):
    force = np.array([1.0, 3, -3, 0.5])
    row = damage(cantilever(force, force / stiffness), table)
    assert row.status == "missing_data"
    assert "do not yield" in row.notes[0]


@pytest.mark.parametrize(("table", "first", "size"), [(BY_MOMENT, 2, 0.004), (BY_FORCE, 0, 20)])
@pytest.mark.parametrize("block_steps", [1, None])
def test_the_loop_is_drawn(table, first, size, block_steps):
    loop = damage(cantilever(), table, block_steps=block_steps).figures[0].series[0]
    assert loop.x == pytest.approx(size * DEFORMATION[first:])
    assert loop.y / loop.y.max() == pytest.approx(FORCE[first:])
