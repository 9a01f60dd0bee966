"""Compares the shear formulas with laboratory tests, for the table of docs/checks/validation.md.

    python benchmarks/laboratory_shear.py FOLDER

FOLDER holds slender_sarkhosh2014.csv, deep_beam2222.xlsx and walls_tan2022.xlsx. That page says
where they come from. Every safety factor is 1.0 and there is no axial force.
"""

import argparse
import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from python_calamine import CalamineWorkbook

from postproc_checks.jsce.shear import formulas
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.jsce.shear.wall_capacity import WallCapacity

Columns = dict[str, NDArray[np.float64]]
NO_FACTORS = ShearSettings(gamma_a=1, gamma_c=1, gamma_bc=1, gamma_bs=1)


class Comparison(NamedTuple):
    tests: str
    equation: str
    ratios: NDArray[np.float64]  # V_test / V_calc

    def line(self) -> str:
        mean = self.ratios.mean()
        return (
            f"| {self.tests} | {self.equation} | {len(self.ratios)} | {mean:.3f} "
            f"| {self.ratios.std(ddof=1) / mean:.3f} | {(self.ratios < 1).mean():.0%} |"
        )


def slender_beams(path: Path) -> list[Comparison]:
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    beams: Columns = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
    b, d, tested = beams["bw_mm"], beams["d_mm"], beams["Vu_kN"] * 1000
    plain = formulas.concrete_shear(
        b=b, d=d, p_w=beams["As_mm2"] / (b * d), f_cd=beams["fc_MPa"], gamma_b=1
    )
    return [
        Comparison("slender", "6.4-4", tested / plain),
        Comparison("slender", "6.4-9", tested / (plain * formulas.beta_a(beams["a_mm"], d))),
    ]


def deep_beams(path: Path) -> list[Comparison]:
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_name("all").to_python()
    beams: Columns = {
        name: np.array([row[header.index(name)] for row in rows], float)
        for name in ("a", "b", "d", "w_bp", "fck", "fyv", "rho", "rho_v", "rho_h", "V")
    }
    a, b, d, rho_v = beams["a"] - beams["w_bp"] / 2, beams["b"], beams["d"], beams["rho_v"]
    concrete = formulas.deep_concrete_shear(
        a=a, b=b, d=d, p_w=beams["rho"], f_cd=beams["fck"], gamma_b=1
    )
    stirrups = formulas.stirrup_shear(area=rho_v * b, spacing=1, d=d, f_wyd=beams["fyv"], gamma_b=1)
    ratios = beams["V"] * 1000 / (concrete + formulas.phi(a, d, 100 * rho_v) * stirrups)
    return [
        Comparison("deep, no web bars", "6.4-11", ratios[(rho_v == 0) & (beams["rho_h"] == 0)]),
        Comparison("deep, with stirrups", "6.4-8", ratios[rho_v > 0]),
    ]


def walls(path: Path, settings: ShearSettings) -> Comparison:
    """Those that failed in shear, have web bars both ways and lack no value, on a level cut."""
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    own: Columns = {
        name: np.array([row[header.index(name)] or 0 for row in rows], float)
        for name in ("lw", "tw", "fc", "rv", "rh", "fyh", "v_test", "failure_mode")
    }
    kept = (own["failure_mode"] == 1) & (np.min(list(own.values()), axis=0) > 0)
    length, b, f_c, crossing, along, f_y, tested, _ = (column[kept] for column in own.values())
    wall = WallCapacity(length, b, f_c, crossing * b, along * b, f_y, settings)
    return Comparison(
        "walls, in plane", "6.4-3", settings.on_response * tested * 1000 / wall.under(0.0)
    )


def compare(folder: Path) -> list[Comparison]:
    slender = slender_beams(folder / "slender_sarkhosh2014.csv")
    in_plane = walls(folder / "walls_tan2022.xlsx", NO_FACTORS)
    return [*slender, *deep_beams(folder / "deep_beam2222.xlsx"), in_plane]


def table(folder: Path) -> str:
    head = ["| Tests | Equation | n | Mean | CoV | Below 1 |", "|---|---|---|---|---|---|"]
    return "\n".join(head + [comparison.line() for comparison in compare(folder)])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Compare the shear formulas with tests.")
    parser.add_argument("folder", type=Path)
    print(table(parser.parse_args().folder))
