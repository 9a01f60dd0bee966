"""Springs that may be hinges, and whose rotation is in no member's strain."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import BeamMember, Block, CheckResult, Doubt, Examiner, Inquiry, listed, tr

_PINNED = 0.05  # of the member's largest moment


class _UnreadHinges(Examiner):
    """A spring that carries no moment, as at a pile's tip, is no hinge."""

    def __init__(self, member: BeamMember, inquiry: Inquiry) -> None:
        places = {one.spring: one.place for one in member.unread_hinges}
        self.target, self._places = member.name, np.array(list(places.values()))
        self._springs = inquiry.structure.mesh.element_ids[list(places)]
        self._planes = [view for view in inquiry.planes(member) if inquiry.needs(view, "moment")]
        self.record_needs = [need for view in self._planes for need in view.needs("moment")]
        self._peaks, self._largest = np.zeros(len(places)), 0.0

    def observe(self, block: Block) -> None:
        for view in self._planes:
            moment = view.diagram(block, "moment")
            sizes = np.fmax.reduce(np.abs(moment.values), axis=0, initial=0)
            at_edges = np.append(sizes[:, 0], sizes[-1, 1])
            self._peaks = np.maximum(self._peaks, np.interp(self._places, moment.edges, at_edges))
            self._largest = max(self._largest, sizes.max())

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        if len(springs := self._springs[self._peaks >= _PINNED * self._largest]):
            message = tr(
                "Springs {numbers} may be its hinges, and their rotation is not in its strain. Use "
                "the Recorder, or record their nodes' rotations and the beams' forces. List those "
                "that are no hinges in results.ground_springs.",
                numbers=listed(springs),
            )
            yield Doubt("unread_hinge", message)


def hinge_examiners(inquiry: Inquiry) -> Iterator[Examiner]:
    for member in inquiry.members:
        if (
            isinstance(member, BeamMember)
            and member.unread_hinges
            and inquiry.checks(member, "strain", "rotation")
        ):
            yield _UnreadHinges(member, inquiry)
