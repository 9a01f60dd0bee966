"""Which springs, sections and beams can yield in bending, by their materials."""

import re
from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from postproc.plugin import Floats
from postproc_readers.opensees import sections
from postproc_readers.opensees.model import Element, Model

# Elastic springs, soil, dampers and the slip of bars turn without straining the member.
_NO_HINGE = re.compile(
    r"Elastic(Material)?$|ENT|(Py|Tz|Qz)(Simple|Liq)|Bond_SP|Viscous|Maxwell", re.IGNORECASE
)
LINK = "TwoNodeLink"  # a spring that may have a length
_AXES = {"T": 0, "My": 1, "Mz": 2}
_DEEPEST_WRAPPING = 4

Item = TypeVar("Item")


def can_yield(model: Model, beam: Element) -> bool:
    return not beam.stiffness and (
        not beam.sections or any(section_axes(model, tag) for tag in beam.sections)
    )


def law_of(model: Model, spring: Element) -> object:
    """Alike for springs of equal materials, whatever their tags."""
    entry = model.sections.get(spring.sections[0], {}) if spring.sections else spring.entry
    materials = (model.materials.get(tag, {}) for tag in _listed(entry, "materials", str))
    return [one | {"name": ""} for one in materials] or spring.sections


def yielding_axes(model: Model, spring: Element) -> list[Floats]:
    """The axes about which it may yield."""
    try:
        axes = np.array(spring.entry["transMatrix"], np.float64).reshape(3, 3)
    except (TypeError, ValueError, OverflowError):
        return []
    own = section_axes(model, spring.sections[0]) if spring.sections else set()
    usable = (np.abs(axes) <= 1.001).all()
    return [axes[axis] for axis in own | _material_axes(model, spring.entry) if usable]


def section_axes(model: Model, tag: str) -> set[int]:
    entry, base = (model.sections.get(name, {}) for name in (tag, sections.base_tag(model, tag)))
    kind = str(base.get("type"))
    if kind.startswith("Elastic") or kind == "SectionAggregator":
        return _material_axes(model, entry)
    materials = {str(one.get("material")) for one in _listed(base, "fibers", dict)}
    slips = any("Bond_SP" in str(model.materials.get(m, {}).get("type")) for m in materials)
    return set() if slips else {2} if model.dimensions == 2 else {1, 2}


def _material_axes(model: Model, entry: Mapping[str, object]) -> set[int]:
    pairs = zip(_listed(entry, "dof", str), _listed(entry, "materials", str), strict=False)
    # In a plane, a link prints its rotation under the third name of those in space.
    axes = {"Vz": 2} if entry.get("type") == LINK and model.dimensions == 2 else _AXES
    return {axes[dof] for dof, material in pairs if dof in axes and _yields(model, material)}


def _yields(model: Model, material: str, depth: int = 0) -> bool:
    entry = model.materials.get(material, {})
    if (parts := _listed(entry, "materials", str)) and depth < _DEEPEST_WRAPPING:
        return any(_yields(model, part, depth + 1) for part in set(parts[:8]))
    return not _NO_HINGE.match(str(entry.get("type")))


def _listed(entry: Mapping[str, object], key: str, kind: type[Item]) -> list[Item]:
    values = entry.get(key)
    return [one for one in values if isinstance(one, kind)] if isinstance(values, list) else []
