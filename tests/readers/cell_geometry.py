"""Node order, judged by VTK's own definition of each cell."""

import numpy as np
import pytest
from vtkmodules import vtkCommonDataModel as vtk

CELLS = {
    "line": vtk.vtkLine,
    "line3": vtk.vtkQuadraticEdge,
    "triangle": vtk.vtkTriangle,
    "triangle6": vtk.vtkQuadraticTriangle,
    "quad": vtk.vtkQuad,
    "quad8": vtk.vtkQuadraticQuad,
    "quad9": vtk.vtkBiQuadraticQuad,
    "tetra": vtk.vtkTetra,
    "tetra10": vtk.vtkQuadraticTetra,
    "wedge": vtk.vtkWedge,
    "wedge15": vtk.vtkQuadraticWedge,
    "hexahedron": vtk.vtkHexahedron,
    "hexahedron20": vtk.vtkQuadraticHexahedron,
    "hexahedron27": vtk.vtkTriQuadraticHexahedron,
}


def ideal_points(kind):
    cell = CELLS[kind]()
    return np.reshape(cell.GetParametricCoords(), (-1, 3))


def assert_in_vtk_order(kind, points):
    """A cell with parallel straight sides is an affine image of VTK's, and is not inside out."""
    ideal = np.column_stack([ideal_points(kind), np.ones(len(points))])
    mapping = np.linalg.lstsq(ideal, points, rcond=None)[0]
    assert ideal @ mapping == pytest.approx(points, abs=1e-4 * np.ptp(points, axis=0).max()), kind
    if CELLS[kind]().GetCellDimension() == 3:
        assert np.linalg.det(mapping[:3]) > 0, kind
