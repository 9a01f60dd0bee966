"""The reliability check, against the paper, closed forms and Pystra."""

import math
import tomllib

import numpy as np
import pytest
from scipy import integrate, stats

import postproc
from arithmetic import assert_can_be_repeated
from benchmarks import laboratory_shear
from models import NO_STIRRUPS, ROOT, WALL, beam, fixed_beam, on_its_side
from postproc_checks.reliability import formulas
from postproc_checks.reliability.form import Variable, first_order, importance_sampling
from postproc_checks.reliability.limit_states import MODEL_ERRORS

SAMPLE = ROOT / "sample_results" / "shear_reliability" / "case.toml"
PAPER = tomllib.loads(SAMPLE.read_text(encoding="utf-8"))["reliability"]["beam"]
KGF = 9.80665


def scatter(cov, distribution="normal", **size):
    return {"cov": cov, "distribution": distribution, **size}


def paper_beam(**changes):
    table = {key: value for key, value in (PAPER | changes).items() if value is not None}
    return postproc.check({"reliability": {"beam": table}}).checks[0]


def member_row(model, shear=(), **changes):
    table = {
        "limit_state": "jsce",
        "member": "beam",
        "target_index": 2.0,
        "samples": 20_000,
        "concrete": scatter(0, bias=1),
        "steel": scatter(0, bias=1),
        "load": scatter(0.2, "lognormal", bias=1),
    }
    case = {**model.case, "shear": dict(shear), "reliability": {"r": table | changes}}
    return postproc.check(case, model.results(), checks=["reliability"]).row("reliability", "r")


def difference(x):
    return x["R"] - x["S"]


def test_the_sample_is_the_papers_beam():
    report = postproc.check(SAMPLE)
    (row,) = report.checks
    assert (report.verdict, row.check) == ("pass", "reliability")
    assert row.details["index"] == pytest.approx(5.58, abs=0.005)
    assert row.utilization == pytest.approx(5.199 / 5.58, abs=0.001)
    cosines = list(row.details["direction_cosines"].values())
    worked = [0.388, 0.100, 0.009, 0.049, 0.174, 0.030, -0.072, -0.895]
    assert cosines == pytest.approx(worked, abs=0.001)
    table_4 = [0.395, 0.101, 0.009, 0.049, 0.174, 0.031, -0.073, -0.891]
    assert cosines == pytest.approx(table_4, abs=0.01)
    factors = list(row.details["partial_factors"].values())
    assert factors == pytest.approx([1.24, 0.88, 1, 1, 1.02, 1, 0.99, 1 / 0.65], rel=0.025)
    sampled = row.details["sampling"]["probability"]
    assert sampled == pytest.approx(row.details["failure_probability"], rel=0.15)
    assert_can_be_repeated(row)


def test_equation_1_in_the_papers_units():
    by_hand = 0.504 * math.sqrt(250) * 85 * 102 + 176 * 71.5 / 3 + 3500 * 1.4266 * 102 / 20
    sizes = {"bar_area": 7150, "stirrup_area": 142.66, "depth": 1020, "width": 850, "spacing": 200}
    found = formulas.aci_shear(concrete=2.5 * KGF, steel=35 * KGF, shear_span_ratio=3, **sizes)
    assert found == pytest.approx(by_hand * KGF)


def test_calibrated_factors_are_the_papers_and_give_the_target():
    factors = paper_beam(target_probability=1e-8).details["calibrated_factors"]
    assert [round(factors[key], 1) for key in ("concrete", "steel", "load")] == [1.3, 0.9, 1.5]
    design = 0.504 * math.sqrt(240 / factors["concrete"]) * 85 * 102 + 176 * 71.5 / 3
    design += 3000 / factors["steel"] * 1.4266 * 102 / 20
    ratio = 93717 / (design / factors["load"])  # Eq. 2 just met; 93717 kgf is R_k
    found = paper_beam(safety_ratio=ratio).details["failure_probability"]
    assert found == pytest.approx(1e-8, rel=0.01)


