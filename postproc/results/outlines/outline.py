"""Tries each way of finding an outline, the exact ones first."""

from dataclasses import dataclass

import numpy as np
import shapely

from postproc.array_types import Flags, Floats
from postproc.results.outlines.cells import of_cells
from postproc.results.outlines.layers import of_layers
from postproc.results.outlines.rings import bore_of_rings

_MISFIT = 0.04  # the area between an outline and a circle that it is taken for, as a share


@dataclass(frozen=True, eq=False)
class FibreOutline:
    """Along local y and z. Fibres with one z give only a width at each y, which is centred."""

    shape: shapely.Polygon
    diameters: tuple[float, float] | None = None  # of a circle, and of its hole or zero

    @property
    def middle(self) -> Floats:
        return np.asarray(np.reshape(self.shape.bounds, (2, 2)).mean(axis=0))

    def holds(self, places: Floats) -> Flags:
        """Which are within it or on its edge."""
        near = 0.005 * np.sqrt(self.shape.area)
        return np.asarray(shapely.distance(self.shape, shapely.points(places)) < near)

    @property
    def rings(self) -> list[Floats]:
        """The boundary, and then each hole."""
        return [np.array(ring.coords)[:-1] for ring in (self.shape.exterior, *self.shape.interiors)]


def outline_of(places: Floats, areas: Floats) -> FibreOutline | None:
    """From the concrete's fibres, in the model's order. None where they do not show it."""
    if len(areas) < 2 or not np.ptp(places, axis=0).any():
        return None
    # With a centroid at zero and an area of one, every tolerance is a plain number.
    centre, size = np.average(places, axis=0, weights=areas), float(np.sqrt(areas.sum()))
    places, areas = (places - centre) / size, areas / size**2
    is_flat = bool(np.ptp(places[:, 1]) < 1e-6)
    bore = bore_of_rings(places, areas, is_flat)
    if bore is None:
        shape = of_layers(places[:, 0], areas) if is_flat else of_cells(places, areas)
        if not isinstance(shape, shapely.Polygon) or shape.is_empty:
            return None
        bore = float(np.sqrt(max(shapely.convex_hull(shape).area - shape.area, 0) / np.pi))
        bore *= bore > 0.15
        if shape.symmetric_difference(_ring(bore)).area > _MISFIT:
            return FibreOutline(shapely.transform(shape, lambda own: own * size + centre))
    diameters = 2 * size * float(np.sqrt(1 / np.pi + bore**2)), 2 * size * bore
    return FibreOutline(shapely.transform(_ring(bore), lambda own: own * size + centre), diameters)


def _ring(bore: float) -> shapely.Polygon:
    outer, inner = (shapely.Point(0, 0).buffer(r, 32) for r in (np.sqrt(1 / np.pi + bore**2), bore))
    return shapely.Polygon(outer.exterior, [inner.exterior] if bore else [])
