"""Each fault gets one message that names the file, the place and the remedy, and exit code 2."""

import shutil

import pytest

from command import command
from models import SAMPLE


@pytest.fixture
def case(tmp_path):
    for name in ("case.toml", "results.xdmf", "results.h5"):
        shutil.copy(SAMPLE / name, tmp_path)
    return tmp_path / "case.toml"


def message(case, *arguments):
    result = command("check", case, "--json", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    (line,) = result.stderr.splitlines()
    assert line.startswith("error: ")
    assert "could not finish" not in line
    return line


FAULTS = [
    ('"results.xdmf"', '"other.xdmf"', ["results.path", "other.xdmf does not exist"]),
    ('"results.xdmf"', '"case.toml"', ["no reader recognises", "xdmf"]),
    ('path = "results.xdmf"', "", ["results.path", "required"]),
    ("[results]", '[results]\nformat = "xdfm"', ["results.format", "Did you mean 'xdmf'"]),
    ("length_unit", "lenght_unit", ["results:", "'lenght_unit'", "Did you mean 'length_unit'"]),
    ('length_unit = "m"', "", ["results:", "`length_unit` is missing"]),
    ('force_unit = "kN"', "", ["results:", "`force_unit` is missing"]),
    ('"kN"', '"t"', ["results.force_unit", "not a unit of force"]),
    ('"kN"', '"kN"\nfields = { curvature = "kappa" }', ["fields.curvature", "axial_strain"]),
    ('"kN"', '"kN"\nfields = { moment = "M" }', ["results.fields", "'moment'", "bending_moment"]),
    ('"kN"', '"kN"\nfields = { element_id = "tag" }', ["fields.element_id", "'tag'"]),
    ("thickness", "thicknes", ["sections.slab:", "Did you mean 'thickness'"]),
    ("[storeys.", "[stories.", ["'stories'", "Did you mean 'storeys'"]),
    ("schema = 2", "schema = 3", ["schema", "Upgrade"]),
    ('"700 mm"', "700", ["sections.slab.thickness", "has no unit"]),
    ('"700 mm"', "700 mm", ["not valid TOML", "line 11"]),
    ('"700 mm"', '"-700 mm"', ["sections.slab.thickness", "more than zero"]),
    ('"700 mm"', '"0.7 mm"', ["sections.slab:", "past the middle"]),
    ('"700 mm"', '"700 m"', ["members.left_roof", "cannot fit", "length_unit"]),
    ('"30 MPa"', '"30 kPa"', ["sections.slab.concrete", "Check the number and its unit"]),
    ('"3378 mm2"', '"3378 cm2"', ["sections.slab:", "do not fit"]),
    ('spacing = "200 mm"', 'spacing = "0.2 mm"', ["sections.slab:", "stirrups"]),
    ('length_unit = "m"', 'length_unit = "mm"', ["members.left_wall", "cannot fit", "4.2 mm"]),
    ('length_unit = "m"', 'length_unit = "cm"', ["members.left_wall", "cannot fit"]),
    ('length_unit = "m"', 'length_unit = "km"', ["members.left_wall", "cannot fit"]),
    ('section = "wall"', 'section = "walls"', ["members.left_wall.section", "Did you mean 'wall'"]),
    ("end = [0.0, 4.2]", "end = [0.0, 4200]", ["members.left_wall.end", "off the mesh"]),
    ("end = [0.0, 4.2]", "end = [0.0, 4.0]", ["members.left_wall.end", "nearest", "[0, 3.85]"]),
    ("end = [0.0, 4.2]", "end = [0.0, 4.2, 1]", ["members.left_wall.end", "off the mesh"]),
    ("end = [0.0, 4.2]", "end = [4.2, 4.2]", ["members.left_wall", "no beam element lies"]),
    ("end = [0.0, 4.2]", "end = [0.0, 0.0]", ["members.left_wall", "same point"]),
    ("end = [0.0, 4.2]", 'end = [0.0, "4.2 m"]', ["members.left_wall.end, item 2", "plain number"]),
    ("end = [0.0, 4.2]", "end = [0.0, nan]", ["members.left_wall.end, item 2", "plain number"]),
    ("end = [0.0, 4.2]", "", ["members.left_wall", "`start` and `end`"]),
    ('faces = ["350 mm", "350 mm"]', "", ["members.left_wall", "`faces` is missing"]),
    ('["350 mm", "350 mm"]', '["350 mm"]', ["members.left_wall.faces", "too short"]),
    ('["350 mm", "350 mm"]', '["350 mm", "3.85 m"]', ["left_wall.faces", "no clear length"]),
    ('["left_wall",', '["left",', ["storeys.box.walls", "unknown member 'left'"]),
    ("[storeys.box]", "[shear]\ngamma_b = 1\n[storeys.box]", ["shear:", "gamma_bc"]),
    ("[storeys.box]", "[shear]\ngamma_a = 0\n[storeys.box]", ["shear.gamma_a", "safety factor"]),
    ("[storeys.box]", '[shear]\nmethod = "x"\n[storeys.box]', ["shear.method", "'ordinary'"]),
    ("[storeys.box]", "[strain]\nlimit = 1.0\n[storeys.box]", ["strain.limit", '"1.0 %"']),
    ("[storeys.box]", "[drift]\nlimit = 100\n[storeys.box]", ["drift.limit", '"flat"']),
    ("[storeys.box]", "[select]\nwindow = [1, 2]\n[storeys.box]", ["select.window", "no unit"]),
    ('"results.xdmf"', '"C:\\Users\\x.xdmf"', ["C:/Users/x.xdmf does not exist"]),
    ('"results.xdmf"', "C:\\out", ["not valid TOML", "single quotes"]),
    ("[storeys.box]", "[shear]\ngamma_a = 1,2\n[storeys.box]", ["not valid TOML", "with a point"]),
    ("width", 'Width = "2 m"\nwidth', ["sections.slab:", "`width` is given twice"]),
    ("{ area", '{ Bars = "D25@150", area', ["sections.slab.top:", "both `area` and `bars`"]),
    ("end = [0.0, 4.2]", f"end = [0.0, {10**400}]", ["members.left_wall.end", "plain number"]),
]


@pytest.mark.parametrize(("old", "new", "words"), FAULTS)
def test_a_fault_in_the_case_file(case, old, new, words):
    text = case.read_text()
    assert old in text
    case.write_text(text.replace(old, new, 1))
    line = message(case)
    assert [word for word in [str(case), *words] if word not in line] == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--checks", "sheer"], "Did you mean 'shear'"),
        (["--stages", "quake"], "Known stages: 1"),
        (["--from", "7"], "within the record, 0 to 6 s"),
        (["--from", "3", "--to", "2"], "no step lies in this window"),
        (["--to", "nan"], "select.window"),
    ],
)
def test_a_selection_of_nothing(case, arguments, words):
    assert words in message(case, *arguments)


def test_no_case_file(tmp_path):
    assert "absent.toml: cannot read the case file" in message(tmp_path / "absent.toml")


def test_the_results_given_as_the_case_file(case):
    assert "results.h5: this is not" in message(case.with_name("results.h5"))


def test_no_hdf5_file(case):
    case.with_name("results.h5").unlink()
    assert "results.h5 does not exist" in message(case)


@pytest.mark.parametrize("name", ["results.h5", "results.xdmf"])
def test_a_file_cut_short(case, name):
    path = case.with_name(name)
    path.write_bytes(path.read_bytes()[:100_000])
    line = message(case)
    assert name in line
    assert "cut off" in line


def test_a_missing_field_lists_those_that_are_there(case):
    xdmf = case.with_name("results.xdmf")
    xdmf.write_text(xdmf.read_text().replace('"curvature"', '"kappa"'))
    line = message(case)
    assert "results.xdmf: the strain check needs the field 'curvature'" in line
    assert "bending_moment, axial_strain, kappa" in line


def test_an_output_folder_that_is_a_file(case):
    assert "cannot write the report" in message(case, "--out", str(case))
