"""Numbers as spreadsheets and Fortran write them."""

import math
import re

from postproc.sheets.text import plain

_ABSENT = re.compile(
    r"|[-+]?\*+|-+|#+|#[A-Z/0]+[!?]?|n/?a|null|[-+]?(nan(\(\w*\))?|inf|infinity|1\.#\w+)", re.I
)
# Fortran drops the letter from an exponent of three digits.
_NUMBER = re.compile(r"([-+]?)([\d.,]*\d[.,]?)(?:[edq]([-+]?\d+)|([-+]\d{3}))?", re.I | re.A)
_DECIMAL = re.compile(r"\d*[.,]?\d*")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


def doubtful_mark(text: str) -> str | None:
    """The mark in 1,234 or 1.234, which could be for decimals or for thousands."""
    match = _EITHER.fullmatch(_signed(text))
    return match[1] if match else None


def decimal_mark(text: str) -> str | None:
    """The mark in a number such as 0,25, which can only be for decimals."""
    match = re.fullmatch(r"[-+]?\d+([.,])\d+(?:[ed]?[-+]?\d+)?", _signed(text), re.I)
    return match[1] if match and not doubtful_mark(text) else None


def parse(text: str) -> float | None:
    """NaN for a cell with no value, and None for other text. A lone mark is for decimals."""
    text = _signed(text)
    match = _NUMBER.fullmatch(text)
    if match is None:
        return math.nan if _ABSENT.fullmatch(text) else None
    sign, digits, exponent, bare_exponent = match.groups()
    if bare_exponent and digits.isdigit():
        return None
    if not _DECIMAL.fullmatch(digits):
        if (grouped := _GROUPED.fullmatch(digits)) is None:
            return None
        digits = digits.replace(grouped[1], "")
    value = float(f"{sign}{digits.replace(',', '.')}e{exponent or bare_exponent or 0}")
    return value if math.isfinite(value) else math.nan


def _signed(text: str) -> str:
    """Japanese tables mark a negative number with a triangle."""
    return re.sub(r"^[▲△]\s*", "-", plain(text))
