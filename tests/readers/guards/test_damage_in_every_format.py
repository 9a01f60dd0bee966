"""Whatever happens to a file, the answer is the right one, an input error, or no verdict."""

import random
import shutil

import h5py
import meshio
import numpy as np
import pytest

import postproc
from postproc.results.clock import skipped_steps
from postproc_readers.meshio_family.one_file import read_one_step
from readers.damage import damage
from readers.every_format import FORMATS, POINTS, QUADS, SPATIAL, TIMES, WORST_STEP, save, strains
from readers.exit_codes import BAD_INPUT, FAIL, INCOMPLETE, PASS, exit_code

SEEDS = range(18)

every_format = pytest.mark.parametrize("name", FORMATS)


@every_format
@pytest.mark.parametrize("verdict", [PASS, FAIL])
def test_damage_never_turns_the_verdict(tmp_path, name, verdict):
    # Only `duration` can tell that some formats have lost their last steps.
    case = save(name, tmp_path / "whole", strains(verdict == FAIL), duration="2 s")
    assert exit_code(case) == verdict
    codes = set()
    for seed in SEEDS if verdict == FAIL else SEEDS[::3]:
        chance, folder = random.Random(seed), shutil.copytree(case.parent, tmp_path / str(seed))
        file = chance.choice(sorted(set(folder.iterdir()) - {folder / case.name}))
        note = damage(file, chance)
        codes.add(code := exit_code(folder / case.name))
        assert code in (verdict, BAD_INPUT, INCOMPLETE), f"{file}: {note}"
    assert codes - {verdict}


@every_format
def test_the_failing_step_is_lost_whole(tmp_path, name):
    record = np.delete(strains(fails=True), WORST_STEP, 0), np.delete(TIMES, WORST_STEP)
    assert exit_code(save(name, tmp_path / "even", *record)) == INCOMPLETE
    if not name.startswith("sequence"):  # where the files' numbers show it
        assert exit_code(save(name, tmp_path / "uneven", *record, uneven_steps=True)) == PASS


@pytest.mark.parametrize("name", [name for name in FORMATS if name != "xlsx"])
def test_the_failing_value_is_not_a_number(tmp_path, name):
    values = strains(fails=True)
    values[WORST_STEP, 1, 0] = np.nan
    assert exit_code(save(name, tmp_path, values)) == INCOMPLETE


@pytest.mark.parametrize(
    ("name", "file", "old", "new", "code"),
    [
        ("csv", "elements.csv", "2,5,6,7,8", "2,5,6,,", INCOMPLETE),
        ("opensees xml", "model.json", "      7,\n", "", BAD_INPUT),
        ("pvd ascii", "s0.vtu", "9\n9\n9\n", "9\n10000\n9\n", BAD_INPUT),
        ("pvd ascii", "s0.vtu", "9\n9\n9\n", "9\n3\n9\n", BAD_INPUT),
    ],
)
def test_the_failing_element_does_not_become_one_of_another_kind(
    tmp_path, name, file, old, new, code
):
    case = save(name, tmp_path, strains(fails=True))
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    assert exit_code(case) == code


def _shorten(file, name):
    file[name].resize(len(file[name]) - 1, axis=0)


def _lose_last_time(file, name):
    (result,) = file[name].values()
    del result["DATA/STEP_7"].attrs["TIME"]


@pytest.mark.parametrize(
    ("name", "file", "change", "place"),
    [
        ("vtkhdf", "r.vtkhdf", h5py.File.__delitem__, "VTKHDF/Steps"),
        ("live", "r.h5", _shorten, "times"),
        (
            "mpco",
            "r[1].mpco",
            _lose_last_time,
            "MODEL_STAGE[1]/RESULTS/ON_ELEMENTS/material.strain",
        ),
    ],
)
def test_values_that_have_lost_their_time_are_not_passed_over(tmp_path, name, file, change, place):
    case = save(name, tmp_path, np.roll(strains(fails=True), -1 - WORST_STEP, axis=0))
    with h5py.File(tmp_path / file, "a") as opened:
        change(opened, place)
    assert exit_code(case) in (BAD_INPUT, INCOMPLETE)


def test_an_xdmf_step_that_is_never_closed(tmp_path):
    case, path = save("xdmf", tmp_path, strains(fails=True)), tmp_path / "r.xdmf"
    path.write_text(path.read_text().replace("<Grid>", "<Grid><Grid>", 1))
    assert exit_code(case) == BAD_INPUT


@pytest.mark.parametrize("suffix", ["dat", "off", "ply", "mdpa", "msh", "node"])
def test_meshio_does_not_wait_for_the_rest_of_a_file(tmp_path, suffix):
    cells = ("tetra", QUADS) if suffix == "node" else ("triangle", QUADS[:, :3])
    meshio.Mesh(SPATIAL, [cells]).write(path := tmp_path / f"a.{suffix}")
    assert len(read_one_step(path).points) == len(SPATIAL)
    data = path.read_bytes()
    path.write_bytes(data[: data.index(b"End Nodes") + 32] if suffix == "mdpa" else data[:20])
    with pytest.raises(postproc.InputError, match=path.name):
        read_one_step(path)


def steps(*runs):
    return np.cumsum(np.concatenate([np.full(count, step) for count, step in runs]))


@pytest.mark.parametrize(
    ("times", "jump"),
    [
        (steps((50, 0.01)), None),
        (steps((10, 0.1), (50, 0.01)), None),  # gravity, and then the earthquake
        (steps((2, 0.5), (50, 0.01)), None),
        (steps((50, 0.01), (50, 0.02)), None),
        (steps((20, 0.02), (4, 0.01), (1, 0.02), (4, 0.01), (20, 0.02)), None),  # cut back
        (np.cumsum(1.5 ** np.arange(12)), None),
        (np.cumsum(np.random.default_rng(0).uniform(0.001, 0.01, 5000)), None),
        (steps((3000, 1 / 300)).round(3), None),
        (steps((60_000, 0.005)).astype(np.float32), None),
        ([0, 1, 2, 2, 3, 4], None),
        ([1, 7, 8], "1 to 7"),
        ([1, 3, 4, 5], "1 to 3"),
        ([1, 2, 3, 5], "3 to 5"),
        ([1, 2, 2, 4, 5], "2 to 4"),
        ([1, 60, 61, 62, 63], "1 to 60"),
        ([1, 2, 3, 4, 6, 8, 9, 10, 11], "4 to 6"),
        ([0.5, 1, 0.1, 0.2, 0.4, 0.5], "0.2 to 0.4"),
        (np.delete(steps((50, 0.01), (50, 0.02)), 69), "0.88 to 0.92"),
        (np.delete(steps((20, 0.01), (50, 0.02)), 9), "0.09 to 0.11"),
    ],
)
def test_only_an_even_clock_is_taken_to_skip(times, jump):
    results = postproc.ArrayResults(points=POINTS, cells={"quad": QUADS}, times=times)
    assert [f"from {jump} s" in gap for gap in skipped_steps(results)] == [True] * bool(jump)
