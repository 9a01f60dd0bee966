"""A member's curvature, from the strains of its faces."""

from typing import Literal

import numpy as np

from postproc.plugin import BeamMember, Block, Floats, Member


def curvature(member: Member, block: Block) -> tuple[Floats, Floats]:
    """The edges, and (steps, segments, 2), positive where it stretches the bottom."""
    pressed, pulled = (member.face_strains(block, sense) for sense in ("compression", "tension"))
    # In a continuum the two senses differ, and each face takes the one that it is in.
    sagging = (pulled.bottom - pressed.top).mean(axis=0)
    hogging = (pressed.bottom - pulled.top).mean(axis=0)
    worse = np.where(np.abs(sagging) >= np.abs(hogging), sagging, hogging)
    return pressed.edges, worse / member.thicknesses(pressed.edges)


def faces_of(member: Member, block: Block, hinges: bool = True) -> tuple[Floats, Floats, Floats]:
    """The edges, and the strain of the top and of the bottom, each as the middle of its range."""
    senses: list[Literal["compression", "tension"]] = ["compression", "tension"]
    if isinstance(member, BeamMember):
        found = [member.face_strains(block) if hinges else member.own_strains(block)]
    else:
        found = [member.face_strains(block, sense) for sense in senses]
    top, bottom = [one.top for one in found], [one.bottom for one in found]
    return found[0].edges, _mean_line(top), _mean_line(bottom)


def _mean_line(faces: list[Floats]) -> Floats:
    """A sum, unlike `mean`, leaves the steps side by side."""
    first, *others = (line for face in faces for line in face)
    return np.asarray(sum(others, first) / (1 + len(others)) if others else first)
