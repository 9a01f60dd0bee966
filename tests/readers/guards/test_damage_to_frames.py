"""Whatever happens to the record of a frame, a value that fails is never lost into a pass.

POSTPROC_DAMAGE_ROUNDS=50 tries every way of aimed damage, and fifty times as much at random.
"""

import itertools
import os
import random
import shutil

import h5py
import numpy as np
import pytest

import postproc
from readers.aimed_damage import WAYS, lose
from readers.damage import damage
from readers.exit_codes import BAD_INPUT, FAIL, INCOMPLETE, PASS, exit_code
from readers.frame_formats import FAILURES, FORMATS, TIMES, failures_of, portal, save

ROUNDS = int(os.environ.get("POSTPROC_DAMAGE_ROUNDS", "1"))
STEPS = (0, 4, len(TIMES) - 1)

every_format = pytest.mark.parametrize("name", FORMATS)


def copy_of(case, folder):
    shutil.rmtree(folder, ignore_errors=True)
    return shutil.copytree(case.parent, folder) / case.name


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """Gives the case of a whole record, having seen that just the intended value fails."""
    cases = {}

    def write(name, failing):
        if (name, failing) not in cases:
            step = _step_of(name, failing)
            case = save(name, tmp_path_factory.mktemp("frame"), portal(failing, step))
            report = postproc.check(case, keep_history=False, workers=1)
            failed = [(row.check, row.time) for row in report.checks if row.status != "pass"]
            assert failed == ([(failing, TIMES[step])] if failing else [])
            assert report.exit_code == (FAIL if failing else PASS)
            cases[name, failing] = case
        return cases[name, failing]

    return write


def _step_of(name, failing):
    """Each format fails once at the first step, once in the middle and once at the last."""
    return STEPS[(list(FORMATS).index(name) + [*FAILURES, None].index(failing)) % len(STEPS)]


@every_format
def test_damage_at_random_never_turns_the_verdict(tmp_path, written, name):
    codes = set()
    for seed, failing in zip(range(8 * ROUNDS), itertools.cycle([None, *failures_of(name)])):
        case, chance = (
            copy_of(written(name, failing), tmp_path / "a"),
            random.Random(f"{name}{seed}"),
        )
        file = chance.choice(sorted(set(case.parent.iterdir()) - {case}))
        note = damage(file, chance)
        codes.add(code := exit_code(case))
        assert code in (FAIL if failing else PASS, BAD_INPUT, INCOMPLETE), f"{file.name}: {note}"
    assert codes & {BAD_INPUT, INCOMPLETE}


@every_format
def test_damage_to_the_failing_value_never_passes(tmp_path, written, name):
    chance, codes = random.Random(name), set()
    for way in WAYS:
        for failing in chance.sample(own := sorted(failures_of(name)), min(ROUNDS, len(own))):
            case = copy_of(written(name, failing), tmp_path / "a")
            if lose(case.parent, FAILURES[failing][2], way):
                codes.add(code := exit_code(case))
                assert code != PASS, f"{failing}: {way}"
    assert codes & {BAD_INPUT, INCOMPLETE}


@pytest.mark.parametrize(("name", "failing"), [(n, f) for n in FORMATS for f in failures_of(n)])
def test_the_failing_value_is_not_a_number(tmp_path, name, failing):
    step = _step_of(name, failing)
    model, (field, row, _) = portal(failing, step), FAILURES[failing]
    model.fields[field][step, row, 0] = np.nan
    assert exit_code(save(name, tmp_path, model)) == INCOMPLETE


@every_format
@pytest.mark.parametrize("step", STEPS[1:])  # a lost first step leaves no trace
def test_the_failing_step_is_lost_from_every_file(tmp_path, name, step):
    model = portal(random.Random(f"{name}{step}").choice(sorted(failures_of(name))), step)
    model.times = np.delete(TIMES, step)
    model.fields = {field: np.delete(values, step, 0) for field, values in model.fields.items()}
    assert exit_code(save(name, tmp_path, model)) == INCOMPLETE


@pytest.mark.parametrize("name", ["xdmf", "pvd", "sequence", "live"])
def test_the_failing_field_is_lost_from_every_step(tmp_path, name):
    for failing, (field, _, _) in FAILURES.items():
        model = portal(failing)
        del model.fields[field]
        assert exit_code(save(name, tmp_path / failing, model)) in (BAD_INPUT, INCOMPLETE)


def test_a_recorder_file_lists_the_failing_node_twice(tmp_path):
    case, file = save("opensees xml", tmp_path, portal("drift", STEPS[-1])), tmp_path / "disp.xml"
    nodes = [line for line in file.read_text().splitlines() if "nodeTag" in line]
    file.write_text(file.read_text().replace(nodes[1], nodes[FAILURES["drift"][1]]))
    with pytest.raises(postproc.InputError, match=r"disp\.xml: it lists a node .* twice"):
        postproc.check(case)


def test_a_live_file_with_a_column_too_many(tmp_path):
    case = save("live", tmp_path, portal("drift"))
    lose(tmp_path, FAILURES["drift"][2], "repeat")
    with pytest.raises(postproc.InputError, match="'displacement' has 3 values at each node"):
        postproc.check(case)


@pytest.mark.parametrize(
    ("name", "file", "numbers", "row"),
    [
        ("live", "r.h5", "fields/displacement/rows", 1),
        ("mpco", "r.mpco", "MODEL_STAGE[1]/RESULTS/ON_NODES/DISPLACEMENT/ID", 4),
    ],
)
def test_the_failing_node_is_listed_twice(tmp_path, name, file, numbers, row):
    case = save(name, tmp_path, portal("drift"))
    with h5py.File(tmp_path / file, "a") as opened:
        # The node that loses its number is inside a member, so no check misses it.
        opened[numbers][row] = opened[numbers][FAILURES["drift"][1]]
    with pytest.raises(postproc.InputError, match=rf"{file}: .* is listed twice"):
        postproc.check(case)
