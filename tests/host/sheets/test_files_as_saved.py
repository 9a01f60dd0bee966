"""A case file or a table in any ordinary form gives the clean file's result."""

import json
import shutil

import pytest

from command import command
from models import SAMPLE
from readers.every_format import FORMATS, save, strains

TABLES = SAMPLE.parent / "tables"
CASE = """\
# 側壁だけ
[results]
path = "results.xdmf"
format = "xdmf"
length_unit = "m"
force_unit = "kN"

[sections.wall]
thickness = "700 mm"
width = "1 m"
concrete = "29.41995 MPa"
steel = "345 MPa"
top = { area = "2581 mm2", depth = "90 mm" }
bottom = { area = "1910 mm2", depth = "90 mm" }

[members."左壁"]
section = "wall"
start = [0.0, 0.0]
end = [0.0, 4.2]
faces = ["350 mm", "auto"]

[shear]
method = "ordinary"

[select]
window = ["3.9 s", "4 s"]
"""


def run(case, *arguments):
    result = command("check", case, "--json", "--workers", "1", *arguments)
    assert result.exit_code in (0, 1), result.stderr
    rows = json.loads(result.stdout)["checks"]
    return [(row["check"], row["target"], f"{row['utilization']:.9g}") for row in rows]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    for place in (folder, folder / "out" / "new", folder / "解析 結果"):
        place.mkdir(parents=True, exist_ok=True)
        for name in ("results.xdmf", "results.h5"):
            shutil.copy(SAMPLE / name, place)
    return folder


def result_of(folder, text, encoding="utf-8", newline="\n"):
    (folder / "case.toml").write_text(text, encoding, newline=newline)
    return run(folder / "case.toml")


@pytest.fixture(scope="module")
def clean(folder):
    return result_of(folder, CASE)


@pytest.mark.parametrize(
    ("encoding", "newline"),
    [
        ("cp932", "\r\n"),
        ("utf-8-sig", "\r"),
        ("utf-16", "\r\n"),
        ("utf-16-le", "\r\n"),
        ("utf-16-be", "\n"),
    ],
)
def test_encodings_of_the_case_file(folder, clean, encoding, newline):
    assert result_of(folder, CASE, encoding, newline) == clean


@pytest.mark.parametrize(
    "changes",
    [
        {"[results]": "[Results]", "path": "PATH", "[shear]": "[SHEAR]", "window": "Window"},
        {"thickness": "Thickness", "area": "AREA", "method": "Method"},
        {'"xdmf"': '"XDMF"', "ordinary": "Ordinary", "auto": "ＡＵＴＯ"},
        {"kN": "KN", "MPa": "Mpa", " mm": " MM", '"m"': '"M"'},
        {"700 mm": "７００㎜", "1 m": "１　ｍ", "345 MPa": "345 N/mm²", "mm2": "㎟"},
        {" = ": "　＝　", "4.2]": "４．２］", ", ": "、", "#": "＃", "width": "ｗｉｄｔｈ"},
        {'"700 mm"': "“700 mm”", '"1 m"': "＂1 m＂", '"左壁"': "左壁"},
        {"700 mm": "7.0D+2 mm", "90 mm": "9.0+001 mm", "4.2": "0.42D1"},
        {"700 mm": "0,7 m", "3.9 s": "3,9 s"},
        {"29.41995 MPa": "300 kgf/cm2"},
        {"29.41995 MPa": "3000 tf/m2"},
        {"results.xdmf": r"out\new\results.xdmf"},
        {"results.xdmf": r"out\\new\\results.xdmf"},
        {"results.xdmf": r".\解析 結果\results.xdmf"},
        {"results.xdmf": "解析 結果￥results.xdmf"},
        {'"results.xdmf"': r"'out\new\results.xdmf'"},
    ],
    ids=lambda changes: next(iter(changes.values())),
)
def test_ways_of_typing_the_case_file(folder, clean, changes):
    text = CASE
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    assert result_of(folder, text) == clean


@pytest.mark.parametrize(
    ("encoding", "change"),
    [
        ("cp932", lambda text: "計算書\n\n" + text.replace("\n", "\n\n")),
        ("utf-16", lambda text: text.replace(",", "\t").upper()),
        ("utf-16-le", lambda text: text.replace(",", ";").replace(".", ",")),
        ("utf-8", lambda text: text.replace("e-0", "D-0").replace("壁,700,", "壁,７００㎜,")),
    ],
)
def test_tables_and_spreadsheets(tmp_path, encoding, change):
    folder = shutil.copytree(TABLES, tmp_path / "表")
    for path in folder.glob("*.csv"):
        path.write_text(change(path.read_text("utf-8-sig")), encoding, newline="\r\n")
    assert run(folder / "case.toml") == run(TABLES / "case.toml")


@pytest.mark.parametrize("name", FORMATS)
def test_awkward_paths_in_every_format(tmp_path, name):
    folder = tmp_path / "案件 (1) [a-z]" / "表 #2 [案] 100%"
    case = save(name, folder, strains(fails=True), prefix=f".\\{folder.name}\\")
    ((_, _, utilization),) = run(case)
    assert float(utilization) == pytest.approx(1.2 * 0.03 / 0.01, rel=1e-3)


def test_an_awkward_output_folder(tmp_path):
    out = tmp_path / "照査 [案] (1) #2 100%"
    run(save("xdmf", tmp_path, strains(fails=False)), "--out", str(out))
    assert json.loads((out / "summary.json").read_text("utf-8"))["verdict"] == "pass"
    assert (out / "report.html").stat().st_size
