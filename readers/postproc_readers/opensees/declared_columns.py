"""Columns from a recorder's arguments, as the case file repeats them."""

import re
from collections.abc import Collection
from pathlib import Path

from postproc.plugin import tr
from postproc_readers.faults import file_error
from postproc_readers.opensees.columns import Column, Response, counted_columns, element_columns
from postproc_readers.opensees.model import Model
from postproc_readers.opensees.settings import Declared

_RESPONSES: dict[str, Response] = {
    r"localForces?": "localForce",
    r"forces?|globalForces?": "force",
    r"axialForce": "axialForce",
    r"section (\d+ )?deformations?": "deformation",
    r"(?:(?:material|integrPoint) (\d+) )?stress(?:es)?": "stresses",
    r"(?:(?:material|integrPoint) (\d+) )?strains?": "strains",
}


def declared_columns(path: Path, declared: Declared, width: int, model: Model) -> list[Column]:
    if declared.nodes:
        response: Response = "disp" if declared.response == "disp" else "other_on_nodes"
        nodes = _tags(path, declared.nodes, model.nodes, tr("node"))
        columns = [Column(response, node, dof - 1) for node in nodes for dof in declared.dofs]
    else:
        tags = _tags(path, declared.elements, model.elements, tr("element"))
        columns = _element_columns(path, " ".join(declared.response.split()), tags, width, model)
    if len(columns) != width:
        raise file_error(
            path,
            "its declaration makes a time and {count} values, but each row holds {width} numbers. "
            "Repeat the recorder's arguments exactly; it needs -time.",
            count=len(columns),
            width=width + 1,
        )
    return columns


def _element_columns(
    path: Path, words: str, tags: list[int], width: int, model: Model
) -> list[Column]:
    matches = ((re.fullmatch(pattern, words), name) for pattern, name in _RESPONSES.items())
    found, response = next((match for match in matches if match[0]), (None, None))
    if found is None or response is None:
        each = max(width // len(tags), 1)
        return [c for tag in tags for c in counted_columns("other_on_elements", tag, each)]
    point = int(found[1]) if found.lastindex else None
    columns = []
    for tag in tags:
        element = model.elements[tag]
        part = element_columns(model, element, response, point)
        if part is None and element.type == "ASDShellQ4" and response in ("stresses", "strains"):
            part = counted_columns("other_on_elements", tag, 8 if point else 32)
        if part is None:
            raise file_error(
                path,
                "the columns that {type} {tag} gives for '{words}' are not known. Record it as "
                "XML, or leave it out.",
                type=element.type,
                tag=tag,
                words=words,
            )
        columns += part
    return columns


def _tags(path: Path, given: tuple[range, ...], known: Collection[int], noun: str) -> list[int]:
    """In the order given. A range, like -eleRange, takes those that exist."""
    tags = []
    for span in given:
        fewer = span if len(span) < len(known) else known
        if not (present := sorted(tag for tag in fewer if tag in known and tag in span)):
            name = (
                tr("{first} to {last}", first=span[0], last=span[-1]) if len(span) > 1 else span[0]
            )
            raise file_error(
                path,
                "it is declared for {noun} {name}, which the model lacks. Correct the tag.",
                noun=noun,
                name=name,
            )
        tags += present
    return tags
