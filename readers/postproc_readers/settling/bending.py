"""The signs and axes of beams' moments, against how their nodes turn or their chords kink."""

from collections.abc import Collection, Mapping
from itertools import product

import numpy as np

from postproc.plugin import Flags, Floats, Ints, tr
from postproc_readers.settling.lines import Lines
from postproc_readers.settling.results import (
    NEGLIGIBLE,
    TELLING,
    Agreement,
    Sample,
    SettlingResults,
)

PLANES = (
    ("bending_moment", "shear_force", "curvature"),
    ("lateral_bending_moment", "lateral_shear_force", "lateral_curvature"),
)
_CLEAR = 0.9  # an agreement that chance does not give
_UNTESTED = tr(
    "No real file has confirmed the sign and the axes of their moments, and the displacements do "
    "not bear them out. So the wrong bars may be taken to be in tension. Export the displacements "
    "and rotations of all nodes, or compare one moment diagram with the solver's."
)
_TURNED = tr(
    "They bend at right angles to their moments, so their local axes are not as read. Export the "
    "local axes too."
)


def settle_shear(results: SettlingResults, lines: Lines, plane: int) -> None:
    """Where forces are given at both ends. If nothing tells, the check of equilibrium will."""
    moment, shear, _ = PLANES[plane]
    if {moment, shear} <= results.fields.keys():
        agreement = Agreement(len(lines.cells))
        for sample in results.samples(dict.fromkeys((moment, shear), lines.cells)):
            rise = sample[moment][..., -1:] - sample[moment][..., :1]
            agreement.add(rise, sample[shear].mean(axis=2, keepdims=True))
        if agreement.sign() < 0:
            results.reverse(lines.cells, shear)


def settle_bending(
    results: SettlingResults,
    lines: Lines,
    kinds: Ints,
    confirmed: Mapping[int, Collection[int]] | None = None,
) -> None:
    """Beams of one kind share a convention. `confirmed` has the planes that a file has shown."""
    bends, kinds = _Bends(results, lines), np.where(np.isnan(lines.axes[:, 0, 0]), -1, kinds)
    wrong = np.zeros(len(lines.cells), bool)
    for kind, plane in product(np.unique(kinds).tolist(), (0, 1)):
        own = kinds == kind
        loaded = own & (bends.peaks[plane] > NEGLIGIBLE * bends.peaks.max())
        if not loaded.any():
            continue
        sign = bends.sign(plane, np.flatnonzero(own[bends.owners]))
        if plane in (confirmed or {}).get(kind, ()):
            continue
        if sign < 0:
            results.reverse(lines.cells[own], *PLANES[plane])
            bends.signs[plane, own] = -1
        wrong |= loaded & (sign == 0)
    turned = bends.turned()
    results.doubt(lines.cells[turned], _TURNED)
    results.doubt(lines.cells[wrong & ~turned], _UNTESTED)


