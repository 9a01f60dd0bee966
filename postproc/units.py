"""Turns "800 mm" into a number. Past this edge everything is in N, mm, MPa and seconds."""

import math
import re
import unicodedata
from functools import cache
from typing import TYPE_CHECKING, Literal, NamedTuple

from postproc.errors import BadValue
from postproc.language import tr

if TYPE_CHECKING:
    import pint

Kind = Literal[
    "length", "area", "force", "stress", "time", "angle", "moment", "acceleration", "density"
]


class _Measure(NamedTuple):
    name: str
    inner_unit: str
    example: str
    usual_units: str


_MEASURES: dict[Kind, _Measure] = {
    "length": _Measure(tr("length"), "mm", "800 mm", tr("mm, cm or m")),
    "area": _Measure(tr("area"), "mm**2", "3380 mm2", tr("mm2, cm2 or m2")),
    "force": _Measure(tr("force"), "N", "500 kN", tr("N, kN, MN, kgf or tf")),
    "stress": _Measure(tr("stress"), "MPa", "24 MPa", tr("MPa, N/mm2, kN/m2 or kgf/cm2")),
    "time": _Measure(tr("time"), "s", "2.5 s", tr("s, ms, day or year")),
    "moment": _Measure(tr("moment"), "N*mm", "300 kN*m", tr("kN*m, N*mm or tf*m")),
    "acceleration": _Measure(tr("acceleration"), "mm/s**2", "600 gal", tr("gal, cm/s2 or m/s2")),
    "density": _Measure(tr("density"), "kg/m**3", "9 kg/m3", "kg/m3"),
    "angle": _Measure(tr("angle"), "degree", "90 deg", tr("deg or rad")),
}
# pint holds angles to be pure numbers, and would take "90 percent" for one.
_ANGLE_UNITS = {"deg", "degree", "degrees", "°", "rad", "radian"}

_KIP = 4448.2216152605
KSI = 6.8947572931684
# Most cases need no others, and so are spared the half second that pint takes to start.
_EVERYDAY = {
    "mm": {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "inch": 25.4, "ft": 304.8},
    "mm**2": {"mm2": 1.0, "cm2": 100.0, "in2": 645.16},
    "N": {"N": 1.0, "kN": 1e3, "kip": _KIP, "kips": _KIP},
    "MPa": {"MPa": 1.0, "N/mm2": 1.0, "ksi": KSI},
    "s": {"s": 1.0},
}
_STRAIN_UNITS = {
    **dict.fromkeys(("1", "無次元"), 1.0),
    **dict.fromkeys(("%", "percent"), 1e-2),
    **dict.fromkeys(("micro", "microstrain", "μ", "με"), 1e-6),
}

# Fortran writes D for E, and drops the letter from an exponent of three digits.
_NUMBER = r"[+-]?(?:\d+\.\d+[+-]\d{3}|(?:\d+,\d+|\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?)"
# Letter case tells none of these from another unit in use. It does tell mN from MN.
_USUAL = (  # not a message
    "mm cm m km N kN kgf tf tonf Pa kPa MPa GPa kg s ms sec day days year years deg rad "
    "in inch ft kip kips lbf ksi psi"
)
_IN_ANY_CASE = {unit.lower(): unit for unit in _USUAL.split()}
_FACTOR = r"(?:[^\W\d]+|°)(?:(?:\^|\*\*)?[1-4])?"
# pint evaluates arithmetic; only a plain product of units may reach it.
_UNIT = re.compile(rf"{_FACTOR}(?:[/*·]{_FACTOR}){{0,4}}")


def quantity(value: object, kind: Kind) -> float:
    """The size of a text such as "800 mm" in the inner unit of its kind."""
    text, example = _plain(value), _MEASURES[kind].example
    match = re.fullmatch(rf"({_NUMBER})\s*(.*)", text)
    if match is None:
        raise BadValue(
            '{value!r} is not a number with a unit. Write it like "{example}".',
            value=value,
            example=example,
        )
    number, unit = match.groups()
    if not unit:
        raise BadValue(
            '{text} has no unit. Write the unit too, in quotes, like "{example}".',
            text=text,
            example=example,
        )
    if unit.startswith((",", ".")):
        raise _doubtful(text)
    return _finite(_number(number) * unit_size(unit, kind), text)


