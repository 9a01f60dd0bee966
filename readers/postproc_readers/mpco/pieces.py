"""A field, put together from weighted sums of the columns of tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from postproc.plugin import Floats, Ints
from postproc_readers.mpco.tree import Table


@dataclass(frozen=True, eq=False)
class Piece:
    table: Table
    table_rows: Ints
    mesh_rows: Ints
    columns: Ints  # (points, components, terms)
    weights: Floats  # the same, after an axis of one or of every row
    places: Floats  # (points, 3)

    def only(self, kept: Ints) -> "Piece":
        weights = self.weights if len(self.weights) == 1 else self.weights[kept]
        return replace(
            self, table_rows=self.table_rows[kept], mesh_rows=self.mesh_rows[kept], weights=weights
        )

    def shaped(self, points: int, components: Sequence[int]) -> "Piece":
        """With its last point repeated up to a count, and with only some components."""
        at = np.minimum(np.arange(points), len(self.places) - 1)
        return replace(
            self,
            columns=self.columns[at][:, components],
            weights=self.weights[:, at][:, :, components],
            places=self.places[at],
        )

    def values(self, stored: Floats) -> Floats:
        terms = stored[self.table_rows[:, None, None, None], self.columns]
        with np.errstate(invalid="ignore", over="ignore"):  # a diverged run holds infinities
            return np.asarray((terms * self.weights).sum(axis=3).reshape(len(terms), -1))


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of a table that are alike enough to be converted in one way."""

    table: Table
    table_rows: Ints
    mesh_rows: Ints

    def piece(self, columns: object, weights: object, places: object = ((0, 0, 0),)) -> Piece:
        """`columns` is (points, components, terms), and `weights` broadcasts against it."""
        stored, factors = np.array(columns, np.int64), np.asarray(weights, np.float64)
        count = len(factors) if factors.ndim == 4 else 1
        factors = np.broadcast_to(factors, (count, *stored.shape))
        where = np.array(places, np.float64)
        return Piece(self.table, self.table_rows, self.mesh_rows, stored, factors, where)
