"""High cyclic stress: the bars of both faces yield in tension at one section (Table 6.1-1)."""

import numpy as np

from postproc.plugin import FaceStrains, Floats, Section


class YieldedBars:
    """Where each face's bars have yielded so far.

    Strain is straight in a segment, so at any step the yielded part reaches one of the segment's
    ends. How far it has reached from each end therefore describes it exactly.
    """

    def __init__(self, section: Section) -> None:
        self._yield_strain = section.steel / section.steel_modulus
        # Of the top and the bottom bars, from the top face, as a share of the thickness.
        self._levels = (
            section.top.depth / section.thickness,
            1 - section.bottom.depth / section.thickness,
        )
        # (face, segment, end), as a share of the segment; NaN where there is no yielding.
        self._reach: Floats | None = None
        self.on_both_faces = False

    def observe(self, strains: FaceStrains) -> None:
        across = strains.bottom - strains.top
        reach = np.stack(
            [_reach(strains.top + across * level - self._yield_strain) for level in self._levels]
        )
        self._reach = reach if self._reach is None else np.fmax(self._reach, reach)
        top, bottom = self._reach
        # A node is one section, whichever of its two elements shows the yielding.
        at_nodes = np.zeros((2, len(top) + 1), bool)
        at_nodes[:, :-1] |= self._reach[..., 0] >= 0
        at_nodes[:, 1:] |= self._reach[..., 1] >= 0
        within = top + bottom[:, ::-1] >= 1
        self.on_both_faces = bool(at_nodes.all(axis=0).any() or within.any())


def _reach(excess: Floats) -> Floats:
    """From strain beyond yield as (lines, steps, segments, 2) to the reach as (segments, 2)."""
    excess = excess.reshape(-1, *excess.shape[2:])
    excess = excess[(excess >= 0).any(axis=(1, 2))]
    other = excess[..., ::-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.where(other >= 0, 1.0, excess / (excess - other))
    return np.asarray(np.fmax.reduce(np.where(excess >= 0, share, np.nan), axis=0, initial=np.nan))
