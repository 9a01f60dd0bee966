"""Writes the benchmark's frames and solids in the formats that solvers write."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.speed.records import Floats, Frames, solid_mesh, solid_strains

_Text = NDArray[np.uint8]

_TABLES = '[results]\npath = "."\nlength_unit = "m"\nforce_unit = "kN"\nbeam_forces = "section"\n'
_SOLIDS = '[results]\npath = "{}"\nlength_unit = "m"\n{}[regions.all]\n'
_STEP = 0.01


def _printed(values: Floats, decimals: int, gap: bytes = b"") -> _Text:
    """Each row as C's `% .5E` would print it, with `gap` before each number, but much sooner."""
    sizes = np.abs(values).astype(np.float64)
    exponents = np.floor(np.log10(np.where(sizes > 0, sizes, 1))).astype(np.int32)
    digits = (sizes * 10.0 ** (decimals - exponents) + 0.5).astype(np.int32)
    digits = digits.clip(max=10 ** (decimals + 1) - 1)
    blank = np.frombuffer(gap + b" 0." + b"0" * decimals + b"E+00", np.uint8)
    text = np.tile(blank, (*values.shape, 1))
    text[..., len(gap)][values < 0], text[..., -3][exponents < 0] = b"--"
    for number, places in ((np.abs(exponents), (-1, -2)), (digits, range(-5, -5 - decimals, -1))):
        for place in places:
            text[..., place] += (number % 10).astype(np.uint8)
            number //= 10
    text[..., len(gap) + 1] += digits.astype(np.uint8)
    return text.reshape(len(values), -1)


def _column(words: Iterable[str]) -> _Text:
    """Padded with NUL, which `_lines` drops."""
    column = np.array(list(words), np.bytes_)
    return column.view(np.uint8).reshape(len(column), -1)


def _lines(*parts: _Text, drop: bytes = b"") -> bytes:
    columns = [np.broadcast_to(part, (len(parts[-1]), part.shape[1])) for part in parts]
    ends = np.full((len(parts[-1]), 1), ord("\n"), np.uint8)
    return np.hstack([*columns, ends]).tobytes().translate(None, b"\0" + drop)


def _tables(folder: Path, members: int, steps: int, wide: bool) -> None:
    frames = Frames(members, steps)
    (folder / "case.toml").write_text(_TABLES + frames.case)
    for name, head, rows in (
        ("nodes", "node,x,y", frames.points),
        ("elements", "element,node_i,node_j", frames.lines + 1),
    ):
        numbered = np.column_stack([np.arange(len(rows)) + 1, rows])
        np.savetxt(folder / f"{name}.csv", numbered, "%.10g", ",", header=head, comments="")
    on_beams = [name for name in frames.modes if name != "displacement"]
    for name, owner, fields, parts, count in (
        ("forces", "element", on_beams, "ij", len(frames.lines)),
        ("displacements", "node", ["displacement"], "xy", len(frames.points)),
    ):
        headings = [f"{field}_{part}" for field in fields for part in parts]
        if wide:
            headings = [f"{n}:{heading}" for n in range(1, count + 1) for heading in headings]
        numbers = [] if wide else [_column(f",{n}" for n in range(1, count + 1))]
        with (folder / f"{name}.csv").open("wb") as file:
            file.write(",".join(["time", *[owner] * (not wide), *headings]).encode() + b"\n")
            for step in range(steps):
                values = np.hstack([frames.at(step, field) for field in fields])
                cells = _printed(values.reshape(1, -1) if wide else values, 4, b",")
                file.write(_lines(_column([f"{_STEP * step:.2f}"]), *numbers, cells, drop=b" "))


def make_long_csv(folder: Path, members: int, steps: int) -> None:
    _tables(folder, members, steps, wide=False)


def make_wide_csv(folder: Path, members: int, steps: int) -> None:
    _tables(folder, members, steps, wide=True)


