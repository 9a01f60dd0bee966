"""Bending failure is verified by strain or by drift (6.2.3(1))."""

import numpy as np
import pytest

import postproc
from models import WALL, walls
from needs import need_opensees
from postproc_readers.opensees import Recorder


def portal(tmp_path, push):
    """Of elasticBeamColumn, which has no strains. It carries 300 kN on each wall."""
    need_opensees()
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    corners = [(0.0, 0.0), (0.0, 4.8), (6.0, 4.8), (6.0, 0.0)]
    ops.geomTransf("Linear", 1)
    for node, point in enumerate(corners, start=1):
        ops.node(node, *point)
    for element in (1, 2, 3):
        ops.element("elasticBeamColumn", element, element, element + 1, 0.8, 25e6, 0.8**3 / 12, 1)
    ops.fix(1, 1, 1, 1)
    ops.fix(4, 1, 1, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", 2, "-type", "-beamUniform", -100.0)
    ops.timeSeries("Path", 2, "-time", 0.0, 1.0, 9.0, "-values", 0.0, 0.0, 2.0)
    ops.pattern("Plain", 2, 2)
    ops.load(2, push, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    with Recorder(ops, tmp_path / "results.h5") as recorder:
        for _ in range(5):
            recorder.record(ops.analyze(1))
    sway = max(ops.nodeDisp(node, 1) for node in (2, 3))
    ops.wipe()
    members = {
        name: {"section": "s", "start": start, "end": end, "faces": ["400 mm", "400 mm"]}
        for name, start, end in zip(("left", "roof", "right"), corners, corners[1:], strict=False)
    }
    results = {"path": str(tmp_path / "results.h5"), "length_unit": "m", "force_unit": "kN"}
    case = {"schema": 2, "results": results, "sections": {"s": WALL}, "members": members}
    return case | {"storeys": {"box": {"walls": ["left", "right"]}}}, sway


def test_a_frame_with_no_strains_passes_on_its_drift(tmp_path):
    case, sway = portal(tmp_path, 200.0)
    report = postproc.check(case)
    assert (report.verdict, report.doubts) == ("pass", ())
    assert [row.check for row in report.checks] == ["drift", "shear", "shear", "shear"]
    drift = report.row("drift", "box")
    assert drift.demand == pytest.approx(1.2 * sway / 4.8, rel=1e-5)
    assert drift.details["drift_alone"] == ["left", "right", "roof"]
    assert "left, right, roof, so bending failure there rests on drift alone" in drift.notes[-1]
    case["members"]["roof"]["durability_limit_state"] = "no_cracking"
    assert postproc.check(case).row("drift", "box").capacity == pytest.approx(0.8 * drift.capacity)


@pytest.mark.parametrize("checks", [["strain"], ["strain", "drift"]])
def test_strain_that_is_asked_for_needs_strains(checks):
    with pytest.raises(postproc.InputError, match="strain check needs"):
        walls([[0.01, 0.01]]).check(checks=checks)


def sheared_walls():
    model = walls([[0.001, 0.001]])
    x = np.array([[[-2.4, 0], [0, 2.4]] * 2])
    model.fields |= {"shear_force": 100 + 0 * x, "bending_moment": 100 * x}
    return model


def test_a_member_away_from_any_storey_is_not_excused():
    model = sheared_walls()
    assert model.check().row("drift", "box").details["drift_alone"] == ["w0", "w1"]
    model.case["storeys"]["box"]["walls"] = ["w0"]
    with pytest.raises(postproc.InputError, match="strain check needs"):
        model.check()


def test_where_there_are_strains_both_are_checked():
    model = sheared_walls()
    model.fields["curvature"] = model.fields["bending_moment"] / 1e6
    model.fields["axial_strain"] = model.fields["axial_force"] / 2e7
    report = model.check()
    assert [row.check for row in report.checks[:3]] == ["strain", "strain", "drift"]
    assert not any("drift alone" in note for note in report.row("drift", "box").notes)
    assert "drift alone" in model.row("drift").notes[-1]
