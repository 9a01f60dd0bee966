"""Real OpenSees runs against statics and hand calculation, through XML, text and the live file."""

import numpy as np
import pytest

from postproc import InputError

G = 3**-0.5
SQUARE = np.array([(-G, -G), (G, -G), (G, G), (-G, G)])
# Four fibres each way give 15/16 of a rectangle's second moment.
EA, EIZ, EIY = 1e6 * 0.08, 1e6 * 0.2 * 0.4**3 / 12 * 15 / 16, 1e6 * 0.4 * 0.2**3 / 12 * 15 / 16
# The middle of each fibre section from its node line: the area centroid, or else the origin.
MIDDLE = {"centroid": (-0.19 / 5, -0.09 / 5), "origin": (0.1, 0.05)}


def near(expected, tolerance=1e-4):
    expected = np.asarray(expected, float)
    return pytest.approx(expected, abs=tolerance * np.abs(expected).max() + 1e-12)


@pytest.fixture(params=["xml", "out", "h5"])
def route(request, runs, opened):
    """Opens a run's recorders, each given as name=(elements, response)."""

    def open_run(run, no_centroid=None, **recorders):
        folder, suffix = runs / run, request.param
        if suffix == "h5":
            return opened(folder / "live.h5")
        declared = [
            {"file": f"{name}.out", "elements": tags, "response": words}
            for name, (tags, words) in recorders.items()
            if suffix == "out"
        ]
        files = (folder / f"{name}.{suffix}" for name in recorders)
        return opened(folder / "model.json", *files, recorders=declared, no_centroid=no_centroid)

    return open_run


@pytest.mark.parametrize("forces", [{"local": ("1-7", "localForce")}, {"world": ("1-7", "force")}])
def test_a_space_cantilever_loaded_along_each_axis(route, forces):
    results = route("space_beams", **forces)
    for tag in range(1, 8):
        assert results.of("axial_force", tag) == near([[2, 2], [0, 0], [0, 0]])
        # A push towards +y stretches the -y face at the root, and the moment falls to the tip.
        assert results.of("bending_moment", tag) == near([[0, 0], [6, 0], [0, 0]])
        assert results.of("shear_force", tag) == near([[0, 0], [-2, -2], [0, 0]])
        assert results.of("lateral_bending_moment", tag) == near([[0, 0], [0, 0], [6, 0]])
        assert results.of("lateral_shear_force", tag) == near([[0, 0], [0, 0], [-2, -2]])
    assert results.mesh.local_axes == near([[2 / 3, 1 / 3, -2 / 3]] * 7)


def test_space_sections_at_their_points_and_about_their_middle(route):
    results = route("space_beams", no_centroid=[2], bent=("1-7", "section deformation"))
    assert list(results.mesh.element_ids[results.defined_on["curvature"]]) == [1, 2, 3, 4, 7]
    places = results.stations["curvature"][..., 0]
    assert places[0] == near([-1, -(5**-0.5), 5**-0.5, 1, 1, 1])
    assert places[2] == near([-G, G, G, G, G, G])
    assert places[3, [0, 1, 4, 5]] == near([-1, -1 + 3.2 / 9, 1 - 1.6 / 9, 1])
    for tag, (y, z) in {1: MIDDLE["centroid"], 2: MIDDLE["origin"], 4: MIDDLE["centroid"]}.items():
        moment, none = 3 * (1 - places[tag - 1]), np.zeros(6)
        # A pull on the node line stretches the middle by N/EA, and bends the section about it.
        assert results.of("axial_strain", tag) == near([none + 2 / EA, none, none])
        assert results.of("curvature", tag) == near([none + 2 * y / EIZ, moment / EIZ, none])
        assert results.of("lateral_curvature", tag) == near(
            [none + 2 * z / EIY, none, moment / EIY]
        )
    # This section puts a shear strain between its two curvatures.
    assert results.of("lateral_curvature", 3)[2] == near(3 * (1 - places[2]) / 200)
    assert np.isnan(results.of("curvature", 5)).all()


def test_an_unrecorded_end_section_is_missing(runs, opened):
    folder = runs / "space_beams"
    results = opened(folder / "model.json", folder / "first.xml", folder / "basic.xml")
    root, tip = results.of("curvature", 1)[1]
    assert root == near(6 / EIZ)
    assert np.isnan(tip)
    assert "no_centroid" in " ".join(results.warnings)
    # Six columns, as a plane beam's end forces have, but these are not section forces.
    assert results.fields["basic.xml"].width == 6
    assert "axial_force" not in results.fields


@pytest.mark.parametrize("forces", [{"local": ("1-4", "localForce")}, {"world": ("1-4", "force")}])
def test_inclined_plane_beams_and_a_bar(route, forces):
    results = route("plane_beams", no_centroid=[2], bent=("1-3", "section deformation"), **forces)
    for tag in (1, 2, 3):
        assert results.of("axial_force", tag)[0] == near([3, 3])
        assert results.of("shear_force", tag)[0] == near([-2, -2])
        assert results.of("bending_moment", tag)[0] == near([10, 0])
    assert results.of("axial_strain", 3)[0] == near([3 / EA] * 3, 1e-3)
    assert results.of("curvature", 3)[0] == near((np.array([10, 5, 0]) + 0.3) / EIZ)
    assert results.of("axial_force", 4)[0] == near([3.6 / 0.8] * 2)
    assert list(results.mesh.element_ids[results.defined_on["shear_force"]]) == [1, 2, 3, 5]
    assert list(results.mesh.element_ids[results.mesh.groups["uniaxialMaterial_1"]]) == [4]


