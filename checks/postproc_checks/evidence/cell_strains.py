"""Compares the strain of plane and solid elements with their nodes' displacements and stresses."""

from collections.abc import Iterator, Sequence

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Flags,
    Floats,
    Inquiry,
    Member,
    Need,
    Region,
    in_space,
    tr,
)

_CELLS = 64  # a wrong unit, sign or axis shows in any of them
# The mismatch that is too much, as a share of the strain. Tensor for engineering shear gives 0.5.
_EXACT, _SMOOTHED = 0.4, 0.75
_TELLING_STRAIN = 1e-5
# No concrete carries such tension, or smeared bars have such a modulus; both in MPa.
_MOST_TENSION, _UNCRACKED_MODULUS = 12.0, 15e3
# Where xx, xy, xz, yx ... are, by the number of components. The last column is zero.
_COLUMNS = {
    3: [0, 2, -1, 2, 1, -1, -1, -1, -1],
    4: [0, 3, -1, 3, 1, -1, -1, -1, 2],
    6: [0, 3, 5, 3, 1, 4, 5, 4, 2],
    9: list(range(9)),
}


class CellStrains(Examiner):
    def __init__(self, target: Member | Region, inquiry: Inquiry) -> None:
        self.target, self._catalog = target.name, inquiry.structure.catalog
        self._starts = {stage.steps.start for stage in inquiry.stages}
        self._one_step = inquiry.stages[-1].steps.stop == 1 and not inquiry.growing
        mesh = inquiry.structure.mesh
        self._dimension = size = max(mesh.dimension, 2)
        # Seeded, as even strides may all fall on a neutral axis.
        self._cells = np.sort(np.random.default_rng(0).permutation(target.cells)[:_CELLS])
        nodes = mesh.nodes_of(self._cells)
        corners = mesh.corners_of(self._cells, size)
        self._nodes, places = np.unique(corners, return_inverse=True)
        self._corners = places.reshape(corners.shape)
        points = in_space(mesh.points[corners].astype(np.float64)) * inquiry.structure.length_unit
        flat = size == 3 or np.ptp(points[..., 2]) <= 1e-6 * np.ptp(points)
        self._gradient = np.linalg.pinv((points - points.mean(axis=1, keepdims=True))[..., :size])
        linear = all(set(own) <= set(few) for own, few in zip(nodes, corners, strict=True))
        self._exact = linear and not self._catalog.on_points("strain")
        strain = self._need("strain", inquiry) if inquiry.checks(target, "strain") else []
        self._moves = inquiry.readable([Need("displacement", self._nodes)]) if flat else []
        self._stress = self._need("stress", inquiry) if isinstance(target, Region) else []
        if strain and (others := [*self._moves, *self._stress]):
            self.record_needs = [*strain, *others]
        self._origin: Floats | None = None
        self._squares = np.zeros((3, size, size))  # of the strain, the gradient and their mismatch
        self._count, self._tension = 0, 0.0

    def _need(self, field: str, inquiry: Inquiry) -> list[Need]:
        rows = self._nodes if self._catalog.on_points(field) else self._cells
        return inquiry.readable([Need(field, rows)])

    def observe(self, block: Block) -> None:
        size = self._dimension
        strain = self._tensors(block, self.record_needs[0])
        strain *= np.where(np.eye(size), 1.0, self._catalog.to_tensor_shear("strain"))
        if self._stress:
            self._watch_tension(self._tensors(block, self._stress[0]), strain)
        if not self._moves:
            return
        moves = in_space(block.values(self._moves[0]))[:, self._corners, :size]
        gradient = self._gradient @ moves
        both = self._since_the_stage_began(block, np.stack([strain, gradient], axis=1))
        strain, gradient = both[:, 0], both[:, 1]
        stretch = (gradient + gradient.swapaxes(2, 3)) / 2
        # Large-rotation strains differ from small ones by about the square of the rotation.
        room = np.square(gradient).sum(axis=(2, 3), keepdims=True)
        terms = np.stack([strain, stretch, np.maximum(np.abs(strain - stretch) - room, 0)])
        known = np.isfinite(terms[2]).all(axis=(2, 3))
        self._squares += np.square(terms[:, known]).sum(axis=1)
        self._count += int(known.sum())

    def _since_the_stage_began(self, block: Block, values: Floats) -> Floats:
        """Solvers often zero the displacements after the static loads, and keep the strains."""
        if self._one_step:
            return values
        firsts = sorted(step - block.steps.start for step in self._starts if step in block.steps)
        for begin, stop in zip([0, *firsts], [*firsts, len(values)], strict=True):
            if begin < stop:
                if begin in firsts or self._origin is None:
                    self._origin = values[begin].copy()
                values[begin:stop] -= self._origin
        return values

    def _tensors(self, block: Block, need: Need) -> Floats:
        """Each cell's mean, as (steps, cells, size, size)."""
        values, (_, components) = block.values(need), self._catalog.layout(need.field)
        if self._catalog.on_points(need.field):
            values = values[:, self._corners]
        means = values.reshape(len(values), len(self._cells), -1, components).mean(axis=2)
        tensors = np.pad(means, ((0, 0), (0, 0), (0, 1)))[..., _COLUMNS[components]]
        size = self._dimension
        return tensors.reshape(*means.shape[:2], 3, 3)[..., :size, :size]

    def _watch_tension(self, stress: Floats, strain: Floats) -> None:
        high = np.abs(stress).sum(axis=3).max(axis=2) > _MOST_TENSION
        high &= np.isfinite(strain).all(axis=(2, 3))
        tension, stretch = (np.linalg.eigvalsh(one[high])[:, -1] for one in (stress, strain))
        self._tension = tension[tension > _UNCRACKED_MODULUS * stretch].max(initial=self._tension)

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        if self._tension > _MOST_TENSION:
            yield Doubt(
                "beyond_strength",
                tr(
                    "Its tension reaches {stress:,.0f} MPa with no crack. Strain holds only after "
                    "a nonlinear analysis (6.2.3): run one, or check the signs and units.",
                    stress=self._tension,
                ),
            )
        normal = np.eye(self._dimension, dtype=bool)
        whole = self._sizes(normal | ~normal)
        for part in (normal, ~normal) if self._exact else (normal | ~normal,):
            strain, stretch, mismatch = self._sizes(part)
            size = max(strain, stretch)
            telling = stretch and size > max(_TELLING_STRAIN, whole[:2].max() / 10)
            if telling and mismatch > (_EXACT if self._exact else _SMOOTHED) * size:
                yield _mismatch(strain, stretch, mismatch, in_shear=not part[0, 0])
                return

    def _sizes(self, part: Flags) -> Floats:
        return np.asarray(np.sqrt(self._squares[:, part].sum(axis=1) / max(self._count, 1)))


def _mismatch(strain: float, stretch: float, mismatch: float, in_shear: bool) -> Doubt:
    remedy = tr("Check the units and signs of both, and that the tensors are in global axes.")
    if in_shear:
        remedy = tr("It is the shear strains that differ: check their order and shear_strain.")
    return Doubt(
        "strains_against_displacements",
        tr(
            "Its strains, of about {strain:.2g}, differ by {mismatch:.2g} from those that its "
            "displacements give, of about {stretch:.2g}. {remedy}",
            strain=strain,
            stretch=stretch,
            mismatch=mismatch,
            remedy=remedy,
        ),
    )
