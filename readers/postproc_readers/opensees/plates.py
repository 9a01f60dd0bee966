"""The thickness and the strengths of shells, and of plane and solid elements."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from postproc.plugin import Mesh, Plate
from postproc_readers.opensees.elements import shape_of
from postproc_readers.opensees.fibres import strength_of
from postproc_readers.opensees.model import Entry, Model
from postproc_readers.opensees.printed_text import loose_entry

_CONCRETE, _BARS = re.compile("concr", re.IGNORECASE), re.compile("rebar", re.IGNORECASE)
_DEEPEST_WRAPPING = 4

Ask = Callable[..., Sequence[float]]  # a running solver's eleResponse


def plates_of(model: Model, mesh: Mesh, ask: Ask | None = None) -> list[Plate]:
    users: dict[str, list[int]] = {}
    for row, tag in enumerate(mesh.element_ids.tolist()):
        if shape_of(element := model.elements[tag]).family == "shell" and element.sections:
            users.setdefault(element.sections[0], []).append(row)
    materials = {str(entry.get("name")): entry for entry in map(loose_entry, model.nd_materials)}
    plates = []
    for tag, rows in users.items():
        entry = model.sections.get(tag, {})
        if (thickness := _size(entry.get("totalThickness", entry.get("thickness")))) > 0:
            first = int(mesh.element_ids[rows[0]])
            found = list(_strengths(model, materials, entry, first, ask))
            # Confined concrete is stronger than what was ordered.
            least = (
                min((s for b, s in found if b == bar and s > 0), default=np.nan) for bar in (0, 1)
            )
            plates.append(Plate(np.array(rows, np.int64), thickness, *least))
    return [*plates, *_of_continua(model, mesh, ask)]


def _of_continua(model: Model, mesh: Mesh, ask: Ask | None) -> Iterator[Plate]:
    """One for each material and thickness. Its steel is that of the trusses at its nodes."""
    users: dict[tuple[str | None, float], list[int]] = {}
    at_nodes: dict[int, set[str]] = {}
    elements = [model.elements[tag] for tag in mesh.element_ids.tolist()]
    for row, element in enumerate(elements):
        if (family := shape_of(element).family) in ("plane", "solid"):
            thickness = float(np.nan_to_num(_size(element.thickness)))
            users.setdefault((element.material, thickness), []).append(row)
        for node in element.nodes if family == "truss" else ():
            at_nodes.setdefault(node, set()).add(str(element.material))
    has_concrete = any("ASDConcrete3D" in printed for printed in model.nd_materials)
    for (_, thickness), rows in users.items():
        bars = {tag for row in rows for n in elements[row].nodes for tag in at_nodes.get(n, ())}
        steel = min((s for tag in bars if (s := strength_of(model, tag)) > 0), default=np.nan)
        first, curve = elements[rows[0]], list[float]()
        if ask and has_concrete:
            point = () if first.type.startswith("SSP") else ("material", "1")
            curve += ask(first.tag, *point, "Cs")
        yield Plate(np.array(rows, np.int64), thickness, max(curve, default=np.nan), steel)


def _strengths(
    model: Model, materials: Mapping[str, Entry], section: Entry, element: int, ask: Ask | None
) -> Iterator[tuple[bool, float]]:
    """For the layers that are known: whether they are bars, and their strength."""
    layers = section.get("fibers")
    for number, layer in enumerate(layers if isinstance(layers, list) else (), start=1):
        entry = layer if isinstance(layer, dict) else {}
        for _ in range(_DEEPEST_WRAPPING):
            entry = materials.get(str(entry.get("material")), {})
            kind = str(entry.get("type"))
            if _BARS.search(kind):
                yield True, strength_of(model, str(entry.get("material")))
                break
            if kind == "ASDConcrete3D" and ask:  # it prints none of its values
                yield False, max(ask(element, "material", "1", "fiber", str(number), "Cs") or [0.0])
            elif _CONCRETE.search(kind):
                yield False, _size(entry.get("fc"))


def _size(value: Any) -> float:
    try:
        return abs(float(value)) if abs(float(value)) < 1e300 else np.nan
    except (TypeError, ValueError, OverflowError):
        return np.nan
