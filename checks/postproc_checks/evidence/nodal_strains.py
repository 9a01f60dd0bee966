"""Strains that were averaged, at nodes or over an element, may be too low at a face."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Inquiry,
    Member,
    Need,
    in_space,
    tr,
)
from postproc_checks.evidence.cell_samples import dimension_of, glanced, rounding
from postproc_checks.evidence.cell_strains import mismatch_doubt
from postproc_checks.evidence.changes import Changes

_MOST_LOST, _MOST_MISMATCH, _TELLING_STRAIN = 0.045, 0.85, 1e-5
_ON_FACE = 0.02  # of the thickness


class NodalStrains(Examiner):
    """Compares the bending that the faces' strains show with that of the same nodes' movement."""

    glances = True

    def __init__(self, member: Member, inquiry: Inquiry) -> None:
        self.target, self._member, structure = member.name, member, inquiry.structure
        self._changes = Changes(lambda a, b, c, room: np.abs(np.stack([a, b, a - b, room, c], 1)))
        if not inquiry.checks(member, "strain"):
            return
        mesh, thickness = structure.mesh, member.section.thickness
        nodes = np.unique(mesh.corners_of(member.cells, dimension_of(member, inquiry)))
        points = in_space(mesh.points[nodes].astype(np.float64)) * structure.length_unit
        along, height, _ = member.axis.local(points).T
        # The nodes of both faces that lie level with one another, in rows about h apart.
        level = np.round(along / (thickness / 1000))
        faces = [sign * height > (0.5 - _ON_FACE) * thickness for sign in (1, -1)]
        begins, ends = member.clear_span
        clear = np.abs(along - (begins + ends) / 2) < (ends - begins) / 2 + thickness / 1000
        shared = np.intersect1d(level[faces[0] & clear], level[faces[1]])
        shared = shared[np.unique(shared // 1000, return_index=True)[1]]
        if len(shared) < 2:
            return
        top, bottom = ((level == shared[:, None]) & face for face in faces)
        used = (top | bottom).any(axis=0)
        self._places = shared * thickness / 1000
        strains = inquiry.needs(member, "strains")
        moves = inquiry.readable([Need("displacement", nodes[used])])
        if strains and moves:
            self._weights = (bottom / bottom.sum(1)[:, None] - top / top.sum(1)[:, None])[:, used]
            self.record_needs = [*strains, *moves]

    def observe(self, block: Block) -> None:
        if not block.glances:
            return
        moves, lengths = in_space(glanced(block, self.record_needs[-1])), np.diff(self._places)
        stretch = np.diff(moves @ self._member.axis.direction @ self._weights.T) / lengths
        room = rounding(moves).max(axis=(1, 2))[:, None] / lengths
        # On each face the most compressed line, less the other face's most stretched, and back.
        pressed, pulled = (self._member.face_strains(block, s) for s in ("compression", "tension"))
        glances, edges = list(block.glances), pressed.edges
        bent = sum((f.bottom - f.top)[0, glances].mean(axis=2) for f in (pressed, pulled)) / 2
        common = np.minimum(edges[1:, None], self._places[1:])
        common = np.maximum(common - np.maximum(edges[:-1, None], self._places[:-1]), 0)
        weights = common / lengths
        # As the checks have it: each face in the sense that the bending gives it.
        sagging, hogging = (
            (one - other)[:, glances].mean(axis=3)
            for one, other in ((pulled.bottom, pressed.top), (pulled.top, pressed.bottom))
        )
        lines = np.where(bent > 0, sagging, -hogging) @ weights
        checked = np.where(stretch > 0, lines.max(axis=0), lines.min(axis=0))
        self._changes.observe(bent @ weights, stretch, checked, as_they_are=[room])

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        if (sums := self._changes.means) is None:
            return
        # Sums of sizes, which the smoothing of a crack over its neighbours leaves as they are.
        strain, stretch, mismatch, room, checked = sizes = sums.mean(axis=1)
        if not stretch or max(strain, stretch) < _TELLING_STRAIN:
            return
        if mismatch > _MOST_MISMATCH * max(strain, stretch) + room:
            yield mismatch_doubt(sizes)  # in one layer of elements, their means show no bending
        elif checked < (1 - _MOST_LOST) * stretch - room:
            yield Doubt(
                "face_strain",
                tr(
                    "The strains at its faces show {share:.0%} of the bending that the faces' "
                    "displacements give. Check the units of both. Averaging, at nodes or within an "
                    "element, lowers them: use more layers.",
                    share=checked / stretch,
                ),
            )
