"""Files of known solvers that have no reader, and the way to export what is in them."""

import re
from contextlib import suppress
from pathlib import Path

from postproc.language import joined, tr

_TABLES = tr("Export its nodes, elements and histories as CSV tables.")
_VTU = tr("Save each step as a VTU file, and give them as a pattern like step_*.vtu.")
_PARAVIEW = tr("Open it in SALOME's ParaViS, and save all time steps as a PVD series.")
_ODB = tr(
    "Convert it with ODB2VTK and give the .pvd file, or ask Abaqus for a .fil file with *EL FILE "
    "and *NODE FILE."
)
_FRONTISTR = tr(
    "Ask for !WRITE,VISUAL with !output_type=VTK, and give the .pvtu files as a pattern."
)
# By the file's name.
_SOLVERS = (
    (r"\.(rst|rstp|rth)", "Ansys", joined([tr("PyMAPDL Reader and PyDPF can read it."), _VTU])),
    (r"\.(op2|xdb|f06|pch)", "Nastran", _TABLES),
    (r"\.rmed", "Code_Aster (MED)", _PARAVIEW),  # not a message
    (r"\.(tb|dnb|dpf)", "DIANA", _TABLES),
    (r"\.res(\.\d+){1,2}", "FrontISTR", _FRONTISTR),
    (r"\.odb", "Abaqus", _ODB),
)


def way_to_export(path: Path) -> str | None:
    name = re.sub(r"\*", "0", path.name.lower())
    found = [solver for solver in _SOLVERS if re.fullmatch(f".*{solver[0]}", name)]
    if path.suffix.lower() == ".h5":
        with suppress(OSError), path.open("rb") as file:
            found = [_SOLVERS[1]] * (b"NASTRAN\0" in file.read(2**16))
    if not found or path.is_dir():
        return None
    _, solver, way = found[0]
    return joined([tr("It is a result file of {solver}, which is not read.", solver=solver), way])
