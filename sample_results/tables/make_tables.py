"""Writes three walls of the culvert sample as a Japanese solver's tables, beside this script.

    python sample_results/tables/make_tables.py

The values are those of the OpenSeesPy run in ../culvert, around its strongest shaking.
"""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

import meshio
import numpy as np

HERE = Path(__file__).parent
WALLS = {1: "左側壁", 7: "中壁", 4: "右側壁"}  # by the hundreds of their element numbers
FIRST_TIME, LAST_TIME = 3.7, 4.4


def write(name: str, title: str, headings: str, rows: Iterable[Sequence[object]]) -> None:
    with (HERE / name).open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([[title], headings.split()])
        for row in rows:
            writer.writerow(f"{cell:.5g}" if isinstance(cell, float) else cell for cell in row)


def main() -> None:
    with meshio.xdmf.TimeSeriesReader(HERE.parent / "culvert" / "results.xdmf") as reader:
        points, (beams,) = reader.read_points_cells()
        steps = [reader.read_data(step) for step in range(reader.num_steps)]
    _, point_data, cell_data = steps[0]
    node_numbers = point_data["node_id"].ravel().astype(int)
    numbers = cell_data["element_id"][0].ravel().astype(int)
    cells = [row for row, number in enumerate(numbers) if number // 100 in WALLS]
    nodes = np.unique(beams.data[cells])
    corners = [node for node in nodes if points[node, 1] in (0, points[:, 1].max())]

    write(
        "nodes.csv",
        "節点座標",
        "節点番号 X座標(m) Z座標(m)",
        ([node_numbers[node], *points[node, :2].tolist()] for node in nodes),
    )
    write(
        "elements.csv",
        "はり要素",
        "要素番号 i端節点 j端節点 部材名",
        ([numbers[c], *node_numbers[beams.data[c]], WALLS[numbers[c] // 100]] for c in cells),
    )
    forces, displacements = [], []
    for time, point_data, cell_data in steps:
        if FIRST_TIME <= round(time, 6) <= LAST_TIME:
            names = ("axial_force", "shear_force", "bending_moment", "axial_strain", "curvature")
            values = np.hstack([cell_data[name][0] for name in names]).astype(float)
            values[:, 6:8] *= 1e6
            forces += [[time, numbers[cell], *values[cell].tolist()] for cell in cells]
            displacements.append(
                [time, *(1000 * point_data["displacement"][corners, :2]).ravel().tolist()]
            )
    units = {
        "軸力": "kN",
        "せん断力": "kN",
        "曲げモーメント": "kN・m",
        "軸ひずみ": "μ",
        "曲率": "1/m",
    }
    columns = [f"{name}{end}端({unit})" for name, unit in units.items() for end in "ij"]
    write("forces.csv", "断面力の時刻歴", f"時刻(s) 要素番号 {' '.join(columns)}", forces)
    columns = [f"節点{node_numbers[node]}:{axis}変位(mm)" for node in corners for axis in "XZ"]
    write("displacements.csv", "変位の時刻歴", f"時刻(s) {' '.join(columns)}", displacements)


if __name__ == "__main__":
    main()
