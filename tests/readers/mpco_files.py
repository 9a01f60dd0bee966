"""Writes files in the layout of the MPCO recorder, which OpenSeesPy lacks."""

from dataclasses import dataclass, field

import h5py
import numpy as np


@dataclass
class Elements:
    name: str  # such as "64-DispBeamColumn3d"
    geometry: int
    rule: int
    rows: list  # each a tag and its nodes
    positions: tuple = ()
    fibres: list = field(default_factory=list)
    # request -> (names at one point, values as (steps, elements, [points, [fibres,]] names))
    results: dict = field(default_factory=dict)
    materials: list = field(default_factory=list)  # a tag for each fibre


def write_stage(path, nodes, classes, times, moves=None, number=1, first_step=0):
    with h5py.File(path, "a", libver="latest") as file:
        if "INFO" not in file:
            file["INFO/SOLVER_VERSION"] = [3, 7, 2]
        stage = file.create_group(f"MODEL_STAGE[{number}]")
        stage["MODEL/NODES/ID"] = list(nodes)
        stage["MODEL/NODES/COORDINATES"] = np.array(list(nodes.values()), float)

        def result(name, tags, values):
            group = stage.create_group(f"RESULTS/{name}")
            group["ID"] = np.reshape(tags, (-1, 1))
            for step, (time, rows) in enumerate(zip(times, values, strict=False), first_step):
                group[f"DATA/STEP_{step}"] = np.reshape(rows, (len(tags), -1))
                group[f"DATA/STEP_{step}"].attrs["TIME"] = [time]
            return group

        if moves is not None:
            names = ",".join(["Ux", "Uy", "Uz"][: np.shape(moves)[2]]).encode()
            group = result("ON_NODES/DISPLACEMENT", list(nodes), moves)
            group.attrs["COMPONENTS"] = np.array([names])
        stage.create_group("RESULTS/ON_ELEMENTS/damage")
        for n, kind in enumerate(classes, start=1):
            tags = [row[0] for row in kind.rows]
            table = stage.create_dataset(
                f"MODEL/ELEMENTS/{kind.name}[{kind.rule}:{n}]", data=kind.rows
            )
            table.attrs.update(GEOMETRY=[kind.geometry], INTEGRATION_RULE=[kind.rule])
            if kind.positions:
                table.attrs["GP_X"] = kind.positions
            if kind.fibres:
                section = stage.create_group(f"MODEL/SECTION_ASSIGNMENTS/SECTION_{n}[Fiber]")
                section.attrs["ID"] = [n]
                points = range(len(kind.positions) or 4)
                section["ASSIGNMENT"] = [[tag, point] for tag in tags for point in points]
                section["FIBER_DATA"] = kind.fibres
                if kind.materials:
                    section["FIBER_MATERIALS"] = np.reshape(kind.materials, (-1, 1))
            for request, (names, values) in kind.results.items():
                group = result(
                    f"ON_ELEMENTS/{request}/{kind.name}[{kind.rule}:{n}:0]", tags, values
                )
                _describe(group, names, np.shape(values)[2:])
    return path


def _describe(group, names, shape):
    points = range(shape[0]) if len(shape) > 1 else [-1]
    levels = ["0.", "0.1.2.", "0.1.2.3.4."][len(shape) - 1]
    group.attrs["NUM_COLUMNS"] = [np.prod(shape)]
    group["META/COMPONENTS"] = np.array([";".join([levels + names] * len(points)).encode()])
    group["META/GAUSS_IDS"] = [[point] for point in points]
    group["META/MULTIPLICITY"] = [[shape[1] if len(shape) == 3 else 1]] * len(points)
    group["META/NUM_COMPONENTS"] = [[shape[-1]]] * len(points)
