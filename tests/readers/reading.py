"""Opens a result file as a case would, and reads all of it."""

from contextlib import closing

import numpy as np

from postproc.case.source import open_results


def opened(path, **keys):
    paths = path if isinstance(path, list) else str(path)
    return open_results({"path": paths, "length_unit": "m", **keys})[1]


def _read(results, names):
    counts = {"point": len(results.mesh.points), "cell": results.mesh.cell_count}
    rows = {name: np.arange(counts[results.fields[name].location]) for name in names}
    return results.read(range(len(results.times)), rows)


def everything(results, name):
    """One field, as (steps, rows, values)."""
    return _read(results, [name])[name]


def read_whole(path, **keys):
    """The results, closed, and every field's values by name."""
    with closing(opened(path, **keys)) as results:
        return results, _read(results, results.fields)
