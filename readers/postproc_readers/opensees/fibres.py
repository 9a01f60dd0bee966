"""The beams' fibre sections, with their bars told from their concrete."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from postproc.plugin import Fibres, Mesh
from postproc_readers.opensees import sections
from postproc_readers.opensees.elements import shape_of
from postproc_readers.opensees.model import Entry, Model

_STEEL = re.compile("steel|restrepo|reinforc|rebar|strand", re.IGNORECASE)
_CONCRETE = re.compile("concr", re.IGNORECASE)
_CHANGE_STRENGTH = re.compile("parallel|series|multiplier|damper", re.IGNORECASE)
_STRENGTHS, _MODULI = ("fc", "fpc", "fpcc", "fy", "fyp"), ("E", "Ec", "E0", "Epos", "E1p")
# A modulus over that of the section's main material: at least this in bars, at most that in concrete.
_OF_BARS, _OF_CONCRETE = 3.0, 2.0
_DEEPEST_WRAPPING = 8


class _Material(NamedTuple):
    is_bar: bool | None = None
    strength: float = np.nan
    modulus: float = np.nan


def fibre_sections(model: Model, mesh: Mesh) -> list[Fibres]:
    users: dict[str, set[int]] = {}
    for row, tag in enumerate(mesh.element_ids.tolist()):
        if shape_of(element := model.elements[tag]).family == "beam":
            for section in element.sections:
                users.setdefault(sections.base_tag(model, section), set()).add(row)
    found = (_section(model, model.sections.get(tag, {}), rows) for tag, rows in users.items())
    return [fibres for fibres in found if fibres]


def _section(model: Model, entry: Entry, rows: set[int]) -> Fibres | None:
    try:
        table = np.array([[*one["coord"], one["area"]] for one in entry["fibers"]], np.float64)
        tags, which = np.unique(
            [str(one["material"]) for one in entry["fibers"]], return_inverse=True
        )
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    if table.shape[1:] != (3,) or not np.isfinite(table).all() or sections.is_stray_memory(table):
        return None
    uniaxial = {} if str(entry.get("type")).startswith("ND") else model.materials
    materials = [_material(uniaxial, tag) for tag in tags.tolist()]
    bars = _bars(materials, materials[np.bincount(which, table[:, 2]).argmax()])
    strengths = [
        material.strength if bar or material.is_bar is False else np.nan
        for material, bar in zip(materials, bars, strict=True)
    ]
    return Fibres(
        np.array(sorted(rows), np.int64),
        table[:, :2] * [1, model.dimensions - 2],
        table[:, 2],
        np.array(bars)[which],
        np.array(strengths)[which],
    )


def _bars(materials: list[_Material], main: _Material) -> list[bool]:
    """By class, and else by modulus. With any left over, the area of the bars is not known."""
    bars = []
    for material in materials:
        bar = material.is_bar
        if bar is None and (material is main or material.modulus <= _OF_CONCRETE * main.modulus):
            bar = False
        elif bar is None and material.modulus >= _OF_BARS * main.modulus:
            bar = True
        bars.append(bar)
    return [bool(bar) and None not in bars and not main.is_bar for bar in bars]


def _material(materials: Mapping[str, Entry], tag: str, depth: int = 0) -> _Material:
    entry = materials.get(tag, {})
    kind = str(entry.get("type"))
    is_bar = False if _CONCRETE.search(kind) else True if _STEEL.search(kind) else None
    inner = next((entry[k] for k in ("material", "Material", "materials") if k in entry), None)
    if inner is None or depth == _DEEPEST_WRAPPING:
        return _Material(is_bar, _first(entry, _STRENGTHS), _first(entry, _MODULI))
    tags = dict.fromkeys(map(str, inner if isinstance(inner, list) else [inner]))
    # Only a single wrapper is followed far, so that a loop of them cannot multiply.
    deeper = depth + 1 if len(tags) == 1 else max(depth + 1, _DEEPEST_WRAPPING - 1)
    parts = [_material(materials, one.removesuffix(".0"), deeper) for one in tags]
    if len(parts) == 1 and not _CHANGE_STRENGTH.search(kind):
        return parts[0]
    kinds = {part.is_bar for part in parts} - {None}
    return _Material(kinds.pop() if len(kinds) == 1 else None)


def _first(entry: Entry, keys: tuple[str, ...]) -> float:
    values = (entry[key] for key in keys if isinstance(entry.get(key), int | float))
    return next((float(abs(value)) for value in values if 0 < abs(value) < 1e300), np.nan)
