import numpy as np
import pytest

import postproc
from arithmetic import assert_can_be_repeated
from models import SAMPLE, WALL, fixed_beam, in_space, random_frame, uniform_beam
from postproc.plugin import Section
from postproc_checks.common.thinned_path import ThinnedPath
from postproc_checks.jsce.bending.formulas import interaction_curve, ultimate_moment

# With f'ck = 26, k1 f'cd = 17 MPa, and the block is 0.8095 × 17 × b × x at 0.416 x.
SINGLY = {**WALL, "concrete": "26 MPa", "top": {"area": "0 mm2", "depth": "100 mm"}}
EVEN = {**WALL, "concrete": "26 MPa", "top": WALL["bottom"]}
SQUARE = {**EVEN, "width": "800 mm", "sides": EVEN["top"]}


def uniform(compression, moment, section=EVEN, **options):
    return uniform_beam(compression, moment, section, **options)


def test_ultimate_moment_by_hand():
    # T = 2570 × 345 = 886.65 kN; x = T/13762 = 64.43 mm; M = T (700 - 26.80).
    # Under 1000 kN: x = 137.09 mm; M = 1886.65 (400 - 57.03) + 886.65 × 300.
    moments = ultimate_moment(Section(**SINGLY), np.array([0, 1e6]), gamma_c=1.3)
    assert moments / 1e6 == pytest.approx([596.89, 913.07], rel=1e-4)


def test_the_ends_of_the_curve():
    section = Section(**EVEN)
    compression, _ = interaction_curve(section, gamma_c=1.3)
    # 5140 × 345; and that with 17 × 800 000.
    assert compression[[0, -1]] / 1e3 == pytest.approx([-1773.3, 15373.3], rel=1e-5)
    assert np.isnan(ultimate_moment(section, np.array([-1774e3, 15374e3]), gamma_c=1.3)).all()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("f_ck", "k_1", "eps_cu"), [(24, 0.85, 0.0035), (65, 0.805, 0.003)])
def test_against_structuralcodes(f_ck, k_1, eps_cu):
    pytest.importorskip("structuralcodes")
    from structuralcodes import geometry, sections
    from structuralcodes.materials import basic
    from structuralcodes.materials import constitutive_laws as laws

    concrete = laws.ParabolaRectangle(k_1 * f_ck / 1.3, -0.002, -eps_cu)
    steel = basic.GenericMaterial(7850, laws.ElasticPlastic(200e3, 345, eps_su=1.0))
    shape = geometry.RectangularGeometry(1000, 800, basic.GenericMaterial(2400, concrete))
    for level, area in ((300, 3380), (-300, 2570)):
        shape = geometry.add_reinforcement(shape, (0, level), np.sqrt(4 * area / np.pi), steel)
    kind = getattr(sections, "BeamSection", None) or sections.GenericSection
    calculator = kind(shape).section_calculator
    section = Section(**{**WALL, "concrete": f"{f_ck} MPa"})
    for compression in (-1e6, 0, 2e6, 6e6, 10e6):
        for face, angle in (("bottom", 0), ("top", np.pi)):
            theirs = calculator.calculate_bending_strength(angle, -compression).m_y
            ours = ultimate_moment(section, compression, face, gamma_c=1.3)
            assert ours == pytest.approx(abs(theirs), rel=1e-3)


@pytest.mark.parametrize(
    ("compression", "gamma_b", "m_u"),
    [
        (0, 1.1, 596.89),
        (1000, 1.1, 913.07),  # it helps, so it is not raised
        # 1.155 × 50 of tension: C = 828.9 kN, x = 60.23 mm; M = C (400 - 25.05) + 266.0.
        (-50, 1.1, 576.79),
    ],
)
def test_factors_act_on_the_axial_force_only_where_that_is_worse(compression, gamma_b, m_u):
    row = uniform(compression, 400.0, SINGLY).row("bending")
    assert (row.status, row.details["gamma_b"]) == ("pass", gamma_b)
    assert (row.demand, row.capacity) == pytest.approx((420, m_u / gamma_b), rel=1e-4)
    assert_can_be_repeated(row)


def test_the_material_factor_of_the_steel():
    # T = 2570 × 300 = 771 kN; x = 56.02 mm; M = T (700 - 23.30).
    row = uniform(0, 400.0, SINGLY).row("bending", gamma_s=1.15)
    assert row.utilization == pytest.approx(420 / (521.73 / 1.1), rel=1e-4)


def test_axial_dominated_sections_take_the_larger_member_factor():
    # Balanced: x = 700 × 3.5/5.225 = 468.9 mm, N' = 6453 kN; over 1.155 that is 5587 kN.
    factors = [
        uniform(n, 500.0).row("bending").details["gamma_b"] for n in (5580, 5595, -760, -775)
    ]
    assert factors == [1.1, 1.3, 1.1, 1.3]  # half of 1773.3 kN over 1.155 is 767.7 kN
    # At x = 700: N' = 9633.3 + 886.65 kN, and M = 9633.3 × (400 - 291.2) + 266.0.
    row = uniform(10519.98 / 1.05 / 1.3, 900.0).row("bending")
    assert row.capacity == pytest.approx(1314.3 / 1.3, rel=2e-4)
    assert_can_be_repeated(row)


@pytest.mark.parametrize(("compression", "n_u"), [(12000, 15373.3), (-1400, 1773.3)])
def test_axial_force_beyond_the_curve_fails_with_no_moment(compression, n_u):
    row = uniform(compression, 0.0).row("bending")
    assert (row.status, row.unit) == ("fail", "kN")
    assert row.utilization == pytest.approx(1.05 * 1.3 * abs(compression) / n_u, rel=1e-4)
    assert_can_be_repeated(row)


