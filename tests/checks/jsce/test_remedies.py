"""A remedy is applied to the case as a user would, and the row is checked again."""

import copy

import numpy as np
import pytest

import postproc
import slabs
from models import NO_STIRRUPS, SAMPLE, SIDES, WALL, beam, fixed_beam, in_space, random_frame, zoned
from postproc.plugin import Section
from shapes import CIRCLE, GIRDER, HOLLOW, SHAPES

NEVER = {"high_cyclic_stress": "never"}


def of_ratio(section, ratio, lateral=False):
    own = Section(**section).turned() if lateral else Section(**section)
    web = min(own.in_shear(face).width for face in ("top", "bottom"))
    return {"area": f"{ratio * web * 100} mm2", "spacing": "100 mm"}


def with_stirrups(section, remedy, as_bars=False, share=1.0):
    section = copy.deepcopy(section)
    for plane in remedy["planes"]:
        by_ratio = of_ratio(section, remedy["stirrup_ratio"] * share, plane == "lateral")
        keys = section.setdefault("sides", {}) if plane == "lateral" else section
        keys["stirrups"] = remedy["bars"][plane] if as_bars else by_ratio
    return section


def again(model, section, **settings):
    model = model.copy()
    model.case["sections"]["s"] = section
    return model.row("shear", **settings).utilization


def assert_lands(model, **settings):
    section, remedy = (
        model.case["sections"]["s"],
        model.row("shear", **settings).to_dict()["remedy"],
    )
    assert 0.97 <= again(model, with_stirrups(section, remedy), **settings) <= 1
    assert again(model, with_stirrups(section, remedy, share=0.97), **settings) > 1
    ordered = again(model, with_stirrups(section, remedy, as_bars=True), **settings)
    assert ordered <= 1
    assert ordered == pytest.approx(remedy["utilization"])
    return remedy


def sheared(shear, length=6.0, **options):
    """With M = 0 at mid-length."""
    forces = {"shear_force": shear, "bending_moment": lambda x: shear * (x - length / 2)}
    model = beam(length, **{"axial_force": 0.0} | forces | options)
    model.case["results"]["zero_fields"] = ["axial_force"]
    return model


def test_by_hand():
    # With the bottom bars: Vcd = 1.0933 x 0.7161 x 0.5286 x 700/1.3 = 222.8 kN, Vd = 630 kN, and
    # Vsd = p x 1000 x 345 x (700/1.15)/1.1 = 190,909 p kN. So p = 0.2133 %.
    row = sheared(600.0, section=NO_STIRRUPS).row("shear", method="ordinary", **NEVER)
    remedy = row.to_dict()["remedy"]
    assert remedy["stirrup_ratio"] == 0.00214
    assert remedy["response_recomputed"] is False


def test_a_row_that_passes_has_none():
    assert "remedy" not in fixed_beam().row("shear").to_dict()


@pytest.mark.parametrize("method", ["equivalent_span", "ordinary"])
@pytest.mark.parametrize("name", SHAPES)
def test_every_shape(name, method):
    section = {key: value for key, value in SHAPES[name].items() if key != "stirrups"}
    web = Section(**section).in_shear("top")
    shear = 1.6e-3 * web.width * web.effective_depth
    assert_lands(sheared(shear, 9.0, section=section, scales=(0.3, -1, 0.9)), method=method)


@pytest.mark.parametrize("method", ["equivalent_span", "ordinary"])
@pytest.mark.parametrize("seed", range(3))
def test_every_step_passes_over_the_stretches_alone(seed, method):
    model = random_frame(seed, steps=30)
    model.case["shear"] = {"method": method, "gamma_a": 1.6}
    rows = [row for row in model.check(checks=["shear"], block_steps=7).checks if row.remedy]
    assert rows
    for row in rows:
        remedy = row.to_dict()["remedy"]
        if remedy["stirrup_ratio"] is None:
            continue
        section = with_stirrups(model.case["sections"]["s"], remedy)
        zones = [(a / 1000, b / 1000, section) for a, b in remedy["stretches_mm"]]
        after = zoned(model, *zones, member=row.target).check(checks=["shear"])
        assert 0.97 <= after.row("shear", row.target).utilization <= 1


def test_the_step_that_needs_most_is_not_the_worst():
    # Tension takes the concrete's share from a small shear. The large one needs more stirrups.
    model = sheared(600.0, section=NO_STIRRUPS, scales=(0.1, 1.0))
    model.fields["axial_force"][0] = 3000.0
    assert model.row("shear", method="ordinary", **NEVER).step == 0
    assert assert_lands(model, method="ordinary", **NEVER)["stirrup_ratio"] == 0.00214


