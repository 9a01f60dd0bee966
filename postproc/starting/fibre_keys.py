"""The keys of a section, from the fibres of the model's own."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from postproc import units
from postproc.array_types import Floats
from postproc.case import bar_names
from postproc.case.outline import Outline
from postproc.language import tr
from postproc.results.model_facts import Fibres
from postproc.results.outlines.rings import goes_round

_NEAR = 2e-3  # of a section's size: places no further apart are the same
_OF_A_FACE = 0.55  # of the outermost bars' lever, at least
_TENDON = 2.0  # times the strength of the weakest bars
_FEWEST_IN_A_RING = 6
_UNCOVERED = tr(
    "Its fibres have steel with no cover, as where only the core is modelled, or a jacket or a "
    "tube."
)

Keys = dict[str, Any]


@dataclass(frozen=True)
class FoundSection:
    keys: Keys = field(default_factory=dict)  # as the case has them. The rest are left blank
    notes: tuple[str, ...] = ()


class Writing(NamedTuple):
    """From the results' units to those of a drawing."""

    length: float  # in mm
    stress: float | None  # in MPa

    @property
    def in_inches(self) -> bool:
        return round(self.length / 25.4, 6) in (1, 12)

    @property
    def unit(self) -> str:
        return "in" if self.in_inches else "mm"

    def number(self, size: float, near: float) -> float:
        """The roundest that is within `near` of it."""
        size, near = (own * self.length / (25.4 if self.in_inches else 1) for own in (size, near))
        digits = (round(float(size), count) for count in range(12))
        found = next((one for one in digits if abs(one - size) <= near), size)
        return int(found) if found % 1 == 0 else found

    def size(self, size: float, near: float) -> str:
        return f"{self.number(size, near):.7g} {self.unit}"

    def bars(self, areas: Floats, counted: bool = True) -> Keys:
        """By name, where they are all of one size that has one."""
        in_mm = areas * self.length**2
        if np.ptp(areas) < 1e-3 * areas[0] and (
            name := bar_names.of_area(in_mm[0], self.in_inches)
        ):
            return {"bars": f"{len(areas)}-{name}" if counted else name}
        area = (in_mm.sum() if counted else in_mm[0]) / (25.4**2 if self.in_inches else 1)
        return {"area": f"{float(f'{area:.4g}'):.7g} {self.unit}2"}

    def strength(self, strengths: Floats) -> str:
        """The least, which is not known unless all are."""
        if self.stress is None or not len(strengths) or np.isnan(strengths).any():
            return ""
        least = strengths.min() * self.stress
        return f"{least / units.KSI:.4g} ksi" if self.in_inches else f"{least:.4g} MPa"


def section_of(fibres: Fibres, way: Floats, is_plane: bool, writing: Writing) -> FoundSection:
    """As it lies in a member; `Fibres.seen_from` explains `way`."""
    strong = fibres.strengths > _TENDON * np.fmin.reduce(
        fibres.strengths[fibres.is_bar], initial=np.inf
    )
    is_bar = fibres.is_bar & ~strong & fibres.has_area
    is_concrete = fibres.is_concrete if fibres.outline else fibres.has_area & ~fibres.is_bar
    strengths = {
        "concrete": writing.strength(fibres.strengths[is_concrete]),
        "steel": writing.strength(fibres.strengths[is_bar]),
    }
    notes = []
    if (fibres.is_bar & strong).any():
        notes.append(tr("Its strongest steel is taken for tendons, and left out. Give `tendons`."))
    if fibres.outline is None:
        return FoundSection(strengths, (tr("Its fibres do not show its outline."), *notes))
    seen = fibres.seen_from(way)
    outline, points, areas = Outline.of(*seen.rings), seen.places[is_bar], fibres.areas[is_bar]
    near = _NEAR * float(outline.size.min())
    if (2 * np.abs(points) > outline.size - 2 * near).any():
        return FoundSection(strengths, (_UNCOVERED, *notes))
    if diameters := fibres.outline.diameters:
        keys = _circle(*diameters, writing, near)
        bars = _rings(points, areas, diameters[0], is_plane, writing, near)
    else:
        keys = _banded(outline, writing, near) or _polygon(outline, writing, near)
        bars = _faces(points, areas, outline.size[1], writing, near) if is_plane else None
    if is_plane and keys.get("shape") == "i":
        notes.append(tr("In a plane model a box looks like an I with both of its webs as one."))
    # In a plane, a circle's bars that make no ring have no known places.
    if not len(areas) or (bars is None and diameters and is_plane):
        bars = {}
        notes.append(tr("Its fibres do not show its bars."))
    keys |= strengths | (_placed(points, areas, writing, near) if bars is None else bars)
    if fibres.about_origin and np.abs(seen.axis - outline.centroid).max() > 5 * near:
        keys["axis"] = [writing.number(x, near) for x in seen.axis]
    if keys.keys() & {"bars", "corners", "axis"}:
        keys = {"length_unit": writing.unit} | keys
    return FoundSection(keys, tuple(notes))


