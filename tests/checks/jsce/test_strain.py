import numpy as np
import pytest

from models import WALL, beam, in_space


def hinge(**options):
    """The top face is at -0.008 at x = 0, and the strain falls straight to zero at x = 1."""
    return beam(
        axial_strain=lambda x: -0.004 * np.maximum(1 - x, 0),
        curvature=lambda x: 0.01 * np.maximum(1 - x, 0),
        **options,
    )


@pytest.mark.parametrize(("curvature", "face"), [(0.01, "top"), (-0.01, "bottom")])
def test_strain_is_taken_at_the_concrete_face(curvature, face):
    row = beam(axial_strain=-0.001, curvature=curvature).row("strain")
    assert (row.demand, row.capacity, row.utilization) == pytest.approx((0.006, 0.01, 0.6))
    assert (row.status, row.details["face"], row.clause) == ("pass", face, "6.3.1")


def test_the_mean_runs_over_one_thickness_and_covers_the_joint():
    row = hinge().row("strain")
    assert row.details["mean_strain"] == pytest.approx(0.008 * 0.6)
    assert row.details["raw_peak_strain"] == pytest.approx(0.008)
    assert (row.element, row.details["window_mm"]) == (1, [0, 800])


@pytest.mark.parametrize(
    ("length", "mean"), [("off", 0.008), ("0 mm", 0.008), ("0.5 m", 0.006), ("9 m", 0.004 / 6)]
)
def test_the_length_is_a_setting(length, mean):
    assert hinge().row("strain", averaging_length=length).demand == pytest.approx(1.2 * mean)


def test_the_worst_window_need_not_begin_at_a_node():
    # A peak of 0.01 with slopes of 0.01 and 0.0025 per m: the best window has 0.0084 at both ends.
    model = beam(
        elements=[0, 1, 2, 6],
        axial_strain=lambda x: -np.interp(x, [1, 2, 6], [0, 0.01, 0]),
        curvature=1e-15,
    )
    row = model.row("strain")
    assert row.details["window_mm"] == pytest.approx([1840, 2640])
    assert row.details["mean_strain"] == pytest.approx(0.0092)


def test_tension_counts_as_zero_and_does_not_offset_compression():
    # From -0.004 to +0.012 in 0.8 m: a triangle 0.2 m long.
    model = beam(
        length=0.8,
        elements=1,
        faces=("0 m", "0 m"),
        curvature=1e-15,
        axial_strain=lambda x: 0.02 * x - 0.004,
    )
    assert model.row("strain").details["mean_strain"] == pytest.approx(0.0005)


def test_all_in_tension_passes_at_zero():
    row = beam(axial_strain=0.02, curvature=0.001).row("strain")
    assert (row.status, row.utilization) == ("pass", 0)


@pytest.mark.parametrize(("strain", "status"), [(0.008333333, "pass"), (0.008333334, "fail")])
def test_the_limit_is_one_percent_after_gamma_a(strain, status):
    assert beam(axial_strain=-strain, curvature=1e-15).row("strain").status == status


def test_the_worst_step_governs():
    row = hinge(scales=(0.5, 2.0, -3.0, 2.0)).row("strain")
    assert row.history == pytest.approx([0.288, 1.152, 0, 1.152], abs=1e-9)
    assert (row.status, row.step, row.time) == ("fail", 1, 0.2)


def test_factors_and_limit_can_be_overridden():
    row = hinge().row("strain", gamma_i=1.1, gamma_a=1.5, gamma_b=1.25, limit="0.8 %")
    assert row.utilization == pytest.approx(1.1 * 1.5 * 0.0048 / (0.008 / 1.25))


def test_allowing_corrosion_lowers_the_limit():
    model = hinge()
    model.case["members"]["beam"]["durability_limit_state"] = "no_cracking"
    row = model.row("strain")
    assert row.capacity == pytest.approx(0.008)
    assert "6.2.3" in row.notes[0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"gamma_a": 1.0}, "below the 1.2 of Table 6.1-1"),
        ({"limit": "2 %"}, "above the 1 %"),
        ({"averaging_length": "2 m"}, "longer than beam is thick"),
    ],
)
def test_settings_more_lenient_than_the_manual_are_warned_of(settings, words):
    model = hinge()
    model.case["strain"] = settings
    unstrained, warning, scope = model.check(checks=["strain"]).warnings
    assert "shear failure is not verified" in scope
    assert "elements 2, 3, 4, 5, 6 hold only zeros" in unstrained
    assert words in warning


def test_under_biaxial_bending_the_mean_runs_over_the_shorter_side():
    model = hinge(section=WALL | {"width": "500 mm"})
    model = in_space(model, curvature=model.fields["curvature"] * 1e-12)
    assert model.row("strain").utilization == pytest.approx(1.2 * 0.006 / 0.01)
