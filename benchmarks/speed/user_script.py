"""What an engineer would write with meshio and numpy. It prints each check's highest utilization.

It knows the benchmark's one section and its order of elements, and works in m and kN.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

H, D, F_CD, FACE, SIDE, COUNT = 0.8, 0.7, 24 / 1.3, 0.4, 4.8, 10
NODES = np.linspace(0, SIDE, COUNT + 1)
FINE = np.linspace(0, SIDE, 121)


def solids(reader: Any) -> dict[str, float]:
    worst = 0.0
    for step in range(reader.num_steps):
        strain = reader.read_data(step)[2]["strain"][0]
        tensors = strain[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]].reshape(-1, 3, 3)
        worst = max(worst, float(-np.linalg.eigvalsh(tensors)[:, 0].min()))
    return {"strain": 1.2 * worst / 0.01}


def shear_utilization(axial: Floats, shear: Floats, moment: Floats) -> float:
    """Of one member, from its forces at the nodes."""

    def moment_at(x: Any) -> Any:
        element = np.minimum((np.asarray(x) / SIDE * COUNT).astype(int), COUNT - 1)
        mean_shear = (shear[element] + np.interp(x, NODES, shear)) / 2
        return moment[element] + mean_shear * (x - NODES[element])

    cuts = [FACE, SIDE - FACE]
    for values in (moment_at(FINE), np.interp(FINE, NODES, shear)):
        for k in np.flatnonzero(values[:-1] * values[1:] < 0):
            cuts.append(FINE[k] + FINE[1] * values[k] / (values[k] - values[k + 1]))
    worst = 0.0
    for begin, end in pairwise(sorted(x for x in cuts if FACE <= x <= SIDE - FACE)):
        a, reach = end - begin, min((end - begin) / 2, 1.5 * D)
        from_faces = [begin + reach] * int(begin == FACE) + [end - reach] * int(end == SIDE - FACE)
        for aim in from_faces or {begin + reach, end - reach}:
            x = min(max(aim, FACE + H / 2), SIDE - FACE - H / 2)
            if begin <= x <= end and a > 0:
                m, m_0 = float(moment_at(x)), -np.interp(x, NODES, axial) * H / 6
                beta_n = min(max(1 + (1 if m_0 > 0 else 2) * m_0 / max(abs(m), 1e-9), 0), 2)
                common = D**0.75 * ((0.257 if m > 0 else 0.338) / D) ** (1 / 3) * 1000 / 1.3
                v_s = 397e-6 * 345e3 / 0.2 * D / 1.15 / 1.1
                capacity = common * 0.2 * F_CD ** (1 / 3) * beta_n * (0.75 + 1.4 * D / a) + v_s
                if from_faces:
                    capacity = max(capacity, common * 0.95 * F_CD**0.5 / (1 + (a / D) ** 2) + v_s)
                capacity = min(capacity, 1.25 * F_CD**0.5 * D * 1000 / 1.3)
                worst = max(worst, 1.05 * abs(np.interp(x, NODES, shear)) / capacity)
    return worst


def frames(reader: Any) -> dict[str, float]:
    strain = drift = compression = 0.0
    shear: dict[int, float] = {}
    yielded: Any = False
    for step in range(reader.num_steps):
        _, point_data, cell_data = reader.read_data(step)
        ends = {
            name: data[0].reshape(-1, COUNT, 2).astype(float) for name, data in cell_data.items()
        }
        at = {name: np.hstack([values[..., 0], values[:, -1:, 1]]) for name, values in ends.items()}
        for member in range(len(at["curvature"])):
            forces = (at[name][member] for name in ("axial_force", "shear_force", "bending_moment"))
            shear[member] = max(shear.get(member, 0.0), shear_utilization(*forces))
            for y in (H / 2, -H / 2):
                face = at["axial_strain"][member] - y * at["curvature"][member]
                samples = np.maximum(-np.interp(FINE[1:] - FINE[1] / 2, NODES, face), 0)
                strain = max(strain, np.convolve(samples, np.full(20, 1 / 20), "valid").max())
        bars = at["axial_strain"] + np.multiply.outer([-0.3, 0.3], at["curvature"])
        yielded = yielded | (bars >= 345 / 200e3)
        corners = point_data["displacement"][::COUNT, 0].reshape(-1, 2)
        drift = max(drift, float(np.abs(np.diff(corners)).max()) / SIDE)
        compression = max(compression, -at["axial_force"][::2].min() / H / 1000)
    cyclic = yielded.all(axis=0).any(axis=1)
    return {
        "strain": 1.2 * strain / 0.01,
        "drift": 1.2 * drift / (0.006922 + (1 - compression / 2.4) * (0.016048 - 0.006922)),
        "shear": max(value * (1.2 if cyclic[member] else 1) for member, value in shear.items()),
    }


if __name__ == "__main__":
    with meshio.xdmf.TimeSeriesReader(Path(sys.argv[1]) / "results.xdmf") as series:
        _, cells = series.read_points_cells()
        print(json.dumps((frames if cells[0].type == "line" else solids)(series)))
