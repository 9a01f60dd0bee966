"""Springs that may be hinges, and whose rotation is in no member's strain."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import BeamMember, Block, CheckResult, Doubt, Examiner, Inquiry, listed, tr

_PINNED = 0.05  # of the member's largest moment


class _UnreadHinges(Examiner):
    """A spring that carries no moment, as at a pile's tip, is no hinge."""

    def __init__(self, member: BeamMember, places: dict[int, float], inquiry: Inquiry) -> None:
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
                "the Recorder, or record their nodes' rotations and the beams' forces, and make "
                "the member reach them. List those that are no hinges in results.ground_springs.",
                numbers=listed(springs),
            )
            yield Doubt("unread_hinge", message)


def hinge_examiners(inquiry: Inquiry) -> Iterator[Examiner]:
    structure = inquiry.structure
    if not len(hinges := structure.catalog.beams.hinges):
        return
    # Those on a link in a joint, which is in no member itself.
    taken = hinges[np.isin(hinges[:, 0], structure.cells_in_members), 2]
    left = hinges[~np.isin(hinges[:, 2], taken)]
    left = left[~structure.structural[left[:, 0]] | structure.in_concrete(left[:, 0])]
    links = structure.mesh.nodes_of(left[:, 0])
    for member in inquiry.members:
        if isinstance(member, BeamMember) and inquiry.checks(member, "strain"):
            places = {one.spring: one.place for one in member.unread_hinges}
            for node, place in zip(member.end_nodes, (0.0, member.length), strict=True):
                places |= dict.fromkeys(left[(links == node).any(axis=1), 2].tolist(), place)
            if places:
                yield _UnreadHinges(member, places, inquiry)
