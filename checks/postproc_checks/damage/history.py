"""A member's damage index at every step, from its hysteresis."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from postproc.plugin import (
    Block,
    Doubt,
    Figure,
    Floats,
    Member,
    Outcome,
    Series,
    Task,
    Working,
    tr,
    tr_in,
)
from postproc_checks.common.diagrams import along_member, limit_line
from postproc_checks.damage import formulas, loops, states
from postproc_checks.damage.hysteresis import Hysteresis, Response
from postproc_checks.damage.settings import DamageSettings
from postproc_checks.damage.traces import Traces
from postproc_checks.jsce import labels


class _Quantity(NamedTuple):
    key: str  # in the details
    symbol: str
    unit: str
    size: float  # of that unit, in N and mm


_BY_MOMENT = _Quantity("kNm", "M", "kN·m", 1e6), _Quantity("per_m", "φ", "1/m", 1e-3)
_BY_FORCE = _Quantity("kN", "P", "kN", 1e3), _Quantity("mm", "δ", "mm", 1.0)

_GAPS = Doubt(
    "record_not_whole",
    tr(
        "Damage builds up over the whole record, and part of it is missing or zero throughout. "
        "Export every step, or list a true zero in results.zero_fields."
    ),
)
_BIAXIAL = Doubt(
    "other_axis",
    tr(
        "The member bends about both axes. The index is for one, and covers only the main plane: "
        "judge the other by other means."
    ),
)
_ZONES = Doubt(
    "one_yield_point",
    tr(
        "Its zones differ in bending, and the table has one yield point. That of a stronger zone "
        "hides the damage of a weaker one: judge each zone with its own."
    ),
)
# A force this far past yield, with a ductility that hardly exceeds it, shows an elastic analysis.
_FAR_PAST_YIELD, _HARDLY_MORE = 1.5, 1.25


@dataclass(frozen=True)
class _Worst:
    index: float
    edges: Floats
    place: int
    segment: int
    position: float
    response: Response
    along: Floats  # the index at each station


class MemberDamage(Task):
    """`observe` sees every step, selected or not, and each block before `evaluate` does."""

    def __init__(self, member: Member, settings: DamageSettings, has_shear: bool) -> None:
        self._member, self._settings, self._has_shear = member, settings, has_shear
        self._by_moment = settings.method == "moment_curvature"
        needs = member.needs("shear", "displacements")
        if self._by_moment:
            needs = member.needs("moment", "strains") + (member.needs("shear") if has_shear else [])
        super().__init__(
            "damage", member.name, "", states.CLAUSE, member.cells, needs, needs, states.TITLE
        )
        self._hysteresis = Hysteresis(*settings.yield_point)
        self._traces = Traces()
        self._most_force = self._most_ductility = 0.0  # as multiples of yield
        self._latest: tuple[Floats, Response, Floats] | None = None
        self._worst: _Worst | None = None

    def observe(self, block: Block) -> None:
        if self._by_moment:
            found = loops.moment_curvature(self._member, block, self._has_shear)
        else:
            found = loops.force_displacement(self._member, block)
        force, deformation = (x.reshape(len(x), -1) for x in (found.force, found.deformation))
        response = self._hysteresis.extend(force, deformation)
        ductility = self._hysteresis.ductility(response)
        self._traces.extend(force, deformation, (ductility > 1) | (not self._by_moment))
        self._most_force = max(self._most_force, self._over_yield(found))
        self._most_ductility = float(ductility[-1].max())
        index = formulas.damage_index(
            ductility,
            response.energy / self._hysteresis.yield_energy,
            self._settings.ultimate_ductility,
            self._settings.beta,
        )
        index[np.isnan(force + deformation)] = np.nan
        self._latest = found.edges, response, index.reshape(found.force.shape)

    def _over_yield(self, found: loops.Loops) -> float:
        """The highest force between the faces, since a joint may be modelled as elastic."""
        (positive, negative), _ = self._settings.yield_point
        force = found.force
        if self._by_moment:
            begin, end = self._member.clear_span
            stations = np.column_stack([found.edges[:-1], found.edges[1:]])
            force = force[:, (stations > begin - 1) & (stations < end + 1)]
        shares = np.maximum(force / positive, -force / negative)
        return float(np.fmax.reduce(shares, axis=None, initial=0.0))

    def evaluate(self, block: Block) -> Floats:
        assert self._latest is not None
        (edges, response, index), self._latest = self._latest, None
        known = np.nan_to_num(index, nan=-1.0)
        peak = float(known.max())
        if self._worst is None or peak > self._worst.index or peak == self._worst.index == 0:
            # Until something yields, the latest step tells best how near to yield it has come.
            step = int(np.flatnonzero(known.max(axis=(1, 2)) == peak)[0 if peak else -1])
            then = Response(*(values[step] for values in response))
            tied = np.where(known[step].ravel() == peak, self._hysteresis.ductility(then), -1.0)
            place = int(tied.argmax())
            segment, end = divmod(place, index.shape[2])
            there = Response(*(values[place] for values in then))
            position = float(edges[segment + end])
            self._worst = _Worst(peak, edges, place, segment, position, there, index[step].copy())
        return self._member.on_cells(edges, np.fmax.reduce(index, axis=2)) / self._settings.limit

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        found, hysteresis = self._worst, self._hysteresis
        assert found is not None
        force, deformation = _BY_MOMENT if self._by_moment else _BY_FORCE
        energy_key = "kN" if self._by_moment else "kNmm"
        details = {
            **states.index_terms(found.index, self._settings),
            "section_mm": found.position if self._by_moment else None,
            "ductility": float(hysteresis.ductility(found.response)),
            f"peaks_{deformation.key}": [float(x) / deformation.size for x in found.response[:2]],
            f"E_h_{energy_key}": float(found.response.energy) / 1000,
            f"W_l_{energy_key}": hysteresis.yield_energy / 1000,
        }
        along = [self._figure(found)] if self._by_moment else []
        return Outcome(
            demand=found.index,
            capacity=self._settings.limit,
            clause=states.CLAUSE,
            cell=self._member.cell_of(found.edges, found.segment),
            details=details,
            notes=[states.state_note(found.index)],
            doubts=list(self._doubts(record_is_sound)),
            working=self._working(found, force, deformation),
            figures=self._loop(found, force, deformation) + along,
        )

    def _doubts(self, record_is_sound: bool) -> Iterator[Doubt]:
        if not record_is_sound:
            yield _GAPS
        if self._most_force > max(_FAR_PAST_YIELD, self._most_ductility / _HARDLY_MORE):
            message = tr(
                "The results carry {force:.3g} times the yield strength given, at a ductility of "
                "only {ductility:.3g}, so they do not yield. The index needs an analysis in which "
                "the member can yield, and that analysis's yield point.",
                force=self._most_force,
                ductility=self._most_ductility,
            )
            yield Doubt("beyond_strength", message)
        if self._by_moment and len(self._member.bending_parts) > 1:
            yield _ZONES
        if self._member.biaxial:
            yield _BIAXIAL
        if (given_out := -self._hysteresis.least_work / self._hysteresis.yield_energy) > 0.5:
            message = tr(
                "The hysteresis gives out {times:.3g} times the strain energy at yield, so force "
                "and deformation disagree in sign. A minus before a name in [results.fields] "
                "negates that field.",
                times=given_out,
            )
            yield Doubt("moment_sign", message)

    def _working(self, found: _Worst, force: _Quantity, deformation: _Quantity) -> Working:
        working, f, d = Working(), force.symbol, deformation.symbol
        if self._by_moment:
            working.given(tr("Section, from the start"), "x", found.position, "mm")
        forces, deformations = self._settings.yield_point
        ways = {"+": tr_in("direction", "positive"), "-": tr_in("direction", "negative")}
        for k, (sign, way) in enumerate(ways.items()):
            for name, symbol, value, quantity in (
                (tr("Yield strength"), f"{f}y", forces[k], force),
                (tr("Deformation at yield"), f"{d}y", deformations[k], deformation),
                (tr("Peak deformation"), f"{d}max", found.response[k], deformation),
            ):
                label = tr("{quantity}, {direction}", quantity=name, direction=way)
                working.given(label, symbol + sign, value / quantity.size, quantity.unit)
        ductility = self._hysteresis.ductility(found.response)
        formula = f"max({{{d}max+}}/{{{d}y+}}, {{{d}max-}}/{{{d}y-}})"
        working.step(states.DUCTILITY, "μ", formula, ductility)
        unit = "kN·m/m" if self._by_moment else "kN·mm"
        working.given(tr("Energy dissipated"), "Eh", found.response.energy / 1000, unit)
        label = tr("Strain energy at yield")
        formula = f"min({{{f}y+}} × {{{d}y+}}, {{{f}y-}} × {{{d}y-}})/2"
        working.step(label, "Wl", formula, self._hysteresis.yield_energy / 1000, unit)
        states.explain_constants(working, self._settings)
        if ductility > 1:
            formula = "({μ} - 1 + {β} × {Eh}/(2 × {Wl})) / ({μu} - 1)"
            working.step(states.TITLE, "DI", formula, found.index, clause=states.CLAUSE)
        else:
            label = tr("Damage index: no step reaches yield")
            working.given(label, "DI", 0.0, clause=states.CLAUSE)
        states.explain_verdict(working, "DI", found.index, self._settings.limit)
        return working

    def _loop(self, found: _Worst, force: _Quantity, deformation: _Quantity) -> list[Figure]:
        if (points := self._traces.at(found.place)) is None:
            return []
        forces, deformations = np.multiply(self._settings.yield_point, [1, -1])
        label = tr("From first yield on") if self._by_moment else tr("Whole record")
        at_yield = deformations / deformation.size, forces / force.size
        series = (
            Series(label, points[:, 0] / deformation.size, points[:, 1] / force.size),
            Series(tr("Yield points given"), *at_yield, "points"),
        )
        across, up = (f"{quantity.symbol} ({quantity.unit})" for quantity in (deformation, force))
        return [Figure(tr("Hysteresis"), across, up, series)]

    def _figure(self, found: _Worst) -> Figure:
        damage = along_member(states.TITLE, found.edges, found.along)
        series = damage, limit_line(damage.x, self._settings.limit)
        return Figure(tr("Damage along the member"), labels.POSITION, states.TITLE, series)
