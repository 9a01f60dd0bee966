"""Joint offsets that the results show, but do not place."""

from collections.abc import Iterator

from postproc.plugin import BeamMember, Doubt, Inquiry, listed, tr


def offset_doubts(inquiry: Inquiry) -> Iterator[Doubt]:
    for member in inquiry.members:
        if isinstance(member, BeamMember) and len(cells := member.guessed_offsets):
            message = tr(
                "The forces of elements {numbers} are those of a shorter length, as between joint "
                "offsets, and `faces` does not tell at which ends these are. Give the offsets as "
                "`faces`, or use the Recorder.",
                numbers=listed(inquiry.structure.mesh.element_ids[cells], 5),
            )
            yield Doubt("joint_offsets", message, member.name)
