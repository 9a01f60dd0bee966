"""The sections, members and storeys of a frame of beam elements, as a part of a new case."""

from postproc.errors import listed
from postproc.language import joined, tr
from postproc.starting.draft import BLANK_SECTION, Draft, Names
from postproc.starting.frame import FoundMember, Frame, find_frame
from postproc.starting.opened import Opened
from postproc.starting.toml_writing import comment, key, noted, value
from postproc.structure.joints import ENDS

_FRAME_FIELDS = (
    "displacement",
    "axial_force",
    "shear_force",
    "bending_moment",
    "axial_strain",
    "curvature",
)
_SIDES = {
    'sides = { bars = "", depth = "" }': tr("on each side face, for bending about the other axis")
}
_BENDING = tr(
    "A pass needs bending failure verified in each member (6.2.3). The results have no strains, so "
    "only a storey's drift can do that, and only for its walls."
)


def frame_draft(found: Opened, names: Names) -> Draft | None:
    frame = find_frame(found)
    if not frame.members:
        return None
    # It is the first finder, so its names are free.
    sections = {names.new("sections", name) for name in {one.section for one in frame.members}}
    for member in frame.members:
        names.new("members", member.name)
    strained = found.name_of("axial_strain") and found.name_of("curvature")
    return Draft(
        [*_sections(frame), *_members(frame), *_storeys(frame, names)],
        {
            tr("member"): len(frame.members),
            tr("section"): len(sections),
            tr("storey"): len(frame.storeys),
        },
        _FRAME_FIELDS,
        [] if strained else [_BENDING],
        [_left_out_text(frame)] * (len(frame.left_out) > 0),
    )


def _sections(frame: Frame) -> list[list[str]]:
    users: dict[str, list[str]] = {}
    for member in frame.members:
        users.setdefault(member.section, []).append(member.name)
    keys = BLANK_SECTION if frame.is_plane else BLANK_SECTION | _SIDES
    paragraphs = [
        [comment(tr("Members that are alike can name one section; delete the spare ones."))]
    ]
    for index, (name, members) in enumerate(users.items()):
        lines = [line if index else noted(line, note) for line, note in keys.items()]
        heading = comment(tr("For {members}.", members=listed(members)))
        paragraphs.append([heading, f"[sections.{key(name)}]", *lines])
    return paragraphs


def _members(frame: Frame) -> list[list[str]]:
    if frame.is_plane:
        top = tr(
            "`top` is on the left hand, going from start to end. The directions below make it the "
            "outside of a box; on an inner member it is the upper or the left face."
        )
    else:
        top = tr(
            "`top` points from a member's axis to its top face, so that `thickness` runs along it. "
            "It is the beams' local y where the results give that."
        )
    faces = tr('"auto" puts each face at half the thickness of the members that adjoin that end.')
    paragraphs = [[comment(joined([top, faces]))], *(_member(one, frame) for one in frame.members)]
    if len(frame.left_out):
        paragraphs.append([comment(_left_out_text(frame))])
    return paragraphs


def _left_out_text(frame: Frame) -> str:
    return tr(
        "Line elements with no bending or no length are taken as trusses, bars or springs, and are "
        "in no member: {elements}.",
        elements=listed(frame.left_out),
    )


def _member(member: FoundMember, frame: Frame) -> list[str]:
    lines = [f"[members.{member.name}]", f"section = {value(member.section)}"]
    if member.is_mixed:
        lines += [
            comment(tr("Its elements are in different groups. Give the section that governs."))
        ]
    lines += [f"start = {value(member.start)}", f"end = {value(member.end)}"]
    if member.top:
        lines.append(f"top = {value(member.top)}")
    elif not frame.is_plane:
        lines.append(noted('top = ""', tr("its beams' local y, like [0, 0, 1]")))
    if member.elements:
        lines.append(f"elements = {value(member.elements)}")
    if loose := member.loose_ends:
        note = tr(
            "No member adjoins its {ends}, so a support is taken to be there. For a free end, "
            "write it like {example}.",
            ends=tr("start or its end") if len(loose) > 1 else loose[0],
            example=value(["free" if end == loose[-1] else "auto" for end in ENDS]),
        )
        lines.append(comment(note))
    return [*lines, 'faces = "auto"']


def _storeys(frame: Frame, names: Names) -> list[list[str]]:
    paragraphs = [
        [f"[storeys.{names.new('storeys', f'storey_{number}')}]", f"walls = {value(walls)}"]
        for number, walls in enumerate(frame.storeys, start=1)
    ]
    note = tr(
        "Upright members between the same two levels, from the lowest up. Take out any piles."
    )
    return [[comment(note)], *paragraphs] if paragraphs else []
