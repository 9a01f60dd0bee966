"""Beam sections: their components."""

import numpy as np

from postproc.plugin import Floats
from postproc_readers.opensees.model import Entry, Model

_PLANE, _SPACE = ("eps", "kappaZ"), ("eps", "kappaZ", "kappaY", "theta")
_COMPONENTS = {
    "FiberSection2d": _PLANE,
    "ElasticSection2d": _PLANE,
    "ElasticShearSection2d": (*_PLANE, "gammaY"),
    "FiberSection3d": _SPACE,
    "ElasticSection3d": _SPACE,
    "ElasticShearSection3d": ("eps", "kappaZ", "gammaY", "kappaY", "gammaZ", "theta"),
}
_OF_FORCE = {"P": "eps", "Mz": "kappaZ", "My": "kappaY", "Vy": "gammaY", "Vz": "gammaZ"}


def components(model: Model, tag: str) -> tuple[str, ...] | None:
    """The names of a section's deformations, in its order; None if that is not known."""
    entry = model.sections.get(tag, {})
    if entry.get("type") != "SectionAggregator":
        return _COMPONENTS.get(str(entry.get("type")))
    base = _COMPONENTS.get(str(_base(model, tag).get("type"))) if "section" in entry else ()
    added = tuple(_OF_FORCE.get(str(force), "theta") for force in entry.get("dof", ()))
    return None if base is None else base + added


def base_tag(model: Model, tag: str) -> str:
    """The section inside an aggregator, or else the section itself."""
    return str(model.sections.get(tag, {}).get("section", tag))


def is_stray_memory(table: Floats) -> bool:
    """RCSection2d and RCCircularSection print it as their fibres' y, z and area."""
    sizes = np.abs(table[table != 0])
    return bool(((sizes < 1e-60) | (sizes > 1e30)).any() or not table[:, 2].any())


def _base(model: Model, tag: str) -> Entry:
    return model.sections.get(base_tag(model, tag), {})
