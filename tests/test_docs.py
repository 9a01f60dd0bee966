"""Runs the manual's examples, page by page, and follows its links.

A page runs from top to bottom in a folder that holds only a copy of sample_results.

- A block after "Save this as `NAME`:" is written to that file.
- A block after a link to a file, and a colon, must be that file.
- A `postproc` command must exit with 0, unless its comment says "exits with N".
- A `text` block straight after commands, or in the README, must be in what they printed.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from typing import NamedTuple

import pytest
from jsonschema import Draft7Validator
from typer.main import get_command
from typer.testing import CliRunner

from models import ROOT, WALL
from needs import need_opengl, need_opensees
from postproc import registry
from postproc.case.schema import Case
from postproc.case.table import validated
from postproc.cli import app
from postproc.starting.case_schema import case_schema
from postproc_viz.view import movie

PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")])
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
# What a page's Python takes from the reader's own script.
PRELUDES = {
    "opensees.md": """
import openseespy.opensees as ops
ops.model("basic", "-ndm", 2, "-ndf", 3)
ops.node(1, 0.0, 0.0); ops.node(2, 0.0, 2.0); ops.fix(1, 1, 1, 1); ops.mass(2, 1.0, 1.0, 1.0)
ops.geomTransf("Linear", 1); ops.element("elasticBeamColumn", 1, 1, 2, 1.0, 1e6, 0.1, 1)
ops.analysis("Transient")
steps, dt = 3, 0.01
"""
}


class Block(NamedTuple):
    language: str
    text: str
    lead: str  # the prose since the block before

    @property
    def saved_as(self):
        return (match := re.search(r"Save this as\s`(.+)`:$", self.lead)) and match[1]

    @property
    def copy_of(self):
        return (match := re.search(r"^\[`.+`\]\((.+)\):\Z", self.lead, re.MULTILINE)) and match[1]


def blocks_of(page):
    parts = FENCE.split(page.read_text(encoding="utf-8"))
    return [Block(*parts[i : i + 2], parts[i - 1].strip()) for i in range(1, len(parts), 3)]


def prose_of(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def run_python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def run_command(line, folder):
    """What it printed. One that needs a screen or a cluster only has its flags looked up."""
    words = shlex.split(line.removeprefix("$ ").replace("\\", "/"), comments=True)
    if len(words) == 2 and words[0] == "python" and (folder / words[1]).is_file():
        run_python(words[1])
    if not words or words[0].split("/")[-1] != "postproc":
        return ""
    arguments, target = (words[1:-2], words[-1]) if ">" in words else (words[1:], None)
    draws = {"--picture", "--movie"} & set(arguments)
    if "--scheduler" in arguments or (arguments[0] == "view" and not draws):
        known = {flag for p in get_command(app).commands[arguments[0]].params for flag in p.opts}
        assert {word for word in arguments if word.startswith("--")} <= known
        return ""
    if draws:
        need_opengl()
    done = CliRunner().invoke(app, arguments)
    expected = re.search(r"#.*exits with (\d)", line, re.IGNORECASE)
    assert done.exit_code == (int(expected[1]) if expected else 0), f"{line}\n{done.output}"
    if draws:
        assert (folder / arguments[arguments.index(draws.pop()) + 1]).stat().st_size
    if target:
        assert json.loads(done.stdout)
    return done.stdout


@each_page
def test_its_commands_and_python_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_results", tmp_path / "sample_results")
    (tmp_path / "docs" / "images").mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(movie, "_EVEN_FRAMES", 3)  # each frame is slow without a graphics card
    names, printed = {}, ""
    for block in blocks_of(page):
        prelude = PRELUDES.get(page.name, "") if block.language == "python" else ""
        if "import openseespy" in prelude + block.text:
            need_opensees()
        if block.copy_of:
            assert block.text == (page.parent / block.copy_of).read_text(encoding="utf-8")
        elif block.saved_as:
            (tmp_path / block.saved_as).write_text(block.text, encoding="utf-8")
        elif prelude:
            run_python("-c", prelude + block.text)
        elif block.language == "python":
            exec(compile(block.text, page.name, "exec"), names)
        elif block.language in ("", "sh", "bat", "console"):
            printed = "".join(run_command(line, tmp_path) for line in block.text.splitlines())
        elif block.language == "text" and (not block.lead or page.name == "README.md"):
            shown = {line.rstrip() for line in block.text.splitlines()} - {"..."}
            assert shown <= {line.rstrip() for line in printed.splitlines()}, printed


@pytest.fixture(scope="module")
def validator():
    return Draft7Validator(case_schema())


def completed(text, known_tables):
    """A fragment of a case, with the keys that it leaves to the reader."""
    case = tomllib.loads(text)
    if not text.startswith("[") and not case.keys() & known_tables:
        return {"sections": {"any": {**WALL, **case}}}
    if "results" in case:
        case["results"].setdefault("length_unit", "m")
    for name, section in case["sections"].items() if "# ..." in text else ():
        if name != "file":
            case["sections"][name] = {**WALL, **section}
    return case


@each_page
def test_its_toml_is_valid(page, validator):
    for block in blocks_of(page):
        if block.language != "toml" or block.copy_of:
            continue
        case = completed(block.text, validator.schema["properties"].keys())
        validator.validate(case)
        for key in case.keys() & Case.model_fields.keys():
            if isinstance(case[key], list):
                validated(Case, {key: case[key]})
            elif isinstance(case[key], dict):
                validated(Case, {key: {k: v for k, v in case[key].items() if k != "file"}})
        for key in case.keys() & registry.names("checks"):
            check = registry.load("checks", key)
            for table in case[key].values() if check.named_tables else [case[key]]:
                validated(check.Settings, table, key)


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)$", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def links_of(page):
    links = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page)))
    return [link.partition("#")[::2] for link in links if "://" not in link]


@each_page
def test_its_links_lead_somewhere(page):
    for path, anchor in links_of(page):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "index.md"
    linked = {index.parent / path for path, _ in links_of(index)}
    assert set(PAGES) - linked == {index, *ROOT.glob("README*.md")}


def test_the_manual_names_every_check_format_file_sample_and_flag():
    flags = {
        name: [p.opts[-1] for p in own.params] for name, own in get_command(app).commands.items()
    }
    wanted = {
        "reference/case-file": [f"`[{name}" for name in registry.names("checks")],
        "formats/result-files": [f"`{name}`" for name in registry.names("readers")],
        "reference/output": [*registry.names("outputs"), *flags["check"][1:]],
        "guides/viewing": flags["view"][1:],
        "guides/getting-started": [
            *(f"`{case.parent.name}`" for case in ROOT.glob("sample_results/*/case.toml")),
            *(flag for name in ("example", "inspect", "init") for flag in flags[name][1:]),
        ],
    }
    for page, words in wanted.items():
        prose = prose_of(ROOT / "docs" / f"{page}.md")
        assert [word for word in words if word not in prose] == [], page


@each_page
def test_it_does_not_send_the_reader_to_pypi(page):
    assert not re.search(r"pip install .?rc-postproc", page.read_text(encoding="utf-8"))
