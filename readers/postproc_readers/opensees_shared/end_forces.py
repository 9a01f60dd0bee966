"""What beams' end forces leave unsaid: joint offsets, and loads inside them that are not uniform.

Under a uniform load or none, the moment rises over the flexible length by the mean of the two
shears, and is a parabola between. A sample of the steps shows where that does not hold.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from postproc.plugin import Doubt, Field, Floats, Ints, Results, tr
from postproc_readers.opensees_shared.spans import LOAD_INSIDE, Load, departures

# In each plane: the shear, the moment, and the moment at a force-based element's sections.
PLANES = (
    ("shear_force", "bending_moment", "moment_at_sections"),
    ("lateral_shear_force", "lateral_bending_moment", "lateral_moment_at_sections"),
)
_SAMPLES = 16
_ROUNDING, _CLOSE = 2e-3, 0.01  # of the element's largest moment; of what a load has to explain
_TO_TELL = 3  # sections between the ends, since fewer fit several loads as well as one
_LONGEST_OFFSETS = 0.9


class _Span(NamedTuple):
    """An element's flexible part. Its stations are the sections between its ends."""

    length: float
    rigid: Floats  # the lengths beyond it, to where its moments are given
    stations: Ints
    places: Floats

    def ends(self, shear: Floats, moment: Floats) -> Floats:
        return moment + shear * self.rigid * [1, -1]

    def uniform(self, shear: Floats, moment: Floats, places: Floats) -> Floats:
        """(steps, places): the moment under a uniform load."""
        first, last = np.hsplit(self.ends(shear, moment), 2)
        return first + (last - first - np.diff(shear) * self.length * (1 - places) / 2) * places

    def misfits(self, shear: Floats, moment: Floats, sections: Floats) -> Floats:
        """(steps, 1 + stations): that of the moment's rise, and those of the sections."""
        rise = np.diff(self.ends(shear, moment)) - shear.mean(axis=1, keepdims=True) * self.length
        return np.hstack(
            [rise, sections[:, self.stations] - self.uniform(shear, moment, self.places)]
        )

    def misfits_of_a_load(self, places: Floats) -> Floats:
        """The same for a unit load at each of some places, as (places, 1 + stations)."""
        at, own = places[:, None], self.places
        moments = np.maximum(own - at, 0) - own * (1 - at) - own * (own - 1) / 2
        return np.hstack([0.5 - at, moments]) * self.length


def with_spans(results: Results, knows_offsets: bool) -> Results:
    """With the point loads that its sections' moments place, and a doubt for any others."""
    cells, nodes = results.mesh.cells_of_kind("line", 2)
    if not (planes := _planes(results)):
        return results
    count, steps = results.mesh.cell_count, len(results.times)
    sampled = {*np.linspace(0, steps - 1, _SAMPLES).astype(int).tolist()}
    sampled |= {stage.steps.stop - 1 for stage in results.stages[:_SAMPLES]}
    rows = {name: cells for plane in planes for name in plane if name in results.fields}
    read = [results.read(range(step, step + 1), rows) for step in sorted(sampled)]
    sample = {name: np.concatenate([one[name] for one in read], dtype=float) for name in rows}
    lengths = np.linalg.norm(np.diff(results.mesh.points[nodes], axis=1)[:, 0], axis=1)
    unplaced, loads, doubted = np.zeros(count), {}, []
    for index, cell in enumerate(cells.tolist()):
        own = [_forces(sample, plane, index) for plane in planes]
        shear, moment, sections = (np.concatenate(parts) for parts in zip(*own, strict=True))
        known = np.abs(np.hstack([shear, moment])).max(axis=1) < 1e25
        shear, moment, sections = shear[known], moment[known], sections[known]
        span = _span(results, cell, float(lengths[index]), sections)
        sizes = (np.abs(values).max(initial=0) for values in (moment, shear * span.length))
        rounding = _ROUNDING * max(sizes)
        misfits = np.nan_to_num(span.misfits(shear, moment, sections), posinf=0, neginf=0)
        if not np.abs(misfits).max(initial=0) > rounding or not span.length:
            continue
        if not knows_offsets and (share := _rigid_share(span, shear, moment, sections, rounding)):
            unplaced[cell] = share
        elif (place := _place_of_load(span, misfits)) is not None:
            loads[cell] = span, place
        elif np.abs(np.diff(shear)).max() * span.length > rounding:
            doubted.append(int(results.mesh.element_ids[cell]))
    if unplaced.any():
        results.beams = replace(results.beams, unplaced_offsets=unplaced)
    if doubted:
        message = tr(
            "Their moments show a load inside them that is not uniform, so their shear and moment "
            "may be too low. Use the Recorder, or put a node under each load."
        )
        doubt = Doubt(LOAD_INSIDE, message, elements=tuple(doubted))
        results.field_doubts.setdefault("bending_moment", []).append(doubt)
    return _WithLoads(results, loads) if loads else results


