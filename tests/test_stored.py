"""Files that releases wrote. Users have such files, so these are never written again.

test_public_surface.py has the tests of summary.json and utilization.h5.
"""

import csv
import json
import re
from contextlib import closing
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from command import command
from models import ROOT
from postproc.case.source import open_results
from postproc.results.labels import labelled_mesh
from test_public_surface import keys_of, stored_model

STORED = ROOT / "tests" / "stored"
FOLDER = STORED / "out_schema_1"
# A cantilever along x, of two elements of 2 m, fixed at x = 0. In kN and m, its tip takes a thrust
# of 500 in the stage "thrust", and then a downward 50 and 100 in the stage "push".
RECORD = STORED / "recorder_version_1.h5"
EA, EI = 25e6 * 0.8, 25e6 * 0.04


def test_the_recorders_file_gives_the_statics_of_its_cantilever():
    _, results = open_results({"path": str(RECORD), "length_unit": "m", "force_unit": "kN"})
    with closing(results):
        mesh = labelled_mesh(results, {})
        assert (list(mesh.element_ids), list(mesh.node_ids)) == ([11, 12], [1, 2, 3])
        assert list(results.times) == [1.0, 0.5, 1.0]
        assert [(one.name, len(one.steps)) for one in results.stages] == [
            ("thrust", 1),
            ("push", 2),
        ]
        assert results.gaps == results.warnings == results.fibres == []
        assert results.ended
        rows = {name: np.arange(3 if name == "displacement" else 2) for name in results.fields}
        fields = results.read(range(3), rows)

    load = np.array([0.0, 50.0, 100.0]).reshape(3, 1, 1)
    sections = np.array([[0.0, 1.0, 2.0], [2.0, 3.0, 4.0]])  # x of each element's three
    moment = -load * (4 - sections)
    x = np.array([[0.0], [2.0], [4.0]])
    along, across = -500 * x / EA, -load * x**2 * (3 * 4 - x) / (6 * EI)
    expected = {
        "axial_force": np.full((3, 2, 2), -500.0),
        "shear_force": load * np.ones((2, 2)),
        "bending_moment": moment[..., [0, -1]],
        "axial_strain": np.full((3, 2, 3), -500 / EA),
        "curvature": moment / EI,
        "displacement": np.concatenate(np.broadcast_arrays(along, across), axis=2),
    }
    for name, values in expected.items():
        assert fields[name] == pytest.approx(values, abs=1e-9 * abs(values).max()), name


def test_the_recorders_file_with_fibres_gives_its_model():
    """A fibre cantilever in 3D, 0.8 by 0.4 with one bar, twisted by 3; and a truss."""
    path = STORED / "recorder_version_1_fibres.h5"
    _, results = open_results({"path": str(path), "length_unit": "m", "force_unit": "kN"})
    with closing(results):
        torsion = results.read(range(1), {"torsion": np.arange(1)})["torsion"]
    (fibres,) = results.fibres
    assert torsion == pytest.approx(3)
    assert (list(fibres.cells), list(results.not_structural)) == ([0], [1])
    assert fibres.areas == pytest.approx([0.08] * 4 + [0.002])
    assert fibres.places[fibres.is_bar] == pytest.approx(np.array([[0.3, 0.1]]))
    assert list(fibres.strengths) == [30e3] * 4 + [345e3]
    assert results.ended
    assert results.true_zeros == results.fields.keys()


def test_the_recorders_file_of_version_2_gives_its_model():
    """A cantilever of 4 m on a hinge spring of 1e5, under 5 at its tip.

    Its first half is a tee 0.6 deep that hangs from its axis, and its second half is elastic.
    """
    path = STORED / "recorder_version_2.h5"
    _, results = open_results({"path": str(path), "length_unit": "m", "force_unit": "kN"})
    with closing(results):
        ids = results.mesh.element_ids
        root = np.flatnonzero(ids == 11)
        fields = results.read(range(1), {"bending_moment": root, "hinge_rotation": root})
    assert fields["bending_moment"][0, 0, [0, -1]] == pytest.approx([-20, -10])
    assert fields["hinge_rotation"][0, 0, 0] == pytest.approx(-20 / 1e5)
    (tee,), (elastic,) = results.fibres, results.elastic_sections
    assert (tee.tag, tee.about_origin, list(tee.uses[:, 1])) == (7, True, [0, 0.5, 1])
    assert tee.middle == pytest.approx([-0.3, 0])
    assert (list(ids[elastic.cells]), elastic.area, elastic.inertias) == ([12], 0.28, (0.008, 0))
    restraints = results.restraints
    assert np.argwhere(restraints.fixed).tolist() == [[0, 0], [0, 1], [0, 5]]
    assert (restraints.ties.tolist(), list(np.flatnonzero(restraints.tied))) == ([[0, 1]], [0, 1])
    assert results.ended
    assert results.gaps == results.doubts == []


def test_todays_inspect_has_every_key_of_schema_1():
    stored = json.loads((STORED / "inspect_schema_1.json").read_text(encoding="utf-8"))
    today = json.loads(command("inspect", RECORD, "--json").stdout)
    assert stored["schema"] == today["schema"] == 1
    assert keys_of(stored) - keys_of(today) == set()


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    stored_model().check(out=folder)
    return folder


def table_of(folder):
    with (folder / "checks.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_todays_csv_has_every_column_of_schema_1_in_its_place(today):
    stored, table = table_of(FOLDER)[0], table_of(today)[0]
    assert table[: len(stored)] == stored


def mark_of_csv(folder):
    headings, *rows = table_of(folder)
    (mark,) = {row[headings.index("schema")] for row in rows}
    return mark


def mark_of_page(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    return re.search(r'<meta name="postproc-format" content="(\d+)">', page)[1]


def mark_of_workbook(folder):
    book = openpyxl.load_workbook(folder / "checks.xlsx")
    return str(book.custom_doc_props["postproc_format"].value)


def mark_of_xdmf(folder):
    tree = ElementTree.parse(folder / "utilization.xdmf")
    return tree.find(".//Information[@Name='postproc_schema']").get("Value")


@pytest.mark.parametrize("mark", [mark_of_csv, mark_of_page, mark_of_workbook, mark_of_xdmf])
def test_todays_file_has_the_mark_of_the_stored_one(mark, today):
    assert mark(today) == mark(FOLDER) == "1"


def test_todays_xdmf_has_every_array_that_a_paraview_state_may_name(today):
    def arrays(folder):
        tree = ElementTree.parse(folder / "utilization.xdmf")
        return {(one.get("Name"), one.get("Center")) for one in tree.iter("Attribute")}

    assert ("utilization_shear", "Cell") in arrays(FOLDER)
    assert arrays(FOLDER) <= arrays(today)
