import codecs
import shutil

import pytest

import postproc
from models import ROOT, strained_beam


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\n").encode("cp932"),
    ],
)
def test_encodings_that_windows_saves(tmp_path, encode):
    model = strained_beam()
    model.case["members"] = {"頂版": model.case["members"]["beam"]}
    case = model.save(tmp_path)
    case.write_bytes(encode(case.read_text(encoding="utf-8")))
    assert postproc.check(case).row("shear", "頂版").details["a_mm"] == pytest.approx(868, abs=0.1)


def test_paths_are_relative_to_the_case_file(tmp_path, monkeypatch):
    model, folder = strained_beam(), tmp_path / "解析 1"
    folder.mkdir()
    model.save(folder)
    case = postproc.read_case(model.save_case(tmp_path, path="解析 1\\results.xdmf"))
    monkeypatch.chdir(ROOT)
    assert postproc.check(case).verdict == "pass"


def test_fields_can_be_renamed_and_negated():
    model = strained_beam()
    model.fields["Mz"] = -model.fields.pop("bending_moment")
    model.fields["Q"] = model.fields.pop("shear_force")
    model.case["results"]["fields"] = {"bending_moment": "-Mz", "shear_force": "Q"}
    row = model.row("shear", high_cyclic_stress="always")
    assert (row.status, row.capacity) == ("pass", pytest.approx(934.9, abs=0.1))


def test_the_case_is_not_changed():
    model = strained_beam()
    untouched = model.copy()
    model.check(checks=["shear"], window=(0.1, 0.2))
    assert model.case == untouched.case
    assert all((model.fields[name] == untouched.fields[name]).all() for name in model.fields)


def test_a_case_of_schema_1_with_every_key_still_opens(tmp_path):
    model = strained_beam()
    model.extras["element_ids"] = [11, 12, 13, 14, 15, 16]
    model.fields["group"] = model.fields["axial_force"][..., 0] * 0 + 7
    model.fields["displacement"] = model.points * model.times[:, None, None] / 1000 + 0.001
    model.save(tmp_path)
    case = shutil.copy(ROOT / "tests" / "stored" / "case_schema_1.toml", tmp_path)
    report = postproc.check(case)
    assert (report.verdict, len(report.checks)) == ("pass", 7)
    for member in ("by_line", "by_group", "by_numbers"):
        assert report.row("shear", member).capacity == pytest.approx(934.9, abs=0.1)
