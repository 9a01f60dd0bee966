"""Segments along a member of beams, and each field's values at their ends."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from postproc.array_types import Flags, Floats, Ints
from postproc.results.block import FILL_VALUE, Block, FieldBlock
from postproc.structure.alike import once_for_alike


class Run(NamedTuple):
    """A member's cells, as `BeamMember` has them."""

    cells: Ints
    backwards: Flags
    extents: Floats


class _Weighted(NamedTuple):
    scale: float
    factor: Floats | float  # kept, so that no other gets its id
    # For each end and segment: its cell, counted along the member; and (terms, ends x segments).
    cells: Ints
    stations: Ints
    weights: Floats


class Points:
    """A field is straight between its stations, and carries on straight to the element's ends.

    It jumps where a station is given twice, with the value towards end i first.
    """

    def __init__(
        self, run: Run, cuts: Floats, stations: Callable[[str], Floats], skipped: Flags
    ) -> None:
        """`cuts` and `stations` are natural coordinates, as (cells, any). `skipped` give 0."""
        self._stations, self._skipped = stations, skipped
        self.owners, self.natural, share = _segments(cuts, run.backwards)
        # These may be set, before any value is asked for: other places, and segments that give 0.
        self.read_at, self.zero = self.natural, skipped[self.owners]
        begins, ends = run.extents[self.owners].T
        self.edges = np.append(begins + share * (ends - begins), run.extents[-1, 1])
        self._weighted: dict[tuple[str, int], _Weighted] = {}

    def values(self, block: Block, cells: Ints, field: str, factor: Floats | float = 1.0) -> Floats:
        """(steps, segments, 2), times a factor for all cells or for each.

        `cells` are (members, any), and the steps of each member follow in turn.
        """
        own, key = block.fields[field], (field, id(factor))
        recipe = self._weighted.get(key)
        if recipe is None or recipe.scale != own.scale:
            layout = self._skipped, self.owners, self.natural, self.read_at, self.zero
            read, stations, weights = _recipe(self._stations(field), *layout)
            by_segment = factor[self.owners, None] if isinstance(factor, np.ndarray) else factor
            stations = stations.swapaxes(1, 2).reshape(len(stations), -1)
            weights = (weights * (own.scale * by_segment)).swapaxes(1, 2).reshape(stations.shape)
            recipe = _Weighted(own.scale, factor, np.tile(read, 2), stations, weights)
            self._weighted[key] = recipe
        sums = weighted_sums(own, cells.take(recipe.cells, axis=1), recipe.stations, recipe.weights)
        return sums.reshape(2, len(self.owners), -1).T


def weighted_sums(field: FieldBlock, rows: Ints, columns: Ints, weights: Floats) -> Floats:
    """(sums, members x steps), from `rows` as (members, sums) and the others as (terms, sums)."""
    from postproc.structure.gather import gather  # numba, only once there is work

    places = field.columns(rows)[:, None] * field.raw.shape[2] + columns
    flat = field.raw.reshape(len(field.raw), -1)
    return gather(flat, np.ascontiguousarray(places), np.ascontiguousarray(weights), FILL_VALUE)


@once_for_alike
def _segments(cuts: Floats, backwards: Flags) -> tuple[Ints, Floats, Floats]:
    """Each one's cell, its ends there, and the share of the cell that lies before it."""
    inner = np.clip(np.nan_to_num(cuts, nan=1.0), -1, 1).round(4)
    places = [np.unique([-1.0, *row, 1.0]) for row in inner]
    owners = np.repeat(np.arange(len(places)), [len(row) - 1 for row in places])
    rows = [row[::-1] if back else row for row, back in zip(places, backwards, strict=True)]
    natural = np.concatenate([np.column_stack([row[:-1], row[1:]]) for row in rows])
    return owners, natural, (1 + np.where(backwards[owners], -1, 1) * natural[:, 0]) / 2


@once_for_alike
def _recipe(
    of_cells: Floats, skipped: Flags, owners: Ints, natural: Floats, read_at: Floats, zero: Flags
) -> tuple[Ints, Ints, Floats]:
    """Each segment's cell, and as (terms, segments, 2) its stations and their weights."""
    places = np.maximum(np.cumsum(~skipped) - 1, 0)[owners]
    given = of_cells[~skipped][places]
    stations = np.nan_to_num(given, nan=1.0).round(4)[:, None]
    offsets = stations - read_at.round(4)[..., None]  # (segments, 2, stations)
    # Of twin stations, that on the segment's side is a little nearer.
    inwards = np.sign(natural[:, ::-1] - natural)[..., None]
    apart = np.abs(offsets + 1e-9 * np.arange(stations.shape[2]) - 1e-6 * inwards)
    nearer = apart.argmin(axis=2, keepdims=True)
    near = np.take_along_axis(offsets, nearer, axis=2)
    # The second station is on the other side where there is one, and else the next nearest.
    rank = np.where(offsets == near, np.inf, apart + 10 * (offsets * near > 0))
    farther = rank.argmin(axis=2, keepdims=True)
    gap = near - np.take_along_axis(offsets, farther, axis=2)
    weight = np.divide(near, gap, out=np.zeros_like(near), where=gap != 0)
    terms = 2 if weight.any() else 1
    weights = np.stack([1 - weight, weight])[:terms, ..., 0] * ~zero[:, None]
    return np.flatnonzero(~skipped)[places], np.stack([nearer, farther])[:terms, ..., 0], weights
