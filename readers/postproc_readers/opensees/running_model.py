"""The model of a running OpenSeesPy: what it prints, and what it answers where that falls short."""

import tempfile
from contextlib import chdir, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from postproc.plugin import InputError
from postproc_readers.opensees.elements import beam_axes, shape_of, transformation_vector
from postproc_readers.opensees.model import Element, Model, is_internal, read_model
from postproc_readers.opensees.shell_axes import TURNED
from postproc_readers.opensees_shared.classes import WALL, beam_class


def running_model(ops: Any) -> Model:
    if not ops.getEleTags():
        raise InputError("Recorder: the model has no elements. Build it before the first record().")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.json"
        # On Windows, OpenSees cannot open a path with letters that its code page lacks.
        with nullcontext() if folder.isascii() else chdir(folder):
            ops.printModel("-JSON", "-file", str(path) if folder.isascii() else path.name)
        printed = read_model(path)
    # The printed model has only six digits, and lacks the elements that cannot print themselves.
    freedoms = {tag: len(ops.nodeDisp(tag)) for tag in ops.getNodeTags()}
    freedoms = {tag: count for tag, count in freedoms.items() if not is_internal(tag, count)}
    nodes = {tag: np.array(ops.nodeCoord(tag), np.float64) for tag in freedoms}
    model = replace(printed, source="Recorder", nodes=nodes, freedoms=freedoms)
    return replace(model, elements={tag: _element(ops, model, tag) for tag in ops.getEleTags()})


def _element(ops: Any, model: Model, tag: int) -> Element:
    if (element := model.elements.get(tag)) is None:
        nodes = tuple(node for node in ops.eleNodes(tag) if node in model.nodes)
        element = Element(tag, ops.eleType(tag), nodes)
        if shape_of(element).family == "beam" and beam_class(element.type) not in (None, WALL):
            sections = tuple(str(int(one)) for one in ops.eleResponse(tag, "sectionTags"))
            found = _transformation(ops, model, element)
            element = replace(element, sections=sections, transformation=found)
    if (known := beam_class(element.type)) and known.force_based:
        lengths = {"lengths": list(ops.eleResponse(tag, "integrationWeights"))}
        return replace(element, integration=element.integration | lengths)
    return replace(element, turned=True) if element.type in TURNED else element


def _transformation(ops: Any, model: Model, element: Element) -> str | None:
    """Of those that agree with its answers, any, if they all do the same to it."""
    answers = [ops.eleResponse(element.tag, word) for word in ("yaxis", "offsets")]
    fitting = {}
    for tag, entry in model.transformations.items():
        tried = replace(element, transformation=tag)
        offsets = [transformation_vector(model, tried, key, 0.0) for key in ("iOffset", "jOffset")]
        own = beam_axes(model, tried)[1], np.concatenate(offsets)
        pairs = zip(own, answers, strict=True)
        if all(len(a) != len(o) or np.allclose(o, a, 1e-4, 1e-4) for o, a in pairs):
            fitting[tag] = str(entry.get("type")).startswith("Linear"), np.concatenate(own)
    fitting = {tag: one for tag, one in fitting.items() if np.isfinite(one[1]).all()}
    effects = [effect for _, effect in fitting.values()]
    if not effects or not np.allclose(effects, effects[0], 1e-4, 1e-4):
        return None
    return min(fitting, key=lambda tag: fitting[tag][0])  # a Linear one only if all are
