"""Reads one file with meshio, refusing those of which meshio would silently drop a part."""

from __future__ import annotations

import io
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

from postproc.plugin import InputError, at
from postproc_readers.guards.reading import reading
from postproc_readers.meshio_family.bounds import Overclaim, bounded
from postproc_readers.meshio_family.gmsh_numbers import misplaced_values
from postproc_readers.meshio_family.refusals import matches, most_values, refuse_unsafe

if TYPE_CHECKING:
    import meshio

_ONE_STEP_EACH = "Write one step to each file, or list whole analyses as results.runs."


class Unreadable(InputError):
    """meshio rejects the file, as it does one that is cut off."""


def is_meshio_format(path: Path) -> bool:
    import meshio

    return path.name.lower().endswith(tuple(meshio.extension_to_filetypes))


def read_one_step(path: Path) -> meshio.Mesh:
    import meshio

    try:
        refuse_unsafe(path)
        most = most_values(path)
    except InputError as error:
        raise Unreadable(str(error)) from None
    # meshio reports by printing, and exits the process on a file that it rejects.
    printed = io.StringIO()
    try:
        with bounded(most), redirect_stdout(printed), redirect_stderr(printed):
            mesh = meshio.read(path)
    except Overclaim as error:
        raise Unreadable(
            "{path}: {error}. Copy or write it again.", path=path, error=error
        ) from None
    except ImportError as error:
        raise InputError(
            "{path}: this format needs a further package. Run: pip install {error}",
            path=path,
            error=error.name,
        ) from None
    except (Exception, SystemExit) as error:
        reason = printed.getvalue() if isinstance(error, SystemExit) else repr(error)
        raise Unreadable(
            "{path}: meshio cannot read it ({split}). Check that it is whole. {one_step_each}",
            path=path,
            split=" ".join(reason.split()),
            one_step_each=_ONE_STEP_EACH,
        ) from None
    if loss := _loss(path, mesh, printed.getvalue()):
        raise InputError(at(path, loss))
    return mesh


def _loss(path: Path, mesh: meshio.Mesh, printed: str) -> str | None:
    several_steps = f"it holds several steps, of which meshio would read one. {_ONE_STEP_EACH}"
    suffix = path.suffix.lower()
    if "Skipping some time data" in printed:
        return several_steps
    if suffix in (".med", ".rmed") and any("[1] - " in n for n in mesh.point_data | mesh.cell_data):
        return several_steps
    if suffix == ".msh":
        names = matches(rb'(\$(?:Node|Element)Data\s+\d+\s+"[^"\n]*")', path)
        if max(Counter(names).values(), default=0) > 1:
            return several_steps
        with reading(path, "a Gmsh file"):
            return misplaced_values(path, mesh)
    if suffix == ".vtu":
        declared = sum(map(int, matches(rb"<Piece\s[^>]*NumberOfCells=[\"']\s*(\d+)", path)))
        found = sum(len(block) for block in mesh.cells)
        if found != declared:
            return (
                f"it declares {declared} cells, of which meshio reads {found}. "
                'Set format = "pvd" under [results], which reads it whole.'
            )
    return None
