"""A check from another package, found through its entry point."""

import pytest

import postproc
from models import strained_beam
from postproc import registry

PLUGIN = """
import numpy as np
from postproc.plugin import Check, Outcome, Table, Task

class Settings(Table):
    most: float
    blank_step: int = -1

class Thrust(Task):
    def evaluate(self, block):
        thrust = np.nan_to_num(-self.member.diagram(block, "axial").values[..., 0])
        thrust[np.equal(block.steps, self.blank_step)] = np.nan
        return thrust / self.most

    def conclude(self, worst, record_is_sound):
        return Outcome(self.evaluate(worst).max() * self.most, self.most, "own", self.cells[0], {})

class ThrustCheck(Check):
    Settings = Settings

    def tasks(self):
        for name, member in self.structure.members.items():
            task = Thrust("thrust", name, "N", "own", member.cells, member.needs("axial"))
            task.member, task.most = member, self.settings.most
            task.blank_step = self.settings.blank_step
            return [task]
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    def install(entry):
        (tmp_path / "thrust_plugin.py").write_text(PLUGIN)
        record = tmp_path / "thrust_plugin-1.dist-info"
        record.mkdir()
        (record / "METADATA").write_text("Name: thrust_plugin\nVersion: 1\n")
        (record / "entry_points.txt").write_text(f"[postproc.checks]\n{entry}\n")
        monkeypatch.syspath_prepend(tmp_path)
        registry._installed.cache_clear()

    yield install
    registry._installed.cache_clear()


def test_its_table_turns_it_on_and_is_validated(install):
    install("thrust = thrust_plugin:ThrustCheck")
    model = strained_beam()
    assert "thrust" not in model.check().settings
    model.case["thrust"] = {"most": 400e3}
    assert model.check().row("thrust", "beam").utilization == pytest.approx(1.25)
    model.case["thrust"] = {"mots": 1}
    with pytest.raises(postproc.InputError, match="thrust: unknown key 'mots'"):
        model.check()


def test_it_cannot_pass_by_hiding_nan(install):
    install("thrust = thrust_plugin:ThrustCheck")
    assert strained_beam(scales=(1, float("nan"))).row("thrust", most=1e6).status == "missing_data"


def test_it_cannot_pass_by_leaving_a_step_blank(install):
    install("thrust = thrust_plugin:ThrustCheck")
    assert strained_beam().row("thrust", most=1e6).status == "pass"
    row = strained_beam().row("thrust", most=1e6, blank_step=1)
    assert (row.status, row.notes[0]) == ("missing_data", "No result could be computed at 1 step.")


def test_a_broken_plugin_matters_only_to_runs_that_need_it(install):
    install("thrust = absent_module:Check")
    assert strained_beam().check().verdict == "pass"
    with pytest.raises(postproc.InputError, match="does not load"):
        strained_beam().row("thrust")


def test_it_cannot_quietly_replace_one_of_ours(install):
    install("shear = thrust_plugin:ThrustCheck")
    with pytest.raises(postproc.InputError, match="Two installed checks are named 'shear'"):
        strained_beam().check()
