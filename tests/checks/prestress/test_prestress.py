import h5py
import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from models import ROOT, WALL, in_space, uniform_beam
from postproc.plugin import Section
from postproc_checks.jsce.bending.formulas import ultimate_moment
from postproc_checks.jsce.sections import branch, cracked_strains, tendon_layers
from postproc_checks.prestress import formulas

FRAME = ROOT / "sample_results" / "prestressed_frame"
TENDON = {
    "face": "bottom",
    "depth": "200 mm",
    "area": "1000 mm2",
    "tensile_strength": "1850 MPa",
    "yield_strength": "1570 MPa",
    "initial_stress": "1300 MPa",
    "effective_stress": "1000 MPa",
}
# By hand, with next to no bars and E_c = 31 GPa: the prestress of 2000 kN gives 4 MPa, so each
# tendon's prestrain is 0.005 + 4/31000 = 0.005129, or 1025.8 kN.
PLAIN = {
    "thickness": "1 m",
    "width": "500 mm",
    "concrete": "40 MPa",
    "steel": "345 MPa",
    "top": {"area": "0.001 mm2", "depth": "60 mm"},
    "bottom": {"area": "0.001 mm2", "depth": "60 mm"},
    "tendons": [TENDON, {**TENDON, "face": "top"}],
    "forces_include_prestress": False,
}
BARS = {"area": "1500 mm2", "depth": "60 mm"}
ECCENTRIC = {**PLAIN, "top": BARS, "bottom": BARS, "tendons": [TENDON]}


def loaded(moment, compression=0.0, section=PLAIN, **more):
    return uniform_beam(compression, moment, section, **more)


def rows(model, **settings):
    model.case["prestress"] = settings
    found = model.check(checks=["prestress"]).checks
    for row in found:
        if row.status in ("pass", "fail"):
            assert_can_be_repeated(row)
    return {row.check.removeprefix("prestress_"): row for row in found}


def test_with_no_load_the_tendons_have_their_effective_stress():
    assert cracked_strains(Section(**ECCENTRIC), 0, 0).tendons == pytest.approx([0.005], rel=1e-3)
    found = rows(loaded(0.0), earthquake="moderate")
    assert found.keys() == {"tendon", "concrete"}
    assert (found["tendon"].utilization, found["concrete"].demand) == pytest.approx((1 / 1.3, 4))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_cracked_section_by_hand(sign):
    # Take 21.7 MPa at the top (0.0007) and x = 400 mm. C = 2170 kN, 366.67 mm above mid-depth.
    # Tendons: 1025.8 + 140 = 1165.8 kN below, and 1025.8 - 70 = 955.8 kN above.
    found = rows(loaded(sign * (2170 * 0.366667 + 210 * 0.3), 2170 - 2121.613))
    assert (found["concrete"].demand, found["concrete"].capacity) == pytest.approx((21.7, 20), 1e-4)
    assert (found["concrete"].status, found["tendon"].status) == ("fail", "pass")
    assert (found["tendon"].demand, found["tendon"].capacity) == pytest.approx((0.5829, 0.65), 1e-4)


@pytest.mark.parametrize(("proportional", "limit"), [("1200 MPa", 0.65), ("1400 MPa", 0.7)])
def test_the_tendons_limit_is_the_greater_of_two(proportional, limit):
    section = {**ECCENTRIC, "tendons": [{**TENDON, "proportional_limit": proportional}]}
    assert rows(loaded(500.0, section=section))["tendon"].capacity == pytest.approx(limit)


@pytest.mark.parametrize("given", [PLAIN, ECCENTRIC])
def test_any_forces_are_in_equilibrium_with_bars_that_yield(given):
    section, rng = Section(**given), np.random.default_rng(0)
    sizes = 10 ** rng.uniform(-2, 1, 1000)
    compression, moment = rng.normal(0, 3e6, 1000) * sizes, rng.normal(0, 1e9, 1000) * sizes
    top, bottom, tendons = cracked_strains(section, compression, moment)
    levels = np.append(np.arange(-499.75, 500, 0.5), [440, -440])
    strains = (top + bottom)[:, None] / 2 + np.outer(top - bottom, levels / 1000)
    concrete = 31e3 * 500 * 0.5 * np.maximum(strains[:, :-2], 0)
    bars = section.top.area * np.clip(200e3 * strains[:, -2:], -345, 345)
    forces = np.hstack([concrete, bars, -200e3 * 1000 * tendons])
    levels = np.append(levels, [layer.level for layer in tendon_layers(section)])
    assert forces.sum(axis=1) == pytest.approx(compression, rel=2e-3, abs=2e3)
    assert forces @ levels == pytest.approx(moment, rel=2e-3, abs=1e6)


