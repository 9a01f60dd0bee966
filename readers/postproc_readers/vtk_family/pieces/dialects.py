"""The arrays whose meaning a solver settles, under our names and with our signs."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from postproc.plugin import Doubt, ShearStrain
from postproc_readers.opensees_shared.classes import beam_class
from postproc_readers.vtk_family.pieces.odb2vtk import is_odb2vtk, tensors_of
from postproc_readers.vtk_family.pieces.piece import Key, Piece

# Both run xx yy zz xy (yz zx), with tensor shear components.
OPENGEOSYS_TENSORS = {"strain": "epsilon", "stress": "sigma"}
OPENGEOSYS_MARK = "OGS_VERSION"

# OpenSees gives N, V and M as they act on end i, and then on end j.
_FROM_END_FORCES = {
    "axial_force": ((0, 3), (-1, 1)),
    "shear_force": ((1, 4), (1, -1)),
    "bending_moment": ((2, 5), (-1, 1)),
}
_BEAM_FORCES = re.compile(r"(\w+)localForces?")
_QUAD_TENSORS = re.compile(r"FourNodeQuad(strain|stress)(?:s|es)?")


class Origin(NamedTuple):
    """An array, or some of its columns with a sign for each."""

    key: Key
    columns: tuple[int, ...] = ()
    signs: tuple[int, ...] = ()


class Dialect(NamedTuple):
    fields: dict[str, list[Origin]]
    shear_strain: ShearStrain | None
    doubts: Mapping[str, list[Doubt]] = {}


def dialect_of(widths: Mapping[Key, int], from_opengeosys: bool, last: Sequence[Piece]) -> Dialect:
    if is_odb2vtk(widths):
        return _odb2vtk(widths, last)
    if from_opengeosys:
        fields = {
            ours: [Origin(key)]
            for ours, theirs in OPENGEOSYS_TENSORS.items()
            for key, width in widths.items()
            if key[1] == theirs and width in (4, 6)
        }
        return Dialect(fields, "tensor")
    if ("point", "NodeTag") in widths and ("cell", "ElementTag") in widths:
        return _opensees(widths)
    return Dialect({}, None)


def _odb2vtk(widths: Mapping[Key, int], last: Sequence[Piece]) -> Dialect:
    fields = {"displacement": [Origin(("point", "U"))]} if ("point", "U") in widths else {}
    doubts = {}
    for role, key, columns, own in tensors_of(last):
        doubts[role] = own
        fields[role] = [Origin(key, columns, (1,) * len(columns))]
    return Dialect(fields, "engineering", doubts)


def beam_of(key: Key) -> str | None:
    """The class of OpenSees's beams whose `localForce` this is, if a real run confirms it."""
    named = _BEAM_FORCES.fullmatch(key[1])
    return named[1] if named and (known := beam_class(named[1])) and known.local_force else None


def _opensees(widths: Mapping[Key, int]) -> Dialect:
    fields: dict[str, list[Origin]] = {}
    for key, width in widths.items():
        if key == ("point", "Displacement"):
            fields["displacement"] = [Origin(key)]
        elif beam_of(key) and width == 6:
            for name, (columns, signs) in _FROM_END_FORCES.items():
                fields.setdefault(name, []).append(Origin(key, columns, signs))
        elif beam_of(key) and width == 12:
            fields.setdefault("torsion", []).append(Origin(key, (3, 9), (-1, 1)))
        elif (tensor := _QUAD_TENSORS.fullmatch(key[1])) and width == 12:
            fields[tensor[1]] = [Origin(key)]
    return Dialect(fields, "engineering" if "strain" in fields else None)
