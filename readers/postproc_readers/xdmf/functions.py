"""The finite-element functions of a FEniCS checkpoint, as values on points or cells."""

import math
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import Location, Mesh, at, tr, whole_numbers
from postproc_readers.faults import damaged_file
from postproc_readers.xdmf.items import Item, ItemStore, item_from

_SIMPLEX_DIMENSIONS = {"interval": 1, "triangle": 2, "tetrahedron": 3}
_PLANE_TENSOR = [0, 3, 1]  # xx yy xy, from xx xy yx yy


class Function(NamedTuple):
    location: Location
    dofs: Item  # cell by cell, component by component, with the corners first
    vector: Item
    nodes: int  # of one component in one cell
    corners: int
    is_tensor: bool

    def width(self, mesh: Mesh) -> int:
        components = math.prod(self.dofs.shape) // (mesh.cell_count * self.nodes)
        return 3 if self.is_tensor and components == 4 else max(components, 1)

    def values(self, store: ItemStore, mesh: Mesh, what: str, source: str) -> NDArray[Any]:
        about = tr("the dofs of {what}", what=what)
        dofs = whole_numbers(store.read(self.dofs, what), at(source, about))
        vector = store.read(self.vector, what).ravel()
        cells = mesh.blocks[0].nodes
        misfit = damaged_file(source, "{dofs} do not fit the mesh", dofs=about)
        if (
            not dofs.size
            or dofs.size % (len(cells) * self.nodes)
            or not 0 <= dofs.min() <= dofs.max() < len(vector)
            or (self.location == "point" and cells.shape[1] != self.corners)
        ):
            raise misfit
        dofs = dofs.reshape(len(cells), -1, self.nodes)
        if self.is_tensor and dofs.shape[1] == 4:
            dofs = dofs[:, _PLANE_TENSOR]
        if self.location == "cell":
            return vector[dofs[..., 0]]
        at_corners = dofs[..., : self.corners].swapaxes(1, 2)
        at_points = np.full((len(mesh.points), dofs.shape[1]), -1)
        at_points[cells] = at_corners
        if not np.array_equal(at_points[cells], at_corners):
            raise misfit
        return np.where(at_points < 0, np.nan, vector[at_points])


def function_of(attribute: Element, path: Path) -> Function | None:
    """None for a kind of element whose values belong to neither points nor cells."""
    items = [item_from(item, attribute, path) for item in attribute.findall("DataItem")]
    family, degree = attribute.get("ElementFamily"), attribute.get("ElementDegree", "")
    dimension = _SIMPLEX_DIMENSIONS.get(attribute.get("ElementCell", ""))
    is_tensor = attribute.get("AttributeType") == "Tensor"
    if len(items) < 2 or not degree.isdecimal():
        return None
    if family in ("DG", "DQ") and int(degree) == 0:
        return Function("cell", items[0], items[1], 1, 1, is_tensor)
    if family == "CG" and dimension:
        nodes = math.comb(int(degree) + dimension, dimension)
        return Function("point", items[0], items[1], nodes, dimension + 1, is_tensor)
    return None