def test_a_bars_own_response(route):
    results = route("plane_beams", bar=([4], "axialForce"))
    assert results.of("axial_force", 4) == near([[4.5] * 2, [9] * 2, [13.5] * 2])


def test_global_forces_of_a_p_delta_beam_are_refused(runs, opened):
    with pytest.raises(InputError, match=r"element 5 .* Record `localForce`"):
        opened(runs / "plane_beams/model.json", runs / "plane_beams/sway.xml")


def test_plane_elements(route):
    results = route(
        "planes",
        stress=([1, 4], "stresses"),
        strain=([1], "strains"),
        tri=([4], "material 1 strain"),
    )
    strain = np.array([[1 + y, 2, x + 3] for x, y in SQUARE])
    assert results.shear_strain == "engineering"
    assert results.of("strain", 1)[0] == near(1e-3 * strain.ravel())
    assert results.of("stress", 1)[0] == near((strain * [1, 1, 0.5]).ravel())
    assert results.of("strain", 4)[0] == near([0, 2e-3, 4e-3] * 4)
    assert results.stations["strain"][results.row("strain", 1), :, :2] == near(SQUARE)
    assert not results.stations["strain"][results.row("strain", 4)].any()
    # Element 3 may be left out of a recorder, but it is not exempt. The spring is.
    assert sorted(results.mesh.element_ids[results.defined_on["strain"]]) == [1, 2, 3, 4]


def test_ssp_elements_have_no_tags_in_xml(runs, opened):
    files = (runs / "planes/model.json", runs / "planes/ssp.xml")
    with pytest.raises(InputError, match="does not say which elements"):
        opened(*files)
    declared = opened(*files, recorders=[{"file": "ssp.xml", "elements": 2, "response": "strain"}])
    for results in (declared, opened(runs / "planes/live.h5")):
        assert results.of("strain", 2)[0, :3] == near([1e-3, 2e-3, 3e-3])
    assert np.isnan(declared.of("strain", 1)).all()
    assert opened(runs / "solids/live.h5").of("strain", 3)[0, :6] * 1e3 == near([1, 2, 3, 0, 4, 5])


def test_solid_elements(route):
    results = route("solids", stress=([1, 2, 4], "stresses"), strain=([1, 2, 4], "strains"))
    strain = np.array([[y + 1, z + 2, x + 3, x, y + 4, z + 5] for z in (-G, G) for x, y in SQUARE])
    assert results.of("strain", 1)[0] == near(1e-3 * strain.ravel())
    assert results.of("stress", 1)[0] == near((strain * [1, 1, 1, 0.5, 0.5, 0.5]).ravel())
    # B-bar changes only the volumetric part.
    assert results.of("strain", 2)[0].reshape(8, 6)[:, 3:] == near(1e-3 * strain[:, 3:])
    assert results.of("strain", 4)[0, :6] * 1e3 == near([0, 1, 2, -1, 3, 4])


def test_shells(route, request):
    results = route("shells", stress=([1, 2, 3, 4, 5], "stresses"), strain=("1-5", "strains"))

    def mean(name, tag):
        return results.of(name, tag)[0].reshape(4, -1).mean(axis=0)

    live = request.node.callspec.params["route"] == "h5"  # only it can find ASDShellQ4's axes
    for tag, up in ((1, 1), (2, 1), (3, 1), (5, 0), (4, 1))[: 4 + live]:
        assert results.mesh.local_axes[tag - 1] == near([1, 0, 0] if up else [0, 0, 1])
        assert mean("membrane_force", tag)[up] == near(4, 0.01)
        assert mean("membrane_strain", tag)[up] == near(4 / 2e6, 0.01)
        # Pushed towards +z, the wall is stretched on its -z face.
        assert mean("shell_moment", tag)[up] == near(1, 0.01)
        assert mean("shell_curvature", tag)[up] == near(12 / (1e7 * 0.2**3), 0.01)
    assert results.of("shell_moment", 2)[0, 1::3] == near(1 - SQUARE[:, 1])
    assert mean("shell_shear", 1) == near([0, -1])
    assert mean("shell_shear", 5) == near([-1, 0])
    assert np.isnan(mean("shell_shear", 2)).all()
    assert (
        mean("shell_shear", 4) == near([0, -1]) if live else np.isnan(mean("shell_moment", 4)).all()
    )


def test_a_skew_shells_axis_and_its_state_after_the_linear_algorithm(runs, opened):
    results = opened(runs / "skew_shell/live.h5")
    assert results.mesh.local_axes[0] == near([0.8, 0.6, 0])
    assert results.of("membrane_strain", 1)[0] == near([0.64e-3, 0.36e-3, -0.96e-3] * 4)
