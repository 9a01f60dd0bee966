"""One small record, written in every format: three separate squares, strained for eight steps."""

import contextlib
import csv
import json
from functools import partial

import h5py
import meshio
import netCDF4
import numpy as np
import xlsxwriter

from postproc.results.base import Field
from postproc.results.mesh import CellBlock, Mesh
from postproc_readers.opensees.conversion import Converted
from postproc_readers.opensees.live_writer import LiveWriter
from readers.mpco_files import Elements, write_stage
from readers.solver_files import fil_increment, fil_model, write_d3plot, write_fil, write_opstool

POINTS = np.array([(2.0 * n + x, y) for n in range(3) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])
SPATIAL = np.pad(POINTS, ((0, 0), (0, 1)))
QUADS = np.arange(12).reshape(3, 4)
TIMES = 0.25 * np.arange(1, 9)
WORST_STEP = 4


def strains(fails):
    """As (steps, cells, xx yy xy). At most one value is past the limit, which is -1 %."""
    values = np.random.default_rng(0).uniform(1e-4, 9e-4, (len(TIMES), 3, 3)).round(6)
    values[WORST_STEP, 1, 0] = -0.03 if fails else -0.003
    return values


def save(name, folder, strain, times=TIMES, prefix="", **more):
    """Write the record and its case file, and return the latter. `prefix` leads to `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    table = {"length_unit": "m", **FORMATS[name](folder, times, strain), **more}
    table["path"] = prefix + table["path"]
    lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in table.items()]
    if name == "opensees text":
        lines += ['recorders = [{ file = "e.out", response = "strains", elements = ["1-3"] }]']
    case = (folder.parent if prefix else folder) / "case.toml"
    case.write_text("\n".join(["[results]", *lines, "[regions.all]", ""]), encoding="utf-8")
    return case


def _words(values, between=" "):
    return between.join(map(str, np.ravel(values)))


def _xdmf(data_format, folder, times, strain):
    with (
        contextlib.chdir(folder),
        meshio.xdmf.TimeSeriesWriter("r.xdmf", data_format=data_format) as writer,
    ):
        writer.write_points_cells(POINTS, [("quad", QUADS)])
        for time, values in zip(times, strain, strict=True):
            writer.write_data(time, cell_data={"strain": [values]})
    path = folder / "r.xdmf"
    path.write_text(path.read_text().replace("><", ">\n<"))
    return {"path": "r.xdmf", "shear_strain": "tensor"}


def _step(path, values, cells=slice(None), **options):
    used, quads = np.unique(QUADS[cells], return_inverse=True)
    data = {"strain": [values[cells]]}
    meshio.Mesh(SPATIAL[used], [("quad", quads.reshape(-1, 4))], {}, data).write(path, **options)


def _sequence(suffix, folder, times, strain, **options):
    for time, values in zip(times, strain, strict=True):
        _step(folder / f"s[{round(time / 0.25)}].{suffix}", values, **options)
    clock = {"time_step": "0.25 s", "first_time": "0.25 s"}
    return {"path": f"s[*].{suffix}", **clock, "shear_strain": "tensor"}


def _pvd(suffix, folder, times, strain, **options):
    lines = ["<VTKFile>", "<Collection>"]
    for n, (time, values) in enumerate(zip(times, strain, strict=True)):
        lines.append(f'<DataSet timestep="{time}" file="s{n}.{suffix}"/>')
        if suffix == "vtu":
            _step(folder / f"s{n}.vtu", values, **options)
            continue
        for part, cells in enumerate((slice(1), slice(1, 3))):
            _step(folder / f"s{n}_{part}.vtu", values, cells)
        pieces = "".join(f'<Piece Source="s{n}_{part}.vtu"/>\n' for part in (0, 1))
        (folder / f"s{n}.pvtu").write_text(
            f"<VTKFile>\n<PUnstructuredGrid>\n{pieces}</PUnstructuredGrid>\n</VTKFile>\n"
        )
    (folder / "r.pvd").write_text("\n".join([*lines, "</Collection>", "</VTKFile>", ""]))
    return {"path": "r.pvd", "shear_strain": "tensor"}


def _ensight(folder, times, strain):
    def numbers(values, form="{:12.5e}", each=1):
        return ["".join(map(form.format, row)) for row in np.reshape(values, (-1, each))]

    def write(name, *lines):
        (folder / name).write_text("\n".join([*lines, ""]))

    part = "part", f"{1:10}"
    write(
        "r.geo",
        *(
            "three",
            "squares",
            "node id off",
            "element id off",
            *part,
            "squares",
            "coordinates",
            f"{12:10}",
        ),
        *(*numbers(SPATIAL.T), "quad4", f"{3:10}", *numbers(QUADS + 1, "{:10}", 4)),
    )
    for n, values in enumerate(strain):
        tensors = np.pad(np.insert(values, 2, 0, axis=1), ((0, 0), (0, 2)))
        write(f"r{n}.ten", "strain", *part, "quad4", *numbers(tensors.T))
    write(
        "r.case",
        *("FORMAT", "type: ensight gold", "GEOMETRY", "model: r.geo", "VARIABLE"),
        *("tensor symm per element: 1 strain r*.ten", "TIME", "time set: 1"),
        *(f"number of steps: {len(times)}", "filename start number: 0", "filename increment: 1"),
        f"time values: {_words(times)}",
    )
    return {"path": "r.case", "shear_strain": "tensor"}


def _vtkhdf(folder, times, strain):
    zeros = np.zeros(len(times), int)
    with h5py.File(folder / "r.vtkhdf", "w") as file:
        root = file.create_group("VTKHDF")
        root.attrs.update(Type=np.bytes_("UnstructuredGrid"), Version=[2, 0])
        root.update(NumberOfPoints=[12], NumberOfCells=[3], NumberOfConnectivityIds=[12])
        root.update(Points=SPATIAL, Connectivity=QUADS.ravel(), Offsets=[0, 4, 8, 12])
        root.update({"Types": [9] * 3, "CellData/strain": strain.reshape(-1, 3)})
        steps = root.create_group("Steps")
        steps.attrs["NSteps"] = len(times)
        steps.update(Values=times, NumberOfParts=zeros + 1, PartOffsets=zeros, PointOffsets=zeros)
        steps.update(CellOffsets=zeros, ConnectivityIdOffsets=zeros)
        steps["CellDataOffsets/strain"] = 3 * np.arange(len(times))
    return {"path": "r.vtkhdf", "shear_strain": "tensor"}


def _exodus(form, folder, times, strain):
    names = np.array([f"strain_{c}" for c in ("xx", "yy", "xy")], "S32").view("S1").reshape(3, 32)
    sizes = {"time_step": None, "num_dim": 2, "num_nodes": 12, "num_elem": 3, "num_el_blk": 1}
    sizes |= {"num_el_in_blk1": 3, "num_nod_per_el1": 4, "num_elem_var": 3, "len_name": 32}
    variables = {
        "time_whole": ("time_step", times),
        "coord": ("num_dim num_nodes", POINTS.T),
        "eb_prop1": ("num_el_blk", np.int32([1])),
        "connect1": ("num_el_in_blk1 num_nod_per_el1", np.int32(QUADS + 1)),
        "name_elem_var": ("num_elem_var len_name", names),
    }
    for n in range(3):
        variables[f"vals_elem_var{n + 1}eb1"] = "time_step num_el_in_blk1", strain[..., n]
    with contextlib.chdir(folder), netCDF4.Dataset("r.e", "w", format=form) as data:
        for name, size in sizes.items():
            data.createDimension(name, size)
        for name, (dimensions, values) in variables.items():
            data.createVariable(name, values.dtype, dimensions.split())[:] = values
        data["connect1"].elem_type = "QUAD4"
    return {"path": "r.e", "shear_strain": "tensor"}


def _frd(folder, times, strain):
    def table(rows):
        numbered = enumerate(rows, 1)
        return [*(f" -1{n:10}" + "".join(f"{v:12.5E}" for v in row) for n, row in numbered), " -3"]

    lines = ["    1C", f"    2C{12:30}{1:38}", *table(SPATIAL), f"    3C{3:30}{1:38}"]
    for n, nodes in enumerate(QUADS + 1, 1):
        lines += [f" -1{n:10}{9:5}{0:5}{1:5}", " -2" + "".join(f"{node:10}" for node in nodes)]
    lines.append(" -3")
    for n, (time, values) in enumerate(zip(times, strain, strict=True), 1):
        lines.append(f"  100CL{100 + n:5}{time:12.5E}{12:12}{1:22}{n:5}{1:12}")
        lines += [
            " -4  TOSTRAIN    6    1",
            *(f" -5  C{c:<7}    1    1    0    0" for c in "123456"),
        ]
        lines += table([(xx, yy, 0, xy, 0, 0) for xx, yy, xy in np.repeat(values, 4, axis=0)])
    (folder / "r.frd").write_text("\n".join([*lines, " 9999", ""]))
    return {"path": "r.frd"}


def _at_gauss_points(strain):
    return np.repeat(strain[:, :, None], 4, axis=2)


def _mpco(folder, times, strain):
    results = {"material.strain": ("eps11,eps22,eps12", _at_gauss_points(strain))}
    rows = [[n, *nodes] for n, nodes in enumerate((QUADS + 1).tolist(), 1)]
    quads = Elements("31-FourNodeQuad", 200, 201, rows, results=results)
    write_stage(folder / "r[1].mpco", dict(enumerate(POINTS, 1)), [quads], times)
    return {"path": "r[1]*.mpco"}


def _opensees(as_xml, folder, times, strain):
    nodes = [{"name": n, "ndf": 2, "crd": point} for n, point in enumerate(POINTS.tolist(), 1)]
    quads = enumerate((QUADS + 1).tolist(), 1)
    elements = [{"name": n, "type": "FourNodeQuad", "nodes": corners} for n, corners in quads]
    model = {"StructuralAnalysisModel": {"geometry": {"nodes": nodes, "elements": elements}}}
    (folder / "model.json").write_text(json.dumps(model, indent=1))
    steps = zip(times, _at_gauss_points(strain), strict=True)
    lines = [f"{time} {_words(values)}" for time, values in steps]
    if as_xml:
        head = ["<OpenSees>", "<TimeOutput>", "<ResponseType>time</ResponseType>", "</TimeOutput>"]
        names = [f"<ResponseType>eta{c}</ResponseType>" for c in (11, 22, 12)]
        for tag in (1, 2, 3):
            head.append(f'<ElementOutput eleTag="{tag}">')
            for point in (1, 2, 3, 4):
                head += [f'<GaussPoint number="{point}">', *names, "</GaussPoint>"]
            head.append("</ElementOutput>")
        lines = [*head, "<Data>", *lines, "</Data>", "</OpenSees>"]
    (folder / ("e.xml" if as_xml else "e.out")).write_text("\n".join([*lines, ""]))
    return {"path": ".", "format": "opensees"}


def _live(folder, times, strain):
    field = Converted(Field("cell", 3), np.arange(3), None, None, None)
    writer = LiveWriter(
        folder / "r.h5", Mesh(POINTS, (CellBlock("quad", QUADS),)), {"strain": field}
    )
    with writer.file:
        writer.add_event("stage", "1")
        for time, values in zip(times, strain, strict=True):
            writer.add_step(time, {"strain": values})
        writer.add_event("end")
    return {"path": "r.h5"}


def _tables(as_workbook, folder, times, strain):
    tables = {
        "nodes": [("node", "x", "y"), *((n, *point) for n, point in enumerate(POINTS.tolist(), 1))],
        "elements": [
            ("element", "node_1", "node_2", "node_3", "node_4"),
            *((n, *nodes) for n, nodes in enumerate((QUADS + 1).tolist(), 1)),
        ],
        "strains": [("time", "element", "strain_xx", "strain_yy", "strain_xy")],
    }
    for time, values in zip(times.tolist(), strain.tolist(), strict=True):
        tables["strains"] += [(time, n, *row) for n, row in enumerate(values, 1)]
    if as_workbook:
        with xlsxwriter.Workbook(folder / "r.xlsx") as book:
            for name, rows in tables.items():
                sheet = book.add_worksheet(name)
                for n, row in enumerate(rows):
                    sheet.write_row(n, 0, row)
    else:
        for name, rows in tables.items():
            with (folder / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
    return {"path": "r.xlsx" if as_workbook else ".", "shear_strain": "tensor"}


def _fil(binary, folder, times, strain):
    model = fil_model(POINTS, [("CPS4R", quad) for quad in QUADS], (1, 2))
    steps = zip(times, strain[:, :, None] * [1, 1, 2], strict=True)
    write_fil(folder, [model, *(fil_increment(t, {21: values}) for t, values in steps)], binary)
    return {"path": "r.fil"}


def _d3plot(folder, times, strain):
    """The squares become cubes, whose nodes are written with no displacement."""
    points, values = (
        np.concatenate([SPATIAL, np.add(SPATIAL, [0, 0, 1])]),
        np.zeros((len(times), 3, 13)),
    )
    values[..., [7, 8, 10]] = strain
    bricks = np.hstack([QUADS, QUADS + 12])
    write_d3plot(folder, points, times, None, solids=(bricks, values))
    return {"path": "d3plot"}


def _opstool(folder, times, strain):
    responses = {
        "eleTags": [1, 2, 3],
        "GaussPoints": [1],
        "Strains": strain[:, :, None] * [1, 1, 2],
    }
    responses |= {"Stresses": np.full((len(times), 3, 1, 3), np.nan)}
    responses |= {"strainDOFs": "eps11 eps22 eps12", "stressDOFs": "sigma11 sigma22 sigma12"}
    cells, groups = np.column_stack([[4] * 3, QUADS]), {"PlaneResponses": responses}
    write_opstool(folder, POINTS, "PlaneData", cells, [1, 2, 3], 119, times, groups)
    return {"path": "."}


FORMATS = {
    "xdmf": partial(_xdmf, "HDF"),
    "xdmf inline": partial(_xdmf, "XML"),
    "sequence vtu": partial(_sequence, "vtu"),
    "sequence vtk": partial(_sequence, "vtk", binary=False),
    "pvd": partial(_pvd, "vtu"),
    "pvd ascii": partial(_pvd, "vtu", binary=False),
    "pvtu": partial(_pvd, "pvtu"),
    "vtkhdf": _vtkhdf,
    "ensight": _ensight,
    "exodus 3": partial(_exodus, "NETCDF3_64BIT_OFFSET"),
    "exodus 4": partial(_exodus, "NETCDF4"),
    "frd": _frd,
    "fil ascii": partial(_fil, False),
    "fil binary": partial(_fil, True),
    "d3plot": _d3plot,
    "opstool": _opstool,
    "mpco": _mpco,
    "opensees xml": partial(_opensees, True),
    "opensees text": partial(_opensees, False),
    "live": _live,
    "csv": partial(_tables, False),
    "xlsx": partial(_tables, True),
}
