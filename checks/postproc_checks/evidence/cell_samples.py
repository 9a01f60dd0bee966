"""Some plane or solid elements of a target, and their fields at the steps glanced at."""

import numpy as np

from postproc.plugin import (
    FILL_VALUE,
    Block,
    Floats,
    Inquiry,
    Ints,
    Member,
    Need,
    Region,
    in_space,
    shape_of,
)

# A member's section forces speak for all of it. A region has only these.
_OF_A_MEMBER, _OF_A_REGION, _OF_A_GROUP, _MOST_GROUPS = 24, 300, 12, 40
_SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
_CORNERS = {2: np.array(_SQUARE), 3: np.array([(*xy, z) for z in (-1, 1) for xy in _SQUARE])}
# With mid-side nodes, in their order: the edges, and what a corner and a mid-side count for.
_RING = "01 12 23 30"
_CAGE = f"{_RING} 45 56 67 74 04 15 26 37"
_QUADRATIC = {
    "triangle6": ("01 12 20", 1, 4),
    "quad8": (_RING, 1, 2),
    "quad9": (_RING, 1, 2),
    "tetra10": ("01 12 20 03 13 23", 0, 1),
    "hexahedron20": (_CAGE, -1, 2),
    "hexahedron27": (_CAGE, -1, 2),
}
# Where xx, xy, xz, yx ... are, by the number of components. The last column is zero.
_COLUMNS = {
    3: [0, 2, -1, 2, 1, -1, -1, -1, -1],
    4: [0, 3, -1, 3, 1, -1, -1, -1, 2],
    6: [0, 3, 5, 3, 1, 4, 5, 4, 2],
    9: list(range(9)),
}


def glanced(block: Block, need: Need) -> Floats:
    """As `Block.values`, at its glances."""
    stored, rows, scale = block.stored(need)
    values = stored[np.array(block.glances)[:, None], rows].astype(np.float64)
    return np.where(np.abs(values) < FILL_VALUE, values * scale, np.nan)


def dimension_of(target: Member | Region, inquiry: Inquiry) -> int:
    if isinstance(target, Region):
        return max(inquiry.structure.mesh.dimension, 2)
    return 3 if target.kind == "solid" else 2


def rounding(moves: Floats) -> Floats:
    """Of displacements in mm, written with six digits or to the micrometre."""
    return 5e-6 * np.abs(moves) + 5e-4


class CellSample:
    def __init__(self, target: Member | Region, inquiry: Inquiry) -> None:
        self._inquiry, self._catalog, mesh = (
            inquiry,
            inquiry.structure.catalog,
            inquiry.structure.mesh,
        )
        self.size = size = dimension_of(target, inquiry)
        self.cells = _chosen(target, list(mesh.groups.values()))
        self._nodes, places = np.unique(nodes := mesh.nodes_of(self.cells), return_inverse=True)
        self._own = places.reshape(nodes.shape)
        self._corners = self._nodes.searchsorted(mesh.corners_of(self.cells, size))
        points = in_space(mesh.points[nodes].astype(np.float64)) * inquiry.structure.length_unit
        self.is_in_its_axes = size == 3 or np.ptp(points[..., 2]) <= 1e-6 * np.ptp(points)
        stops = np.cumsum([len(block.nodes) for block in mesh.blocks])
        blocks, which = np.unique(stops.searchsorted(self.cells, "right"), return_inverse=True)
        kinds = [mesh.blocks[k].kind for k in blocks]
        self.is_linear = all(kind.isalpha() for kind in kinds)
        slopes = np.stack([_slopes(kind, nodes.shape[1]) for kind in kinds])[which]
        # From the nodes' displacements to their mean gradient.
        self.gradient = np.linalg.pinv(slopes @ points[..., :size]) @ slopes
        known = np.array([kind.isalpha() or kind in _QUADRATIC for kind in kinds])
        self.gradient[~known[which]] = np.nan

    def needs(self, field: str) -> list[Need]:
        rows = self._nodes if self._catalog.on_points(field) else self.cells
        return self._inquiry.readable([Need(field, rows)])

    def vectors(self, block: Block, need: Need) -> Floats:
        """(glances, cells, nodes, size)."""
        return in_space(glanced(block, need))[:, self._own, : self.size]

    def tensors(self, block: Block, need: Need) -> Floats:
        """(glances, cells, points, size, size)."""
        values, (_, components) = glanced(block, need), self._catalog.layout(need.field)
        if self._catalog.on_points(need.field):
            values = values[:, self._corners]
        values = values.reshape(len(values), len(self.cells), -1, components)
        columns = np.reshape(_COLUMNS[components], (3, 3))[: self.size, : self.size]
        shear = self._catalog.to_tensor_shear("strain") if need.field == "strain" else 1.0
        return np.asarray(
            values[..., columns] * np.where(np.eye(self.size), 1.0, shear * (columns >= 0))
        )

    def means(self, tensors: Floats, need: Need) -> Floats:
        """Over each cell's points. A triangle's or a tetrahedron's corners are repeated."""
        if not self._catalog.on_points(need.field):
            return np.asarray(tensors.mean(axis=2))
        weights = 1 / (self._corners[:, None] == self._corners[..., None]).sum(axis=2)
        return np.asarray(np.einsum("scpij,cp->scij", tensors, weights / weights.sum(1)[:, None]))


def _slopes(kind: str, nodes: int) -> Floats:
    """From a value at each node to its mean slopes in natural coordinates, but for a factor."""
    dimension, corners = shape_of(kind)
    edges, of_corner, of_side = _QUADRATIC.get(kind, ("", 1, 0))
    weights = of_corner * np.eye(max(corners) + 1, nodes)
    for side, ends in enumerate(edges.split(), len(weights)):
        weights[list(map(int, ends)), side] = of_side
    return np.asarray(_CORNERS[dimension].T @ weights[corners])


def _chosen(target: Member | Region, groups: list[Ints]) -> Ints:
    """Seeded, as even strides may all fall on a neutral axis. A small group is not passed over."""
    cells = np.random.default_rng(0).permutation(target.cells)
    if not isinstance(target, Region):
        return np.sort(cells[:_OF_A_MEMBER])
    own = (cells[np.isin(cells, rows)][:_OF_A_GROUP] for rows in groups[:_MOST_GROUPS])
    return np.unique(np.concatenate([cells[:_OF_A_REGION], *own]))
