"""Columns from the names in an XML header. Nothing is told from their number."""

import re
from pathlib import Path

import numpy as np

from postproc.plugin import tr
from postproc_readers.faults import file_error
from postproc_readers.opensees.columns import (
    COMPONENTS,
    Column,
    Response,
    counted_columns,
    element_columns,
)
from postproc_readers.opensees.elements import shape_of
from postproc_readers.opensees.model import Element, Model
from postproc_readers.opensees.xml_header import Owner

# By the first two names, less spaces and underscores. The classes differ in the later ones.
_FORCES: dict[tuple[str, str], Response] = {
    ("N1", "V1"): "localForce",
    ("N1", "Vy1"): "localForce",
    ("Px1", "Py1"): "force",
    ("Fxi", "Fyi"): "force",
    ("P11", "P12"): "force",
}
_TENSORS: tuple[Response, ...] = ("stresses", "strains")


def named_columns(path: Path, owners: list[Owner], width: int, model: Model) -> list[Column]:
    parts = [_columns(path, owner, model) for owner in owners]
    if sum(map(len, parts)) < width:
        # A Truss gives its localForce no names.
        for index, owner in enumerate(owners):
            element = model.elements.get(owner.tag or 0)
            if not owner.names and not owner.on_nodes and element and element.type == "Truss":
                others = {column.response for part in parts for column in part[:1]}
                if others <= {"localForce"}:
                    parts[index] = element_columns(model, element, "localForce") or []
    columns = [column for part in parts for column in part]
    if len(columns) != width:
        raise file_error(
            path,
            "its header names {count} columns, but its rows hold {width}. Declare its columns "
            "under [[results.recorders]], or record each class of element, and each process, in a "
            "file of its own.",
            count=len(columns),
            width=width,
        )
    return columns


def _columns(path: Path, owner: Owner, model: Model) -> list[Column]:
    if owner.tag is None:
        raise file_error(
            path,
            "it does not say which elements it is of. Declare its columns under "
            "[[results.recorders]].",
        )
    if not _is_in(model, owner, owner.tag):
        raise file_error(
            path,
            "{noun} {tag} is not in {source}, or is in another place there. Give the whole model "
            "of the same run.",
            noun=tr("node") if owner.on_nodes else tr("element"),
            tag=owner.tag,
            source=model.source,
        )
    if not owner.on_nodes:
        known = _element_columns(model, model.elements[owner.tag], owner)
        return known or counted_columns("other_on_elements", owner.tag, len(owner.names))
    if all(re.fullmatch(r"D\d{1,2}", name) for _, name in owner.names):
        return [Column("disp", owner.tag, int(name[1:]) - 1) for _, name in owner.names]
    return counted_columns("other_on_nodes", owner.tag, len(owner.names))


def _is_in(model: Model, owner: Owner, tag: int) -> bool:
    if owner.on_nodes:
        pairs = zip(owner.coordinates, model.nodes.get(tag, ()), strict=False)
        return tag in model.nodes and all(abs(a - b) <= 2e-5 * abs(b) + 1e-9 for a, b in pairs)
    return tag in model.elements and (model.elements[tag].nodes[: len(owner.nodes)] == owner.nodes)


def _element_columns(model: Model, element: Element, owner: Owner) -> list[Column] | None:
    family, _, points = shape_of(element)
    names = [name for _, name in owner.names]
    if family in ("beam", "truss") and not any(point for point, _ in owner.names):
        plain = [re.sub("[ _]", "", name) for name in [*names, "", ""]]
        response = "axialForce" if names == ["N"] else _FORCES.get((plain[0], plain[1]))
        columns = element_columns(model, element, response) if response else None
        return columns if columns and len(columns) == len(names) else None
    if family == "beam" and {"kappaZ", "Mz"} & set(names):
        # Asked for one section, this class gives a natural coordinate; all others give a length.
        natural = element.type == "ForceBeamColumn3d" and len(owner.etas) == 1
        length = float(np.linalg.norm(np.diff(model.corners(element), axis=0)))
        at = {n: (eta + 1) * length / 2 if natural else eta for n, eta in owner.etas.items()}
        kind: Response = "deformation" if "kappaZ" in names else "other_on_elements"
        return [Column(kind, element.tag, name, n, at.get(n)) for n, name in owner.names]
    for tensor in _TENSORS if points else ():
        if set(names) >= set(COMPONENTS[family, tensor]):
            return [Column(tensor, element.tag, name, n) for n, name in owner.names]
    return None
