"""The fixed-width lines of a .frd file. Negative numbers touch, so lines are sliced, not split."""

import math
import re

import numpy as np

from postproc.plugin import BadValue, Floats, Ints

_VALUE_WIDTH = 12
_VALUES_PER_LINE = 6
# Some Windows builds write three-digit exponents, which overflow the columns.
_WIDE_VALUE = re.compile(rb"-?\d\.\d{5}E[-+]\d{3}")


def stray(line: bytes) -> ValueError:
    return BadValue("the line {line!r} does not belong there", line=line[:30].decode("latin-1"))


def number_width(format_flag: bytes) -> int:
    """The columns of a node or element number, given the flag that ends a block's header."""
    flag = int(format_flag.strip() or 0)
    if flag > 1:
        raise BadValue(
            "it is binary, and only text is read. Ask for results with *NODE FILE and *EL FILE, "
            "not *NODE OUTPUT and *ELEMENT OUTPUT"
        )
    return 10 if flag else 5


def node_table(text: bytes, id_width: int, width: int) -> tuple[Ints, Floats]:
    """Node numbers and their values, from the lines of a coordinate or result block."""
    first = 3 + id_width
    length = text.find(b"\n") + 1
    if length and not len(text) % length and width <= _VALUES_PER_LINE:
        lines = np.frombuffer(text, "S1").reshape(-1, length)
        last = first + width * _VALUE_WIDTH
        line_end = 2 if text[length - 2 : length] == b"\r\n" else 1
        if last + line_end == length and (lines[:, 2] == b"1").all():
            try:
                numbers = lines[:, 3:first].copy().view(f"S{id_width}").astype(np.int64)
                values = lines[:, first:last].copy().view(f"S{_VALUE_WIDTH}").astype(np.float64)
                return numbers.ravel(), values
            except ValueError:
                pass  # such as asterisks in place of a value
    return _line_by_line(text, first, width)


def _line_by_line(text: bytes, first: int, width: int) -> tuple[Ints, Floats]:
    numbers: list[int] = []
    rows: list[list[float]] = []
    for line in text.splitlines():
        if line.startswith(b" -1"):
            numbers.append(int(line[3:first]))
            rows.append([])
        elif not (rows and line.startswith(b" -2")):
            raise stray(line)
        rows[-1] += _values(line[first:].rstrip())
    for number, row in zip(numbers, rows, strict=True):
        if len(row) != width:
            raise BadValue(
                "node {node} has {count} values, not {width}",
                node=number,
                count=len(row),
                width=width,
            )
    return np.array(numbers, np.int64), np.array(rows, np.float64).reshape(-1, width)


def _values(text: bytes) -> list[float]:
    if not _WIDE_VALUE.sub(b"", text).strip():
        return [float(value) for value in _WIDE_VALUE.findall(text)]
    if len(text) % _VALUE_WIDTH:
        raise BadValue(
            "the values {text!r} are not 12 characters each", text=text.decode("latin-1")
        )
    return [_value(text[at : at + _VALUE_WIDTH]) for at in range(0, len(text), _VALUE_WIDTH)]


def _value(text: bytes) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
