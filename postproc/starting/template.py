"""The text of a new case file. What only the user knows is left empty, which `check` refuses."""

from collections.abc import Mapping
from typing import Any

from postproc.case.schema import CASE_SCHEMAS
from postproc.errors import listed
from postproc.language import joined, tr
from postproc.results.roles import ROLES
from postproc.starting.frame import FoundMember, Frame
from postproc.starting.opened import Opened
from postproc.starting.toml_writing import comment, key, value
from postproc.structure.joints import ENDS

_FRAME_FIELDS = (
    "displacement",
    "axial_force",
    "shear_force",
    "bending_moment",
    "axial_strain",
    "curvature",
)
_SECTION = {
    'thickness = ""': tr('like "800 mm"'),
    'width = ""': tr('that the forces act on, like "1 m"'),
    'concrete = ""': tr('like "24 MPa"'),
    'steel = ""': tr('like "SD345" or "345 MPa"'),
    'top = { bars = "", depth = "" }': tr('like "D25@150", and "100 mm" to their centre'),
    'bottom = { bars = "", depth = "" }': tr('area = "2570 mm2" can stand in place of bars'),
    '# stirrups = { bars = "", legs = 0 }': tr('if any: like "D16@200", and the legs in the width'),
}
_SIDES = {
    'sides = { bars = "", depth = "" }': tr("on each side face, for bending about the other axis")
}
_DURATION = tr(
    "The results do not tell whether the analysis got to its end, so a pass needs `duration`. "
    "Uncomment its line, and give the length of the input motion, not that of the record."
)
_REGION_HAS_NO_SHEAR = tr(
    "A region is not checked in shear, which a pass needs (6.2.3). Describe its walls and slabs "
    "as members too."
)
_SOIL = tr(
    "A pass needs each plane, solid or shell element to be in a member or a region. For those that "
    "are soil, `postproc check` prints an [[accept]] table of the doubt unchecked_elements: add it "
    "to the case, with the soil's `group` or `elements` and your `reason`."
)
_BENDING = tr(
    "A pass needs bending failure verified in each member (6.2.3). The results have no strains, so "
    "only a storey's drift can do that, and only for its walls."
)


def needs_of_a_pass(found: Opened, frame: Frame) -> list[str]:
    """Beyond the blanks."""
    strained = found.name_of("axial_strain") and found.name_of("curvature")
    needs = {
        _DURATION: _lacks_an_end(found),
        _BENDING: bool(frame.members) and not strained,
        _REGION_HAS_NO_SHEAR: has_region(found, frame),
        _SOIL: found.mesh.dimension > 1,
    }
    return [text for text, applies in needs.items() if applies]


def _lacks_an_end(found: Opened) -> bool:
    return len(found.results.times) > 1 and not (found.results.ended or found.source.duration)


def has_region(found: Opened, frame: Frame) -> bool:
    """Solids beside a frame are usually its soil, and shells are checked as members."""
    is_shell = any(found.name_of(name) for name, role in ROLES.items() if role.kind == "shell")
    has_strain = found.name_of("strain") is not None
    return found.mesh.dimension > 1 and not frame.members and (not is_shell or has_strain)


def case_text(found: Opened, frame: Frame, table: Mapping[str, Any]) -> str:
    region = has_region(found, frame)
    paragraphs = [
        [
            comment(tr('Fill in every "", then run `postproc check` on this file.')),
            f"schema = {CASE_SCHEMAS[-1]}",
        ],
        _results(found, frame, table, region),
    ]
    if frame.members:
        paragraphs += [*_sections(frame), *_members(frame), *_storeys(frame)]
    if region:
        note = tr(
            "The principal strain of all plane and solid elements. If some are soil, name the "
            "concrete with `group`. The groups are: {groups}.",
            groups=listed(found.mesh.groups),
        )
        paragraphs.append([comment(note), comment(_REGION_HAS_NO_SHEAR), "[regions.all]"])
    if found.mesh.dimension > 1:
        paragraphs.append([comment(_SOIL)])
    if not frame.members:
        paragraphs += _example_member(found)
    return joined((joined([*lines, ""], "\n", "\n") for lines in paragraphs), "\n", "\n")


def _noted(line: str, note: str, before: str = "") -> str:
    return joined([f"{before}{line:<37} # ", note], "")


def _results(found: Opened, frame: Frame, table: Mapping[str, Any], region: bool) -> list[str]:
    lines = ["[results]", *(f"{key(name)} = {value(given)}" for name, given in table.items())]
    size = (found.mesh.points.max(axis=0) - found.mesh.points.min(axis=0)).max()
    blanks = {
        "length_unit": tr('like "m" or "mm"; the mesh is {size:.4g} across', size=size),
        "force_unit": tr('like "kN" or "N"'),
    }
    if region and found.results.shear_strain is None:
        blanks["shear_strain"] = tr('"tensor", or "engineering" (twice as large)')
    lines += [_noted(f'{name} = ""', note) for name, note in blanks.items() if name not in table]
    if _lacks_an_end(found):
        lines += [comment(_DURATION), _noted('# duration = ""', tr('like "20 s"'))]
    needed = _FRAME_FIELDS if frame.members else ("strain",) * region
    if absent := [role for role in needed if not found.name_of(role)]:
        note = tr(
            "No field is named {absent}. Give the names that the results use, or leave checks out "
            "with [select]. The fields are: {fields}.",
            absent=listed(absent),
            fields=listed(found.results.fields, 60),
        )
        lines += [comment(note), f"# fields = {value(dict.fromkeys(absent, ''))}"]
    return lines


def _sections(frame: Frame) -> list[list[str]]:
    users: dict[str, list[str]] = {}
    for member in frame.members:
        users.setdefault(member.section, []).append(member.name)
    keys = _SECTION if frame.is_plane else _SECTION | _SIDES
    paragraphs = [
        [comment(tr("Members that are alike can name one section; delete the spare ones."))]
    ]
    for index, (name, members) in enumerate(users.items()):
        lines = [line if index else _noted(line, note) for line, note in keys.items()]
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
        paragraphs.append([comment(left_out_text(frame))])
    return paragraphs


def left_out_text(frame: Frame) -> str:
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
        lines.append(_noted('top = ""', tr("its beams' local y, like [0, 0, 1]")))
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


def _storeys(frame: Frame) -> list[list[str]]:
    paragraphs = [
        [f"[storeys.storey_{number}]", f"walls = {value(walls)}"]
        for number, walls in enumerate(frame.storeys, start=1)
    ]
    note = tr(
        "Upright members between the same two levels, from the lowest up. Take out any piles."
    )
    return [[comment(note)], *paragraphs] if paragraphs else []


def _example_member(found: Opened) -> list[list[str]]:
    points = found.mesh.points
    blank = "[x, y]" if points.shape[1] == 2 or not points[:, 2].any() else "[x, y, z]"
    member = {
        'section = "wall"': tr("its thickness tells which elements belong to the member"),
        f"start = {blank}": tr("on its axis, in the results' length unit"),
        f"end = {blank}": tr("in a plane, `top` is on the left, from start to end"),
        'faces = "auto"': tr('or the distance from each end, like ["400 mm", "free"]'),
    }
    note = tr("To check a wall or a slab as a member, take the # off these lines and fill them in.")
    return [
        [comment(note)],
        ["# [sections.wall]", *(_noted(*line, "# ") for line in _SECTION.items())],
        ["# [members.wall]", *(_noted(*line, "# ") for line in member.items())],
    ]
