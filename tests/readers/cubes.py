"""One cube or square under a uniform strain, and the check of it."""

import numpy as np

import postproc

# In 1e-3. The least principal value is -4 - 6.5 = -10.5, and 1.2 x 10.5 / 10 = 1.26.
STRAIN = np.array([[2, 2.5, 0], [2.5, -10, 0], [0, 0, 0]]) * 1e-3
# -3.5 - sqrt(3.5^2 + 5^2) = -9.603, which gives 1.152; with yz for xz it would be 0.84.
TILTED = np.array([[-7, 0, 5], [0, 0, 0], [5, 0, 0]]) * 1e-3
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
CUBE = np.array([(x, y, z) for z in (0, 1) for x, y in SQUARE], float)


def in_order(tensor, order):
    return [tensor["xyz".index(i), "xyz".index(j)] for i, j in order.split()]


def checked(path, **keys):
    results = {"path": str(path), "length_unit": "m", "shear_strain": "tensor", **keys}
    results = {key: value for key, value in results.items() if value is not None}
    return postproc.check({"results": results, "regions": {"all": {}}})


def outcome(report):
    """The utilization, and the codes of the doubts."""
    return round(report.checks[0].utilization, 3), [doubt.code for doubt in report.doubts]


def _words(values):
    return " ".join(map(str, np.ravel(values)))


def _array(name, values, names="", kind="Float64"):
    labels = "".join(f' ComponentName{n}="{word}"' for n, word in enumerate(names.split()))
    width = np.shape(values)[1] if np.ndim(values) > 1 else 1
    return (
        f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{width}"{labels}>'
        f"{_words(values)}</DataArray>"
    )


def write_vtu(path, on_cell=(), on_points=(), points=CUBE, **names):
    """One cell. `names` are those of each array's components."""
    cell = "".join(_array(k, [v], names.get(k, "")) for k, v in dict(on_cell).items())
    point = "".join(_array(k, v, names.get(k, "")) for k, v in dict(on_points).items())
    size = len(points)
    cells = {"connectivity": range(size), "offsets": [size], "types": [9 if size == 4 else 12]}
    path.write_text(
        f'<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="{size}" '
        f'NumberOfCells="1"><Points>{_array("p", points)}</Points><Cells>'
        + "".join(_array(name, values, kind="Int32") for name, values in cells.items())
        + f"</Cells><PointData>{point}</PointData><CellData>{cell}</CellData></Piece>"
        "</UnstructuredGrid></VTKFile>"
    )
    return path


def write_xdmf(path, strain, displacement=None, kind="Tensor6"):
    def item(values):
        shape = _words(np.shape(values))
        return f'<DataItem Format="XML" Dimensions="{shape}">{_words(values)}</DataItem>'

    arrays = f'<Attribute Name="strain" AttributeType="{kind}" Center="Cell">{item([strain])}'
    if displacement is not None:
        arrays += f'</Attribute><Attribute Name="displacement" Center="Node">{item(displacement)}'
    cell = item([range(8)]).replace("Format", 'DataType="Int" Format')
    path.write_text(
        f'<Xdmf Version="3.0"><Domain><Grid Name="a"><Topology TopologyType="Hexahedron">{cell}'
        f'</Topology><Geometry GeometryType="XYZ">{item(CUBE)}</Geometry>{arrays}</Attribute>'
        "</Grid></Domain></Xdmf>".replace("<DataItem Format", '<DataItem Precision="8" Format')
    )
    return path
