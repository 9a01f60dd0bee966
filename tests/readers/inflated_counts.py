"""A small file in each of meshio's formats, and copies of it with one count inflated.

Run in tests/ as `python -m readers.inflated_counts FOLDER COUNT [FORMAT...]`, it reads every copy
within a limit of memory and of time, and prints what each took as JSON.
"""

import contextlib
import gzip
import io
import json
import re
import sys
import time
import tracemalloc
from pathlib import Path

import h5py
import meshio
import numpy as np

from postproc import InputError, supervision
from postproc_readers.meshio_family import one_file
from postproc_readers.meshio_family.one_file import read_one_step
from postproc_readers.vtk_family import by_vtk
from postproc_readers.vtk_family.pvd.datasets import DATASETS, read_dataset
from readers import every_format

POINTS = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)]) + 0.5
SHAPES = {"triangle": [(0, 1, 2), (1, 2, 4)], "tetra": [(0, 1, 2, 3), (1, 2, 3, 4)]}
STRAIN = np.array([0.25, 0.75])
_GRID = "# vtk DataFile Version 3.0\ngrid\nASCII\nDATASET {}\nDIMENSIONS 3 2 1\n{}\nCELL_DATA 2\n"
_GRID += "SCALARS strain double 1\nLOOKUP_TABLE default\n0.25 0.75\n"
_AXES = "X_COORDINATES 3 float\n0. 1. 2.\nY_COORDINATES 2 float\n0. 1.\nZ_COORDINATES 1 float\n0."
_AVS = "3 2 0 1 0\n1 0. 0. 0.\n2 1. 0. 0.\n3 2. 0. 0.\n1 1 line 1 2\n2 1 line 2 3\n"
_UGRID = "4 0 0 1 0 0 0\n0. 0. 0.\n1. 0. 0.\n0. 1. 0.\n0. 0. 1.\n1 2 3 4\n"
TYPED = {
    "image.vtk": _GRID.format("STRUCTURED_POINTS", "ORIGIN 0. 0. 0.\nSPACING 1. 1. 1."),
    "rectilinear.vtk": _GRID.format("RECTILINEAR_GRID", _AXES),
    "curved.vtk": _GRID.format("STRUCTURED_GRID", "POINTS 6 float\n" + "0.5 " * 18),
    "a.avs": _AVS + "1 1\nstrain, none\n1 0.25\n2 0.75\n",
    "text.ugrid": _UGRID,
}
_BOTH = {"text": {"binary": False}, "binary": {"binary": True}}
WRITTEN = {
    **{
        f"{version}_{name}.{suffix}": {"file_format": kind, **options}
        for suffix, version, kind in (
            ("msh", 22, "gmsh22"), ("msh", 41, "gmsh"),
            ("msh", "ansys", "ansys"), ("ply", "a", "ply"), ("stl", "a", "stl"),
            ("f3grid", "a", "flac3d"),
        )
        for name, options in _BOTH.items()
    },
    "42_binary.vtk": {"file_format": "vtk42"},
    "51_text.vtk": {"binary": False},
    "text.vtu": {"binary": False},
    "inline.xdmf": {"data_format": "XML"},
    **{
        f"a.{suffix}": {}
        for suffix in (
            "dat", "med", "mesh", "meshb", "xdmf", "e", "h5m", "hmf", "cgns", "xml", "su2", "off",
            "node", "vol", "vol.gz", "mdpa", "inp", "post", "obj", "bdf", "lb8.ugrid",
        )
    },
}  # fmt: skip
FORMATS = [*WRITTEN, *TYPED, "classic.e"]


