"""Refuses a section whose steel cannot be as it is typed, which points to a wrong unit."""

import numpy as np

from postproc.case.section_geometry import SectionGeometry
from postproc.errors import BadValue
from postproc.language import tr

# Beyond this share of the concrete, an area of steel has the wrong unit.
_MOST_STEEL = 0.15
_CROWDED = 0.1  # of the section's size, which a tenth of the right unit stays under


def refuse_misplaced_bars(section: SectionGeometry) -> None:
    """Before any use is made of their places."""
    if section.sides and section.is_plain != bool(section.sides.depth):
        if section.is_plain:
            raise BadValue('`sides` has no bars. Add them, like bars = "4-D22", depth = "90 mm".')
        raise BadValue(
            "only a rectangle with `top` and `bottom` takes bars in `sides`. Give all its bars at "
            "their places, in `bars`, and keep only `stirrups` in `sides`."
        )
    if np.any(np.abs(section.axis_point) > section.outline.size / 2 * (1 + 1e-9)):
        raise BadValue("`axis` lies outside the section. Check it, and `length_unit`.")
    for ring in section.ring.layers if section.ring else ():
        wall = (section.thickness - (section.bore or 0.0)) / 2
        if not 1 <= ring.depth < wall:
            raise BadValue(
                "the ring lies {depth:g} mm deep, in concrete {wall:g} mm deep. Give the depth "
                "from the outer surface, and check the units.",
                depth=ring.depth,
                wall=wall,
            )
    for number, group in enumerate(section.bars, 1):
        for item, point in enumerate(group.at, 1):
            if not section.outline.holds(point):
                raise BadValue(
                    "point {item} of item {number} of `bars` is not in the concrete. Points are "
                    "[across, up], from the middle of the section, or in a polygon from the origin "
                    "of its corners. Check them, and `length_unit`.",
                    item=item,
                    number=number,
                )
    points = np.array([point for group in section.bars for point in group.at])
    if (
        not section.ring
        and len(points)
        and 0 < (np.ptp(points, axis=0) / section.outline.size).max() < _CROWDED
    ):
        raise BadValue("all its `bars` lie in one spot. Check `length_unit`.")
    if (section.bars or section.ring) and not section.places.areas.any():
        raise BadValue("neither face has bars, and the checks need them. Give their area.")


def refuse_misfit(section: SectionGeometry, with_tendons: bool = True) -> None:
    _refuse_misplaced_layers(section)
    for face, bars in ((tr("top"), section.top), (tr("bottom"), section.bottom)):
        concrete = section.area * section.effective_depth(bars) / section.thickness
        if bars.area > _MOST_STEEL * concrete:
            raise BadValue(
                "the {face} bars ({area:g} mm2) do not fit a section {section.width:g} mm wide "
                "and {section.thickness:g} mm thick. Check the units.",
                face=face,
                area=bars.area,
                section=section,
            )
    if section.stirrup_ratio > _MOST_STEEL:
        raise BadValue(
            "the stirrups would be {share:.0%} of the concrete. Check the units of "
            "their area and spacing.",
            share=section.stirrup_ratio,
        )
    _refuse_misfit_of_shear_bars(section)
    if with_tendons:
        _refuse_misfit_of_tendons(section)


def _refuse_misfit_of_tendons(section: SectionGeometry) -> None:
    if section.tendons and section.forces_include_prestress is None:
        raise BadValue(
            "it has tendons, so say whether the results' forces include their prestress. "
            "Add forces_include_prestress = true if the analysis applied it as loads, or "
            "false if the tendons are part of the elements' section or were left out."
        )
    if section.forces_include_prestress and not section.tendons:
        raise BadValue("`forces_include_prestress` is true, with no `tendons`. Add them.")
    for tendon in section.tendons:
        if not section.thickness / 100 <= tendon.depth <= section.thickness / 2:
            raise BadValue(
                "a tendon lies {depth:g} mm deep in a section {thickness:g} mm thick. Give "
                "the depth from the nearer face, and check the units.",
                depth=tendon.depth,
                thickness=section.thickness,
            )
        if tendon.area == 0:
            raise BadValue("a tendon has no area. Give it, or remove the tendon.")
    force = sum(tendon.area * tendon.effective_stress for tendon in section.tendons)
    if force > section.concrete * section.area:
        raise BadValue(
            "the prestress of {force:g} kN would crush the concrete. Check the units.",
            force=force / 1000,
        )


def _refuse_misplaced_layers(section: SectionGeometry) -> None:
    if section.top.area == section.bottom.area == 0:
        raise BadValue("neither face has bars, and the checks need them. Give their area.")
    faces = (tr("top"), section.top), (tr("bottom"), section.bottom)
    for face, bars in ((face, layer) for face, own in faces for layer in own.layers):
        if bars.depth < 1:
            raise BadValue(
                "the {face} bars lie {depth:g} mm deep. Check the unit.",
                face=face,
                depth=bars.depth,
            )
        if bars.depth > section.thickness / 2:
            raise BadValue(
                "the {face} bars lie {depth:g} mm deep, past the middle of a section "
                "{thickness:g} mm thick. Give the depth from their own face, and check the "
                "units.",
                face=face,
                depth=bars.depth,
                thickness=section.thickness,
            )


def _refuse_misfit_of_shear_bars(section: SectionGeometry) -> None:
    if section.is_round and section.stirrups and section.stirrups.angle != 90:
        raise BadValue("the hoops of a round section cannot lean. Remove their `angle`.")
    if section.bent_bars and section.bent_bars.angle == 90:
        raise BadValue('`bent_bars` needs their angle. Add it, like angle = "45 deg".')
    if section.bent_bars and not section.stirrups:
        raise BadValue("it has `bent_bars` and no `stirrups`. Alone, give them as `stirrups`.")
    if section.post_installed and section.post_installed.effective(section.between_bars) <= 0:
        raise BadValue(
            "the `anchorage` of the post-installed bars is too long for the {between:g} mm between "
            "the main bars. Check its unit, or give their `effectiveness`.",
            between=section.between_bars,
        )
