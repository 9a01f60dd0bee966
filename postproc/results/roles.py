"""The fields that postproc knows, by their default names."""

from typing import NamedTuple

from postproc.results.base import Location


class Role(NamedTuple):
    location: Location
    force_power: int = 0
    length_power: int = 0


# Each has two values per row: x and y on a point, ends i and j on a beam.
ROLES = {
    "displacement": Role("point", length_power=1),
    "axial_force": Role("cell", force_power=1),
    "shear_force": Role("cell", force_power=1),
    "bending_moment": Role("cell", force_power=1, length_power=1),
    "axial_strain": Role("cell"),
    "curvature": Role("cell", length_power=-1),
}

# Formats with no place for the solver's numbers carry them as fields, under names like these.
LABELS: dict[str, tuple[Location, tuple[str, ...]]] = {
    "element_id": ("cell", ("element_id", "ElementTag", "Element Tag", "GlobalElementId")),
    "node_id": ("point", ("node_id", "NodeTag", "Node Tag", "GlobalNodeId")),
    "group": ("cell", ("group",)),
}
