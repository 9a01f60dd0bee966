"""The floors: a good library reads a record, and only counts its values.

python format_floors.py FORMAT FOLDER
"""

import sys
from itertools import takewhile
from pathlib import Path

import numpy as np


def long_csv(folder: Path) -> int:
    files = (folder / "forces.csv", folder / "displacements.csv")
    return sum(np.loadtxt(file, delimiter=",", skiprows=1).size for file in files)


wide_csv = long_csv


def opensees_xml(folder: Path) -> int:
    with (folder / "strains.xml").open() as file:
        next(line for line in file if line.startswith("<Data>"))
        return np.loadtxt(takewhile(lambda line: not line.startswith("<"), file)).size


def frd(folder: Path) -> int:
    # Its public reader would also work out principal values at each step.
    from pyvista_frd._capi import NativeFile

    with NativeFile(folder / "results.frd") as file:
        return sum(file.array(step, 0).size for step in range(file.n_steps))


def pvd(folder: Path) -> int:
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    reader, count = vtkXMLUnstructuredGridReader(), 0
    for file in folder.glob("*.vtu"):
        reader.SetFileName(str(file))
        reader.Update()
        count += reader.GetOutput().GetCellData().GetArray("strain").GetNumberOfValues()
    return count


def d3plot(folder: Path) -> int:
    from lasso.dyna import D3plot

    return int(D3plot(str(folder / "d3plot")).arrays["element_solid_strain"].size)


if __name__ == "__main__":
    print(globals()[sys.argv[1]](Path(sys.argv[2])))
