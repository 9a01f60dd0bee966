"""A wall's limit drift angle, and whether the wall lies where that limit is valid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from postproc.plugin import Block, Member, Observer, for_each, in_batches, tr
from postproc_checks.jsce.drift import formulas
from postproc_checks.jsce.drift.light_bars import at_cracking
from postproc_checks.jsce.drift.settings import DriftSettings
from postproc_checks.jsce.factors import durability_factor

_FLAT_LIMIT = 1 / 100
MOST_AXIAL_RATIO = 0.1
_LEAST_BARS = 0.2  # percent

# 6.3.2(3)b: term, least, most, and how to print it.
_RANGES = (
    ("axial_ratio", 0.0, MOST_AXIAL_RATIO, "sigma_0/f'c", ""),
    ("f_c_MPa", 20.0, 50.0, "f'c", " MPa"),
    ("rho_t_percent", _LEAST_BARS, 2.5, "rho_t", " %"),
    ("f_y_MPa", 200.0, 500.0, "f_y", " MPa"),
    ("t_mm", 100.0, 3000.0, "t", " mm"),
    ("h_over_t", 3.0, 15.0, "h/t", ""),
)
# A wall drawn exactly on a bound stays inside it when its coordinates are single precision.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class WallLimit:
    name: str
    terms: dict[str, float]
    breaches: dict[str, str]  # by term

    @property
    def by_formula(self) -> float:
        return self.terms["gamma_lim"] * self.terms["durability_factor"]

    @property
    def flat(self) -> float:
        return _FLAT_LIMIT * self.terms["durability_factor"]


class AxialStresses(Observer):
    """Each wall's sigma_0, positive in compression; NaN until the record has told it."""

    def __init__(
        self, walls: Sequence[Member], settings: DriftSettings, initial_step: int, factor: float
    ) -> None:
        """`factor` is the highest durability factor that a wall may take."""
        self._settings, self._factor = settings, factor
        self._limits: list[WallLimit] = []
        self._rule = settings.axial_stress
        self._initial_step = initial_step
        parts = (part for wall in walls for part in wall.clear_parts)
        self.by_wall = dict.fromkeys(parts, np.nan if isinstance(self._rule, str) else self._rule)
        if isinstance(self._rule, str):
            self.record_needs = [need for wall in walls for need in wall.needs("axial")]

    def limits(self) -> list[WallLimit]:
        """Of every wall, by the record so far."""
        self._limits = self._limits or self._limits_at(self.by_wall)
        return self._limits

    def extreme_limits(self) -> list[WallLimit]:
        """With no axial stress and with any. A limit is straight between them."""
        extremes = (dict.fromkeys(self.by_wall, stress) for stress in (0.0, np.inf))
        return [limit for stresses in extremes for limit in self._limits_at(stresses)]

    def _limits_at(self, stresses: dict[Member, float]) -> list[WallLimit]:
        return [
            _wall_limit(name, view, stress, self._settings, self._factor)
            for wall, stress in stresses.items()
            for name, view in by_plane(wall).items()
        ]

    def observe(self, block: Block) -> None:
        self._limits = []
        if self._rule == "initial" and self._initial_step not in block.steps:
            return
        for_each(self._observe_alike, in_batches(self.by_wall, block), block.threads)

    def _observe_alike(self, batch: tuple[Sequence[Member], Block]) -> None:
        walls, block = batch
        first = walls[0]
        axial = first.diagram(block, "axial")
        forces = axial.values
        if first.zone:
            forces = forces[:, first.in_zone(axial.edges[:-1], axial.edges[1:])]
        if self._rule == "initial":
            forces = forces[block.steps.index(self._initial_step) :: len(block.steps)]
        least = np.fmin.reduce(forces.T.reshape(-1, len(walls), len(forces) // len(walls)), (0, 2))
        stresses = np.maximum(-least / first.section.area, 0.0)
        for wall, stress in zip(
            walls, np.fmax([self.by_wall[w] for w in walls], stresses), strict=True
        ):
            self.by_wall[wall] = float(stress)


def by_plane(wall: Member) -> dict[str, Member]:
    """A wall that bends about both axes counts as two, and so does each zone."""
    name = wall.label
    views = wall.planes()
    return {name if plane == "main" else f"{name} ({plane})": views[plane] for plane in views}


def _wall_limit(
    name: str, wall: Member, sigma_0: float, settings: DriftSettings, factor: float
) -> WallLimit:
    section = wall.section
    begins, ends = wall.clear_span
    f_c, f_y = section.concrete / settings.gamma_c, section.steel / settings.gamma_s
    rho_t = 100 * max(section.steel_ratio(section.top), section.steel_ratio(section.bottom))
    k = formulas.size_factor(
        thickness=section.thickness, clear_height=ends - begins, height=wall.length
    )
    unloaded = formulas.limit_unloaded(k=k, rho_t=rho_t, f_y=f_y, f_c=f_c)
    loaded = formulas.limit_loaded(k=k, f_y=f_y)
    # Beyond its range the formula is not followed, and gives an upper bound.
    within = np.minimum(sigma_0, MOST_AXIAL_RATIO * f_c)
    limit = formulas.limit_drift(unloaded=unloaded, loaded=loaded, sigma_0=within, f_c=f_c)
    terms = {
        "t_mm": section.thickness,
        "h_mm": ends - begins,
        "H_mm": wall.length,
        "h_over_t": (ends - begins) / section.thickness,
        "f_c_MPa": f_c,
        "f_y_MPa": f_y,
        "rho_t_percent": rho_t,
        "sigma_0_MPa": sigma_0,
        "axial_ratio": sigma_0 / f_c,
        "K": float(k),
        "gamma_lim_air": float(unloaded),
        "gamma_lim_gr": float(loaded),
        "gamma_lim": float(limit),
        "durability_factor": min(durability_factor(wall), factor),
    }
    breaches = {
        term: tr(
            "{name} has {symbol} = {value:.4g}{unit}, outside {least:g} to {most:g}{unit}",
            name=name,
            symbol=symbol,
            value=terms[term],
            unit=unit,
            least=least,
            most=most,
        )
        for term, least, most, symbol, unit in _RANGES
        if terms[term] < least * (1 - _ROUNDING) or terms[term] > most * (1 + _ROUNDING)
    }
    most, is_light = (
        settings.stress_at_cracking,
        rho_t < _LEAST_BARS and "rho_t_percent" in breaches,
    )
    if most and is_light and settings.limit == "formula" and section.shape == "rectangle":
        cracking = at_cracking(section)
        if cracking["sigma_cr_MPa"] <= most * f_y:
            terms |= cracking
            del breaches["rho_t_percent"]
        else:
            breaches["rho_t_percent"] = tr(
                "{breach}, and its bars reach {share:.3g} of f_y as it cracks",
                breach=breaches["rho_t_percent"],
                share=cracking["sigma_cr_MPa"] / f_y,
            )
    if section.shape != "rectangle":
        why = tr("{name} is not a rectangle, as the walls behind the limits were", name=wall.name)
        breaches = {"shape": why}
        terms |= dict.fromkeys(("K", "gamma_lim_air", "gamma_lim_gr", "gamma_lim"), np.nan)
    return WallLimit(name, terms, breaches)
