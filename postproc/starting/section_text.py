"""The sections of a new case: what is known of each, and blanks for the rest."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

from postproc.case.section import Section
from postproc.case.table import validated
from postproc.errors import CaseError, listed
from postproc.language import joined, tr
from postproc.starting.draft import BLANK_SECTION
from postproc.starting.fibre_keys import FoundSection
from postproc.starting.toml_writing import comment, key, noted, value

NO_STIRRUPS = tr(
    "A model has no stirrups, so shear is checked without any until you give them in each section."
)
_FROM_FIBRES = tr(
    "Sizes, bars and strengths are those of the model's fibres. Confirm them against the drawings. "
    "A strength is that of the weakest concrete or bars in the section. The checks need "
    "characteristic values, and a model's may be means."
)
_SIDES = {
    'sides = { bars = "", depth = "" }': tr("on each side face, for bending about the other axis")
}
_SIDE_STIRRUPS = {
    '# sides = { stirrups = { bars = "", legs = 0 } }': tr("those for shear across the width")
}
_RING = {'ring = { bars = "", depth = "" }': tr('like "24-D25", and "100 mm" to their centre')}
_WIDTH = 100


def sections_text(
    sections: Mapping[str, FoundSection], users: Mapping[str, Sequence[str]], is_plane: bool
) -> list[list[str]]:
    notes = [_FROM_FIBRES, NO_STIRRUPS] * any(one.keys for one in sections.values())
    if not all(one.keys for one in sections.values()):
        notes.append(tr("Members that are alike can name one section; delete the spare ones."))
    paragraphs, explained = [[comment(joined(notes))]], set()
    for name, section in sections.items():
        heading = joined([tr("For {members}.", members=listed(users[name])), *section.notes])
        lines = [comment(heading), f"[sections.{key(name)}]"]
        lines += (_line(name, given) for name, given in section.keys.items() if given != "")
        for line, note in _blanks(section, is_plane).items():
            lines.append(line if line in explained else noted(line, note))
            explained.add(line)
        paragraphs.append(lines)
    return paragraphs


def refusals(sections: Mapping[str, FoundSection]) -> Iterator[str]:
    """Why `check` would refuse the first such section that has no blanks."""
    for name, section in sections.items():
        if all(line.startswith("#") for line in _blanks(section, is_plane=True)):
            try:
                validated(Section, section.keys, f"sections.{name}")
            except CaseError as error:
                yield joined([error, tr("Is --length-unit or --force-unit not the model's?")])
                return


def _blanks(section: FoundSection, is_plane: bool) -> dict[str, str]:
    known = {name for name, given in section.keys.items() if given != ""}
    blanks = dict(BLANK_SECTION)
    if known & {"diameter", "corners"}:
        known |= {"thickness", "width"}
    if known & {"diameter", "bars"}:
        known |= {"top", "bottom"}
    if "diameter" in known:
        blanks |= {} if "bars" in known else _RING
    elif not is_plane:
        blanks |= _SIDE_STIRRUPS if known & {"shape", "bars"} else _SIDES
    return {line: note for line, note in blanks.items() if line.split()[0] not in known}


def _line(name: str, given: object) -> str:
    line = f"{name} = {value(given)}"
    if len(line) <= _WIDTH or not isinstance(given, list):
        return line
    # TOML lets a line break within an array, even one inside an inline table.
    items = [value(item) for item in given] if name != "corners" else [value(given)[1:-1]]
    unbroken = (item.replace(" ", "\0").replace("],\0[", "], [") + "," for item in items)
    filled = (
        textwrap.fill(
            item,
            _WIDTH,
            initial_indent=" " * 4,
            subsequent_indent=" " * (4 if name == "corners" else 8),
            break_long_words=False,
            break_on_hyphens=False,
        )
        for item in unbroken
    )
    return "\n".join([f"{name} = [", *filled, "]"]).replace("\0", " ")
