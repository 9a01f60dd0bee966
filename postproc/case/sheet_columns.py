"""The columns of a spreadsheet of sections or members, and the keys that their cells become."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from postproc import units
from postproc.errors import BadValue
from postproc.language import tr
from postproc.sheets import Heading, Row, Sheet, fold
from postproc.sheets.text import plain

_MOST_ELEMENTS = 1_000_000
_WORDS = {"自由": "free", "自由端": "free", "自動": "auto"}
_ENDS = {"始点": "start", "始点側": "start", "終点": "end", "終点側": "end"}
_CHOICES = _ENDS | {
    **{"矩形": "rectangle", "円形": "circle", "中空円形": "hollow_circle"},
    **{"t形": "tee", "i形": "i", "箱形": "box", "図心": "centroid", "中央": "middle"},
    **{"片端": "one_end", "両端": "both_ends"},
}
_MOST_LAYERS, _MOST_ZONES = 4, 9
_QUANTITY = re.compile(r"([-+]?[\d.,]+(?:[eEdD][-+]?\d+|[-+]\d{3})?)\s*(.*)", re.DOTALL)


class _Column(NamedTuple):
    key: str  # with a dot between a table and its key
    holds: str
    other_names: str = ""


def _bars(key: str, *faces: str) -> list[_Column]:
    def japanese(*words: str) -> str:
        return " ".join(face + word for face in faces for word in words)

    return [
        _Column(
            f"{key}.bars", "bars", f"{key.replace('.', '_')} {japanese('鉄筋', '主鉄筋', '配筋')}"
        ),
        _Column(f"{key}.area", "quantity", japanese("鉄筋量", "鉄筋断面積")),
        _Column(f"{key}.depth", "quantity", japanese("芯かぶり", "鉄筋位置")),
    ]


def _layers(key: str, *faces: str) -> list[_Column]:
    inner = (
        _bars(f"{key}.{n}", *(f"{face}{n}段目" for face in faces))
        for n in range(2, _MOST_LAYERS + 1)
    )
    return _bars(key, *faces) + [column for layer in inner for column in layer]


def _zone(n: int) -> list[_Column]:
    return [
        _Column(f"zones.{n}.from", "distance", f"zone_{n}_from 区間{n}開始"),
        _Column(f"zones.{n}.to", "distance", f"zone_{n}_to 区間{n}終了"),
        _Column(f"zones.{n}.section", "text", f"zone_{n}_section 区間{n}断面"),
    ]


def _stirrups(key: str, *names: str) -> list[_Column]:
    def japanese(*words: str) -> str:
        return " ".join(name + word for name in names for word in words)

    return [
        _Column(f"{key}.bars", "bars", f"{key} {japanese('')}"),
        _Column(f"{key}.area", "quantity", japanese("量", "断面積")),
        _Column(f"{key}.spacing", "quantity", japanese("間隔")),
        _Column(f"{key}.legs", "count", japanese("本数")),
        _Column(f"{key}.leg_spacing", "quantity", japanese("横間隔", "幅方向間隔")),
        _Column(f"{key}.steel", "quantity", japanese("種類", "強度")),
        _Column(f"{key}.angle", "quantity", japanese("角度")),
        _Column(f"{key}.top_leans_to", "word", japanese("傾斜方向", "上端の向き")),
    ]


_STIRRUPS = "せん断補強筋", "せん断補強鉄筋", "スターラップ", "帯鉄筋"
_NOTE = _Column("note", "text", "notes comment comments remarks no 備考 メモ 番号")  # not a message
_SECTIONS = [
    _Column("name", "text", "section 断面 断面名 名前 名称"),
    _Column("thickness", "quantity", "部材厚 厚さ 断面高 断面高さ"),
    _Column("width", "quantity", "幅 部材幅 断面幅"),
    _Column("shape", "word", "形状 断面形状"),
    _Column("diameter", "quantity", "直径 外径"),
    _Column("bore", "quantity", "内径"),
    _Column("web", "quantity", "ウェブ厚"),
    _Column("flange", "quantity", "フランジ厚 上フランジ厚"),
    _Column("bottom_flange", "quantity", "下フランジ厚"),
    _Column("top_width", "quantity", "上フランジ幅"),
    _Column("bottom_width", "quantity", "下フランジ幅"),
    _Column("axis", "word", "部材軸位置"),
    _Column("concrete", "quantity", "コンクリート コンクリート強度 設計基準強度"),
    _Column("steel", "quantity", "鉄筋種類 鉄筋の種類 鉄筋材質 鉄筋強度"),
    _Column("steel_modulus", "quantity", "鉄筋ヤング係数"),
    _Column("concrete_modulus", "quantity", "コンクリートヤング係数 コンクリートのヤング係数"),
    _Column("aggregate_size", "quantity", "粗骨材最大寸法 粗骨材の最大寸法 骨材寸法"),
    *_layers("top", "上側", "上端"),
    *_layers("bottom", "下側", "下端"),
    *_layers("ring", "円周"),
    *_stirrups("stirrups", *_STIRRUPS),
    *_stirrups("bent_bars", "折曲鉄筋"),
    *_stirrups("post_installed", "あと施工鉄筋"),
    _Column("post_installed.anchorage", "quantity", "あと施工鉄筋定着長"),
    _Column("post_installed.plates", "word", "あと施工鉄筋プレート"),
    _Column("post_installed.effectiveness", "number", "あと施工鉄筋有効率"),
    *_bars("sides", "側面"),
    *_stirrups("sides.stirrups", *(f"側面{name}" for name in _STIRRUPS)),
    _NOTE,
]
_MEMBERS = [
    _Column("name", "text", "member 部材 部材名 名前 名称"),
    _Column("section", "text", "断面 断面名"),
    *(_Column(f"start.{axis}", "coordinate", f"始点{axis} 始点{axis}座標") for axis in "xyz"),
    *(_Column(f"end.{axis}", "coordinate", f"終点{axis} 終点{axis}座標") for axis in "xyz"),
    _Column("group", "text", "グループ グループ名"),
    _Column("elements", "numbers", "要素 要素番号"),
    _Column("start_face", "quantity", "始点フェイス 始点側フェイス"),
    _Column("end_face", "quantity", "終点フェイス 終点側フェイス"),
    _Column("kind", "word", "種別 部材種別"),
    *(_Column(f"top.{axis}", "number", f"上側方向{axis}") for axis in "xyz"),
    _Column("durability_limit_state", "word", "耐久性の限界状態"),
    *(column for n in range(1, _MOST_ZONES + 1) for column in _zone(n)),
    _NOTE,
]
COLUMNS = {
    kind: {column.key.replace(".", "_"): column for column in columns}
    for kind, columns in (("sections", _SECTIONS), ("members", _MEMBERS))
}
_BY_HEADING = {
    (kind, fold(heading)): name
    for kind, columns in COLUMNS.items()
    for name, column in columns.items()
    for heading in (name, *column.other_names.split())
}


def column_of(kind: str, heading: Heading) -> str | None:
    return _BY_HEADING.get((kind, heading.name))


def is_about_tendons(heading: Heading) -> bool:
    return any(word in heading.name for word in ("tendon", "prestress", "pc鋼", "プレストレス"))


def entry_of(
    kind: str, sheet: Sheet, row: Row, columns: Mapping[str, int], length_unit: float | None
) -> dict[str, Any]:
    """One row as the case file would have it. An empty cell is a key left out."""
    entry: dict[str, Any] = {}
    for name, index in columns.items():
        if name != "name" and plain(row.cells[index]) not in ("", "-"):
            key, holds, _ = COLUMNS[kind][name]
            *tables, last = key.split(".")
            table = entry
            for part in tables:
                table = table.setdefault(part, {})
            try:
                table[last] = _value(holds, sheet, row, index, length_unit)
            except ValueError as error:
                raise sheet.error(error, row, index) from None
    if kind == "members":
        _join_lists(entry, sheet, row, columns)
    return {key: _with_numbered_as_list(value) for key, value in entry.items()}


def _with_numbered_as_list(value: object) -> object:
    """Further layers, and zones. A first layer has no number."""
    if not isinstance(value, dict) or not any(key.isdigit() for key in value):
        return value
    first = {key: part for key, part in value.items() if not key.isdigit()}
    return [first] * bool(first) + [value[key] for key in sorted(value.keys() - first.keys())]


def _join_lists(entry: dict[str, Any], sheet: Sheet, row: Row, columns: Mapping[str, int]) -> None:
    lists = {key: [f"{key}_{axis}" for axis in "xyz"] for key in ("start", "end", "top")}
    lists["faces"] = ["start_face", "end_face"]
    for key, names in lists.items():
        parts = entry.pop(key, {})
        given = {f"{key}_{axis}": value for axis, value in parts.items()}
        given |= {name: entry.pop(name) for name in names if name in entry}
        # A plane model leaves out the column of y or of z.
        needed = [name for name in names if name in columns or name == names[0]]
        for name in needed if len(needed) > 1 else names[:2]:
            if given and name not in given:
                problem = tr(
                    "`{name}` has no value, and `{key}` needs it. Add it.", name=name, key=key
                )
                raise sheet.error(problem, row)
        if given:
            entry[key] = [given[name] for name in needed]


def _value(holds: str, sheet: Sheet, row: Row, index: int, length_unit: float | None) -> object:
    text, unit = plain(row.cells[index]), sheet.headings[index].unit
    if holds == "distance":
        end = _ENDS.get(text, text.lower())
        return end if end in _ENDS.values() else _measure("quantity", sheet, row, index, None)
    if holds in ("quantity", "coordinate"):
        return _measure(holds, sheet, row, index, length_unit)
    if unit and unit != {"bars": "mm", "count": "本"}.get(holds):
        raise BadValue("this column has no unit. Take '{unit}' out of its heading.", unit=unit)
    if holds == "count":
        return sheet.whole_number(row, index)
    if holds == "number":
        return sheet.required_number(row, index)
    if holds == "numbers":
        return _element_numbers(text)
    if holds == "word":
        return _CHOICES.get(text.lower()) or re.sub(r"\s+", "_", text.lower())
    return row.cells[index]


def _measure(holds: str, sheet: Sheet, row: Row, index: int, length_unit: float | None) -> object:
    text = plain(row.cells[index])
    match = _QUANTITY.fullmatch(text)
    if match is None and holds == "quantity":
        word = _WORDS.get(text, text.lower())
        return word if word in _WORDS.values() else text  # a grade, or for the schema to refuse
    number = sheet.required_number(row, index, match[1] if match else text)
    unit = (match and match[2]) or sheet.headings[index].unit
    if holds == "quantity":
        if not unit:
            raise BadValue(
                "{text} has no unit. Write it in the heading, like thickness (mm), or in the cell.",
                text=text,
            )
        return f"{number:.15g} {unit}"
    if not unit:
        return number
    if length_unit is None:
        raise BadValue("coordinates are converted to `length_unit` in [results]. Add that.")
    return number * units.unit_size(unit, "length") / length_unit


def _element_numbers(text: str) -> list[int]:
    numbers: list[int] = []
    for part in re.split(r"[\s,;、]+", re.sub(r"\s*[-~〜]\s*", "-", text).strip(",;、")):
        match = re.fullmatch(r"(\d{1,15})(?:-(\d{1,15}))?", part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (1, 0)
        if not 0 <= last - first < _MOST_ELEMENTS - len(numbers):
            raise BadValue(
                "'{text}' is not a list of elements. Write it like 101~112 115, in a cell "
                "formatted as text.",
                text=text,
            )
        numbers += range(first, last + 1)
    return numbers
