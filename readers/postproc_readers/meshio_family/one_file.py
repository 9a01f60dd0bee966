"""Reads one file with meshio, refusing those of which meshio would silently drop a part.

meshio trusts every count in a file, so it runs in a process that can be stopped.
"""

from __future__ import annotations

import atexit
import io
from collections import Counter
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any

from postproc.plugin import Helpers, InputError, Stopped, at, joined, tr, watched
from postproc_readers.faults import file_error
from postproc_readers.guards.reading import reading
from postproc_readers.meshio_family.gmsh_numbers import misplaced_values
from postproc_readers.meshio_family.notes import notes_on
from postproc_readers.meshio_family.refusals import EXODUS, allowance, matches, refuse_unsafe
from postproc_readers.meshio_family.unfilled import blank_unfilled_avs

if TYPE_CHECKING:
    import meshio

_ONE_STEP_EACH = tr("Write one step to each file, or list whole analyses as results.runs.")
# Given a file that is cut off, these readers wait for ever for one more line.
_WAITING = {".dat": "tecplot", ".tec": "tecplot", ".off": "off", ".ply": "ply", ".mdpa": "mdpa"}
_SLOWNESS = 10  # of meshio's parsers, beside HDF5
_helpers = Helpers()
atexit.register(_helpers.close)


class Unreadable(InputError):
    """meshio rejects the file, as it does one that is cut off."""


def is_meshio_format(path: Path) -> bool:
    import meshio

    return path.name.lower().endswith(tuple(meshio.extension_to_filetypes))


def read_one_step(path: Path) -> meshio.Mesh:
    try:
        return _helpers.call(_read, path)
    except Stopped as error:
        raise InputError(error) from None


def _read(path: Path) -> meshio.Mesh:
    try:
        refuse_unsafe(path)
        size, memory = allowance(path)
    except InputError as error:
        raise Unreadable(at("", error)) from None
    # meshio reports by printing, and exits the process on a file that it rejects.
    printed = io.StringIO()
    try:
        limits = watched(path, extra_bytes=_SLOWNESS * size, most_memory=memory)
        with redirect_stdout(printed), redirect_stderr(printed), limits:
            mesh = _by_meshio(path)
    except ImportError as error:
        raise file_error(
            path, "this format needs a further package. Run: pip install {name}", name=error.name
        ) from None
    except MemoryError:
        raise file_error(
            path, "it claims more values than the memory holds. Check that it is whole."
        ) from None
    except (Exception, SystemExit) as error:
        said = printed.getvalue() if isinstance(error, SystemExit) else repr(error)
        worded = isinstance(error, EOFError | ValueError)
        reason = error if worded else " ".join(said.split())
        problem = tr("meshio cannot read it ({reason}). Check that it is whole.", reason=reason)
        raise Unreadable(at(path, joined([problem, _ONE_STEP_EACH]))) from None
    if loss := _loss(path, mesh, printed.getvalue()):
        raise InputError(at(path, loss))
    with reading(path, tr("results")):
        mesh.info = notes_on(path)
    return mesh


def _by_meshio(path: Path) -> meshio.Mesh:
    import meshio

    suffix = path.suffix.lower()
    if name := "ansys" if suffix == ".msh" else _WAITING.get(suffix):
        with io.BufferedReader(_Finite(path)) as file:
            if name == "ansys" and not matches(rb"\A\s*\(", path):
                return meshio.gmsh.main.read_buffer(file)
            return meshio.read(io.TextIOWrapper(file) if name in ("tecplot", "off") else file, name)
    if suffix in EXODUS:
        with chdir(path.parent):  # on Windows, netCDF4 cannot open a path with Japanese in it
            return meshio.read(path.name)
    mesh = meshio.read(path)
    if suffix == ".avs":
        blank_unfilled_avs(path, mesh)
    return mesh


class _Finite(io.FileIO):
    _reads_at_the_end = 0

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        self._reads_at_the_end = 0 if count else self._reads_at_the_end + 1
        if self._reads_at_the_end > 1000:
            raise EOFError(tr("it ends too soon"))
        return count


def _loss(path: Path, mesh: meshio.Mesh, printed: str) -> str | None:
    several_steps = joined(
        [tr("it holds several steps, of which meshio would read one."), _ONE_STEP_EACH]
    )
    suffix = path.suffix.lower()
    if "Skipping some time data" in printed:  # not a message
        return several_steps
    if suffix in (".med", ".rmed") and any("[1] - " in n for n in mesh.point_data | mesh.cell_data):
        return several_steps
    if suffix == ".msh":
        names = matches(rb'(\$(?:Node|Element)Data\s+\d+\s+"[^"\n]*")', path)
        if max(Counter(names).values(), default=0) > 1:
            return several_steps
        with reading(path, tr("a Gmsh file")):
            return misplaced_values(path, mesh)
    return None
