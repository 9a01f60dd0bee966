"""An indexed .frd file as `Results`."""

from collections.abc import Mapping
from itertools import groupby
from pathlib import Path

import numpy as np

from postproc.plugin import (
    Field,
    Floats,
    InputError,
    Ints,
    Mesh,
    Reader,
    Results,
    Source,
    Stage,
    counted,
)
from postproc_readers.frd.index import Index, ResultSet
from postproc_readers.frd.mesh import build_mesh
from postproc_readers.frd.records import node_table
from postproc_readers.guards.reading import only_file
from postproc_readers.indexing.numbering import Numbering

# In order of choice. Free thermal strain harms no concrete, and restraint hides in total strain.
_DEFAULT_NAMES = {
    "displacement": ("DISP",),
    "stress": ("STRESS",),
    "strain": ("MESTRAIN", "TOSTRAIN"),
}


class FrdReader(Reader):
    def recognises(self, paths: tuple[Path, ...]) -> bool:
        return len(paths) == 1 and paths[0].suffix.lower() == ".frd" and paths[0].is_file()

    def open(self, source: Source) -> Results:
        return FrdResults(only_file(source, "CalculiX results are one .frd file. Give that one."))


class FrdResults(Results):
    def __init__(self, path: Path) -> None:
        index, mesh = _indexed(path)
        self._path = path
        self._sets = [found for found in index.sets if found.is_in_time]
        others = counted(len(index.sets) - len(self._sets), "result set")
        others += " of a frequency, buckling or steady-state analysis"
        if index.sets and not self._sets:
            raise InputError(
                "{path}: it has no time history, only {others}. Add *NODE FILE and *EL FILE to a "
                "*STATIC, *DYNAMIC or *MODAL DYNAMIC step, and run it again.",
                path=path,
                others=others,
            )
        widths = {name: at.width for found in self._sets for name, at in found.blocks.items()}
        self._stored = {name: name for name in widths}
        for role, names in _DEFAULT_NAMES.items():
            if present := [name for name in names if name in widths]:
                self._stored[role] = max(present, key=self._steps_with)
        fields = {name: Field("point", widths[stored]) for name, stored in self._stored.items()}
        times = np.array([found.time for found in self._sets])
        super().__init__(str(path), mesh, times, fields, _stages(self._sets))
        self.files = [path]
        self.shear_strain = "tensor"
        if not index.ended:
            self.gaps.append(
                f"{path.name} has no end record: the run stopped early or the file is cut off. "
                f"It is whole up to time {times[-1]:g}."
            )
        if not index.sets[-1].is_in_time:
            self.gaps.append(f"{path.name} ends with no time history: {others} went unchecked.")
        elif len(index.sets) > len(self._sets):
            self.warnings.append(f"Left out, as no part of the time history: {others}.")
        if {"MESTRAIN", "TOSTRAIN"} <= widths.keys():
            self.warnings.append(
                f"The file has MESTRAIN and TOSTRAIN; `strain` is {self._stored['strain']} "
                "unless [results.fields] names the other."
            )
        if fields.keys() & {"strain", "stress"}:
            self.warnings += _averaging_warnings(mesh)

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        blocks: dict[str, Floats] = {}
        with self._path.open("rb") as file:
            for name, wanted in rows.items():
                width = self.fields[name].width
                blocks[name] = np.full((len(steps), len(wanted), width), np.nan)
                for values, step in zip(blocks[name], steps, strict=True):
                    if (extent := self._sets[step].blocks.get(self._stored[name])) is None:
                        continue
                    file.seek(extent.start)
                    try:
                        nodes, table = node_table(file.read(extent.size), extent.id_width, width)
                        numbering = Numbering("node", nodes)
                    except ValueError as error:
                        raise InputError(
                            "{source}: in {stored} at step {step}, {error}. Write the results "
                            "again.",
                            source=self.source,
                            stored=self._stored[name],
                            step=step + 1,
                            error=error,
                        ) from None
                    places, found = numbering.find(self.mesh.node_ids[wanted])
                    values[found] = table[places[found]]
        return blocks

    def _steps_with(self, name: str) -> int:
        return sum(name in found.blocks for found in self._sets)


def _indexed(path: Path) -> tuple[Index, Mesh]:
    with path.open("rb") as file:
        try:
            index = Index(file)
        except ValueError as error:
            raise InputError(
                "{path}: reading stopped at byte {tell}: {error}. Write the results again.",
                path=path,
                tell=file.tell(),
                error=error,
            ) from None
    if not index.elements:
        raise InputError(
            "{path}: it has no whole mesh. Check that CalculiX wrote it and ran on.", path=path
        )
    try:
        return index, build_mesh(index.nodes, index.points, index.elements, index.materials)
    except ValueError as error:
        raise InputError(
            "{path}: {error}. Write the results again.", path=path, error=error
        ) from None


def _stages(sets: list[ResultSet]) -> list[Stage] | None:
    """One for each *STEP, unless the numbers or the clock say that the steps are not in order."""
    steps = np.array([found.step for found in sets])
    clock_goes_back = np.diff([found.time for found in sets]) < 0
    if (np.diff(steps) < 0).any() or (clock_goes_back & (np.diff(steps) == 0)).any():
        return None
    stages, first = [], 0
    for step, run in groupby(steps):
        last = first + len(list(run))
        stages.append(Stage(str(step), range(first, last)))
        first = last
    return stages


def _averaging_warnings(mesh: Mesh) -> list[str]:
    warnings = []
    material = np.empty(mesh.cell_count, np.int64)
    for number, rows in enumerate(mesh.groups.values()):
        material[rows] = number
    nodes = np.concatenate([block.nodes.ravel() for block in mesh.blocks])
    sizes = np.concatenate([np.full(len(b.nodes), b.nodes.shape[1]) for b in mesh.blocks])
    of_element = np.repeat(material, sizes)
    of_node = np.empty(len(mesh.points), np.int64)
    of_node[nodes] = of_element
    if shared := len(np.unique(nodes[of_node[nodes] != of_element])):
        warnings.append(
            f"Materials meet at {counted(shared, 'node')}, where CalculiX averages their stress "
            "and strain. Give each material its own nodes, and tie them."
        )
    if any(block.kind.startswith(("line", "triangle", "quad")) for block in mesh.blocks):
        warnings.append(
            "With OUTPUT=2D, CalculiX averages stress and strain through the thickness. That "
            "suits plane elements, but hides the bending of shells and beams: use OUTPUT=3D."
        )
    return warnings