@pytest.mark.parametrize("load", [60, 100, 130])
def test_two_normal_variables(load):
    variables = {"R": Variable(100, 0.1), "S": Variable(load, 0.2)}
    point = first_order(difference, variables)
    spread = math.hypot(10, 0.2 * load)
    assert point.index == pytest.approx((100 - load) / spread, abs=1e-6)
    assert point.cosines == pytest.approx({"R": 10 / spread, "S": -0.2 * load / spread}, abs=1e-4)
    sampled = importance_sampling(difference, variables, point)
    assert sampled.probability == pytest.approx(stats.norm.cdf((load - 100) / spread), rel=0.02)
    assert sampled == importance_sampling(difference, variables, point)
    assert sampled != importance_sampling(difference, variables, point, seed=1)


def test_a_gumbel_load_against_quadrature():
    scale = 12 * math.sqrt(6) / math.pi
    load = stats.gumbel_r(40 - 0.5772157 * scale, scale)
    variables = {"R": Variable(120, 0), "S": Variable(40, 0.3, "gumbel")}
    assert first_order(difference, variables).probability == pytest.approx(load.sf(120), rel=1e-4)
    variables["R"] = Variable(120, 0.1)
    exact = integrate.quad(lambda r: stats.norm.pdf(r, 120, 12) * load.sf(r), 20, 220)[0]
    sampled = importance_sampling(difference, variables, first_order(difference, variables))
    assert abs(sampled.probability - exact) < 4 * sampled.standard_error < 0.05 * exact


def test_a_nearer_mode_of_failure_is_found_behind_the_first():
    def margin(x):  # the second is the larger at the means, but fails 2.5 deviations away
        return np.minimum(x["a"] - 0.5, 4 * (x["b"] - 0.75))

    variables = {"a": Variable(1, 0.1), "b": Variable(1, 0.1)}
    assert first_order(margin, variables).index == pytest.approx(2.5)


@pytest.mark.parametrize("margin", [lambda x: x["a"], lambda x: x["a"] * np.nan])
def test_a_margin_that_never_fails_has_no_index(margin):
    assert first_order(margin, {"a": Variable(1, 0.3, "lognormal")}) is None


def test_mixed_distributions_against_pystra():
    pystra = pytest.importorskip("pystra")
    model = pystra.StochasticModel()
    for kind, name, mean, cov in [
        (pystra.Lognormal, "fc", 250, 0.1),
        (pystra.Lognormal, "fy", 3500, 0.04),
        (pystra.Normal, "As", 71.5, 0.02),
        (pystra.Normal, "Av", 1.4266, 0.02),
        (pystra.Normal, "d", 102, 0.02),
        (pystra.Normal, "b", 85, 0.005),
        (pystra.Normal, "s", 20, 0.03),
        (pystra.Gumbel, "F", 44000, 0.2),
    ]:
        model.addVariable(kind(name, mean, mean * cov))

    def margin(fc, fy, As, Av, d, b, s, F):
        return 0.504 * np.sqrt(fc) * b * d + 176 * As / 3 + fy * Av * d / s - F

    form = pystra.Form(stochastic_model=model, limit_state=pystra.LimitState(margin))
    form.run()
    row = paper_beam(
        concrete=PAPER["concrete"] | {"distribution": "lognormal"},
        steel=PAPER["steel"] | {"distribution": "lognormal"},
        load=scatter(0.2, "gumbel", mean="44 tf"),
        safety_ratio=None,
        load_deviations=None,
    )
    assert row.details["index"] == pytest.approx(form.getBeta(), abs=1e-3)
    cosines = list(row.details["direction_cosines"].values())
    assert cosines == pytest.approx(-np.ravel(form.getAlpha()), abs=2e-3)
    assert row.status == "fail"
    assert_can_be_repeated(row)


