"""What every reader must do, whatever its format."""

from dataclasses import dataclass, field

import numpy as np
import pytest

from postproc.case.source import open_results
from postproc.results.labels import labelled_mesh


@dataclass
class Known:
    """Files in a folder of their own, and what they are known to hold."""

    table: dict  # the keys of [results], less the units
    points: np.ndarray
    element_ids: list
    times: list
    fields: dict  # name -> (steps, rows, values), with at least 3 steps
    stage_lengths: list = field(default_factory=list)


class ReaderContract:
    """A format's test class extends this, and gives a `known` fixture that writes to tmp_path."""

    @pytest.fixture
    def results(self, known, tmp_path):
        def contents():
            return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

        before = contents()
        _, results = open_results({"length_unit": "m", **known.table})
        yield results
        results.close()
        assert contents() == before

    def test_mesh_and_the_solvers_numbers(self, known, results):
        mesh = labelled_mesh(results, {})
        dimensions = np.shape(known.points)[1]
        assert mesh.points[:, :dimensions] == pytest.approx(np.array(known.points))
        assert list(mesh.element_ids) == list(known.element_ids)

    def test_the_fingerprint_can_see_every_file(self, results, tmp_path):
        # With no files named, it reads every value instead.
        others = (".toml", ".pvd", ".pvtu", ".py")
        data = {p for p in tmp_path.rglob("*") if p.is_file() and p.suffix not in others}
        assert not results.files or data <= set(results.files)

    def test_times_stay_in_file_order(self, known, results):
        assert results.times == pytest.approx(known.times)
        lengths = [len(stage.steps) for stage in results.stages]
        assert lengths == (known.stage_lengths or [len(known.times)])
        assert results.gaps == []

    def test_any_block_of_steps_and_rows_in_any_order(self, known, results):
        count = len(known.times)
        for steps in (range(count - 1, count), range(1), range(1, count - 1), range(count)):
            for stride in (1, 2):
                rows = {
                    name: np.arange(v.shape[1])[::-stride][::-1] for name, v in known.fields.items()
                }
                block = results.read(steps, rows)
                for name, values in known.fields.items():
                    expected = values[steps][:, rows[name]]
                    assert block[name].shape == (*expected.shape[:2], results.fields[name].width)
                    found = block[name][..., : expected.shape[2]]
                    assert found == pytest.approx(expected, nan_ok=True)