def unit_size(unit: object, kind: Kind) -> float:
    """How many inner units make one `unit`: 1000 for "m"."""
    name, inner_unit, _, usual = _MEASURES[kind]
    size = _size(_compact(unit), inner_unit)
    if size is None or (kind == "angle" and _compact(unit) not in _ANGLE_UNITS):
        raise BadValue(
            "'{unit}' is not a unit of {kind}. Use {usual}.", unit=unit, kind=name, usual=usual
        )
    return size


def field_unit_size(unit: object, force_power: int, length_power: int) -> float:
    """The size in N and mm of a unit such as "kN*m", "1/m" or, for a strain, "%"."""
    text = _compact(unit)
    if force_power == length_power == 0:
        if text.lower() not in _STRAIN_UNITS:
            raise BadValue("'{unit}' is not a unit of strain. Use 1, % or micro.", unit=unit)
        return _STRAIN_UNITS[text.lower()]
    size = _size(re.sub("^1/", "m/m/", text), f"N**{force_power} * mm**{length_power}")
    if size is None:
        raise BadValue(
            "'{unit}' is not a unit of this field. Write it like mm, kN, kN*m, 1/m or N/mm2.",
            unit=unit,
        )
    return size


def ratio(value: object) -> float:
    """A pure number, written as 0.01, "1 %" or "1/100"."""
    text = _plain(value)
    match = re.fullmatch(rf"({_NUMBER})\s*(?:(%)|/\s*({_NUMBER}))?", text)
    if match is None or _number(match[3] or "1") == 0:
        raise BadValue(
            '{value!r} is not a ratio. Write it like 0.01, "1 %" or "1/100".', value=value
        )
    return _finite(_number(match[1]) / (100 if match[2] else _number(match[3] or "1")), text)


def _number(text: str) -> float:
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise _doubtful(text)
    return float(re.sub(r"[dD]|(?<=\d)(?=[+-])", "e", text).replace(",", "."))


def _doubtful(text: str) -> ValueError:
    return BadValue(
        'a comma or point in "{text}" could mark decimals or thousands. Write decimals with a '
        "point, and thousands with no mark.",
        text=text,
    )


def _plain(value: object) -> str:
    # NFKC folds full-width digits, ㎜ and ² into their plain forms.
    return unicodedata.normalize("NFKC", str(value)).replace("−", "-").strip()


def _compact(unit: object) -> str:
    text = re.sub(r"\s*([/*·^])\s*", r"\1", _plain(unit).replace("・", "·"))
    return re.sub("[A-Za-z]+", lambda word: _IN_ANY_CASE.get(word[0].lower(), word[0]), text)


def _finite(number: float, text: str) -> float:
    if not math.isfinite(number):
        raise BadValue('"{text}" is too large. Check its exponent.', text=text)
    return number


def _size(unit: str, inner_unit: str) -> float | None:
    return _EVERYDAY.get(inner_unit, {}).get(unit) or _size_by_pint(unit, inner_unit)


@cache
def _size_by_pint(unit: str, inner_unit: str) -> float | None:
    import pint

    if not _UNIT.fullmatch(unit):
        return None
    expression = re.sub(r"(?:\^|\*\*)?([1-4])", r"**\1", unit).replace("·", "*")
    # To pint, gal is a gallon.
    expression = re.sub(r"(?i)^gal$", "cm/s**2", expression)
    try:
        size = _registry().Quantity(1.0, expression).m_as(inner_unit)
    except (pint.PintError, ValueError):
        return None
    # Rounding removes pint's last-bit error, so that 0.8 m and 800 mm are one number.
    return float(f"{size:.14g}")


@cache
def _registry() -> "pint.UnitRegistry[float]":
    import pint

    return pint.UnitRegistry()
