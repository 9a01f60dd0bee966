"""Parts of figures."""

import numpy as np

from postproc.plugin import Floats, Mark, Member, Series, tr


def along_member(label: str, edges: Floats, ends: Floats, filled: bool = True) -> Series:
    """From values at the two ends of each segment, with distances in m."""
    x = np.column_stack([edges[:-1], edges[1:]]).ravel() / 1000
    return Series(label, x, ends.ravel(), "area" if filled else "line")


def limit_line(x: Floats, limit: float, label: str = tr("Limit")) -> Series:
    return Series(label, x[[0, -1]], np.full(2, limit), "limit")


def face_marks(member: Member) -> list[Mark]:
    places = zip(member.clear_span, member.faces, strict=True)
    return [Mark(x / 1000, "face", tr("Face")) for x, face in places if face is not None]
