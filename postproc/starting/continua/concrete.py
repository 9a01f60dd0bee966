"""Which plane or solid elements are the structure, and how a case names them."""

import numpy as np

from postproc.array_types import Ints
from postproc.case.catalog import Catalog
from postproc.errors import InputError, at, unknown
from postproc.language import joined, tr
from postproc.results.mesh import Mesh
from postproc.starting.opened import Opened
from postproc.starting.toml_writing import visible
from postproc.structure.structural import structural_cells

_MOST_LISTED = 30


def candidates(found: Opened) -> Ints:
    """The plane or solid cells that the file does not show to be soil."""
    mesh, catalog = found.mesh, Catalog(found.results, found.source)
    rows, _ = mesh.corners_of_dimension(max(mesh.dimension, 2))
    return np.asarray(rows[structural_cells(mesh, catalog, found.results)[rows]])


def named_concrete(found: Opened) -> Ints:
    mesh = found.mesh
    rows, _ = mesh.corners_of_dimension(max(mesh.dimension, 2))
    for name in found.concrete:
        if name not in mesh.groups:
            raise InputError(at("--concrete", unknown("group", name, mesh.groups)))
    cells = np.intersect1d(rows, np.concatenate([mesh.groups[name] for name in found.concrete]))
    if not len(cells):
        raise InputError(
            "--concrete: these groups have no plane or solid elements. Name others, or leave it "
            "out."
        )
    return cells


def dividing_groups(mesh: Mesh, cells: Ints) -> dict[str, Ints]:
    """The groups that have some of these cells and not all, with those."""
    parts = {name: np.intersect1d(own, cells) for name, own in mesh.groups.items()}
    return {name: own for name, own in parts.items() if 0 < len(own) < len(cells)}


def question(groups: dict[str, Ints]) -> str:
    sizes = [f"{visible(name)} ({len(own):,})" for name, own in groups.items()]
    return tr(
        "Which elements are concrete? The file does not tell. Its groups, with their numbers of "
        "elements, are: {groups}. To have the members found, run `init` again with --concrete "
        "GROUP for each group of concrete, and another name after -o.",
        groups=joined([*sizes[:_MOST_LISTED], *["…"] * (len(sizes) > _MOST_LISTED)], ", ", "、"),
    )


def naming(mesh: Mesh, cells: Ints) -> tuple[str, list[str] | list[int]]:
    """The key and the values that take these cells, and no others of their dimension."""
    rows, _ = mesh.corners_of_dimension(max(mesh.dimension, 2))
    others, left, names = np.setdiff1d(rows, cells), cells, []
    for name, own in sorted(mesh.groups.items(), key=lambda item: -len(item[1])):
        if np.isin(own, left).any() and np.isin(own, rows).all() and not np.isin(own, others).any():
            left = np.setdiff1d(left, own)
            names.append(name)
    return (
        ("elements", np.sort(mesh.element_ids[cells]).tolist()) if len(left) else ("group", names)
    )
