"""An elastic cantilever in CalculiX, 4 m long in x and 0.4 m square, with E = 25 GPa. N and m."""

import os
import subprocess
from itertools import product

import numpy as np

from continua import CUBE
from needs import need_calculix

_EDGES = {
    4: [(0, 1), (1, 2), (2, 3), (3, 0)],
    8: [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4)]
    + [(k, k + 4) for k in range(4)],
    "tetra": [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)],
}
_TETRAHEDRA = [[0, a, b, 6] for a, b in [(1, 2), (2, 3), (3, 7), (7, 4), (4, 5), (5, 1)]]


def _cells(element, counts):
    """Each cell's nodes, on a grid of half cells."""
    flat, tetra = not element.startswith("C3D"), element in ("C3D4", "C3D10")
    corners = CUBE[:4] * [1, 1, 0] + [1, 1, 0] if flat else CUBE + 1
    if element.startswith("S"):
        corners = corners[:, [0, 2, 1]]
    quadratic = element in ("C3D10", "C3D20", "C3D20R", "CPS8", "CPS8R", "S8R")
    for first in product(*(range(max(count, 1)) for count in counts)):
        whole = 2 * np.array(first) + corners
        for own in whole[_TETRAHEDRA] if tetra else [whole]:
            edges = _EDGES["tetra" if tetra else len(own)] if quadratic else []
            yield [*map(tuple, own), *(tuple((own[a] + own[b]) // 2) for a, b in edges)]


def cantilever(folder, element, loads, counts=(20, 4, 1), turn=None, model="", **words):
    """`loads` has a step's force at the tip in each row; a fourth value is a torque.

    The top face is towards y. `words` go at the ends of the deck's lines of those names.
    """
    need_calculix()
    turn = np.eye(3) if turn is None else turn
    counts = np.array(counts) * {"CP": [1, 1, 0], "C3": 1}.get(element[:2], [1, 0, 1])
    cells, numbers = list(_cells(element, counts)), {}
    cells = [[numbers.setdefault(at, len(numbers) + 1) for at in cell] for cell in cells]
    places = np.array(list(numbers))
    points = (places - counts * [0, 1, 1]) * [2, 0.2, 0.2] / np.maximum(counts, 1)
    tip = np.flatnonzero(places[:, 0] == 2 * counts[0])
    shares = np.bincount(np.ravel(cells))[1:][tip] / np.bincount(np.ravel(cells))[1:][tip].sum()
    kind = "SHELL" if element.startswith("S") else "SOLID"
    deck = ["*NODE,NSET=NALL"]
    deck += [f"{n},{x:.9f},{y:.9f},{z:.9f}" for n, (x, y, z) in enumerate(points @ turn.T, 1)]
    deck += [f"*ELEMENT,TYPE={element},ELSET=E"]
    for number, cell in enumerate(cells, 1):
        deck += [",\n".join(",".join(map(str, x)) for x in ([number, *cell[:15]], cell[15:]) if x)]
    deck += ["*NSET,NSET=TIP", *(f"{n + 1}," for n in tip)]
    deck += ["*NSET,NSET=FIX", *(f"{n + 1}," for n in np.flatnonzero(places[:, 0] == 0))]
    deck += ["*MATERIAL,NAME=C\n*ELASTIC\n25e9,0.2\n*EXPANSION\n1e-5", model]
    deck += [f"*{kind} SECTION,ELSET=E,MATERIAL=C{words.get('section', '')}"]
    deck += ["0.4"] * (not element.startswith("C3D"))
    freedoms = {"CP": 2, "C3": 3}.get(element[:2], 6)
    deck += [f"*BOUNDARY\nFIX,1,{freedoms}"]
    about = np.cross([1, 0, 0], points[tip])
    about /= max(shares @ (about**2).sum(axis=1), 1e-9)
    for load in loads:
        forces = shares[:, None] * (np.array(load[:3]) + sum(load[3:]) * about) @ turn.T
        deck += [f"*STEP{words.get('step', '')}\n*STATIC{words.get('static', '')}\n*CLOAD"]
        for (row, axis), force in np.ndenumerate(forces[:, :freedoms]):
            deck += [f"{tip[row] + 1},{axis + 1},{force:.6f}"]
        output = words.get("output", "")
        deck += [f"*NODE FILE{output}\nU{words.get('nodal', '')}"]
        deck += [
            f"*EL FILE{output}{words.get('file', '')}\nS,{words.get('strain', 'E')}\n*END STEP"
        ]
    (folder / "beam.inp").write_text("\n".join(filter(None, deck)) + "\n")
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    subprocess.run(["ccx", "beam"], cwd=folder, check=True, capture_output=True, env=environment)
    return folder / "beam.frd"
