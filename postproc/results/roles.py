"""The known fields, by their default names.

docs/formats/result-files.md has their signs.
"""

from typing import Literal, NamedTuple

from postproc.results.base import Location


class Role(NamedTuple):
    kind: Literal["vector", "beam", "tensor", "shell"]
    force_power: int = 0
    length_power: int = 0
    components: int = 1  # at each sampling point; a tensor's number varies


ROLES = {
    "displacement": Role("vector", length_power=1),
    "axial_force": Role("beam", force_power=1),
    "shear_force": Role("beam", force_power=1),
    "bending_moment": Role("beam", force_power=1, length_power=1),
    "axial_strain": Role("beam"),
    "curvature": Role("beam", length_power=-1),
    "lateral_shear_force": Role("beam", force_power=1),
    "lateral_bending_moment": Role("beam", force_power=1, length_power=1),
    "lateral_curvature": Role("beam", length_power=-1),
    "torsion": Role("beam", force_power=1, length_power=1),
    "strain": Role("tensor"),
    "stress": Role("tensor", force_power=1, length_power=-2),
    "membrane_force": Role("shell", force_power=1, length_power=-1, components=3),
    "shell_shear": Role("shell", force_power=1, length_power=-1, components=2),
    "shell_moment": Role("shell", force_power=1, components=3),
    "membrane_strain": Role("shell", components=3),
    "shell_curvature": Role("shell", length_power=-1, components=3),
    "layer_strain": Role("shell", components=3),
}


class Label(NamedTuple):
    location: Location
    width: int
    usual_names: tuple[str, ...]


# Formats with no place for these carry them as fields, which are read at the first step.
LABELS = {
    "element_id": Label("cell", 1, ("element_id", "ElementTag", "Element Tag", "GlobalElementId")),
    "node_id": Label("point", 1, ("node_id", "NodeTag", "Node Tag", "GlobalNodeId")),
    "group": Label("cell", 1, ("group", "MaterialIDs", "gmsh:physical")),
    "thickness": Label("cell", 1, ("thickness", "Thickness", "STH")),
    "local_axis": Label("cell", 3, ("local_axis",)),
}
