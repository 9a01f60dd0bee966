"""The elements that a model shows to be no part of the concrete structure."""

import re
from bisect import bisect
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from postproc.plugin import Ints, Mesh
from postproc_readers.opensees.conventions import is_structural_class
from postproc_readers.opensees.elements import shape_of
from postproc_readers.opensees.fibres import stiffness_of
from postproc_readers.opensees.model import Element, Model
from postproc_readers.opensees.printed_text import loose_entry

# Not DruckerPrager, J2 or an elastic material, which serve for concrete too.
_SOIL = re.compile(
    "multiyield|pm4s|manzari|sanisand|camclay|fluidsolidporous|cycliq|stressdensity", re.IGNORECASE
)
# A rigid link has this many times the usual modulus, and this many times the usual EI.
_RIGID_MODULUS, _RIGID_STIFFNESS = 100, 10
_RIGID_INERTIA = 100  # or an I of this many times the fourth power of the model's size


class _Beam(NamedTuple):
    tag: int
    length: float
    modulus: float
    inertia: float
    is_elastic: bool


def not_structural(model: Model, mesh: Mesh) -> Ints:
    soil = _soil_materials(model)
    rest = [
        element
        for element in model.elements.values()
        if is_structural_class(element.type)
        and not (element.material in soil and len(element.nodes) > 2)
    ]
    kept = {element.tag for element in rest} - set(_rigid_links(model, rest))
    return np.flatnonzero(~np.isin(mesh.element_ids, list(kept)))


def _soil_materials(model: Model) -> set[str]:
    """Most print no tag, but the list is in the order of tags, so their neighbours bound them."""
    tags: list[int] = []
    between: list[list[bool]] = [[]]  # whether each is soil, before and after each of `tags`
    soil = set()
    for printed in model.nd_materials:
        name, is_soil = str(loose_entry(printed).get("name")), bool(_SOIL.search(printed))
        if not re.fullmatch(r"[0-9]{1,10}", name):
            between[-1].append(is_soil)
            continue
        tags.append(int(name))
        between.append([])
        soil |= {name} if is_soil else set()
    used = {element.material for element in model.elements.values() if len(element.nodes) > 2}
    untold: dict[int, list[int]] = {}
    for tag in sorted({int(n) for n in used if n and re.fullmatch(r"[0-9]{1,10}", n)} - set(tags)):
        untold.setdefault(bisect(tags, tag), []).append(tag)
    for place, own in untold.items() if tags == sorted(tags) else ():
        if len(kinds := between[place]) == len(own):
            soil |= {str(tag) for tag, is_soil in zip(own, kinds, strict=True) if is_soil}
        elif len(kinds) > len(own) and all(kinds):
            soil |= set(map(str, own))
    return soil


def _rigid_links(model: Model, elements: list[Element]) -> list[int]:
    """Units are not known, so the measures are the model's size and its other beams."""
    beams = list(_beams(model, elements))
    # Elastic beams among walls or solids may be soft ones that only gather loads.
    only_lines = all(len(element.nodes) == 2 for element in elements)
    usual = [beam for beam in beams if not beam.is_elastic] or (beams if only_lines else [])
    lengths = [beam.length for beam in usual]
    modulus = _median([beam.modulus for beam in usual], lengths)
    stiffness = _median([beam.modulus * beam.inertia for beam in usual], lengths)
    with np.errstate(over="ignore"):
        greatest = _RIGID_INERTIA * np.ptp(list(model.nodes.values()), axis=0).max() ** 4
    return [
        beam.tag
        for beam in beams
        if beam.is_elastic
        and (
            beam.inertia > greatest
            or (
                beam.modulus >= 0.999 * _RIGID_MODULUS * modulus
                and beam.modulus * beam.inertia >= _RIGID_STIFFNESS * stiffness
            )
        )
    ]


def _beams(model: Model, elements: list[Element]) -> Iterator[_Beam]:
    """Those whose stiffness is known. The softest section counts."""
    beams = [element for element in elements if shape_of(element).family == "beam"]
    of_sections = {tag: stiffness_of(model, tag) for tag in {t for e in beams for t in e.sections}}
    for element in beams:
        own = [of_sections[tag] for tag in element.sections] or [element.stiffness]
        if len(known := [one for one in own if one]) == len(own):
            modulus, inertia, *_ = min(known, key=lambda one: one.modulus * one.inertia)
            length = float(np.ptp(model.corners(element), axis=0).max())
            yield _Beam(element.tag, length, modulus, inertia, all(k.is_elastic for k in known))


def _median(values: list[float], weights: list[float]) -> float:
    """The upper one, by weight; infinite for none."""
    left = sum(weights) / 2
    for value, weight in sorted(zip(values, weights, strict=True), reverse=True):
        if (left := left - weight) <= 0:
            return value
    return np.inf