def make_opensees_xml(folder: Path, elements: int, steps: int) -> None:
    """Strains at the eight Gauss points of each brick."""
    points, bricks = solid_mesh(elements)
    nodes = [{"name": n, "ndf": 3, "crd": point} for n, point in enumerate(points.tolist(), 1)]
    numbered = enumerate((bricks + 1).tolist(), 1)
    cells = [{"name": n, "type": "Brick", "nodes": corners} for n, corners in numbered]
    model = {"StructuralAnalysisModel": {"geometry": {"nodes": nodes, "elements": cells}}}
    (folder / "model.json").write_text(json.dumps(model))
    head = ["<OpenSees>", "<TimeOutput>", "<ResponseType>time</ResponseType>", "</TimeOutput>"]
    names = [f"<ResponseType>eps{n}</ResponseType>" for n in (11, 22, 33, 12, 23, 13)]
    for tag in range(1, elements + 1):
        head.append(f'<ElementOutput eleType="Brick" eleTag="{tag}">')
        for point in range(1, 9):
            head += [f'<GaussPoint number="{point}">', *names, "</GaussPoint>"]
        head.append("</ElementOutput>")
    with (folder / "strains.xml").open("wb") as file:
        file.write("\n".join([*head, "<Data>", ""]).encode())
        for step, strain in enumerate(solid_strains(elements, steps)):
            row = np.repeat(_printed(strain * [1, 1, 1, 2, 2, 2], 5, b"\t"), 8, axis=0)
            line = _lines(_column([f"{_STEP * step:g}"]), row.reshape(1, -1), drop=b" ")
            file.write(line.replace(b"\t", b" "))
        file.write(b"</Data>\n</OpenSees>\n")
    (folder / "case.toml").write_text(_SOLIDS.format(".", 'format = "opensees"\n'))


def make_frd(folder: Path, elements: int, steps: int) -> None:
    """Strains at the nodes."""
    points, bricks = solid_mesh(elements)
    count = len(points)
    numbers = _column(f" -1{n:10}" for n in range(1, count + 1))
    names = "".join(
        f" -5  E{n:<7}    1    4    0    0\n" for n in ["XX", "YY", "ZZ", "XY", "YZ", "ZX"]
    )
    with (folder / "results.frd").open("wb") as file:
        file.write(f"    1C\n    2C{count:30}{1:38}\n".encode())
        file.write(_lines(numbers, _printed(points, 5)))
        file.write(f" -3\n    3C{elements:30}{1:38}\n".encode())
        for n, nodes in enumerate((bricks + 1).tolist(), 1):
            corners = "".join(f"{node:10}" for node in nodes)
            file.write(f" -1{n:10}{1:5}{0:5}{1:5}\n -2{corners}\n".encode())
        for n, strain in enumerate(solid_strains(count, steps), 1):
            head = f" -3\n  100CL{100 + n:5}{_STEP * n:12.5E}{count:12}{1:22}{n:5}{1:12}\n"
            file.write(f"{head} -4  TOSTRAIN    6    1\n{names}".encode())
            file.write(_lines(numbers, _printed(strain, 5)))
        file.write(b" -3\n 9999\n")
    (folder / "case.toml").write_text(_SOLIDS.format("results.frd", ""))


def make_pvd(folder: Path, elements: int, steps: int) -> None:
    """A file for each step, by VTK's own writer with its defaults: zlib and base64."""
    import pyvista

    points, bricks = solid_mesh(elements)
    grid = pyvista.UnstructuredGrid({pyvista.CellType.HEXAHEDRON: bricks}, points)
    lines = ['<VTKFile type="Collection">', "<Collection>"]
    for step, strain in enumerate(solid_strains(elements, steps)):
        grid.cell_data["strain"] = strain
        grid.save(folder / f"step_{step}.vtu")
        lines.append(f'<DataSet timestep="{_STEP * step:g}" part="0" file="step_{step}.vtu"/>')
    (folder / "results.pvd").write_text("\n".join([*lines, "</Collection>", "</VTKFile>", ""]))
    (folder / "case.toml").write_text(_SOLIDS.format("results.pvd", 'shear_strain = "tensor"\n'))


def make_d3plot(folder: Path, elements: int, steps: int) -> None:
    """Each brick has six stresses, a plastic strain and six strains, in single precision."""
    points, bricks = solid_mesh(elements)
    head = np.zeros(64, "<i4")
    head[[11, 15, 16, 17, 23, 24, 27, 34, 51]] = 1, 4, len(points), 6, elements, 1, 13, 6, 1
    head[43:47], head[56] = 1000, 10_000  # what is written: stresses, and strains
    solids = np.column_stack([bricks + 1, np.ones(elements)]).astype("<i4")
    end = np.array([-999999], "<f4").tobytes()
    (folder / "d3plot").write_bytes(
        b"".join([head.tobytes(), points.astype("<f4").tobytes(), solids.tobytes(), end])
    )
    with (folder / "d3plot01").open("wb") as file:
        for step, strain in enumerate(solid_strains(elements, steps)):
            values = np.hstack([25e3 * strain, np.zeros((elements, 1)), strain])
            file.write(np.append(_STEP * step, values).astype("<f4").tobytes())
        file.write(end)
    (folder / "case.toml").write_text(_SOLIDS.format("d3plot", 'force_unit = "MN"\n'))
