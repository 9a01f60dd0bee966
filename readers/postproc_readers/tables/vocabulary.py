"""What each heading means, by its usual English and Japanese names or by the case's."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from postproc.plugin import ROLES, sheets, tr

_MOST_NODES = 27

_KEYS = {
    "time": "t 時刻 時間 時刻歴",
    "stage": "ステージ 段階 解析段階",
    "step": "step_no ステップ ステップ番号",
    "node": "node_id node_no node_number node_tag nid 節点 節点番号 節点no 節点id",
    "element": "element_id element_no element_number element_tag elem eid "
    "要素 要素番号 要素no 要素id",
    "end": "端 材端 端部 ij ij端",
    "type": "element_type kind 要素タイプ 要素種別 要素種類 種別",
    "group": "グループ グループ名 グループ番号 部材 部材名",
}
_QUANTITIES = {
    "displacement": "disp u d 変位",
    "local_axis": "",
    "axial_force": "n 軸力",
    "shear_force": "shear q v s せん断力 剪断力",
    "bending_moment": "moment m 曲げモーメント モーメント",
    "axial_strain": "軸ひずみ 軸歪 軸歪み",
    "curvature": "φ 曲率",
    "strain": "e ε γ ひずみ 歪 歪み せん断ひずみ",
    "stress": "s σ τ 応力 せん断応力",
}
# These serve for other things too, so a column that has one is also kept under its heading.
_TORSION = "torsion torque torsional_moment twisting_moment ねじり トルク "  # not a message
_TORSION += "ねじりモーメント 捩りモーメント 捩じりモーメント"
_TORSION_SYMBOLS = "t mx mt"
_COMPONENTS = {
    "vector": ("x", "y", "z"),
    "beam": ("i", "j", ""),  # with no end, the value holds along the element
    "tensor": ("xx", "yy", "zz", "xy", "yz", "zx"),
}
_SHELL_COMPONENTS = {
    "shell_shear": ("xz", "yz"),
    **dict.fromkeys(
        ("membrane_force", "shell_moment", "membrane_strain", "shell_curvature"), ("xx", "yy", "xy")
    ),
}
_OTHER_SPELLINGS = {"xx": "x", "yy": "y", "zz": "z", "xy": "yx", "yz": "zy", "zx": "xz"}
_NUMBERED_WORDS = re.compile(r"element|elem|node|要素|節点|\bno\b", re.IGNORECASE)


class Quantity(NamedTuple):
    field: str
    component: str


def components_of(field: str) -> tuple[str, ...]:
    kind = ROLES[field].kind if field in ROLES else "vector"
    return _SHELL_COMPONENTS.get(field) or _COMPONENTS.get(kind, ())


QUANTITIES = {
    f"{field}_{component}".rstrip("_"): Quantity(field, component)
    for field in (*ROLES, "local_axis")
    for component in components_of(field)
}
NODE_COLUMNS = tuple(f"node_{n}" for n in range(1, _MOST_NODES + 1))
COLUMNS = (*_KEYS, "x", "y", "z", *NODE_COLUMNS, *QUANTITIES)


def _usual_names() -> Iterator[tuple[str, str]]:
    for column, names in _KEYS.items():
        yield from ((name, column) for name in names.split())
    for axis in "xyz":
        for name in (f"{axis}座標", f"座標{axis}", f"{axis}_coordinate", f"coord_{axis}"):
            yield name, axis
    for n, column in enumerate(NODE_COLUMNS, start=1):
        yield from ((f"{word}{n}", column) for word in ("n", "節点", "節点番号", "構成節点"))
    for end, japanese, column in (("i", "始", "node_1"), ("j", "終", "node_2")):
        names = f"{end} {end}端 node_{end} {end}_node 節点{end} {end}節点 {end}端節点 節点{end}端 "
        names += f"{end}端節点番号 節点番号{end} {japanese}点 {japanese}端"
        yield from ((name, column) for name in names.split())
    for column, (field, component) in QUANTITIES.items():
        if field != "torsion":
            words = f"{field} {_QUANTITIES.get(field, '')}"
            yield from ((name, column) for name in _spellings(words, component))
    yield from ((column, column) for column in COLUMNS if not column.startswith("torsion"))


@cache
def _usual_meanings() -> dict[str, str]:
    return {sheets.fold(name): column for name, column in _usual_names()}


def _spellings(words: str, component: str) -> Iterator[str]:
    for word in words.split():
        for part in (component, _OTHER_SPELLINGS.get(component, component)):
            yield f"{word}{part}"
            for mark in ("", "端", "方向") if part and len(word) > 1 else ():
                yield from (f"{word}{part}{mark}", f"{part}{mark}{word}")


@cache
def _torsion_names(words: str) -> dict[str, str]:
    return {
        sheets.fold(name): column
        for column, (field, component) in QUANTITIES.items()
        if field == "torsion"
        for name in _spellings(words, component)
    }


class Vocabulary:
    def __init__(self, renamed: Mapping[str, str]) -> None:
        self._mapped = {sheets.heading(name).name: column for column, name in renamed.items()}
        self._meanings = _usual_meanings() | self._mapped

    def meaning(self, heading: sheets.Heading) -> str | None:
        return self._meanings.get(heading.name)

    def torsions(self, beside_bending: bool) -> dict[str, str]:
        """The headings that are taken for torsion where they mean nothing else."""
        if any(column.startswith("torsion") for column in self._mapped.values()):
            return {}
        return _torsion_names(f"{_TORSION} {_TORSION_SYMBOLS * beside_bending}")

    def columns(self, sheet: sheets.Sheet) -> dict[str, int]:
        """The index of each known column. One that the case names wins over a usual name."""
        mapped = {self._mapped.get(heading.name) for heading in sheet.headings}
        found: dict[str, int] = {}
        clocks = [heading.label for heading in sheet.headings if self.meaning(heading) == "time"]
        for index, heading in enumerate(sheet.headings):
            column = self.meaning(heading)
            if (
                heading.label == "T"
                and column == "time"
                and "time" not in mapped
                and set(clocks) != {"T"}
            ):
                continue
            if column is None or (column in mapped and heading.name not in self._mapped):
                continue
            if column in found:
                problem = tr(
                    "both '{one}' and '{other}' mean {column}. Rename one, or name the right one "
                    "under [results.columns].",
                    one=sheet.headings[found[column]].text,
                    other=heading.text,
                    column=column,
                )
                raise sheet.error(problem)
            found[column] = index
        return found

    def numbered(
        self, heading: sheets.Heading, sheet_name: str, meanings: Mapping[str, str] | None = None
    ) -> tuple[int, str, str] | None:
        """The number, quantity and unit of a wide table's column, such as `101:軸力i(kN)`."""
        for match in re.finditer(r"\d{1,15}", heading.label):
            rest = heading.label[: match.start()] + " " + heading.label[match.end() :]
            for name in (sheets.fold(rest), sheets.fold(_NUMBERED_WORDS.sub("", rest))):
                units = [heading.unit]
                if not name:
                    of_sheet = sheets.heading(sheet_name)
                    name, units = of_sheet.name, [heading.unit, of_sheet.unit]
                if (
                    column := (self._meanings if meanings is None else meanings).get(name)
                ) in QUANTITIES:
                    return int(match[0]), str(column), ", ".join(dict.fromkeys(filter(None, units)))
        return None
