"""Editors save a last line with no line end, and so does a copy that was cut off."""

import re
from collections.abc import Sequence

ROWS_COMPARED = 200
_SIGNS = "+-−▲△"


def seems_cut(cells: Sequence[str], before: Sequence[Sequence[str]]) -> bool:
    """Whether a line has fewer cells than those before it, or ends in a stump of a cell."""
    if not before:
        return False
    place, last = len(cells) - 1, cells[-1]
    others = [row[place] for row in before if len(row) == len(cells)]
    if not others:
        return len(cells) < min(map(len, before))
    if last and not re.search(r"^[-+.]*$|\d", last):
        return last not in others and any(other.startswith(last) for other in others)
    # Shorter than nine in ten, since a zero is often written short.
    lengths = sorted(len(other.lstrip(_SIGNS)) for other in others)
    return len(last.lstrip(_SIGNS)) < lengths[len(lengths) // 10]