def test_a_negative_index_fails():
    row = paper_beam(safety_ratio=0.5)
    assert (row.status, row.utilization) == ("fail", math.inf)
    assert row.details["index"] < 0
    assert row.details["sampling"]["probability"] > 0.5
    assert_can_be_repeated(row)


def test_a_search_that_does_not_converge_never_passes():
    certain = {k: v | {"cov": 0} for k, v in PAPER.items() if isinstance(v, dict)}
    row = paper_beam(**certain | {"bar_area": PAPER["bar_area"]})  # no loss of bars can fail it
    assert (row.status, row.utilization, row.details["index"]) == ("missing_data", None, None)
    assert "did not converge" in row.notes[0]


def test_sampling_can_rule_out_a_pass():
    wide = {key: PAPER[key] | {"cov": cov} for key, cov in (("concrete", 0.2), ("spacing", 0.15))}
    details = paper_beam(**wide).details
    first, sampled = details["failure_probability"], details["sampling"]["probability"]
    assert sampled > 1.05 * first
    row = paper_beam(**wide, target_probability=1.001 * first)
    assert row.status == "missing_data"
    assert "sampling" in row.notes[0]


def lognormal_index(capacity, load, error):
    spreads = [math.log1p(cov**2) for cov in (error.cov, 0.2)]
    ratio = math.log(error.mean * capacity / load) - spreads[0] / 2 + spreads[1] / 2
    return ratio / math.sqrt(sum(spreads))


@pytest.mark.parametrize(("stress", "cyclic"), [("always", 1.2), ("never", 1.0)])
def test_a_members_index_by_hand(stress, cyclic):
    # The end span of the fixed beam: a deep beam 868 mm long, with 433.2 kN at its section.
    a, d, p_wb = 867.95, 700, 0.1985
    concrete = (1000 / d) ** 0.25 * (338 / d) ** (1 / 3) * 0.19 * math.sqrt(24) * 1000 * d
    phi = min(-0.17 + 0.3 * a / d + 0.33 / p_wb, 1)
    capacity = concrete * 5 / (1 + (a / d) ** 2) + phi * 397 * 345 / 200 * d / 1.15
    row = member_row(fixed_beam(), {"high_cyclic_stress": stress})
    expected = lognormal_index(capacity / cyclic, 433.2e3, Variable(1.158, 0.206))
    assert (row.status, row.clause) == ("pass", "6.4-8")
    assert row.details["index"] == pytest.approx(expected, abs=2e-3)
    assert_can_be_repeated(row)


@pytest.mark.parametrize(
    ("section", "method", "length", "equation"),
    [
        (WALL, "ordinary", 6, "6.4-4"),
        (WALL, "equivalent_span", 6, "6.4-9"),
        (NO_STIRRUPS, "equivalent_span", 1.4, "6.4-11"),
    ],
)
def test_each_formula_has_its_own_model_error(section, method, length, equation):
    forces = {"shear_force": 300.0, "bending_moment": lambda x: 300 * (x - length)}
    model = beam(length, faces=("400 mm", "free"), section=section, axial_force=-100.0, **forces)
    changes = {"concrete": scatter(0.1, bias=1.2), "depth": scatter(0.02, bias=1)}
    row = member_row(model, {"method": method}, **changes)
    assert row.clause == equation
    assert row.details["variables"]["model_error"]["mean"] == MODEL_ERRORS[equation].mean
    assert_can_be_repeated(row)
    plain = dict.fromkeys(("gamma_c", "gamma_bc", "gamma_bs"), 1.0)
    capacity = model.row("shear", method=method, **plain).capacity
    index = member_row(model, {"method": method}).details["index"]
    assert index == pytest.approx(lognormal_index(capacity, 300, MODEL_ERRORS[equation]), abs=1e-4)


