"""The limit of 6.3.2 presumes that walls, not slabs, reach their limit first (6.3.2(3)c)."""

from collections.abc import Iterator
from functools import lru_cache

from postproc.plugin import Floats, Member, Section, Structure, joined, tr
from postproc_checks.jsce.sections import branch
from postproc_checks.mechanics.layers import FACES

# The manual says "markedly weaker" and gives no number.
_FAR_WEAKER = 0.5


def weak_slab_warnings(structure: Structure, walls: list[Member]) -> Iterator[str]:
    in_storeys = set(walls)
    for wall in walls:
        for joint in (wall.axis.start, wall.axis.end):
            arms = structure.arms_at(joint)
            slabs = [arm for arm in arms if arm not in in_storeys]
            of_slabs = sum(min(_bending_strengths(slab, joint)) for slab in slabs)
            of_walls = sum(max(_bending_strengths(arm, joint)) for arm in arms if arm in in_storeys)
            if slabs and of_slabs < _FAR_WEAKER * of_walls:
                names = joined(dict.fromkeys(slab.name for slab in slabs), " and ", "・")
                yield tr(
                    "At the joint with {wall}, the bending strength of {names} is {share:.0%} of "
                    "the wall's. The drift limit presumes that walls govern; confirm it by a "
                    "pushover analysis or a test (6.3.2(3)c).",
                    wall=wall.name,
                    names=names,
                    share=of_slabs / of_walls,
                )


def _bending_strengths(member: Member, joint: Floats) -> tuple[float, ...]:
    """M_u with no axial force, for each face in tension, at the section nearest a joint."""
    begins, ends = member.clear_span
    along = (joint - member.axis.start) @ member.axis.direction if member.zones else 0.0
    return _of_section(member.section_at(min(max(float(along), begins + 1), ends - 1)))


@lru_cache(256)
def _of_section(section: Section) -> tuple[float, ...]:
    return tuple(float(branch(section, face).moment(0.0)) for face in FACES)