def test_prestress_in_the_results_is_taken_out():
    apart = loaded(600.0, 100.0, ECCENTRIC)
    # 1000 kN, 300 mm below mid-depth.
    within = loaded(300.0, 1100.0, {**ECCENTRIC, "forces_include_prestress": True})
    for name, row in rows(apart).items():
        assert rows(within)[name].utilization == pytest.approx(row.utilization)
    assert within.row("bending").utilization == pytest.approx(apart.row("bending").utilization)


def test_an_axial_force_as_large_as_the_prestress_is_questioned():
    assert "forces_include_prestress" in rows(loaded(0.0, 2000.0))["tendon"].notes[0]


def test_the_severe_rules_by_hand():
    # At x = 200 mm: C = 0.8095 × 34 × 500 × 200 = 2752.4 kN, at 83.2 mm. The upper tendon has
    # 1025.8 kN; the lower is at 0.015629, or 1570 + 280 × 7.779/27.15 = 1650.2 kN.
    found = rows(loaded(0.0, 76.35), earthquake="severe", cracking_strength="3 MPa")
    m_u = 2752.4 * 0.4168 + 624.4 * 0.3
    assert found.keys() == {"ratio", "axis", "cracking", "ductility"}
    assert found["ratio"].demand == pytest.approx(1850e3 / (500 * 800 * 40), rel=1e-4)
    assert (found["axis"].demand, found["axis"].capacity) == pytest.approx((200, 250), rel=1e-4)
    # With n = 6.452: A = 512 903 mm2 and I = 4.2828e10 mm4.
    m_cr = (3 + (2051.6 + 76.35) / 512.903) * 85.656
    assert (found["cracking"].demand, found["cracking"].capacity) == pytest.approx(
        (1.3 * m_cr, m_u), rel=1e-4
    )
    ductility = 0.0035 / 200 / (m_u * 1e6 / (31e3 * 4.2828e10))
    assert found["ductility"].utilization == pytest.approx(10 / ductility, rel=1e-4)


def test_the_cracking_moment_of_an_eccentric_section_decompresses_its_face():
    section = Section(**ECCENTRIC)
    moment = formulas.cracking_moment(section, 2e6, "bottom", 0.0)
    strains = cracked_strains(section, 2e6, moment)
    assert strains.top > 1e-4
    assert strains.bottom == pytest.approx(0, abs=1e-10)


def test_each_severe_rule_can_fail():
    heavy = {**PLAIN, "bottom": {"area": "6000 mm2", "depth": "60 mm"}}
    assert rows(loaded(0.0, section=heavy))["ratio"].status == "fail"
    squeezed = rows(loaded(0.0, 6000.0))
    assert squeezed["axis"].status == squeezed["ductility"].status == "fail"
    light = {**PLAIN, "tendons": [{**t, "area": "100 mm2"} for t in PLAIN["tendons"]]}
    assert rows(loaded(0.0, section=light))["cracking"].status == "fail"
    for force in (-5000.0, 30000.0):
        beyond = rows(loaded(0.0, force), earthquake="severe")
        assert {beyond[rule].status for rule in ("axis", "cracking", "ductility")} == {"fail"}


def test_the_neutral_axis_rule_is_for_tendons_at_both_faces():
    assert "axis" not in rows(loaded(0.0, section=ECCENTRIC))


def test_recorded_curvature_raises_the_demand():
    # The ultimate curvature is 0.0035/200 per mm.
    row = rows(loaded(0.0, 76.35, axial_strain=0.0, curvature=-0.021))["ductility"]
    assert (row.status, row.details["tension_face"]) == ("fail", "top")
    assert row.utilization == pytest.approx(1.2, rel=1e-4)


def test_a_light_tendon_breaks_before_the_concrete_crushes():
    section = Section(**{**PLAIN, "tendons": [{**TENDON, "area": "100 mm2"}]})
    failure = branch(section, "bottom").at(0.0)
    assert failure.strains[-1] == pytest.approx(0.035)
    assert failure.curvature * failure.neutral_axis < 0.002


def test_the_papers_limiting_section():
    # At a ratio of 0.20 the paper has m = 0.162 (Table 2) and a ductility of about 10.
    section = Section(**{**PLAIN, "tendons": [{**TENDON, "area": "1730 mm2"}]})
    assert formulas.mechanical_ratio(section, "bottom") == pytest.approx(0.20, rel=1e-3)
    assert ultimate_moment(section) / (500 * 800**2 * 40) == pytest.approx(0.162, rel=0.03)
    assert formulas.curvature_ductility(section, 0, "bottom") == pytest.approx(10, rel=0.15)