def test_the_lateral_plane_has_its_own_stirrups():
    model = on_its_side(fixed_beam())
    model.case["sections"]["s"]["stirrups"] = {"area": "800 mm2", "spacing": "200 mm"}
    for name in ("shear_force", "bending_moment"):
        model.fields[name] *= 1e-4
    flat, turned = member_row(fixed_beam()).details, member_row(model).details
    assert (turned["plane"], turned["index"]) == ("lateral", pytest.approx(flat["index"]))


def test_web_crushing_has_no_default_model_error():
    heavy = WALL | {"stirrups": {"area": "4000 mm2", "spacing": "100 mm"}}
    assert member_row(fixed_beam(section=heavy)).status == "out_of_range"
    error = scatter(0.2, "lognormal", mean=1.0)
    index = member_row(fixed_beam(section=heavy), model_error=error).details["index"]
    crushing = 1.25 * math.sqrt(24) * 700 / 1.2
    assert index == pytest.approx(lognormal_index(crushing, 433.2, Variable(1, 0.2)), abs=2e-3)


def test_no_capacity_fails():
    model = fixed_beam(section=NO_STIRRUPS, axial_force=5000.0)
    assert member_row(model, {"method": "ordinary"}).status == "fail"


@pytest.mark.parametrize("steps", [0, slice(None)])
def test_an_incomplete_shear_row_cannot_give_a_pass(steps):
    model = fixed_beam(scales=(1.0, 0.5))
    model.fields["shear_force"][steps] = np.nan
    assert member_row(model).status == "missing_data"


def test_default_model_errors_are_those_of_the_validation_page():
    page = (ROOT / "docs/checks/validation.md").read_text(encoding="utf-8").splitlines()
    for equation, error in MODEL_ERRORS.items():
        assert any(f"| {equation} |" in x and f"| {error.mean} | {error.cov} |" in x for x in page)


def test_default_model_errors_are_those_of_the_laboratory_tests(shared):
    *beams, _walls = laboratory_shear.compare(shared / "experiments")
    for _, equation, ratios in beams:
        error = MODEL_ERRORS[equation]
        found = ratios.mean(), ratios.std(ddof=1) / ratios.mean()
        assert (error.mean, error.cov) == pytest.approx(found, abs=5e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"target_probability": None}, "target_index"),
        ({"target_probability": None, "target_index": -1}, "is outside"),
        ({"width": None}, "`width` is missing"),
        ({"depth": scatter(0.02, mean=102)}, "has no unit"),
        ({"depth": scatter(2, mean="1 m")}, "is outside"),
        ({"depth": scatter(0.02, bias=1)}, "needs `characteristic`"),
        ({"concrete": scatter(0.1, mean="250 MPa")}, "Check its unit"),
        ({"load": scatter(0.2, mean="1 kN")}, "only one"),
        ({"load_deviations": None}, "go together"),
        ({"member": "wall"}, "takes no `member`"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(postproc.InputError, match=message):
        paper_beam(**changes)


def test_an_unknown_member():
    with pytest.raises(postproc.InputError, match="Did you mean 'beam'"):
        member_row(fixed_beam(), member="bean")


def test_no_setting_takes_away_the_loss_from_high_cyclic_stress():
    always = {"high_cyclic_stress": "always"}
    usual, lowered = (member_row(fixed_beam(), always | x) for x in ({}, {"gamma_cyclic": 1.0}))
    assert lowered.details["index"] == pytest.approx(usual.details["index"])


@pytest.mark.parametrize(("name", "mean"), [("load", "10 kN"), ("depth", "2 m")])
def test_a_mean_cannot_replace_what_the_results_give(name, mean):
    with pytest.raises(postproc.InputError, match="Give `bias`"):
        member_row(fixed_beam(), **{name: scatter(0.1, mean=mean)})


def test_a_mean_in_the_wrong_unit_is_refused():
    case = postproc.read_case(SAMPLE)
    case["reliability"]["beam"]["depth"] |= {"characteristic": "102 mm"}
    with pytest.raises(postproc.InputError, match="too far apart"):
        postproc.check(case)
