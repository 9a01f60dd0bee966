"""Runs the wall under each loading, as a stage of its own."""

import os
import subprocess
from importlib import import_module
from pathlib import Path

import numpy as np

from benchmarks.continuum_matrix.meshes import LOADINGS, MODULUS, POISSON, WIDTH, Wall
from postproc_readers.opensees import Recorder

# Each element's shape, and whether it is quadratic.
CALCULIX = {
    "C3D8": ("brick", False),
    "C3D8I": ("brick", False),
    "C3D8R": ("brick", False),
    "C3D20": ("brick", True),
    "C3D20R": ("brick", True),
    "C3D6": ("wedge", False),
    "C3D4": ("tetra", False),
    "C3D10": ("tetra", True),
    "CPS4": ("quad", False),
    "CPS8R": ("quad", True),
    "CPS6": ("triangle", True),
}
OPENSEES = {
    "quad": ("quad", False),
    "enhancedQuad": ("quad", False),
    "SSPquad": ("quad", False),
    "tri31": ("triangle", False),
    "stdBrick": ("brick", False),
    "bbarBrick": ("brick", False),
    "SSPbrick": ("brick", False),
    "FourNodeTetrahedron": ("tetra", False),
}


def in_calculix(element: str, wall: Wall, folder: Path) -> Path:
    deck = ["*NODE,NSET=NALL"]
    deck += [f"{n},{x:.9f},{y:.9f},{z:.9f}" for n, (x, y, z) in enumerate(wall.points, 1)]
    deck += [f"*ELEMENT,TYPE={element},ELSET=E"]
    for number, cell in enumerate((wall.cells + 1).tolist(), 1):
        deck += [",\n".join(",".join(map(str, x)) for x in ([number, *cell[:15]], cell[15:]) if x)]
    deck += [f"*MATERIAL,NAME=C\n*ELASTIC\n{MODULUS:g},{POISSON}"]
    deck += ["*SOLID SECTION,ELSET=E,MATERIAL=C", *[str(WIDTH)] * (wall.size == 2), "*BOUNDARY"]
    deck += [f"{n + 1},1,{wall.size}" for n in np.flatnonzero(wall.points[:, 0] == 0)]
    for loading in LOADINGS:
        deck += ["*STEP\n*STATIC\n*CLOAD"]
        forces = np.ndenumerate(wall.forces(*loading)[:, :2])
        deck += [f"{row + 1},{axis + 1},{force:.6f}" for (row, axis), force in forces]
        output = ",OUTPUT=2D" * (wall.size == 2)
        deck += [f"*NODE FILE{output}\nU\n*EL FILE{output}\nS,E\n*END STEP"]
    (folder / "wall.inp").write_text("\n".join(deck) + "\n")
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    subprocess.run(["ccx", "wall"], cwd=folder, check=True, capture_output=True, env=environment)
    return folder / "wall.frd"


def in_opensees(element: str, wall: Wall, folder: Path) -> Path:
    ops = import_module("openseespy.opensees")
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", wall.size, "-ndf", wall.size)
    ops.nDMaterial("ElasticIsotropic", 1, MODULUS, POISSON)
    for tag, point in enumerate(wall.points[:, : wall.size].tolist(), 1):
        ops.node(tag, *point)
        if point[0] == 0:
            ops.fix(tag, *[1] * wall.size)
    rest = [WIDTH, "PlaneStress", 1][:: -1 if element == "SSPquad" else 1]
    for tag, cell in enumerate((wall.cells + 1).tolist(), 1):
        ops.element(element, tag, *cell, *(rest if wall.size == 2 else [1]))
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 10)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    with Recorder(ops, folder / "wall.h5") as recorder:
        for number, loading in enumerate(LOADINGS, 1):
            ops.timeSeries("Constant", number)
            ops.pattern("Plain", number, number)
            for tag, force in enumerate(wall.forces(*loading)[:, : wall.size].tolist(), 1):
                ops.load(tag, *force)
            recorder.stage(str(number))
            recorder.record(ops.analyze(1))
            ops.remove("loadPattern", number)
    return folder / "wall.h5"
