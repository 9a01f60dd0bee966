"""High cyclic stress: the bars of both faces yield in tension at one section (Table 6.1-1)."""

import numpy as np

from postproc.plugin import FaceStrains, Floats, Section, compiled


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
        # (face, segment, end), as a share of the segment; negative where there is no yielding.
        self._reach: Floats | None = None
        self.on_both_faces = False

    def observe(self, strains: FaceStrains) -> None:
        if self._reach is None:
            self._reach = np.full((2, *strains.top.shape[2:]), -np.inf)
        top, bottom = (face.reshape(-1, *face.shape[2:]) for face in (strains.top, strains.bottom))
        for reach, level in zip(self._reach, self._levels, strict=True):
            _extend(reach, top, bottom, level, self._yield_strain)
        # A node is one section, whichever of its two elements shows the yielding.
        at_nodes = np.zeros((2, self._reach.shape[1] + 1), bool)
        at_nodes[:, :-1] |= self._reach[..., 0] >= 0
        at_nodes[:, 1:] |= self._reach[..., 1] >= 0
        within = self._reach[0] + self._reach[1, :, ::-1] >= 1
        self.on_both_faces = bool(at_nodes.all(axis=0).any() or within.any())


@compiled
def _extend(reach: Floats, top: Floats, bottom: Floats, level: float, limit: float) -> None:
    for step in range(len(top)):
        for k in range(top.shape[1]):
            near = top[step, k, 0] + (bottom[step, k, 0] - top[step, k, 0]) * level - limit
            far = top[step, k, 1] + (bottom[step, k, 1] - top[step, k, 1]) * level - limit
            if near >= 0:
                reach[k, 0] = max(reach[k, 0], near / (near - far) if far < 0 else 1.0)
            if far >= 0:
                reach[k, 1] = max(reach[k, 1], far / (far - near) if near < 0 else 1.0)