class _Bends:
    """Each plane's moments against each plane's bending, in beams or at their joints."""

    def __init__(self, results: SettlingResults, lines: Lines) -> None:
        self._results, self._lines = results, lines
        fields, count = results.fields, len(lines.cells)
        self._turns = {"rotation", "displacement"} <= fields.keys()
        self.owners = np.arange(count) if self._turns else lines.joints.beams[:, 0]
        self._pairs = [[Agreement(len(self.owners)) for _ in PLANES] for _ in PLANES]
        self.peaks, self.signs = np.zeros((2, count)), np.ones((2, count))
        rows = {name: lines.cells for names in PLANES for name in names[:2] if name in fields}
        points = np.arange(len(results.mesh.points))
        rows |= {name: points for name in ("displacement", "rotation") if name in fields}
        for sample in results.samples(rows):
            moments = np.array([self._shape(sample, plane) for plane in (0, 1)])
            self.peaks = np.fmax(self.peaks, np.abs(moments[:, 1]).sum(axis=2))
            if "displacement" in fields:
                compared = self._in_beams if self._turns else self._at_joints
                moments, bends = compared(moments, sample)
                for one, other in product((0, 1), repeat=2):
                    self._pairs[one][other].add(moments[one], bends[other])

    def sign(self, plane: int, places: Ints) -> int:
        direct, crossed = self._pairs[plane][plane], self._pairs[plane][1 - plane]
        # Where both planes move in step, axes at a right angle look like one reversed sign.
        own, rival = (pair.means(places, unsigned=True).max() for pair in (direct, crossed))
        sign, other = direct.sign(places), self._pairs[1 - plane][1 - plane].sign(places)
        return 0 if sign < 0 < other and rival > _CLEAR * own else sign

    def turned(self) -> Flags:
        """Which beams agree with their bending only if their axes turn by a right angle."""
        found = np.zeros(len(self._lines.cells), bool)
        (main, onto_lateral), (onto_main, lateral) = self._pairs
        weights = np.array([main.weights, lateral.weights])
        # By changes, where there are any.
        which = (~weights[:, 0].any(axis=0)).astype(np.int64), np.arange(len(self.owners))
        shares = np.sqrt(np.array([one[which] for one in weights]))
        telling = shares.sum(axis=0) > 10 * NEGLIGIBLE * shares.max(initial=0)
        shares *= self.signs[:, self.owners] / np.where(telling, shares.sum(axis=0), np.inf)
        direct = shares[0] * main.correlations[which] + shares[1] * lateral.correlations[which]
        crossed = shares[0] * onto_lateral.correlations[which]
        crossed -= shares[1] * onto_main.correlations[which]
        # Where the moment's own plane hardly bends, its correlation is that of noise.
        bent = np.array([main.others[which], lateral.others[which]])
        astray = (np.abs(shares) * bent[::-1]).sum(axis=0) > 100 * (np.abs(shares) * bent).sum(0)
        found[self.owners[(np.abs(crossed) > _CLEAR) & ((direct < 1 - TELLING) | astray)]] = True
        return found

    def _shape(self, sample: Sample, plane: int) -> Floats:
        """(2, beams, 2): the mean moment, and half its straight rise from end i to end j."""
        name, shear, _ = PLANES[plane]
        lines = self._lines
        if name not in sample:
            return np.zeros((2, len(lines.cells), 2))
        moment, given = sample[name], self._results.stations.get(name)
        x = np.array([[-1.0, 1.0]]) if given is None else given[lines.cells, :, 0]
        widths = np.diff(x) / 2
        middles = (moment[..., 1:] + moment[..., :-1]) / 2
        if shear in sample:  # what a load between two stations adds
            middles -= np.diff(sample[shear]) * widths * lines.lengths[:, None] / 12
        mean = (middles * widths).sum(axis=2)
        return np.stack([mean, (moment[..., -1] - moment[..., 0]) / 2], axis=-1)

    def _in_beams(self, moments: Floats, sample: Sample) -> tuple[Floats, Floats]:
        """The same two measures of the curvature, from the ends' slopes against the chord."""
        lines = self._lines
        chords = lines.chords(sample["displacement"])
        at_i, at_j = (
            lines.across(np.cross(sample["rotation"][:, nodes], lines.x) - chords)
            for nodes in lines.nodes.T
        )
        bends = np.stack([at_j - at_i, 3 * (at_j + at_i)], axis=-1)
        work = np.array([1, 3**-0.5])
        return moments * work, np.moveaxis(bends, 2, 0) * work

    def _at_joints(self, moments: Floats, sample: Sample) -> tuple[Floats, Floats]:
        """The angle between two chords, which the moments near their joint cause."""
        lines, joints = self._lines, self._lines.joints
        towards = 2 * joints.ends - 1
        near = moments[:, :, joints.beams, 0] + towards * moments[:, :, joints.beams, 1] / 3
        near *= lines.lengths[joints.beams]
        moment = near[..., 0] + joints.turns.T[:, None] * near[..., 1]
        slopes = lines.chords(sample["displacement"])[:, joints.beams] * -towards[..., None]
        kink = lines.across(slopes.sum(axis=2), joints.beams[:, 0])
        return moment[..., None], np.moveaxis(kink, 2, 0)[..., None]