def _circle(diameter: float, bore: float, writing: Writing, near: float) -> Keys:
    keys = {
        "shape": "hollow_circle" if bore else "circle",
        "diameter": writing.size(diameter, near),
    }
    return keys | ({"bore": writing.size(bore, near)} if bore else {})


def _banded(outline: Outline, writing: Writing, near: float) -> Keys | None:
    """A rectangle, a tee, an I or a box."""
    if (np.ptp(outline.edges, axis=1).min(axis=1) > near).any():
        return None
    levels = np.sort(outline.edges[:, 0, 1])
    levels = levels[np.diff(levels, prepend=-np.inf) > near]
    chords = [outline.chords(level) for level in (levels[1:] + levels[:-1]) / 2]
    if any(np.abs(own + own[::-1, ::-1]).max() > 2 * near for own in chords):
        return None
    counts, depths = [len(own) for own in chords], np.diff(levels)
    widths, (width, thickness) = [own[0, 1] - own[0, 0] for own in chords], outline.size
    sizes = {"thickness": thickness, "width": width}
    if counts == [1]:
        shape = "rectangle"
    elif counts == [1, 1] and widths[0] < widths[1]:
        shape, sizes = "tee", sizes | {"web": widths[0], "flange": depths[1]}
    elif counts in ([1, 1, 1], [1, 2, 1]) and widths[1] < min(widths[::2]):
        shape = "box" if counts[1] == 2 else "i"
        sizes |= {"web": widths[1], "flange": depths[2], "bottom_flange": depths[0]}
        flanges = zip(("bottom_width", "top_width"), widths[::2], strict=True)
        sizes |= {key: own for key, own in flanges if own < width - near}
        if shape == "box" and min(*widths[::2], np.ptp(chords[1])) < width - near:
            return None
    else:
        return None
    keys = {key: writing.size(size, near) for key, size in sizes.items()}
    return keys if shape == "rectangle" else {"shape": shape, **keys}


def _polygon(outline: Outline, writing: Writing, near: float) -> Keys:
    boundary, *holes = (_points(ring, writing, near / 4) for ring in outline.rings)
    first = boundary.index(min(boundary))  # so that like sections are written alike
    keys = {"shape": "polygon", "corners": boundary[first:] + boundary[:first]}
    return keys | ({"holes": holes} if holes else {})


def _points(points: Floats, writing: Writing, near: float) -> list[list[float]]:
    return [[writing.number(x, near) for x in point] for point in points]


def _groups(values: Floats, near: float) -> list[np.ndarray]:
    """Of those that are alike, the greatest first."""
    order = np.argsort(-values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(-values[order]) > near) + 1)


def _faces(
    points: Floats, areas: Floats, depth: float, writing: Writing, near: float
) -> Keys | None:
    """None where some lie between the faces' layers, and so are no face's tension bars."""
    keys = {}
    for face, levers in (("top", points[:, 1]), ("bottom", -points[:, 1])):
        own = levers > -near
        if not own.any() or levers[own].min() < max(_OF_A_FACE * levers.max(), near):
            return None
        layers = [
            writing.bars(areas[own][g])
            | {"depth": writing.size(depth / 2 - levers[own][g[0]], near / 4)}
            for g in _groups(levers[own], near)
        ]
        keys[face] = layers if len(layers) > 1 else layers[0]
    return keys


def _rings(
    points: Floats, areas: Floats, diameter: float, is_plane: bool, writing: Writing, near: float
) -> Keys | None:
    rings = []
    for group in (
        _rings_in_order(points[:, 1], areas) if is_plane else _groups(np.hypot(*points.T), near)
    ):
        own = points[group].T[int(is_plane) :]
        radius = float(np.sqrt(2 * np.mean(own**2))) if len(group) else 0.0
        if len(group) < _FEWEST_IN_A_RING or np.ptp(areas[group]) > 1e-3 * areas[group[0]]:
            return None
        if not all(goes_round(values, radius) for values in own):
            return None
        rings.append(
            writing.bars(areas[group]) | {"depth": writing.size(diameter / 2 - radius, near / 4)}
        )
    return {"ring": rings if len(rings) > 1 else rings[0]} if rings else None


def _rings_in_order(heights: Floats, areas: Floats) -> Iterator[np.ndarray]:
    """A plane model has only their heights, but lists them ring by ring."""
    first = 0
    while first < len(areas):
        ends = (
            last
            for last in range(first + _FEWEST_IN_A_RING, len(areas))
            if goes_round(own := heights[first:last], float(np.sqrt(2 * np.mean(own**2))))
        )
        last = next(ends, len(areas))
        yield np.arange(first, last)
        first = last


def _placed(points: Floats, areas: Floats, writing: Writing, near: float) -> Keys:
    # In a plane model the bars of a layer all have one place.
    _, first, which = np.unique(
        (points / near).round() + 0.0, axis=0, return_index=True, return_inverse=True
    )
    points, areas = points[first], np.bincount(which.ravel(), areas).astype(float)
    return {
        "bars": [
            writing.bars(areas[group], counted=False)
            | {"at": sorted(_points(points[group], writing, near / 4), key=lambda p: (-p[1], p[0]))}
            for group in _groups(np.log(areas), 1e-4)
        ]
    }
