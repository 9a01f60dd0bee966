"""The text of a new case file. What only the user knows is left empty, which `check` refuses."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from postproc.case.schema import CASE_SCHEMAS
from postproc.errors import listed
from postproc.language import joined, tr
from postproc.results.roles import ROLES
from postproc.starting.draft import BLANK_SECTION, Draft
from postproc.starting.opened import Opened
from postproc.starting.toml_writing import comment, key, noted, value

_DURATION = tr(
    "The results do not tell whether the analysis got to its end, so a pass needs `duration`. "
    "Uncomment its line, and give the length of the input motion, not that of the record."
)
_REGION_HAS_NO_SHEAR = tr(
    "A region is not checked in shear, which a pass needs (6.2.3). Describe its walls and slabs "
    "as members too."
)
_SOIL = tr(
    "A pass needs each plane, solid or shell element to be in a member, a panel or a region. For "
    "those that are soil, `postproc check` prints an [[accept]] table of the doubt "
    "unchecked_elements: add it to the case, with the soil's `group` or `elements` and your "
    "`reason`."
)


def needs_of_a_pass(found: Opened, drafts: Sequence[Draft]) -> list[str]:
    """Beyond the blanks."""
    needs = {
        _DURATION: _lacks_an_end(found),
        **{need: True for draft in drafts for need in draft.needs},
        _REGION_HAS_NO_SHEAR: has_region(found, drafts),
        _SOIL: _may_have_soil(found, drafts),
    }
    return [text for text, applies in needs.items() if applies]


def _may_have_soil(found: Opened, drafts: Sequence[Draft]) -> bool:
    return found.mesh.dimension > 1 and not any(draft.whole for draft in drafts)


def _lacks_an_end(found: Opened) -> bool:
    return len(found.results.times) > 1 and not (found.results.ended or found.source.duration)


def has_region(found: Opened, drafts: Sequence[Draft]) -> bool:
    """Solids beside a frame are usually its soil, and shells are checked as members."""
    is_shell = any(found.name_of(name) for name, role in ROLES.items() if role.kind == "shell")
    has_strain = found.name_of("strain") is not None
    return found.mesh.dimension > 1 and not _has_targets(drafts) and (not is_shell or has_strain)


def _has_targets(drafts: Sequence[Draft]) -> bool:
    return any(draft.counts for draft in drafts)


def has_blanks(text: str) -> bool:
    return bool(re.search(r'^[^#\n]*= ""', text, re.MULTILINE))


def case_text(found: Opened, drafts: Sequence[Draft], table: Mapping[str, Any]) -> str:
    region = has_region(found, drafts)
    paragraphs = [_results(found, drafts, table, region)]
    paragraphs += [list(lines) for draft in drafts for lines in draft.paragraphs]
    if region:
        note = tr(
            "The principal strain of all plane and solid elements. If some are soil, name the "
            "concrete with `group`. The groups are: {groups}.",
            groups=listed(found.mesh.groups),
        )
        paragraphs.append([comment(note), comment(_REGION_HAS_NO_SHEAR), "[regions.all]"])
    if _may_have_soil(found, drafts):
        paragraphs.append([comment(_SOIL)])
    if not _has_targets(drafts):
        paragraphs += _example_member(found)
    if any(has_blanks("\n".join(lines)) for lines in paragraphs):
        first = tr('Fill in every "", then run `postproc check` on this file.')
    else:
        first = tr("Confirm what the comments ask, then run `postproc check` on this file.")
    paragraphs.insert(0, [comment(first), f"schema = {CASE_SCHEMAS[-1]}"])
    return joined((joined([*lines, ""], "\n", "\n") for lines in paragraphs), "\n", "\n")


def _results(
    found: Opened, drafts: Sequence[Draft], table: Mapping[str, Any], region: bool
) -> list[str]:
    lines = ["[results]", *(f"{key(name)} = {value(given)}" for name, given in table.items())]
    size = (found.mesh.points.max(axis=0) - found.mesh.points.min(axis=0)).max()
    blanks = {
        "length_unit": tr('like "m" or "mm"; the mesh is {size:.4g} across', size=size),
        "force_unit": tr('like "kN" or "N"'),
        **found.results.undecided,
    }
    needed = dict.fromkeys([*(role for one in drafts for role in one.fields), *["strain"] * region])
    if "strain" in needed and found.results.shear_strain is None:
        blanks["shear_strain"] = tr('"tensor", or "engineering" (twice as large)')
    lines += [noted(f'{name} = ""', note) for name, note in blanks.items() if name not in table]
    if _lacks_an_end(found):
        lines += [comment(_DURATION), noted('# duration = ""', tr('like "20 s"'))]
    if absent := [role for role in needed if not found.name_of(role)]:
        note = tr(
            "No field is named {absent}. Give the names that the results use, or leave checks out "
            "with [select]. The fields are: {fields}.",
            absent=listed(absent),
            fields=listed(found.results.fields, 60),
        )
        lines += [comment(note), f"# fields = {value(dict.fromkeys(absent, ''))}"]
    return lines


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
        ["# [sections.wall]", *(noted(*line, "# ") for line in BLANK_SECTION.items())],
        ["# [members.wall]", *(noted(*line, "# ") for line in member.items())],
    ]