def test_only_the_ends_of_a_loaded_beam():
    model = fixed_beam(section=NO_STIRRUPS, elements=12)
    remedy = assert_lands(model, method="ordinary")
    (first, _), (_, last) = remedy["stretches_mm"]
    assert (first, last) == (500, 5500)


def test_a_very_short_span_loses_capacity_with_more_stirrups():
    light = {"area": "1000 mm2", "depth": "100 mm"}
    bare = NO_STIRRUPS | {"top": light, "bottom": light}
    at_peak = bare | {"stirrups": of_ratio(bare, 0.0029)}

    def short(shear, section):
        """100 mm between its faces, and in tension, which leaves the bar formula little."""
        faces = ("2950 mm", "2950 mm")
        forces = {"bending_moment": lambda x: shear * (x - 2.9), "axial_force": 1e5}
        return sheared(shear, section=section, faces=faces, **forces)

    peak = short(1000.0, at_peak).row("shear", **NEVER).capacity / 1.05
    assert again(short(peak, bare), bare | {"stirrups": of_ratio(bare, 0.006)}, **NEVER) > 1.01
    # Just above the deep beam's peak, only the bar formula can help.
    assert assert_lands(short(1.01 * peak, at_peak), **NEVER)["stirrup_ratio"] > 0.009
    # Just below it, the few stirrups of the peak are found, though more would fail again.
    assert assert_lands(short(0.995 * peak, bare), **NEVER)["stirrup_ratio"] < 0.003
    # That step passes now. It would not with what a second step needs for its bar formula.
    both = short(0.995 * peak, at_peak)
    both.fields["axial_force"][:] = 0.0
    more = 1.15 / both.row("shear", **NEVER).utilization
    both.fields = {n: np.concatenate([v, more * v]) for n, v in both.fields.items()}
    both.fields["axial_force"][0], both.times = 1e5, np.array([0.1, 0.2])
    assert both.check(checks=["shear"]).checks[0].step == 1
    assert assert_lands(both, **NEVER)["stirrup_ratio"] > 0.009


@pytest.mark.parametrize(
    ("share", "planes"), [(0.1, ["main"]), (1.0, ["main", "lateral"]), (4.0, ["lateral"])]
)
def test_two_axes(share, planes):
    model = sheared(900.0 if share < 2 else 300.0, section=WALL | {"sides": SIDES})
    lateral = {name: share * model.fields[name] for name in ("shear_force", "bending_moment")}
    assert assert_lands(in_space(model, **lateral))["planes"] == planes


@pytest.mark.parametrize("section", [CIRCLE, HOLLOW])
def test_a_round_pier_on_the_resultant(section):
    model = sheared(650.0 if section is CIRCLE else 500.0, section=section)
    lateral = {name: model.fields[name] for name in ("shear_force", "bending_moment")}
    assert assert_lands(in_space(model, **lateral))["bars"]["main"]["legs"] in (2, 4)


def test_each_zone_that_fails_has_its_own():
    thin = NO_STIRRUPS | {"thickness": "500 mm"}
    model = zoned(sheared(700.0, section=NO_STIRRUPS), (3.5, 6, thin))
    remedy = model.row("shear").to_dict()["remedy"]
    assert [zone["section"] for zone in remedy["zones"]] == ["s", "z0"]
    assert remedy["stirrup_ratio"] == remedy["zones"][1]["stirrup_ratio"]
    sections = model.case["sections"]
    sections |= {z["section"]: with_stirrups(sections[z["section"]], z) for z in remedy["zones"]}
    assert 0.97 <= model.row("shear").utilization <= 1


def test_leaning_stirrups_are_replaced_by_upright_ones():
    section = WALL | {"stirrups": WALL["stirrups"] | {"angle": "45 deg", "top_leans_to": "start"}}
    assert_lands(sheared(700.0, section=section, scales=(1.0, -0.8)))


def test_bars_in_inches_stay_in_inches():
    section = NO_STIRRUPS | {"top": {"bars": "#8@6in", "depth": "4 in"}}
    assert assert_lands(sheared(700.0, section=section))["bars"]["main"]["bars"].startswith("#")


def test_post_installed_bars():
    model = sheared(900.0)
    added = model.row("shear").to_dict()["remedy"]["post_installed"]
    keys = {"steel": added["steel"], "anchorage": added["anchorage"]}
    assert (
        0.97 <= again(model, WALL | {"post_installed": of_ratio(WALL, added["ratio"]) | keys}) <= 1
    )
    assert 0.9 <= again(model, WALL | {"post_installed": added["bars"]["main"] | keys}) <= 1


