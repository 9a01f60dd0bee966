"""The strain along a member's axis, at its faces."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from postproc.array_types import Floats
from postproc.cores import compiled


@dataclass(frozen=True)
class FaceStrains:
    """Positive in tension, on the box that bounds the section.

    A face has one line. Under biaxial bending a beam's has one at each corner, the left first.
    """

    edges: Floats
    top: Floats  # (lines, steps, segments, 2)
    bottom: Floats

    def plane(self) -> tuple[Floats, Floats, Floats]:
        """A beam's strain at the middle, and its rise from there to the right and to the top."""
        middle, up = (self.top + self.bottom) / 2, (self.top[0] - self.bottom[0]) / 2
        return (middle[0] + middle[-1]) / 2, (middle[-1] - middle[0]) / 2, up

    def cut(self, places: Sequence[float]) -> "FaceStrains":
        """With an edge at each of these too, unless it lies outside or an edge is as good."""
        old, near = self.edges, (self.edges[-1] - self.edges[0]) / 1000
        new = [x for x in places if old[0] < x < old[-1] and np.abs(old - x).min() > near]
        if not new:
            return self
        edges = np.sort([*old, *new])
        owners = np.searchsorted(old, (edges[:-1] + edges[1:]) / 2) - 1
        ends = np.column_stack([edges[:-1], edges[1:]])
        shares = (ends - old[owners, None]) / np.diff(old)[owners, None]
        top, bottom = (
            face[:, :, owners, :1] + shares * np.diff(face[:, :, owners])
            for face in (self.top, self.bottom)
        )
        return FaceStrains(edges, top, bottom)

    def resized(self, sizes: Floats, origins: Floats) -> "FaceStrains":
        """A beam's, on boxes of other sizes, whose middles are not where the strain was given.

        Both are (segments, 2), as shares of the half-width and the half-thickness so far.
        `origins` are where it was given, from the new middles.
        """
        middle, right, up = self.plane()
        middle = middle - right * origins[:, :1] - up * origins[:, 1:]
        lines = middle + np.multiply.outer([-1, 1][: len(self.top)], right * sizes[:, :1])
        return FaceStrains(self.edges, lines + up * sizes[:, 1:], lines - up * sizes[:, 1:])


@compiled
def to_faces(axial: Floats, bending: Floats) -> tuple[Floats, Floats]:
    """The top and the bottom, from strains on (lines, ...) at mid-depth, which it uses up."""
    bottom, bent = np.empty(axial.shape), bending.ravel()
    for line in range(len(axial)):
        own, other = axial[line].ravel(), bottom[line].ravel()
        for k in range(len(bent)):
            own[k], other[k] = own[k] - bent[k], own[k] + bent[k]
    return axial, bottom
