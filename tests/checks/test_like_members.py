"""Like members share each compiled call. Nothing of one may show in another's result."""

import numpy as np
import pytest

import postproc
from like_members import together_and_alone
from models import NO_STIRRUPS, WALL, Model

COUNT, ELEMENTS, HEIGHT, STEPS, ODD = 6, 5, 4.0, 150, 3
NAMES = [f"w{k}" for k in range(COUNT)]
OF_THE_ODD = slice(ODD * ELEMENTS, (ODD + 1) * ELEMENTS)
RIGIDITY, STIFFNESS = 2.5e5, 2e7  # kN m2 and kN


def row_of_walls():
    """Fixed at both ends and swaying, each by its own history, in storeys of two."""
    heights = np.linspace(0, HEIGHT, ELEMENTS + 1)
    points = np.array([(7.3 * k + 0.1, y + 0.7) for k in range(COUNT) for y in heights])
    firsts = np.arange(len(points)).reshape(COUNT, -1)[:, :-1].ravel()
    lines = np.column_stack([firsts, firsts + 1])
    rng, time = np.random.default_rng(0), np.linspace(0, 1, STEPS)[:, None]
    waves = np.sin(rng.uniform(15, 40, COUNT) * time) * np.sin(np.pi * time)
    shears = np.linspace(120, 220, COUNT) * waves
    x = np.tile(np.column_stack([heights[:-1], heights[1:]]), (COUNT, 1))
    shear = shears.repeat(ELEMENTS, axis=1)[..., None] + 0 * x
    moment, axial = shear * (x - HEIGHT / 2), np.full(shear.shape, -500.0)
    # The double integral of the curvature, towards the top face, which is at lower x.
    shape = (heights**3 / 6 - HEIGHT * heights**2 / 4) / RIGIDITY
    sway = (shears[..., None] * shape).reshape(STEPS, -1)
    fields = {
        "axial_force": axial,
        "shear_force": shear,
        "bending_moment": moment,
        "axial_strain": axial / STIFFNESS,
        "curvature": moment / RIGIDITY,
        "displacement": np.stack([-sway, 0 * sway], axis=2),
    }
    ends = points.reshape(COUNT, -1, 2)[:, [0, -1]].tolist()
    case = {
        "results": {"length_unit": "m", "force_unit": "kN"},
        "sections": {"s": WALL, "bare": NO_STIRRUPS},
        "members": {
            name: {"section": "s", "start": start, "end": end, "faces": ["400 mm", "400 mm"]}
            for name, (start, end) in zip(NAMES, ends, strict=True)
        },
        "storeys": {f"s{k}": {"walls": NAMES[2 * k : 2 * k + 2]} for k in range(COUNT // 2)},
    }
    return Model(case, points, lines, fields, time[:, 0])


def checked(model, **options):
    return together_and_alone(model.case, model.results(), **options)


@pytest.mark.parametrize("block_steps", [None, 37])
def test_each_has_its_own_forces_at_its_own_step(block_steps):
    model = row_of_walls()
    report, batches = checked(model, block_steps=block_steps)
    assert NAMES in batches
    assert ["s0", "s1", "s2"] in batches
    assert report.verdict == "pass"
    for k, name in enumerate(NAMES):
        shears, row = model.fields["shear_force"][:, k * ELEMENTS, 0], report.row("shear", name)
        assert row.details["V_kN"] == pytest.approx(shears[row.step])
        assert abs(shears[row.step]) > 0.9 * np.abs(shears).max()
    for k in range(COUNT // 2):
        most = np.abs(model.fields["shear_force"][:, 2 * k * ELEMENTS :][:, : 2 * ELEMENTS]).max()
        drift = most * HEIGHT**2 / 12 / RIGIDITY
        assert report.row("drift", f"s{k}").details["drift"] == pytest.approx(drift)


@pytest.mark.parametrize(
    ("fields", "factor", "code"),
    [
        (["shear_force"], -1, "shear_equilibrium"),
        (["curvature"], -1, "moment_sign"),
        (["axial_strain"], -30, "axial_sign"),
        (["axial_strain", "curvature"], 1e-3, "strains_too_small"),
        (["axial_force", "shear_force", "bending_moment"], 1e-3, "forces_too_small"),
        (["shear_force", "bending_moment", "curvature"], 4, "beyond_strength"),
        (["shear_force"], 0, "zero_field"),
    ],
)
def test_a_doubt_falls_on_the_one_that_is_wrong(fields, factor, code):
    model = row_of_walls()
    for name in fields:
        model.fields[name][:, OF_THE_ODD] *= factor
    report, batches = checked(model, block_steps=64)
    assert NAMES in batches
    assert [doubt.target for doubt in report.doubts if doubt.code == code] == [NAMES[ODD]]


@pytest.mark.parametrize("step", [0, 63, 64, STEPS - 1])
def test_a_gap_beside_the_next_member_is_still_its_own(step):
    model = row_of_walls()
    for name in ("bending_moment", "curvature"):
        model.fields[name][step, OF_THE_ODD] = np.nan
    report, _ = checked(model, block_steps=64)
    lacking = [(row.check, row.target) for row in report.checks if row.status != "pass"]
    assert lacking == [("strain", NAMES[ODD]), ("shear", NAMES[ODD])]


@pytest.mark.parametrize("step", [0, 63, 64, STEPS - 1])
def test_one_step_of_one_member_fails_it_alone(step):
    model = row_of_walls()
    model.fields["axial_strain"][step, OF_THE_ODD] = -0.02
    model.fields["shear_force"][step, OF_THE_ODD] = 1000.0
    model.fields["bending_moment"][step, OF_THE_ODD] = 1000 * (
        np.linspace(0, HEIGHT, ELEMENTS + 1)[np.arange(ELEMENTS)[:, None] + [0, 1]] - HEIGHT / 2
    )
    report, _ = checked(model, block_steps=64)
    failed = [row for row in report.checks if row.status == "fail"]
    assert [(row.check, row.target, row.step) for row in failed] == [
        ("strain", NAMES[ODD], step),
        ("shear", NAMES[ODD], step),
    ]
    assert failed[1].remedy is not None
    firsts = [report.row("strain", name).damage["strain_1_percent"] for name in NAMES]
    assert [one and one.step for one in firsts] == [
        step if k == ODD else None for k in range(COUNT)
    ]


def test_bars_that_yield_both_ways_raise_the_factors_of_that_member_alone():
    model = row_of_walls()
    model.fields["curvature"][:, OF_THE_ODD] *= 10
    report, _ = checked(model, block_steps=64)
    raised = [n for n in NAMES if report.row("shear", n).details["high_cyclic_stress"]]
    assert raised == [NAMES[ODD]]


@pytest.mark.parametrize(
    "change",
    [
        {"section": "bare"},
        {"faces": ["400 mm", "300 mm"]},
        {"faces": ["400 mm", "free"]},
        {"zones": [{"from": "0 m", "to": "1 m", "section": "bare"}]},
        {"durability_limit_state": "no_cracking"},
    ],
    ids=lambda change: next(iter(change)),
)
def test_one_that_the_case_makes_different_is_taken_alone(change):
    model = row_of_walls()
    model.case["members"][NAMES[ODD]] |= change
    assert [NAMES[ODD]] in checked(model)[1]


def test_one_whose_mesh_differs_is_taken_alone():
    moved, turned = row_of_walls(), row_of_walls()
    moved.points[ODD * (ELEMENTS + 1) + 2, 1] += 1e-6
    turned.lines[OF_THE_ODD] = turned.lines[OF_THE_ODD, ::-1]
    for model in (moved, turned):
        assert [NAMES[ODD]] in checked(model)[1]


def test_one_whose_results_lie_elsewhere_is_taken_alone():
    model = row_of_walls()
    results, stations = model.results(), np.zeros((COUNT * ELEMENTS, 2, 3))
    stations[..., 0] = [-1, 1]
    stations[OF_THE_ODD] *= 3**-0.5
    results.stations["curvature"] = stations
    assert [NAMES[ODD]] in together_and_alone(model.case, results)[1]


@pytest.mark.parametrize(
    "tables",
    [
        {"shear": {"method": "ordinary"}, "strain": {"averaging_length": "off"}},
        {"shear": {"shear_from": "moment"}, "drift": {"axial_stress": "initial"}},
        {"bending": {}, "aci318": {}, "select": {"window": ["0.3 s", "0.8 s"]}},
    ],
    ids=lambda tables: "-".join(tables),
)
def test_with_zones_and_other_settings(tables):
    model = row_of_walls()
    model.case |= tables
    for member in model.case["members"].values():
        member["zones"] = [{"from": "1.5 m", "to": "2.5 m", "section": "bare"}]
    model.fields["axial_force"] *= np.linspace(0.5, 2, COUNT).repeat(ELEMENTS)[:, None]
    assert NAMES in checked(model, block_steps=37)[1]


def test_displacements_that_lack_an_axis_are_refused_for_each():
    model = row_of_walls()
    model.points = np.column_stack([model.points, 0.01 * model.points[:, 0] ** 2])
    for member, k in zip(model.case["members"].values(), range(COUNT), strict=True):
        start, end = model.points.reshape(COUNT, -1, 3)[k, [0, -1]].tolist()
        member |= {"start": start, "end": end, "top": [0, 0, 1]}
    model.case["sections"]["s"] = {**WALL, "sides": {**WALL["top"], "stirrups": WALL["stirrups"]}}
    model.fields["lateral_curvature"] = 1e-3 * model.fields["curvature"]
    report = postproc.check(model.case, model.results(), checks=["strain"])
    left_out = [text for text in report.warnings if "it sways in z" in text]
    assert [name for name in NAMES if any(f"members.{name}" in text for text in left_out)] == NAMES


def test_storeys_of_one_wall_that_bear_its_name():
    model = row_of_walls()
    model.case["storeys"] = {name: {"walls": [name]} for name in NAMES}
    report, batches = checked(model)
    assert NAMES in batches
    peaks = np.abs(model.fields["shear_force"][:, ::ELEMENTS, 0]).max(axis=0)
    drifts = [report.row("drift", name).details["drift"] for name in NAMES]
    assert drifts == pytest.approx(peaks * HEIGHT**2 / 12 / RIGIDITY)
