"""Compares each typed section with the fibres of the model's own.

A section may be typed weaker than the model's. It may not be typed smaller, since the strain at
its faces would then be too low.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from postproc.plugin import (
    BeamMember,
    Doubt,
    Fibres,
    Floats,
    Inquiry,
    Outline,
    Section,
    joined,
    tr,
)

_THINNER, _THICKER = 0.03, 0.1  # the shares that a depth may be off
_MORE = 1.15  # how much more may be typed
_FULL_LEVER = 0.6  # of the outermost bars'. A second layer counts in full
_SHIFT = 0.05  # of the thickness, by which bars or the axis may be out of place
_WEB = 0.35  # of the thickness, on either side of the middle
_DIAGONALS = np.array([[1, 1, -1, -1], [1, -1, 1, -1]])
_NO_OUTLINE = tr(
    "Its fibres are not symmetric and show no outline, so mid-depth is taken between the outermost "
    "ones' centres. If those differ in size, the strain at a face is too low. Cut the section into "
    "patches."
)


class _Model(NamedTuple):
    """A fibre section in mm, in the coordinates of a typed one."""

    outline: Outline | None
    concrete: Floats  # each fibre's across, up and area
    bars: Floats
    axis: Floats
    void: float

    def turned(self) -> "_Model":
        concrete, bars = (own[:, [1, 0, 2]] * [-1, 1, 1] for own in (self.concrete, self.bars))
        outline = self.outline.turned() if self.outline else None
        return _Model(outline, concrete, bars, self.axis[::-1] * [-1, 1], self.void)


def section_doubts(inquiry: Inquiry) -> Iterator[Doubt]:
    uses: dict[int, list[tuple[Fibres, float]]] = {}
    for fibres in inquiry.structure.fibres:
        for cell, place in fibres.points_of_use.tolist():
            uses.setdefault(int(cell), []).append((fibres, place))
    compared: dict[tuple[object, ...], list[str]] = {}
    for member in (one for one in inquiry.members if uses and isinstance(one, BeamMember)):
        points = list(_points(member, uses))
        if inquiry.checks(member, "strain") and not all(
            own.shows_its_middle for _, own, _ in points
        ):
            yield Doubt("strain_off_middle", _NO_OUTLINE, member.name)
        for x, fibres, way in points:
            section = member.section_at(x)
            if (key := (id(section), fibres, member.biaxial, *way)) not in compared:
                compared[key] = _differences(section, fibres, way, member.biaxial, inquiry)
            if compared[key]:
                yield Doubt("section_mismatch", _message(member, x, compared[key]), member.name)
                break


def _message(member: BeamMember, x: float, found: list[str]) -> str:
    differences = joined(found, "; ", "、")
    if member.zones:
        return tr(
            "Its section {x:,.0f} mm from its start is not the model's: {differences}. Correct the "
            "section or `zones`, or `top` if it is turned.",
            x=x,
            differences=differences,
        )
    return tr(
        "Its section is not the model's: {differences}. Correct the section, or `top` if "
        "it is turned.",
        differences=differences,
    )


def _points(
    member: BeamMember, uses: dict[int, list[tuple[Fibres, float]]]
) -> Iterator[tuple[float, Fibres, Floats]]:
    """Where the elements of its clear length have fibres, and which way those lie."""
    for index in np.flatnonzero(~member.in_joints):
        sense = -1 if member.backwards[index] else 1
        way = np.append((member.local_axes[index] @ member.axis.towards_top).round(3), sense)
        near, far = member.extents[index, ::sense]
        for fibres, place in uses.get(int(member.cells[index]), ()):
            # A zone may end at a node, where each element has a point of its own.
            yield float(near + np.clip(place, 0.05, 0.95) * (far - near)), fibres, way


def _differences(
    section: Section, fibres: Fibres, way: Floats, biaxial: bool, inquiry: Inquiry
) -> list[str]:
    unit, seen = inquiry.structure.length_unit, fibres.seen_from(way)
    table = np.column_stack([seen.places * unit, fibres.areas * unit**2])
    outline = Outline.of(*(ring * unit for ring in seen.rings)) if seen.rings else None
    concrete, bars = table[fibres.is_concrete], table[fibres.is_bar]
    model = _Model(outline, concrete, bars, seen.axis * unit, fibres.void * unit**2)
    found = list(_concrete(section, model, biaxial))[:1]
    if not found:
        found += _bars(section, model, (tr("top"), tr("bottom")))
        found += _axis(section, model)
        # A model that has all its bars on the middle line tells nothing of those at the sides.
        is_spread = np.abs(model.bars[:, 0]).max(initial=0) > section.width / 10
        if biaxial and is_spread and (other := section.turned()):
            found += list(_bars(other, model.turned(), (tr("side"), tr("side"))))[:1]
    return [*found, *_strengths(section, fibres, inquiry)]


def _concrete(section: Section, model: _Model, biaxial: bool) -> Iterator[str]:
    """The plainest difference first."""
    typed, own = section.outline, model.outline
    depth = own.size[1] if own else np.ptp(model.concrete[:, 1]) if len(model.concrete) else 0.0
    if section.thickness < (1 - _THINNER) * depth or (
        own and section.thickness > (1 + _THICKER) * depth
    ):
        yield tr(
            "{typed:,.0f} mm thick against {model:,.0f} mm", typed=section.thickness, model=depth
        )
    if own:
        # Fibres with one z give the concrete's width at each height, without any hole.
        is_flat = not np.ptp(model.concrete[:, 0]) or not np.ptp(model.concrete[:, 1])
        width = max(_widths(typed, 0.5)) if is_flat else section.width
        if width > _MORE * own.size[0] or (
            biaxial and section.width < (1 - _THINNER) * own.size[0]
        ):
            yield tr(
                "{typed:,.0f} mm wide against {model:,.0f} mm",
                typed=section.width,
                model=own.size[0],
            )
    area = model.concrete[:, 2].sum() + model.bars[:, 2].sum() - model.void
    if section.area > _MORE * area:
        yield tr(
            "{typed:,.0f} mm2 of concrete against {model:,.0f} mm2", typed=section.area, model=area
        )
    if own is None:
        return
    for one, other in ((typed, own), (typed.turned(), own.turned()))[: 1 + biaxial]:
        webs = [min(_widths(outline, _WEB)) for outline in (one, other)]
        if webs[0] > _MORE * webs[1]:
            yield tr(
                "a web of {typed:,.0f} mm against {model:,.0f} mm", typed=webs[0], model=webs[1]
            )
        if (np.abs(one.centroid[1] - other.centroid[1]) > _SHIFT * other.size[1]) and (
            one.centroid[1] * other.centroid[1] < 0
        ):
            yield tr("its flange is on the other side")
    if biaxial:
        reaches = [((one.rings[0] / own.size) @ _DIAGONALS).max(axis=0) for one in (typed, own)]
        if (reaches[0] < (1 - 2 * _THINNER) * reaches[1] - _THINNER).any():
            yield tr("it lacks a corner that the model has")


def _widths(outline: Outline, reach: float) -> list[float]:
    """As means over a tenth of the thickness, which a fibre's size does not sway."""
    levels = (np.arange(-reach, reach - 0.001, 0.025) + 0.0125) * outline.size[1]
    widths = np.convolve([outline.width_at(level) for level in levels], [0.25] * 4, "valid")
    return list(widths)