class _WithLoads(Results):
    """Shear and moment gain a station on each side of a point load."""

    def __init__(self, stored: Results, loads: Mapping[int, tuple[_Span, float]]) -> None:
        vars(self).update(vars(stored))
        self._ends, self._loads = stored, loads
        self.fields, self.stations = dict(stored.fields), dict(stored.stations)
        stations = np.zeros((stored.mesh.cell_count, 4, 3))
        stations[..., 0] = -1, 1, 1, 1
        for cell, (span, place) in loads.items():
            share = (span.rigid[0] + place * span.length) / (span.length + span.rigid.sum())
            stations[cell, 1:3, 0] = 2 * share - 1
        self._planes = {name: plane for plane in _planes(stored) for name in plane[:2]}
        for name in self._planes:
            self.fields[name], self.stations[name] = Field("cell", 4), stations

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        blocks = self._ends.read(steps, rows)
        loaded = np.array(sorted(self._loads))
        if not (names := rows.keys() & self._planes.keys()):
            return blocks
        needed = {one for name in names for one in self._planes[name] if one in self.fields}
        stored = self._ends.read(steps, dict.fromkeys(needed, loaded))
        for name in names:
            plane, blocks[name] = self._planes[name], blocks[name][..., [0, 1, 1, 1]]
            _, there, here = np.intersect1d(loaded, rows[name], return_indices=True)
            for index, row in zip(there.tolist(), here.tolist(), strict=True):
                both = _beside_load(*self._loads[loaded[index]], *_forces(stored, plane, index))
                blocks[name][:, row, 1:3] = both[plane.index(name)]
        return blocks

    def close(self) -> None:
        self._ends.close()


def _beside_load(
    span: _Span, place: float, shear: Floats, moment: Floats, sections: Floats
) -> tuple[Floats, Floats]:
    """The shear and the moment, just before it and just beyond."""
    unit, places = span.misfits_of_a_load(np.array([place]))[0], np.array([place, place])
    size = (span.misfits(shear, moment, sections) @ unit / (unit @ unit))[:, None]
    load = Load(place, place, np.ones(1), np.ones(1))
    of_shear, of_moment = departures(load, places, np.array([False, True]), span.length)
    return (
        shear[:, :1] + np.diff(shear) * places + size * of_shear.T,
        span.uniform(shear, moment, places) + size * of_moment.T,
    )


def _planes(results: Results) -> list[tuple[str, str, str]]:
    """Those whose shear and moment are given at the two ends."""

    def at_ends(name: str) -> bool:
        return results.fields.get(name) == Field("cell", 2) and name not in results.stations

    return [plane for plane in PLANES if all(map(at_ends, plane[:2]))]


def _forces(values: Mapping[str, Floats], plane: tuple[str, ...], index: int) -> Iterator[Floats]:
    steps = len(values[plane[0]])
    return (values[name][:, index] if name in values else np.zeros((steps, 0)) for name in plane)


def _span(results: Results, cell: int, length: float, sections: Floats) -> _Span:
    offsets = results.beams.offsets
    rigid = np.zeros(2) if offsets is None else offsets[cell] * length
    flexible, places = length - rigid.sum(), np.zeros(0)
    if PLANES[0][2] in results.stations and np.isfinite(sections).any() and flexible > 0:
        places = (
            (results.stations[PLANES[0][2]][cell, :, 0] + 1) / 2 * length - rigid[0]
        ) / flexible
    stations = np.unique(places, return_index=True)[1]
    stations = stations[np.abs(places[stations] - 0.5) < 0.499]
    return _Span(flexible, rigid, stations, places[stations])


def _rigid_share(
    span: _Span, shear: Floats, moment: Floats, sections: Floats, rounding: float
) -> float:
    """Zero unless a shorter length explains everything."""
    mean = shear.mean(axis=1)
    flexible = float(np.diff(moment)[:, 0] @ mean / (mean @ mean or np.nan))
    if not (1 - _LONGEST_OFFSETS) * span.length < flexible < span.length:
        return 0.0
    misfits = span._replace(length=flexible).misfits(shear, moment, sections)
    return 0.0 if (np.abs(misfits) > rounding).any() else 1 - flexible / span.length


def _place_of_load(span: _Span, misfits: Floats) -> float | None:
    """Of the one point load that explains them at every step, if there is one."""
    if len(span.stations) < _TO_TELL:
        return None
    places = np.arange(2, 1999) / 2000
    units = span.misfits_of_a_load(places)
    units /= np.linalg.norm(units, axis=1, keepdims=True)
    explained = np.linalg.norm(misfits @ units.T, axis=0) / np.linalg.norm(misfits)
    best = int(explained.argmax())
    return float(places[best]) if 1 - explained[best] ** 2 < _CLOSE**2 else None
