"""format = "npz": `points`, `lines`, `times` and beam fields, as numpy.savez writes them."""

from zipfile import BadZipFile

import numpy as np

from postproc import ArrayResults, InputError
from postproc.plugin import Reader, Source


class NpzSource(Source):
    first_node: int = 0  # the number that `lines` gives the first point


class NpzReader(Reader):
    Settings = NpzSource

    def recognises(self, paths):
        return paths[0].suffix.lower() == ".npz"

    def open(self, source):
        path, *others = source.path
        if others:
            raise InputError(f"{others[0]}: a record is one .npz file. Give only one.")
        try:
            with path.open("rb") as file:
                arrays = dict(np.load(file, allow_pickle=False))
            points, lines, times = (arrays.pop(name) for name in ("points", "lines", "times"))
        except (BadZipFile, EOFError, KeyError, OSError, ValueError) as error:
            raise InputError(f"{path} is not a whole record ({error}). Save it again.") from None
        cells = {"line": lines - source.first_node}
        results = ArrayResults(points=points, cells=cells, times=times, cell_fields=arrays)
        results.source = str(path)
        return results