def _bars(section: Section, model: _Model, faces: tuple[str, str]) -> Iterator[str]:
    if not len(model.bars):
        return
    depth = model.outline.size[1] if model.outline else section.thickness
    for sign, face, bars in zip((1, -1), faces, (section.top, section.bottom), strict=True):
        levers, areas = sign * section.places.points[:, 1], section.places.areas
        if section.is_plain:  # its places would take in the side bars too
            levers, areas = np.transpose(
                [(section.thickness / 2 - b.depth, b.area) for b in bars.layers]
            )
        own = sign * model.bars[:, 1]
        typed, area = _of_a_face(levers, areas), _of_a_face(own, model.bars[:, 2])
        covers = section.thickness / 2 - levers.max(), depth / 2 - own.max()
        if typed > _MORE * area:
            yield tr(
                "{typed:,.0f} mm2 of {face} bars against {model:,.0f} mm2",
                typed=typed,
                face=face,
                model=area,
            )
        elif typed and covers[0] < covers[1] - _SHIFT * depth:
            yield tr(
                "{face} bars {typed:,.0f} mm deep against {model:,.0f} mm",
                typed=covers[0],
                face=face,
                model=covers[1],
            )


def _of_a_face(levers: Floats, areas: Floats) -> float:
    """Bars count by their lever, so that side bars do not pass for those of a face."""
    return float(areas @ np.clip(levers.round() / max(levers.max(), 1.0) / _FULL_LEVER, 0, 1))


def _axis(section: Section, model: _Model) -> Iterator[str]:
    """The axial force's moment about the centroid depends on it."""
    fibres = np.vstack([model.concrete, model.bars])
    height = model.axis[1] - np.average(fibres[:, 1], weights=np.abs(fibres[:, 2]))
    if abs(section.eccentricity - height) > _SHIFT * section.thickness:
        yield tr(
            "its `axis` {typed:,.0f} mm above the centroid against {model:,.0f} mm",
            typed=section.eccentricity,
            model=height,
        )


def _strengths(section: Section, fibres: Fibres, inquiry: Inquiry) -> Iterator[str]:
    """A model has mean strengths, or the typed ones, or design strengths: 1.3 lower in concrete."""
    unit = inquiry.structure.catalog.stress_unit
    for key, typed, own, factor in (
        ("concrete", section.concrete, ~fibres.is_bar, 1.3 / 0.85),
        ("steel", section.steel, fibres.is_bar, 1.0),
    ):
        model = float(np.fmax.reduce(fibres.strengths[own], initial=0.0)) * (unit or 0.0)
        if model and typed > _MORE * factor * model:
            yield tr(
                "{key} of {typed:.3g} MPa against {model:.3g} MPa",
                key=key,
                typed=typed,
                model=model,
            )
