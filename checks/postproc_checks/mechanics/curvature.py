"""A member's curvature, from the strains of its faces."""

import numpy as np

from postproc.plugin import Block, Floats, Member


def curvature(member: Member, block: Block) -> tuple[Floats, Floats]:
    """The edges, and (steps, segments, 2), positive where it stretches the bottom."""
    pressed, pulled = (member.face_strains(block, sense) for sense in ("compression", "tension"))
    # In a continuum the two senses differ, and each face takes the one that it is in.
    sagging = (pulled.bottom - pressed.top).mean(axis=0)
    hogging = (pressed.bottom - pulled.top).mean(axis=0)
    worse = np.where(np.abs(sagging) >= np.abs(hogging), sagging, hogging)
    return pressed.edges, worse / member.section.thickness