@pytest.mark.parametrize(
    ("field", "needing"),
    [
        ("axial_force", {"tendon", "concrete", "axis", "cracking", "ductility"}),
        ("bending_moment", {"tendon", "concrete"}),
        ("curvature", {"ductility"}),
    ],
)
def test_missing_data_never_passes(field, needing):
    model = loaded(300.0, 50.0, scales=(1, 1), axial_strain=0.0, curvature=0.001)
    assert {row.status for row in rows(model).values()} == {"pass"}
    model.fields[field][1, 3, 1] = np.nan
    assert {name for name, row in rows(model).items() if row.status == "missing_data"} == needing
    model.fields[field][:] = np.nan
    assert model.check(checks=["prestress"]).verdict == "incomplete"


def test_with_no_tendons_nothing_passes():
    model = loaded(100.0, section=WALL)
    model.case["prestress"] = {}
    assert model.check(checks=["prestress"]).verdict == "incomplete"


def test_bending_across_the_tendons_plane_never_passes():
    model = loaded(300.0, section={**PLAIN, "sides": BARS})
    model = in_space(model, shear_force=model.fields["shear_force"])
    model.case["results"]["zero_fields"] += ["lateral_shear_force", "lateral_bending_moment"]
    for share, status in ((0, "pass"), (0.1, "missing_data")):
        model.fields["lateral_bending_moment"] = share * model.fields["bending_moment"]
        assert {row.status for name, row in rows(model).items() if name != "ratio"} == {status}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"forces_include_prestress": None}, "say whether"),
        ({"forces_include_prestress": True, "tendons": []}, "no `tendons`"),
        ({"tendons": [{**TENDON, "depth": "800 mm"}]}, "nearer face"),
        ({"tendons": [{**TENDON, "depth": "0.2 mm"}]}, "nearer face"),
        ({"tendons": [{**TENDON, "area": "1000 cm2"}]}, "crush"),
        ({"tendons": [{**TENDON, "effective_stress": "1400 MPa"}]}, "is above"),
        ({"tendons": [{**TENDON, "elongation": 3.5}]}, "elongation"),
        ({"concrete": "100 MPa"}, "concrete_modulus"),
    ],
)
def test_bad_sections_are_refused(change, message):
    with pytest.raises(postproc.InputError, match=message):
        rows(loaded(0.0, section={**PLAIN, **change}))


@pytest.mark.parametrize(("case", "count"), [("case.toml", 13), ("moderate.toml", 8)])
def test_the_sample(case, count):
    report = postproc.check(FRAME / case)
    assert (report.verdict, len(report.checks)) == ("pass", count)
    for row in report.checks:
        assert_can_be_repeated(row)


def test_the_cracked_section_agrees_with_the_fibres_of_opensees():
    row = postproc.check(FRAME / "moderate.toml").row("prestress_tendon", "beam")
    with h5py.File(FRAME / "results.h5") as file:
        axial, curvature = (
            file[f"fields/{name}/values"][row.step, row.element - 1, 0]
            for name in ("axial_strain", "curvature")
        )
    stretch = axial + abs(curvature) * 0.29
    ours = row.details["top_compressive_strain"], row.details["bottom_compressive_strain"]
    # The fibres' concrete is a parabola, a tenth softer at this stress.
    assert -np.interp(160, [0, 900], ours) == pytest.approx(stretch, rel=0.1)


def test_side_bars_count_where_they_are_unfavourable():
    sided = PLAIN | {"sides": {"area": "2000 mm2", "depth": "60 mm"}}
    # Half of both sides: 690 kN at (500 + 940)/2 mm, beside 1850 kN at 800 mm.
    depth = (690 * 720 + 1850 * 800) / 2540
    ratio = formulas.mechanical_ratio(Section(**sided), "bottom")
    assert ratio == pytest.approx(2540e3 / (500 * depth * 40), rel=1e-4)
    plain, found = (rows(loaded(0.0, section=s), earthquake="severe") for s in (PLAIN, sided))
    assert found["axis"].demand > 1.1 * plain["axis"].demand
    assert found["ductility"].capacity < 0.9 * plain["ductility"].capacity
    assert found["cracking"].capacity == plain["cracking"].capacity


@pytest.mark.parametrize("moment", [0.0, 500.0])
def test_a_section_that_corrosion_leaves_too_weak_for_its_prestress_fails(moment):
    tendon = TENDON | {"depth": "50 mm", "area": "4000 mm2", "effective_stress": "1300 MPa"}
    model = loaded(moment, section=ECCENTRIC | {"tendons": [tendon]})
    rust = {"ages": ["100 year"], "rate": "0.2 mm/year", "onset": "0 year", "bar_diameter": "25 mm"}
    model.case["ageing"] = {"a": rust | {"checks": ["bending"]}}
    (row,) = model.check(checks=["ageing"]).checks
    assert row.details["utilization_by_age"][0] < 1
    assert (row.status, row.utilization) == ("fail", np.inf)
    assert any("prestress alone" in note for note in row.notes)
    assert "Corroded away by year 100: top bars, bottom bars." in row.notes
