"""The beams' fibre sections, with their bars told from their concrete."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from postproc.plugin import ElasticSection, Fibres, Floats, Ints, Mesh
from postproc_readers.opensees import sections
from postproc_readers.opensees.elements import shape_of
from postproc_readers.opensees.model import (
    Element,
    Entry,
    Model,
    Stiffness,
    damaged_model,
    elastic_stiffness,
)
from postproc_readers.opensees.rules import positions_of

_STEEL = re.compile("steel|restrepo|reinforc|rebar|strand", re.IGNORECASE)
_CONCRETE = re.compile("concr", re.IGNORECASE)
_CHANGE_STRENGTH = re.compile("parallel|series|multiplier|damper", re.IGNORECASE)
_STRENGTHS, _MODULI = ("fc", "fpc", "fpcc", "fy", "fyp", "s1p"), ("E", "Ec", "E0", "Epos", "E1p")
# Over the main material's modulus or strength: at least this in bars, and at most that in concrete.
_OF_BARS, _OF_CONCRETE = 3.0, 2.0
_DEEPEST_WRAPPING = 8


class _Material(NamedTuple):
    is_bar: bool | None = None
    strength: float = np.nan
    modulus: float = np.nan


def fibre_sections(model: Model, mesh: Mesh) -> dict[str, Fibres]:
    """Those of the beams, by the tag of the section inside any aggregator."""
    uses: dict[str, list[tuple[int, float]]] = {}
    for row, element in _beams(model, mesh):
        length = float(np.linalg.norm(np.diff(model.corners(element), axis=0))) or 1.0
        places = positions_of(element, length) if element.sections else None
        places = np.linspace(0, 1, len(element.sections)) if places is None else places
        for point, section in enumerate(element.sections):
            uses.setdefault(sections.base_tag(model, section), []).append((row, places[point]))
    found = {tag: fibres_of(model, tag, own) for tag, own in uses.items()}
    return {tag: fibres for tag, fibres in found.items() if fibres}


def elastic_sections(model: Model, mesh: Mesh) -> list[ElasticSection]:
    """Beams with the same properties share one, whatever its tags."""
    users: dict[Stiffness, list[int]] = {}
    for row, element in _beams(model, mesh):
        entries = [model.sections.get(sections.base_tag(model, t), {}) for t in element.sections]
        own = set(map(elastic_stiffness, entries)) or {element.stiffness}
        if any(entry.get("fibers") for entry in entries):
            own.discard(None)  # it is elastic between its hinges
        if len(own) == 1 and (stiffness := own.pop()):
            users.setdefault(stiffness, []).append(row)
    return [
        ElasticSection(np.array(rows, np.int64), one.modulus, one.sizes[0], one.sizes[1:])
        for one, rows in users.items()
    ]


def _beams(model: Model, mesh: Mesh) -> Iterator[tuple[int, Element]]:
    for row, tag in enumerate(mesh.element_ids.tolist()):
        if shape_of(model.elements[tag]).family == "beam":
            yield row, model.elements[tag]


def strength_of(model: Model, tag: str) -> float:
    """Of a uniaxial material; NaN if it is not known."""
    return _material(model.materials, tag).strength


def stiffness_of(model: Model, tag: str) -> Stiffness | None:
    """That of a fibre section is its main material's, over its whole area."""
    entry = model.sections.get(sections.base_tag(model, tag), {})
    if (parsed := _parsed(model, entry)) is None:
        # What an aggregator adds may yield.
        return elastic_stiffness(model.sections.get(tag, {}))
    table, _, _, main = parsed
    places, areas = table[:, : model.dimensions - 1], np.abs(table[:, 2])
    inertia = (areas @ (places - np.average(places, 0, areas)) ** 2).min()
    return Stiffness(main.modulus, float(inertia), False) if main.modulus > 0 else None


def _parsed(model: Model, entry: Entry) -> tuple[Floats, Ints, list[_Material], _Material] | None:
    """Each fibre's y, z and area; its place among the materials; those; and the main one."""
    if not entry.get("fibers"):
        return None
    try:
        table = np.array([[*one["coord"], one["area"]] for one in entry["fibers"]], np.float64)
        names = [str(one["material"]) for one in entry["fibers"]]
    except (KeyError, TypeError, ValueError, OverflowError):
        raise damaged_model(
            model.source,
            "the fibres of section {tag} are not as OpenSees writes them",
            tag=entry.get("name"),
        ) from None
    if table.shape[1:] != (3,) or not np.isfinite(table).all() or sections.is_stray_memory(table):
        return None
    tags, which = np.unique(names, return_inverse=True)
    uniaxial = {} if str(entry.get("type")).startswith("ND") else model.materials
    materials = [_material(uniaxial, tag) for tag in tags.tolist()]
    return table, which, materials, materials[np.bincount(which, table[:, 2]).argmax()]


def fibres_of(model: Model, tag: str, uses: Sequence[tuple[int, float]] = ()) -> Fibres | None:
    """Of a section, or of the one inside an aggregator."""
    entry = model.sections.get(sections.base_tag(model, tag), {})
    if (parsed := _parsed(model, entry)) is None:
        return None
    table, which, materials, main = parsed
    bars = _bars(materials, main)
    strengths = [
        material.strength if bar or material.is_bar is False else np.nan
        for material, bar in zip(materials, bars, strict=True)
    ]
    return Fibres(
        np.array(sorted({row for row, _ in uses}), np.int64),
        table[:, :2] * [1, model.dimensions - 2],
        table[:, 2],
        np.array(bars)[which],
        np.array(strengths)[which],
        np.array(uses, np.float64).reshape(-1, 2),
        tag=int(tag) if re.fullmatch(r"[0-9]{1,10}", tag) else None,
    )


def _bars(materials: list[_Material], main: _Material) -> list[bool]:
    """By class, modulus or strength. With any left over, the area of the bars is not known."""
    bars = []
    for material in materials:
        bar, ratio = material.is_bar, material.modulus / main.modulus
        if np.isnan(ratio):
            ratio = material.strength / main.strength
        if bar is None and (material is main or ratio <= _OF_CONCRETE):
            bar = False
        elif bar is None and ratio >= _OF_BARS:
            bar = True
        bars.append(bar)
    return [bool(bar) and None not in bars and not main.is_bar for bar in bars]


def _material(materials: Mapping[str, Entry], tag: str, depth: int = 0) -> _Material:
    entry = materials.get(tag, {})
    kind = str(entry.get("type"))
    is_bar = False if _CONCRETE.search(kind) else True if _STEEL.search(kind) else None
    inner = next((entry[k] for k in ("material", "Material", "materials") if k in entry), None)
    if inner is None or depth == _DEEPEST_WRAPPING:
        strength, modulus = _first(entry, _STRENGTHS), _first(entry, _MODULI)
        return _Material(is_bar, np.fmin(strength, modulus * _first(entry, ("epsyp",))), modulus)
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
