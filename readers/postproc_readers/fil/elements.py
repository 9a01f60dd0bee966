"""What is known of Abaqus's element types."""

import re
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from postproc.plugin import Floats

Family = Literal["solid", "plane", "shell", "beam", "truss", "unread", "other"]


class Type(NamedTuple):
    family: Family
    kind: str
    corners: slice | list[int] = slice(None)  # its nodes in VTK's order


_SOLIDS = {4: "tetra", 5: "pyramid", 6: "wedge", 8: "hexahedron", 10: "tetra10", 15: "wedge15"}
_SOLIDS |= {20: "hexahedron20"}
_SURFACES = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_NO_BODY = re.compile("SPRING|DASHPOT|CONN|MASS|ROTARYI|JOINT|GAP|DCOUP|R[23AB]|CIN|AC|SFM|IT|IS")


def type_of(name: str, nodes: int) -> Type:
    if name.startswith("C3D") and nodes in _SOLIDS:
        return Type("solid", _SOLIDS[nodes])
    if name.startswith(("CPE", "CPS")) and not name.startswith("CPEG") and nodes in _SURFACES:
        return Type("plane", _SURFACES[nodes])
    if re.match(r"S[3489]|STRI", name) and nodes in _SURFACES:
        return Type("shell" if nodes <= 4 else "unread", _SURFACES[nodes])
    if re.match(r"T[23]D[23]", name):
        return Type("truss", "line", [0, -1])
    if re.match(r"B[23][123]|PIPE|FRAME", name):
        quadratic = name[2] == "2"
        family: Family = "beam" if re.fullmatch("B[23]1H?", name) else "unread"
        return Type(family, "line", [0, 2 if quadratic else 1])
    if _NO_BODY.match(name):
        return Type("other", "vertex", [0])
    return Type("unread", f"{name} of {nodes} nodes")


def gauss_points(kind: str, count: int) -> Floats | None:
    """(points, 3), with the first coordinate fastest. None where their places are not known."""
    if count == 1:
        return np.zeros((1, 3))
    dimension = 2 if kind.startswith("quad") else 3 if kind.startswith("hexahedron") else 0
    for along in (2, 3):
        if count == along**dimension:
            places = np.polynomial.legendre.leggauss(along)[0]
            grid = np.array(list(product(places, repeat=dimension)))[:, ::-1]
            return np.pad(grid, ((0, 0), (0, 3 - dimension)))
    return None
