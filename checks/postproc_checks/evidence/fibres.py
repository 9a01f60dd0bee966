"""Compares each typed section with the fibres of the model's own."""

from collections.abc import Iterator

import numpy as np

from postproc.plugin import BeamMember, Doubt, Fibres, Floats, Inquiry, Member, joined, tr

_DEPTH, _MORE = 0.1, 1.15  # the share that a depth may be off; how much more may be typed
_FULL_LEVER = 0.6  # of the outermost bars'. A second layer counts in full


def section_doubts(inquiry: Inquiry) -> Iterator[Doubt]:
    for member in inquiry.members:
        if found := next(filter(None, _differences(member, inquiry)), None):
            message = tr(
                "Its section is not the model's: {differences}. Correct the section, or `top` if "
                "it is turned.",
                differences=joined(found, "; ", "、"),
            )
            yield Doubt("section_mismatch", message, member.name)


def _differences(member: Member, inquiry: Inquiry) -> Iterator[list[str]]:
    """For each fibre section in the member's clear length, each way that it lies."""
    structure = inquiry.structure
    if not isinstance(member, BeamMember):
        return
    for fibres in structure.fibres:
        own = np.isin(member.cells, fibres.cells) & ~member.in_joints
        for way in np.unique((member.local_axes[own] @ member.axis.towards_top).round(3), axis=0):
            heights = fibres.places @ way * structure.length_unit
            areas = fibres.areas * structure.length_unit**2
            sizes = list(_sizes(member, fibres, heights, areas))
            sides = (
                () if sizes else _sides(member, fibres, fibres.places @ [-way[1], way[0]], areas)
            )
            yield [*sizes, *sides, *_strengths(member, fibres, inquiry)]


def _sizes(member: Member, fibres: Fibres, heights: Floats, areas: Floats) -> Iterator[str]:
    section, concrete = member.section, ~fibres.is_bar
    levels = np.unique(heights[concrete].round(1))
    if len(levels) < 2:
        return
    # The outermost fibres are as deep, within the thickness, as their share of the area.
    outermost = np.isin(heights.round(1), levels[[0, -1]]) & concrete
    depth = (levels[-1] - levels[0]) / (1 - areas[outermost].sum() / areas[concrete].sum() / 2)
    if not fibres.is_bar.any():  # the outermost may be bars, but the second moment hardly minds
        middle = np.average(heights, weights=areas)
        as_rectangle = np.sqrt(12 * np.average((heights - middle) ** 2, weights=areas))
        depth = min(depth, as_rectangle, key=lambda one: abs(one - section.thickness))
    if abs(section.thickness - depth) > _DEPTH * depth:
        yield tr(
            "{typed:,.0f} mm thick against {model:,.0f} mm", typed=section.thickness, model=depth
        )
        return
    if section.width * section.thickness > _MORE * areas.sum():
        width = areas[concrete].sum() / section.thickness
        yield tr("{typed:,.0f} mm wide against {model:,.0f} mm", typed=section.width, model=width)
    levers = (heights - (levels[0] + levels[-1]) / 2).round()[fibres.is_bar]
    for sign, face, bars in ((1, tr("top"), section.top), (-1, tr("bottom"), section.bottom)):
        # Bars count by their lever, so that side bars do not pass for those of a face.
        lever = max((sign * levers).max(initial=0), 1.0)
        area = float(areas[fibres.is_bar] @ np.clip(sign * levers / lever / _FULL_LEVER, 0, 1))
        if len(levers) and bars.area > _MORE * area:
            yield tr(
                "{typed:,.0f} mm2 of {face} bars against {model:,.0f} mm2",
                typed=bars.area,
                face=face,
                model=area,
            )
        elif len(levers) and bars.area and bars.depth < depth / 2 - lever - _DEPTH * depth / 2:
            yield tr(
                "{face} bars {typed:,.0f} mm deep against {model:,.0f} mm",
                typed=bars.depth,
                face=face,
                model=depth / 2 - lever,
            )


def _sides(member: Member, fibres: Fibres, across: Floats, areas: Floats) -> Iterator[str]:
    """A model that has all its bars on the middle line tells nothing of them."""
    levers = np.abs(across - (across.max() + across.min()) / 2)[fibres.is_bar]
    if member.biaxial and member.section.sides and levers.max(initial=0) > np.ptp(across) / 10:
        area = float(areas[fibres.is_bar] @ np.minimum(levers / levers.max() / _FULL_LEVER, 1)) / 2
        if member.section.sides.area > _MORE * area:
            yield tr(
                "{typed:,.0f} mm2 in `sides` against {model:,.0f} mm2",
                typed=member.section.sides.area,
                model=area,
            )


def _strengths(member: Member, fibres: Fibres, inquiry: Inquiry) -> Iterator[str]:
    """A model has mean strengths, or the typed ones, or design strengths: 1.3 lower in concrete."""
    unit = inquiry.structure.catalog.stress_unit
    for key, typed, own, factor in (
        ("concrete", member.section.concrete, ~fibres.is_bar, 1.3 / 0.85),
        ("steel", member.section.steel, fibres.is_bar, 1.0),
    ):
        model = float(np.fmax.reduce(fibres.strengths[own], initial=0.0)) * (unit or 0.0)
        if model and typed > _MORE * factor * model:
            yield tr(
                "{key} of {typed:.3g} MPa against {model:.3g} MPa",
                key=key,
                typed=typed,
                model=model,
            )
