"""Under `--lang ja`, a message keeps its Japanese through every wrapping, up to the terminal."""

import json
import pickle
import re
import tomllib

import pytest
from rich.cells import cell_len

import postproc
from command import command
from models import strained_beam, walls
from postproc.errors import BadValue, CaseError, InputError
from postproc.language import in_language, tr

# Keys, units and paths stay English, but never make three words in a row.
ENGLISH = re.compile(r"\b[A-Za-z]+ [a-z]+ [a-z]+\b")


def japanese(*arguments, code=0):
    done = command(*arguments, "--lang", "ja")
    assert done.exit_code == code, done.output
    assert not ENGLISH.search(done.output)
    return done.output


@pytest.fixture
def case(tmp_path):
    japanese("example", tmp_path)
    return tmp_path / "case.toml"


def edit(case, old, new):
    text = case.read_text(encoding="utf-8")
    assert old in text
    case.write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('"700 mm"', "700 mm", "行目に文法の誤り"),
        ("[storeys.box]", "[results]\n[storeys.box]", "行目に名前の重複"),
        ('"700 mm"', '"700 kN"', "thickness：「kN」は長さの単位ではありません。"),
        ("thickness", "thicknes", "「thickness」の誤りではありませんか。"),
        ('"results.xdmf"', '"absent.xdmf"', "absent.xdmf がありません。"),
        ("[results]", "[results]\nuneven_steps = 1", "1 は true でも false でもありません。"),
        ("[results]", "[results]\nformat = 1", "1 は文字列ではありません。"),
        ("[results]", '[results]\nshear_strain = "x"', "'tensor' または 'engineering' を"),
        ("[results]", "[select]\nwindow = 1\n[results]", "1 はリストではありません。"),
        ("[results]", '[select]\nwindow = ["1 s"]\n[results]', "select.window の 2 番目："),
        ("[results]", '[select]\nstages = ["x"]\n[results]', "不明なステージ「x」です。"),
        ("depth =", "legs = 0, depth =", "不明なキー「legs」です。"),
        ("stirrups = {", "stirrups = { legs = 0,", "0 は範囲外です。> 0 を"),
        ("stirrups = {", "stirrups = { legs = 1.5,", "1.5 は整数ではありません。"),
    ],
)
def test_a_fault_in_the_case(case, old, new, expected):
    edit(case, old, new)
    output = japanese("check", case, code=2)
    assert output.startswith(f"エラー：{case}：")
    assert expected in output


def test_the_reason_of_the_system(tmp_path):
    output = japanese("check", tmp_path / "absent.toml", code=2)
    assert "（ファイルまたはフォルダーがありません）" in output


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("a,800,1000", "s.csv の 2 行目：sections.a：`concrete` がありません。"),
        ("a,800,1.2.3", "s.csv の 2 行目、列「width (mm)」：「1.2.3」は数値ではありません。"),
    ],
)
def test_a_fault_in_a_spreadsheet(tmp_path, row, expected):
    (tmp_path / "s.csv").write_text(f"name,thickness (mm),width (mm)\n{row}\n")
    (tmp_path / "case.toml").write_text('sections = "s.csv"\n')
    assert expected in japanese("check", tmp_path / "case.toml", code=2)


def test_an_unexpected_error(case, monkeypatch):
    monkeypatch.setattr("postproc.api.check", lambda *_, **__: 1 / "0")
    done = command("check", case, "--lang", "ja")
    assert done.stderr.startswith("エラー：処理を完了できませんでした（TypeError：")


def test_python_keeps_an_error_in_english(case):
    edit(case, '"700 mm"', '"700 kN"')
    with pytest.raises(InputError, match="'kN' is not a unit of length") as caught:
        postproc.check(case, lang="ja")
    assert "長さの単位ではありません" in in_language(caught.value, "ja")


@pytest.mark.parametrize("kind", [tr, InputError, BadValue, lambda text: CaseError("a.b", text)])
def test_a_pickle_keeps_both_languages(kind):
    sent = kind("the mesh is empty")
    received = pickle.loads(pickle.dumps(sent))
    assert (type(received), str(received)) == (type(sent), str(sent))
    assert in_language(received, "ja") == in_language(sent, "ja") != str(sent)


def test_a_broken_run_of_a_study_is_told_in_japanese_and_stored_in_english(case):
    edit(case, 'path = "results.xdmf"', 'runs = ["results.xdmf", "absent.xdmf"]')
    done = command("check", case, "--workers", "2", "--json", "--lang", "ja")
    assert "absent.xdmf does not exist" in json.loads(done.stdout)["runs"][1]["error"]
    output = japanese("check", case, "--workers", "2", code=done.exit_code)
    assert re.search(
        "疑義 run_failed：解析ケース absent：results.path：.*absent.xdmf がありません。", output
    )


def test_a_fault_that_every_run_has(case):
    edit(case, 'path = "results.xdmf"', 'runs = { a = "results.xdmf", b = "results.xdmf" }')
    output = japanese("check", case, "--workers", "2", "--stages", "x", code=2)
    assert "select.stages：不明なステージ「x」です。" in output


def test_a_warning(tmp_path):
    case = strained_beam(faces=("auto", "auto")).save(tmp_path)
    done = command("check", case, "--checks", "strain", "--lang", "ja")
    assert re.match(r"警告：\w+：始点に接続する部材がないため", done.stderr)


def test_init_words_its_comments_and_nothing_else(tmp_path):
    walls([[0.002, 0.002], [0.004, 0.004]]).save(tmp_path)
    results = next(tmp_path.glob("*.xdmf"))
    assert command("init", results, "-o", tmp_path / "en.toml").exit_code == 0
    assert "を作成しました（2 部材、" in japanese("init", results, "-o", tmp_path / "ja.toml")
    english, text = ((tmp_path / f"{name}.toml").read_text("utf-8") for name in ("en", "ja"))
    assert tomllib.loads(text) == tomllib.loads(english)
    assert "終点に接続する部材がないため" in text
    assert not ENGLISH.search(text)
    assert max(map(cell_len, text.splitlines())) <= 100
    assert "既に存在する" in japanese("init", results, "-o", tmp_path / "ja.toml", code=2)


def test_inspect_words_its_text_and_not_its_json(case):
    lines = japanese("inspect", case).splitlines()
    assert lines[0] == "形式        xdmf"
    assert any(re.search("displacement +節点ごとに [23] 成分", line) for line in lines)
    assert japanese("inspect", case, "--json") == command("inspect", case, "--json").output