def write(folder, name):
    folder.mkdir(parents=True, exist_ok=True)
    if name in TYPED:
        (folder / name).write_text(TYPED[name])
        return folder / name
    if name == "classic.e":
        every_format.FORMATS["exodus 3"](folder, np.ones(1), np.full((1, 3, 3), 0.25))
        return (folder / "r.e").rename(folder / name)
    shape = "triangle" if name.endswith(("ply", "stl", "off", "obj")) else "tetra"
    mesh = meshio.Mesh(POINTS, [(shape, np.int32(SHAPES[shape]))])
    if name.endswith(("vtk", "vtu", "msh", "dat", "med", "xdmf", "hmf", "xml")):
        mesh.cell_data["strain"] = [STRAIN]
    if name.endswith(("vtk", "vtu", "msh", "dat", "med", "xdmf", "hmf", "ply", ".e", "h5m")):
        mesh.point_data["u"] = POINTS[:, 0]
    if name.startswith("41"):
        mesh.field_data["wall"] = np.array([1, 3])
    # meshio writes some numbers by their repr.
    with np.printoptions(legacy="1.25"), contextlib.redirect_stderr(io.StringIO()):
        mesh.write(folder / name, **WRITTEN[name])
    return folder / name


def inflations(folder, count):
    """Changes one whole number at a time in the folder's files, and yields a note of each."""
    for path in sorted(folder.iterdir()):
        whole = path.read_bytes()
        if h5py.is_hdf5(path):
            yield from _in_hdf5(path, whole, count)
        else:
            packed = path.suffix == ".gz"
            for note, data in _in_bytes(gzip.decompress(whole) if packed else whole, count):
                path.write_bytes(gzip.compress(data) if packed else data)
                yield f"{path.name}: {note}"
        path.write_bytes(whole)


def _in_bytes(data, count):
    places = [(found, b"%d" % count) for found in re.finditer(rb"(?<![\w.+-])\d+(?![\w.])", data)]
    big = data.startswith((b"CDF", b"# vtk"))
    packed = count.to_bytes(4 if count < 2**31 else 8, "big" if big else "little")
    small = rb"\0\0\0[\1-\x20]" if big else rb"[\1-\x20]\0\0\0"
    places += [(found, packed) for found in re.finditer(small, data)]
    for found, new in places:
        start = found.start()
        end = start + len(new) if new is packed else found.end()
        yield f"byte {start}, after {data[:start][-30:]}", data[:start] + new + data[end:]


def _in_hdf5(path, whole, count):
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        places = [(n, None) for n in names if getattr(file[n], "shape", None)]
        places += [(n, key) for n in names for key in ("NBR", "NGA", "ESP") if key in file[n].attrs]
    for name, key in places:
        path.unlink()  # meshio may still hold it open
        path.write_bytes(whole)
        with h5py.File(path, "a") as file:
            if key:
                file[name].attrs[key] = count
            else:
                old = file.pop(name)
                new = file.create_dataset(name, (count, *old.shape[1:]), old.dtype, chunks=True)
                new.attrs.update({k: v for k, v in old.attrs.items() if "_LIST" not in k})
        yield f"{name} {key or 'shape'}"


def read(path):
    return (read_dataset if path.suffix in DATASETS else read_one_step)(path)


def _measure(path):
    import resource

    start = time.monotonic()
    tracemalloc.start()
    try:
        read(path)
        outcome = "read"
    except InputError:
        outcome = "refused"
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    seconds = time.monotonic() - start
    library = by_vtk if path.suffix in DATASETS else one_file
    usages = [library._helpers.call(resource.getrusage, resource.RUSAGE_SELF)]
    usages.append(resource.getrusage(resource.RUSAGE_CHILDREN))  # those that were stopped
    helper = max(usage.ru_maxrss for usage in usages) * 1024
    return {"outcome": outcome, "bytes": peak, "helper": helper, "seconds": seconds}


def main(folder, count, *names):
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    supervision._SECONDS = 0.3
    for name in names or FORMATS:
        path = write(Path(folder) / name, name)
        read(path)
        for note in inflations(path.parent, int(float(count))):
            print(json.dumps({"format": name, "note": note, **_measure(path)}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
