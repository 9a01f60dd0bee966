"""Circular patches, whose fibres lie in rings of equal wedges. Their area is one."""

import numpy as np

from postproc.array_types import Floats

_FEWEST = 4  # wedges in a ring; a lone ring needs twice as many not to be a coarse rectangle
_OFF = 0.01  # a radius may differ by this


def bore_of_rings(places: Floats, areas: Floats, is_flat: bool) -> float | None:
    """The radius of the hole, or zero; None unless the fibres fill a circle."""
    keys = (
        np.log(areas)[:, None] if is_flat else np.column_stack([np.log(areas), np.hypot(*places.T)])
    )
    groups = [np.arange(len(areas))]
    for key in keys.T:
        groups = [part for group in groups for part in _alike(group[np.argsort(key[group])], key)]
    if min(map(len, groups)) < _FEWEST or len(areas) < 2 * _FEWEST:
        return None
    radii = np.array([np.sqrt(2 * np.mean(places[group, 0] ** 2)) for group in groups])
    for group, radius in zip(groups, radii, strict=True):
        if not all(goes_round(own, radius) for own in places[group, : 2 - is_flat].T):
            return None
    # A wedge's centroid lies nearer the centre than its ring's, by the sinc of half its angle.
    radii /= np.sinc([1 / len(group) for group in groups])
    order = np.argsort(radii)
    within = np.cumsum([0, *(areas[groups[ring]].sum() for ring in order)]) / np.pi

    def misfits(bore: float) -> Floats:
        edges = np.sqrt(bore**2 + within)
        return np.asarray(2 / 3 * np.diff(edges**3) / np.diff(edges**2) - radii[order])

    low, high = 0.0, float(radii.min())
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if misfits(middle)[0] < 0 else (low, middle)
    return next((b for b in (0.0, low) if np.abs(misfits(b)).max() < _OFF * radii.max()), None)


def _alike(ordered: np.ndarray, key: Floats) -> list[np.ndarray]:
    return np.split(ordered, np.flatnonzero(np.diff(key[ordered]) > 1e-4) + 1)


def goes_round(values: Floats, radius: float) -> bool:
    """Whether they are one coordinate of points that are evenly spaced on a circle."""
    if radius < 1e-6:
        return False
    first = np.arccos(min(values.max() / radius, 1.0))
    due = radius * np.cos(first + np.linspace(0, 2 * np.pi, len(values), endpoint=False))
    return bool(np.abs(np.sort(due) - np.sort(values)).max() < _OFF * radius)