def test_bars_on_one_face_cannot_carry_their_yield_force_at_mid_depth():
    assert uniform(-500, 0.0, SINGLY).row("bending").status == "fail"


def test_the_clear_length_is_checked_from_face_to_face():
    row = fixed_beam().row("bending")
    assert row.details["M_kNm"] == pytest.approx(-376)  # -600 + 240 - 16
    assert row.details["tension_face"] == "top"


def test_the_peak_between_nodes_is_found():
    forces = {
        "shear_force": lambda x: 600 - 200 * x,
        "bending_moment": lambda x: 600 * x - 100 * x**2,
    }
    row = fixed_beam(elements=[0, 1, 6], **forces).row("bending")
    assert (row.status, row.element) == ("fail", 2)
    assert (row.details["section_mm"], row.details["M_kNm"]) == pytest.approx((3000, 900))


def test_forces_of_different_steps_are_not_combined():
    model = uniform(1000, 500.0, SINGLY, scales=(1, 1))
    model.fields["axial_force"][1] = 0
    model.fields["bending_moment"][1] *= 0.5
    assert model.row("bending").history == pytest.approx([577.5 / 913.07, 288.75 / 596.89], 1e-4)


@pytest.mark.parametrize(("exponent", "expected"), [(1, 7), (2, 5)])
def test_two_planes_are_combined(exponent, expected):
    model = uniform(0, 300.0, SQUARE)
    alone = model.row("bending").utilization
    moment = model.fields["bending_moment"] * -4 / 3
    model = in_space(model, bending_moment=moment, shear_force=0 * moment)
    model.case["results"]["zero_fields"] += ["lateral_shear_force"]
    row = model.row("bending", biaxial_exponent=exponent)
    assert row.utilization == pytest.approx(alone * expected / 3)
    assert row.demand / row.capacity == pytest.approx(row.utilization)
    assert len(row.figures) == 2
    assert_can_be_repeated(row)


def test_two_moments_together_peak_where_neither_does():
    # 20 x (6 - x) + 30 x is 270 where the first peaks, and 281.25 at x = 3.75.
    model = uniform(0, lambda x: 20 * x * (6 - x), SQUARE, elements=1, faces=("0 m", "0 m"))
    model.fields["shear_force"] += [120, -120]
    model = in_space(model, bending_moment=[[[0.0, 180]]], shear_force=[[[30.0, 30]]])
    row, alike = model.row("bending", biaxial_exponent=1), uniform(0, 281.25, SQUARE).row("bending")
    assert row.details["section_mm"] == pytest.approx(3750)
    assert row.utilization == pytest.approx(alike.utilization)


def test_the_weaker_plane_sets_the_axial_capacity():
    model = uniform(-400, 0.0, SQUARE | {"sides": {"area": "500 mm2", "depth": "100 mm"}})
    none = model.fields["shear_force"]
    model = in_space(model, bending_moment=none, shear_force=none)
    model.case["results"]["zero_fields"] += ["lateral_bending_moment", "lateral_shear_force"]
    # The side bars alone: 1000 × 345.
    row = model.row("bending", biaxial_exponent=1)
    assert row.utilization == pytest.approx(1.05 * 1.3 * 400 / 345, rel=1e-4)


@pytest.mark.parametrize("field", ["axial_force", "shear_force", "bending_moment"])
def test_missing_forces_never_pass(field):
    model = fixed_beam(scales=(1, 1))
    model.fields[field][1, 2, 0] = np.nan
    assert model.row("bending").status == "missing_data"
    model.fields[field][:] = np.nan
    assert model.row("bending").status == "missing_data"


def test_shears_of_the_wrong_sign_never_pass():
    assert fixed_beam(shear_force=lambda x: 200 * x - 600).row("bending").status == "missing_data"


def test_it_runs_only_where_asked_for():
    model = random_frame(0)
    assert "bending" not in {row.check for row in model.check().checks}
    assert model.row("bending", members=["roof"]).target == "roof"
    with pytest.raises(postproc.InputError, match="Did you mean 'roof'"):
        model.row("bending", members=["rof"])


@pytest.mark.parametrize("seed", range(8))
def test_random_frames_can_be_repeated_by_hand(seed):
    model = random_frame(seed)
    model.case["bending"] = {}
    report = model.check(checks=["bending"])
    for name in model.case["members"]:
        assert_can_be_repeated(report.row("bending", name))


def test_the_figure_has_the_path_of_the_governing_section():
    scales = np.sin(np.arange(5000) / 7) * np.arange(5000) / 5000
    _, path, governing = (
        fixed_beam(scales=scales, faces=("0.4 m", "1 m")).row("bending").figures[0].series
    )
    assert len(path.x) < 700
    assert (path.y.min(), path.y.max()) == pytest.approx((500 * scales.min(), 500 * scales.max()))
    assert path.x == pytest.approx(path.y * -376 * 1.05 / 500)
    assert np.isclose(path.x, governing.x).any()


def test_a_path_keeps_its_extremes_whatever_the_block_size():
    points, kept = np.random.default_rng(0).normal(size=(20_000, 2)), []
    for blocks in (1, 37):
        path = ThinnedPath(2)
        for block in np.array_split(points, blocks):
            path.extend(block)
        kept.append(path.points())
    assert np.array_equal(*kept)
    assert len(kept[0]) <= 4 * 128
    assert np.array_equal(np.ptp(kept[0], axis=0), np.ptp(points, axis=0))


def test_the_sample_culvert():
    report = postproc.check(SAMPLE / "case.toml", checks=["bending"])
    assert report.checks
    for row in report.checks:
        assert_can_be_repeated(row)
