"""utilization.h5: the arrays of utilization.xdmf, and all that viewing a folder again needs."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from postproc.plugin import (
    Floats,
    InputError,
    Language,
    Report,
    Stage,
    in_language,
    in_single,
    in_space,
    say,
    watched,
)
from postproc_viz.model.geometry import Solids, Surface
from postproc_viz.model.parts import Part
from postproc_viz.model.scene import Layer, Scene, scene_of, worst_of
from postproc_viz.model.topology import mixed_topology
from postproc_viz.model.utilization import blocks
from postproc_viz.stored.writing import new_file

FILE = "utilization.h5"
SCHEMA = 1

_SCENE_ARRAYS = ("element_ids", "centres", "centre_nodes", "times")
_LAYER_ARRAYS = ("peaks", "in_doubt", "history", "peak_steps", "peak_cells")
_SURFACE_ARRAYS = [field.name for field in fields(Surface) if field.name not in ("plane", "solids")]
_SOLID_ARRAYS = ("cells", "corners", "owners")


def write(report: Report, path: Path, language: Language) -> None:
    mesh, unit = report.structure.mesh, report.structure.length_unit
    if not mesh.cell_count:
        return
    scene = scene_of(report)
    with new_file(path) as file:
        file.attrs.update(schema=SCHEMA, length_unit_mm=unit)
        file["about"] = json.dumps(_about(scene))
        file["points"] = in_space(mesh.points).astype(np.float64)
        file["topology"] = mixed_topology(mesh)
        file["node_ids"] = mesh.node_ids
        peaks = [layer.peaks for layer in scene.layers]
        file["peaks"] = worst_of(scene.layers, peaks, (mesh.cell_count,))
        file["part_cells"] = np.concatenate([np.empty(0, int), *(p.cells for p in scene.parts)])
        for name in _SCENE_ARRAYS:
            file[name] = getattr(scene, name)
        for name in _SURFACE_ARRAYS:
            file[f"surface/{name}"] = getattr(scene.surface, name)
        for name in _SOLID_ARRAYS if len(scene.surface.solids.cells) else ():
            file[f"solids/{name}"] = getattr(scene.surface.solids, name).astype(np.int32)
        for number, layer in enumerate(scene.layers):
            for name in _LAYER_ARRAYS:
                file[f"checks/{number}/{name}"] = getattr(layer, name)
        if scene.has_steps:
            _write_utilization(file, scene)
        if scene.displacements is not None:
            shape = (len(scene.times), len(mesh.points), 3)
            moved = file.create_dataset("displacement", shape, np.float32)
            for steps in blocks(range(len(moved)), 3 * len(mesh.points)):
                moved[steps.start : steps.stop] = in_single(scene.displacements(steps) / unit)


vars(write).update(beside=True)


def _about(scene: Scene) -> dict[str, Any]:
    def both(text: str) -> list[str]:
        return [in_language(text, "en"), in_language(text, "ja")]

    return {
        "headline": both(scene.headline),
        "verdict": scene.verdict,
        "acceptances": list(map(both, scene.acceptances)),
        "doubts": list(map(both, scene.doubts)),
        "plane": scene.surface.plane,
        "checks": [[layer.check, both(layer.title)] for layer in scene.layers],
        "parts": [[part.name, len(part.cells), part.to_face.tolist()] for part in scene.parts],
        "panels": {part.name: np.asarray(part.flat).tolist() for part in scene.panels},
        "stages": [[s.name, int(s.steps.start), int(s.steps.stop)] for s in scene.stages],
    }


def _write_utilization(file: h5py.File, scene: Scene) -> None:
    count, cells = len(scene.times), len(scene.element_ids)

    def dataset(name: str, covered: float) -> h5py.Dataset:
        # Packing is slow, and pays only where most cells, such as soil, hold no value.
        chunks = (min(count, max(1, 2**14 // cells)), cells)
        packing = {"compression": 1, "chunks": chunks} if covered < 0.3 else {}
        return file.create_dataset(name, (count, cells), np.float32, **packing)

    covered = [float(np.mean(~np.isnan(layer.peaks))) for layer in scene.layers]
    targets = [dataset(f"checks/{n}/utilization", share) for n, share in enumerate(covered)]
    if len(targets) == 1:
        file["utilization"] = targets[0]  # the same array, under a second name
    else:
        targets.append(dataset("utilization", max(covered)))
    for steps in blocks(range(count), cells * len(covered)):
        values = [layer.read(steps) for layer in scene.layers if layer.read]
        if len(values) > 1:
            values.append(worst_of(scene.layers, values, (len(steps), cells)))
        for target, block in zip(targets, values, strict=True):
            target[steps.start : steps.stop] = in_single(block)


@contextmanager
def saved_scene(folder: Path) -> Iterator[Scene]:
    path = folder / FILE
    if not path.is_file():
        raise InputError(
            "{folder} holds no {file}. Give a case file, or the --out folder of a case that has "
            "results.",
            folder=folder,
            file=FILE,
        )
    damaged = InputError(
        "{path} is damaged, or was not written by postproc. Write it again with `postproc check "
        "CASE.toml --out DIR`.",
        path=path,
    )
    try:
        with watched(path):
            file = h5py.File(path, "r")
    except OSError:
        raise damaged from None
    with file:
        try:
            with watched(path):
                schema = int(file.attrs["schema"])
            if schema > SCHEMA:
                raise InputError(
                    "{path} has schema {schema}. Upgrade postproc to view it.",
                    path=path,
                    schema=schema,
                )
            with watched(path):
                scene = _read(file)
        except (OSError, KeyError, ValueError, TypeError):
            raise damaged from None
        yield scene


def _read(file: h5py.File) -> Scene:
    if file.visititems_links(lambda _, link: not isinstance(link, h5py.HardLink) or None):
        raise ValueError("it links to another place")  # not a message
    about = json.loads(file["about"][()])

    def arrays(group: str, names: Any) -> dict[str, Any]:
        return {name: _whole(file[f"{group}/{name}"]) for name in names}

    def reader(name: str, scale: float = 1.0) -> Any:
        return partial(_steps_of, file[name], scale) if name in file else None

    ends = np.cumsum([count for _, count, _ in about["parts"]], dtype=int)
    cells = np.split(_whole(file["part_cells"]), ends)
    unit = float(file.attrs["length_unit_mm"])
    # Earlier releases wrote no panels, no inner faces and no solids.
    flat = {name: np.reshape(axes, (3, 3)) for name, axes in dict(about.get("panels", {})).items()}
    surface = arrays("surface", file["surface"].keys() & _SURFACE_ARRAYS)
    surface.setdefault("inner", np.zeros_like(surface["faint"]))
    none = np.empty(0, np.int64)
    solids = Solids(np.empty((0, 3)), none, none.reshape(0, 8), none)
    if "solids" in file:
        solids = Solids(_whole(file["points"]) * unit, **arrays("solids", _SOLID_ARRAYS))
    return Scene(
        headline=say(*about["headline"]),
        verdict=about["verdict"],
        # Earlier releases wrote neither.
        acceptances=tuple(say(*text) for text in about.get("acceptances", ())),
        doubts=tuple(say(*text) for text in about.get("doubts", ())),
        surface=Surface(plane=about["plane"], solids=solids, **surface),
        parts=tuple(
            Part(name, own, np.array(to_face), flat.get(name))
            for (name, _, to_face), own in zip(about["parts"], cells, strict=False)
        ),
        layers=tuple(
            Layer(
                check=check,
                title=say(*title),
                read=reader(f"checks/{number}/utilization"),
                **arrays(f"checks/{number}", _LAYER_ARRAYS),
            )
            for number, (check, title) in enumerate(about["checks"])
        ),
        stages=tuple(Stage(name, range(start, stop)) for name, start, stop in about["stages"]),
        displacements=reader("displacement", unit),
        length_unit=unit,
        **arrays("", _SCENE_ARRAYS),
    )


def _whole(dataset: h5py.Dataset) -> Any:
    if dataset.nbytes > dataset.file.id.get_filesize():
        raise ValueError("it claims more than the file holds")  # not a message
    return dataset[()]


def _steps_of(dataset: h5py.Dataset, scale: float, steps: range) -> Floats:
    return np.asarray(dataset[steps.start : steps.stop], np.float64) * scale
