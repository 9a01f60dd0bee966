"""Small CalculiX runs, and .frd text written without the solver."""

import subprocess

import numpy as np

from needs import need_calculix

CUBE = np.array(
    [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], float
)
NODES = [11, 12, 13, 14, 25, 26, 27, 8]
OUTPUT = "*NODE FILE\nU\n*EL FILE\nS,E\n"
PULL = "*CLOAD\nTOP,3,-0.25\n"


def step(procedure, body=PULL + OUTPUT, options=""):
    return f"*STEP{options}\n{procedure}\n{body}*END STEP\n"


def run_cube(folder, steps, material=""):
    """A unit cube on rollers, with E = 1000 and nu = 0.25."""
    need_calculix()
    nodes = "".join(f"{n},{x},{y},{z}\n" for n, (x, y, z) in zip(NODES, CUBE, strict=True))
    (folder / "cube.inp").write_text(
        f"*NODE,NSET=ALL\n{nodes}*ELEMENT,TYPE=C3D8,ELSET=CUBE\n70,{str(NODES)[1:-1]}\n"
        "*NSET,NSET=TOP\n25,26,27,8\n*NSET,NSET=BASE\n11,12,13,14\n"
        "*BOUNDARY\nBASE,3,3\n11,1,2\n12,2,2\n14,1,1\n"
        f"*MATERIAL,NAME=CONCRETE\n*ELASTIC\n1000,0.25\n*DENSITY\n1\n{material}"
        f"*SOLID SECTION,ELSET=CUBE,MATERIAL=CONCRETE\n{steps}"
    )
    subprocess.run(["ccx", "cube"], cwd=folder, capture_output=True, check=False, timeout=60)
    return folder / "cube.frd"


def frd_text(times, fields, digits=2):
    """The cube, with `fields` as name -> (steps, nodes, values). NaN rows are left out."""

    def value(number):
        mantissa, exponent = f"{number:.5E}".split("E")
        return f"{mantissa}E{int(exponent):+0{digits + 1}d}".rjust(12)

    def table(rows):
        lines = []
        for node, row in zip(NODES, rows, strict=True):
            for at in range(0, 0 if np.isnan(row).all() else len(row), 6):
                start = " -2" + " " * 10 if at else f" -1{node:10}"
                lines.append(start + "".join(map(value, row[at : at + 6])))
        return [*lines, " -3"]

    lines = ["    1C", "    1UMAT    1コンクリート", f"    2C{8:30}{1:38}", *table(CUBE)]
    lines += [f"    3C{1:30}{1:38}", f" -1{70:10}{1:5}{0:5}{1:5}"]
    lines += [" -2" + "".join(f"{node:10}" for node in NODES), " -3"]
    for n, time in enumerate(times):
        for name, values in fields.items():
            count, width = (~np.isnan(values[n]).all(axis=1)).sum(), values.shape[2]
            lines.append(f"  100CL{101 + n:5}{time:12.5E}{count:12}{1:22}{n + 1:5}{1:12}")
            lines.append(f" -4  {name:8}{width:5}    1")
            lines += [f" -5  C{c:<7}    1    1    0    0" for c in range(width)]
            lines += table(values[n])
    return "\n".join([*lines, " 9999", ""])
