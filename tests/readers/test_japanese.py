"""What a reader refuses, warns of or misses reaches a Japanese user in Japanese."""

import re

import pytest

import postproc
from postproc.language import in_language
from postproc.plugin import tr
from postproc_readers.opensees.live_writer import LiveWriter
from readers.every_format import save, strains

ENGLISH = re.compile(r"[A-Za-z]{2,},? [a-z]{2,}")


def assert_japanese(message, words):
    assert words in (text := in_language(message, "ja"))
    assert not ENGLISH.search(text), text


def changed(name, folder, file, change):
    case = save(name, folder, strains(fails=False))
    (folder / file).write_bytes(change((folder / file).read_bytes()))
    return case


def replacing(old, new):
    return lambda data: data.replace(old, new, 1)


@pytest.mark.parametrize(
    ("name", "file", "change", "words"),
    [
        ("xdmf inline", "r.xdmf", replacing(b'"3 3"', b'"3 4"'), "の「strain」の配列形状"),
        ("pvd ascii", "s0.vtu", replacing(b"9\n9\n9\n", b"9\n3\n9\n"), "4 節点のセル"),
        ("pvd ascii", "s0.vtu", replacing(b"9\n9\n9\n", b"9\n"), "実際は 1 個"),
        ("exodus 3", "r.e", lambda data: data[:100], "最初のステップより前"),
        ("frd", "r.frd", lambda data: data * 2, "終了レコードの後"),
        ("opensees xml", "model.json", lambda data: data[:-50], "モデルが途中で切れて"),
        ("live", "r.h5", lambda data: data[:-50], "途中で切れて"),
        ("csv", "elements.csv", replacing(b"2,5,6,7,8", b"2,5,6,7,99"), "節点 99 が節点の表に"),
    ],
)
def test_a_damaged_file(tmp_path, name, file, change, words):
    with pytest.raises(postproc.InputError) as caught:
        postproc.check(changed(name, tmp_path, file, change), workers=1)
    assert_japanese(caught.value, words)


@pytest.mark.parametrize(
    ("name", "file", "words"),
    [
        ("frd", "r.frd", "終了レコードがありません"),
        ("exodus 3", "r.e", "途中で切れています"),
        ("pvd", "s3.vtu", "1 個を読み込めません（最初はステップ 4）"),
    ],
)
def test_a_gap(tmp_path, name, file, words):
    report = postproc.check(changed(name, tmp_path, file, lambda data: data[:-20]), workers=1)
    assert_japanese(report.incomplete[0], words)


def test_a_warning(tmp_path):
    report = postproc.check(save("frd", tmp_path, strains(fails=False)), workers=1)
    (warning,) = (text for text in report.warnings if "OUTPUT=2D" in text)
    assert_japanese(warning, "厚さ方向に平均")


def test_a_gap_that_a_recorder_stored(tmp_path, monkeypatch):
    def add_event(writer, kind, text=""):
        as_written(writer, "gap", tr("stage '{name}' has no step.", name="2"))
        as_written(writer, kind, text)

    as_written = LiveWriter.add_event
    monkeypatch.setattr(LiveWriter, "add_event", add_event)
    report = postproc.check(save("live", tmp_path, strains(fails=False)), workers=1)
    assert report.incomplete[0] == "r.h5: stage '2' has no step."
    assert_japanese(report.incomplete[0], "ステージ「2」にステップがありません")
