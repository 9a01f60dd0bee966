"""A plane frame as the case describes it: its members, their faces and bars, and its sizes."""

import numpy as np

from postproc.plugin import Floats, Member, Section
from postproc_viz.page.drawings.planes import Frame
from postproc_viz.page.drawings.sections import bars_text
from postproc_viz.page.drawings.sheet import WIDE, Sheet, mm, on_paper, text_width

_ROOM_FOR_BARS, _ROOM_FOR_A_NAME = 9, 24  # across a member, on the sheet
_IN_PLANE = 0.7  # the least cosine between a member's top and the drawing


def frame_drawing(frame: Frame) -> Sheet:
    bodies = {member: _bodies(frame, member) for member in frame.members}
    extent = np.concatenate([frame.extent, *(body for own in bodies.values() for *_, body in own)])
    sheet = Sheet(extent, WIDE, frame.height_to_draw(400), (64, 52))
    sheet.title = frame.title
    heaviest = max(
        bars.area
        for own in bodies.values()
        for section, *_ in own
        for bars in (section.top, section.bottom)
    )
    for own in bodies.values():
        for *_, body in own:
            sheet.line("body", sheet.at(body), closed=True)
    _draw_sizes(sheet, frame, sheet.at(extent))
    for member, own in bodies.items():
        _draw_member(sheet, frame, member, [(section, span) for section, span, _ in own], heaviest)
    sheet.compass(frame.axes)
    return sheet


def _sides(frame: Frame, member: Member, section: Section) -> tuple[float, float]:
    """How far the concrete reaches from the axis, to the right and to the left on the drawing."""
    shares = np.array([member.axis.across, member.axis.towards_top]) @ frame.left_of(member)
    reach = (section.outline.rings[0] - section.axis_point * (member.kind == "beam")) @ shares
    return float(reach.min()), float(reach.max())


def _places(frame: Frame, member: Member, along: list[float], aside: list[float]) -> Floats:
    ways = np.array([member.axis.direction, frame.left_of(member)])
    return np.asarray((member.axis.start + np.column_stack([along, aside]) @ ways) @ frame.axes.T)


def _bodies(frame: Frame, member: Member) -> list[tuple[Section, tuple[float, float], Floats]]:
    """Each zone's section, its share of the clear length, and its outline."""
    found = []
    for part in member.parts:
        begins, ends = part.zone[:2] if part.zone else (0.0, member.length)
        low, high = _sides(frame, member, part.section)
        body = _places(frame, member, [begins, ends, ends, begins], [low, low, high, high])
        found.append((part.section, part.checked_span, body))
    return found


def _draw_member(
    sheet: Sheet,
    frame: Frame,
    member: Member,
    zones: list[tuple[Section, tuple[float, float]]],
    heaviest: float,
) -> None:
    def at(along: list[float], aside: list[float]) -> Floats:
        return sheet.at(_places(frame, member, along, aside))

    start, end = sheet.at(frame.ends(member))
    way, left = on_paper(frame.axes @ member.axis.direction), frame.left_of(member)
    leftwards, top_share = on_paper(frame.axes @ left), float(member.axis.towards_top @ left)
    sheet.line("axis", [start, end])
    notes: list[tuple[str, Floats, Floats, str]] = []
    for section, (begins, ends) in (zone for zone in zones if zone[1][1] > zone[1][0]):
        low, high = _sides(frame, member, section)
        sheet.line("edge", at([begins, ends, ends, begins], [low, low, high, high]), closed=True)
        if abs(top_share) < _IN_PLANE:
            continue
        sign = 1 if top_share > 0 else -1
        top, bottom = (high, low)[::sign]
        sheet.line("top", at([begins, ends], [top, top]), of=member.name)
        for bars, face, outwards, style in (
            (section.top, top, sign, "of-top"),
            (section.bottom, bottom, -sign, ""),
        ):
            if (high - low) * sheet.scale >= _ROOM_FOR_BARS and bars.area and not section.ring:
                level, weight = (
                    face - outwards * bars.depth,
                    0.3 + 2.2 * (bars.area / heaviest) ** 2,
                )
                sheet.line(
                    f"band {style}", at([begins, ends], [level] * 2), weight=round(weight, 2)
                )
                if text_width(text := bars_text(bars)) < (ends - begins) * sheet.scale:
                    place = at([(begins + ends) / 2], [face])[0]
                    notes.append((text, place, outwards * leftwards, style))
    for x, distance in zip(member.clear_span, member.faces, strict=True):
        if distance is not None:
            sheet.line("face", at([x, x], list(_sides(frame, member, member.section_at(x)))))
    first = at([member.clear_span[0]], [0])[0]
    sheet.arrow("start", first + 3 * way, first + 13 * way)
    middle = sum(member.clear_span) / 2
    low, high = _sides(frame, member, member.section_at(middle))
    towards_reader = member.axis.towards_top @ np.cross(*frame.axes) > 0
    name = member.name + (" ⊙" if towards_reader else " ⊗") * (abs(top_share) < _IN_PLANE)
    if (high - low) * sheet.scale >= _ROOM_FOR_A_NAME:
        sheet.label(name, at([middle], [(low + high) / 2])[0], None, way, "part")
        for text, place, away, style in notes:
            sheet.label(text, place + away, away, way, style)
    else:
        side, sign = (high, 1) if leftwards @ (1, 1.1) < 0 else (low, -1)
        sheet.label(name, at([middle], [side])[0], sign * leftwards, way, "part")


def _draw_sizes(sheet: Sheet, frame: Frame, drawn: Floats) -> None:
    """Between the members' ends and their zones' bounds, which are on their axes."""
    bounds = [
        _places(frame, member, [zone.begins], [0])
        for member in frame.members
        for zone in member.zones[1:]
    ]
    places = np.concatenate([frame.extent, *bounds])
    edges = drawn[:, 1].max() + 26, drawn[:, 0].min() - 26
    for axis, away in enumerate(np.array([(0.0, 1.0), (-1.0, 0.0)])):
        values = np.unique(places[:, axis].round())
        if len(values) > 1:
            points = sheet.at(np.column_stack([values, values]))
            points[:, 1 - axis] = edges[axis]
            sheet.dimensions(points, away, [mm(length) for length in np.diff(values)])