@pytest.mark.parametrize("share", [0.0, 0.5])
def test_a_web_that_crushes_needs_a_thickness(share):
    section = WALL | {"sides": SIDES}
    model = sheared(3000.0, section=section)
    if share:
        model = in_space(
            model, **{n: share * model.fields[n] for n in ("shear_force", "bending_moment")}
        )
    remedy = model.row("shear").to_dict()["remedy"]
    assert remedy["stirrup_ratio"] is None
    assert "stirrups cannot help" in remedy["text"]
    thicker = section | {"thickness": f"{remedy['thickness_mm']} mm"}
    planes = ["main", "lateral"][: 1 + bool(share)]
    needed = {"planes": planes, "stirrup_ratio": remedy["stirrup_ratio_when_thicker"]}
    assert 0.97 <= again(model, with_stirrups(thicker, needed)) <= 1


@pytest.mark.parametrize(("section", "key"), [(GIRDER, "web"), (CIRCLE, "diameter")])
def test_other_shapes_that_crush(section, key):
    model = sheared(1200.0 if key == "web" else 3500.0, section=section)
    size = np.ravel(model.row("shear").to_dict()["remedy"][f"{key}_mm"])[0]
    larger = section | {key: f"{size} mm"}
    assert 0.93 <= again(model, larger | {"stirrups": of_ratio(larger, 0.05)}) <= 1


def test_the_culvert_of_a_real_run():
    case = postproc.read_case(SAMPLE / "few_stirrups.toml")
    report = postproc.check(case, checks=["shear"])
    assert "Remedy for shear of right_wall: Stirrups of" in str(report)
    assert "the response is not recomputed" in str(report)
    remedy = report.row("shear", "right_wall").to_dict()["remedy"]
    case["sections"]["wall"] = with_stirrups(case["sections"]["wall"], remedy)
    after = postproc.check(case, checks=["shear"]).row("shear", "right_wall")
    assert 0.97 <= after.utilization <= 1


def test_the_panels_of_a_real_run():
    case = postproc.read_case(SAMPLE.parent / "intake_pit" / "case.toml")
    case["shear"] = case.get("shear", {}) | {"gamma_a": 3.0}
    report = postproc.check(case, checks=["shear"])
    row = max((r for r in report.checks if r.check == "shear"), key=lambda row: row.utilization)
    remedy, needed = row.to_dict()["remedy"], row.remedy.element_ratios
    assert np.array_equal(needed > 0, row.element_peaks > 1)
    assert np.nanmax(needed) == remedy["stirrup_ratio"]
    case["sections"] = {name: with_stirrups(s, remedy) for name, s in case["sections"].items()}
    after = postproc.check(case, checks=["shear"]).row("shear", row.target)
    assert 0.97 <= after.utilization <= 1


@pytest.mark.parametrize("stress", [2.4, 6.0])
def test_a_panel_in_its_plane(stress):
    points, cells = slabs.mesh(counts=(6, 3))
    case, arrays = slabs.slab(
        lambda x, y: {"membrane_force": (0, 0, 800 * stress + 0 * x)}, points, cells
    )
    remedy = slabs.rows(case, arrays, checks=["shear"])[1]["in_plane_shear"].to_dict()["remedy"]
    assert (remedy["stirrup_ratio"] is None) == (stress == 6.0)
    for section in case["sections"].values():
        area = (remedy["stirrup_ratio"] or 0.06) * Section(**section).area / 2
        section |= {f: {"area": f"{area} mm2", "depth": "80 mm"} for f in ("top", "bottom")}
        section |= {"thickness": f"{remedy['thickness_mm']} mm"} if stress == 6.0 else {}
    after = slabs.rows(case, arrays, checks=["shear"])[1]["in_plane_shear"].utilization
    # The bars of each direction also raise the concrete's share across the other.
    assert 0.93 <= after <= 1


def test_plane_elements_of_a_real_run_with_the_stretch_as_a_zone():
    """What is left at each end lies within the joint."""
    case = postproc.read_case(SAMPLE.parent / "plane_wall" / "case.toml")
    row = postproc.check(case, checks=["shear"], keep_history=False).checks[0]
    case["shear"] = {"gamma_i": 1.3 / row.utilization}
    row = postproc.check(case, checks=["shear"], keep_history=False).checks[0]
    remedy, member = row.to_dict()["remedy"], case["members"][row.target]
    case["sections"]["new"] = with_stirrups(case["sections"][member["section"]], remedy)
    member["zones"] = [
        {"from": f"{begins} mm", "to": f"{ends} mm", "section": "new"}
        for begins, ends in remedy["stretches_mm"]
    ]
    assert (
        0.97 <= postproc.check(case, keep_history=False).row("shear", row.target).utilization <= 1
    )
