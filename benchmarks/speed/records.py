"""Makes the benchmark's records, laid out as meshio's TimeSeriesWriter lays them out.

Each field is a sum of four spatial modes under seeded earthquake-like signals, so the worst place
moves about, and shears and moments are in equilibrium.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MODES, ELEMENTS_PER_MEMBER, SIDE = 4, 10, 4.8
CELLS, PANEL_SIDE = 4, 12.0  # of the box of shells
_RESULTS = '[results]\npath = "results.xdmf"\nlength_unit = "m"\nforce_unit = "kN"\n'
_SECTION = """[sections.s]
thickness = "800 mm"
width = "1 m"
concrete = "24 MPa"
steel = "345 MPa"
top = { area = "3380 mm2", depth = "100 mm" }
bottom = { area = "2570 mm2", depth = "100 mm" }
stirrups = { area = "397 mm2", spacing = "200 mm" }
"""


def _signals(steps: int, rng: np.random.Generator) -> Floats:
    """(steps, modes). The first mode is gravity; the others swell and die away."""
    share = np.linspace(0, 1, steps)[:, None]
    waves = rng.uniform(10, 60, (8, 1, MODES)) * share + rng.random((8, 1, MODES))
    signals = (
        np.sin(2 * np.pi * waves).sum(axis=0) / 4 * (3.3 * share) ** 2 * np.exp(2 - 6.6 * share)
    )
    signals[:, 0] = 1
    return np.asarray(signals)


@contextlib.contextmanager
def _writer(folder: Path, case: str) -> Iterator[Any]:
    folder.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(folder), meshio.xdmf.TimeSeriesWriter("results.xdmf") as writer:
        yield writer
    (folder / "case.toml").write_text(_RESULTS + case)


def solid_mesh(elements: int) -> tuple[Floats, NDArray[np.int64]]:
    """A block of bricks, in layers of 500."""
    shape = (elements // 500 + 1, 26, 21)
    numbers = np.arange(np.prod(shape)).reshape(shape)
    square = ((0, 0), (1, 0), (1, 1), (0, 1))
    corners = [numbers[i:, j:, k:][: shape[0] - 1, :25, :20] for k in (0, 1) for i, j in square]
    points = np.indices(shape, np.float64).reshape(3, -1).T * 0.25
    return points, np.stack(corners, -1, dtype=np.int64).reshape(-1, 8)


def solid_strains(rows: int, steps: int) -> Iterator[Floats]:
    rng = np.random.default_rng(1)
    modes = rng.normal(0, 4e-4, (MODES, rows * 6)).astype(np.float32)
    for signal in _signals(steps, rng).astype(np.float32):
        yield (signal @ modes).reshape(-1, 6)


def make_solids(folder: Path, elements: int, steps: int) -> None:
    points, bricks = solid_mesh(elements)
    with _writer(folder, 'shear_strain = "tensor"\n[regions.all]\n') as writer:
        writer.write_points_cells(points, [("hexahedron", bricks)])
        for step, strain in enumerate(solid_strains(elements, steps)):
            writer.write_data(0.01 * step, cell_data={"strain": [strain]})


class Frames:
    """Square boxes of four members in a row, each whole box a storey."""

    def __init__(self, members: int, steps: int) -> None:
        rng, count = np.random.default_rng(2), ELEMENTS_PER_MEMBER
        corners = np.array([(0, 0), (0, SIDE), (SIDE, SIDE), (SIDE, 0), (0, 0)])
        round_box = np.linspace(corners[:-1], corners[1:], count, endpoint=False, axis=1).reshape(
            -1, 2
        )
        points = np.vstack([round_box + np.array([10 * box, 0]) for box in range(-(-members // 4))])
        first = np.arange(len(points))
        lines = np.column_stack(
            [first, np.where((first + 1) % (4 * count), first + 1, first + 1 - 4 * count)]
        )
        lines = lines[: members * count]
        points = points[: lines.max() + 1]
        case = _SECTION
        for member, (start, end) in enumerate(points[lines].reshape(members, -1, 2)[:, [0, -1]]):
            case += f'[members.m{member}]\nsection = "s"\nstart = {start.tolist()}\n'
            case += f'end = {end.tolist()}\nfaces = ["400 mm", "400 mm"]\n'
        for box in range(members // 4):
            case += f'[storeys.box{box}]\nwalls = ["m{4 * box}", "m{4 * box + 2}"]\n'
        x = (np.arange(count)[:, None] + [0, 1]) * SIDE / count - SIDE / 2
        load, shear, moment, axial = rng.normal(
            0, [[[[[20]]]], [[[[70]]]], [[[[50]]]], [[[[90]]]]], (4, MODES, members, 1, 1)
        )
        load[0], moment[0], axial[0] = load[0] + 100, moment[0] + 100, axial[0] - 600
        bending = moment + shear * x - load * x**2 / 2
        modes = {
            "axial_force": axial + 0 * x,
            "shear_force": shear - load * x,
            "bending_moment": bending,
            "axial_strain": axial / 2e7 + 0 * x + bending / 4e6,
            "curvature": bending / 1.5e5,
        }
        sway = rng.normal(0, 0.002, (MODES, 1, 1)) * points[:, [1, 0]] * [1, 0]
        self.points, self.lines, self.case = points, lines, case
        self.modes = {**modes, "displacement": sway}
        self._signals = _signals(steps, rng)

    def at(self, step: int, field: str) -> Floats:
        return np.tensordot(self._signals[step], self.modes[field], 1).reshape(-1, 2)


def make_frames(folder: Path, members: int, steps: int) -> None:
    frames = Frames(members, steps)
    with _writer(folder, frames.case) as writer:
        writer.write_points_cells(frames.points, [("line", frames.lines)])
        for step in range(steps):
            now = {name: frames.at(step, name).astype(np.float32) for name in frames.modes}
            moves = {"displacement": now.pop("displacement")}
            writer.write_data(
                0.01 * step, point_data=moves, cell_data={k: [v] for k, v in now.items()}
            )


def make_shells(folder: Path, elements: int, steps: int) -> None:
    """A closed box of cubic cells in a row, as one storey. Values are at the elements' centres."""
    rng, (x, y, z) = np.random.default_rng(3), np.eye(3)
    sides = [(0 * x, x, y), (z, x, y), (0 * x, x, z), (y, x, z)]  # a corner, and the two edges
    panels = [(k * x + at, one, other) for k in range(CELLS) for at, one, other in sides]
    panels += [(k * x, y, z) for k in range(CELLS + 1)]
    count = round((elements / len(panels)) ** 0.5)
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    places = (np.indices((count, count)).reshape(2, -1).T[:, None] + square) / count
    corners = np.vstack([at + places @ edges for at, *edges in panels]).reshape(-1, 3)
    points, quads = np.unique((corners * PANEL_SIDE).round(6), axis=0, return_inverse=True)
    case = 'shear_strain = "tensor"\n' + _SECTION
    for number, (at, *edges) in enumerate(panels):
        outline = ((at + square @ edges) * PANEL_SIDE).tolist()
        case += f'[panels.p{number}]\nsection = "s"\ncorners = {outline}\n'
    walls = [f"p{number}" for number, panel in enumerate(panels) if panel[2][2]]
    case += f"[storeys.box]\nwalls = {walls}\n"
    # Each mode strains the whole box evenly, and bends each panel in two waves.
    strains = rng.normal(0, 1.5e-5, (MODES, 3, 3))
    strains[0] = -4e-5 * np.eye(3)
    axes = np.array([panel[1:] for panel in panels])
    in_plane = axes @ (strains + strains.swapaxes(1, 2))[:, None] @ axes.swapaxes(1, 2) / 2
    waves = np.array([(1, 0.5), (0.5, 1)]) * 2 * np.pi / PANEL_SIDE
    sizes = rng.normal(0, 4e-3, (MODES, len(panels), 1, 2))
    phases = places.mean(axis=1) * PANEL_SIDE @ waves.T + 6 * rng.random(sizes.shape)
    membrane = np.repeat(in_plane[:, :, None, [0, 1, 0], [0, 1, 1]], count**2, axis=2)
    curvature = sizes * np.cos(phases) @ (waves[:, [0, 1, 0]] * waves[:, [0, 1, 1]])
    slope = -sizes * np.sin(phases) @ (waves * (waves**2).sum(axis=1, keepdims=True))
    modes = {
        "membrane_strain": membrane,
        "membrane_force": 2e7 * membrane,
        "shell_curvature": curvature,
        "shell_moment": 7e4 * curvature,
        "shell_shear": 7e4 * slope,
    }
    with _writer(folder, case) as writer:
        writer.write_points_cells(points, [("quad", quads.reshape(-1, 4))])
        for step, signal in enumerate(_signals(steps, rng)):
            moves = {"displacement": (points @ np.tensordot(signal, strains, 1)).astype(np.float32)}
            now = {
                name: [np.tensordot(signal, one, 1).reshape(-1, one.shape[3]).astype(np.float32)]
                for name, one in modes.items()
            }
            writer.write_data(0.01 * step, point_data=moves, cell_data=now)
