"""A region's strain: the most compressive principal one at any sampling point, not averaged."""

from functools import cached_property
from typing import Any

import numpy as np

from postproc.plugin import Block, Floats, Need, Outcome, Region, Structure, Task, for_each
from postproc_checks.jsce.factors import CORROSION_NOTE
from postproc_checks.jsce.strain.principal import COLUMNS, compression, tensor_at, worst_compression
from postproc_checks.jsce.strain.settings import CLAUSE, StrainSettings
from postproc_checks.jsce.strain.working import TITLE, region_working

_ROWS_FOR_A_THREAD = 20_000


class RegionStrain(Task):
    def __init__(self, region: Region, structure: Structure, settings: StrainSettings) -> None:
        rows, self._nodes = region.cells, None
        if structure.catalog.on_points("strain"):
            nodes = structure.mesh.nodes_of(region.cells)
            rows, places = np.unique(nodes, return_inverse=True)
            self._nodes = places.reshape(nodes.shape)
        needs = [Need("strain", rows)]
        super().__init__(
            "strain", region.name, "mm/mm", CLAUSE, region.cells, needs, title=TITLE, mode="bending"
        )
        self._region = region
        self._structure = structure
        self._settings = settings

    def evaluate(self, block: Block) -> Floats:
        settings = self._settings
        worst = self._by_row(block, settings.on_response / settings.design_limit(self._region))
        if self._nodes is not None:
            at_nodes, worst = worst, worst[:, self._nodes[:, 0]]
            for column in self._nodes.T[1:]:
                np.maximum(worst, at_nodes[:, column], out=worst)
        return worst

    @property
    def highest_scale(self) -> float:
        return 1.0

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        cell = int(np.nanargmax(self.evaluate(worst)[0]))
        by_row = self._by_row(worst)[0]
        nodes = self._nodes
        index = cell if nodes is None else nodes[cell, by_row[nodes[cell]].argmax()]
        stored, rows, scale = worst.stored(self.needs[0])
        components, shear = self._layout
        tensors = [
            tensor_at(stored[0, rows[index]], first, components, scale, shear)
            for first in range(0, stored.shape[2], components)
        ]
        point = int(np.argmax([compression(tensor) for tensor in tensors]))
        node = None if nodes is None else self._structure.mesh.node_ids[self.needs[0].rows[index]]
        demand = self._settings.on_response * float(by_row[index])
        limit = self._settings.design_limit(self._region)
        details: dict[str, Any] = {
            "principal_strain": float(by_row[index]),
            "tensor": dict(zip(("xx", "yy", "zz", "xy", "yz", "zx"), tensors[point], strict=True)),
            "sampling_point": point + 1 if node is None else None,
            "node": None if node is None else int(node),
            **self._settings.limit_terms(self._region),
        }
        return Outcome(
            demand=demand,
            capacity=limit,
            clause=CLAUSE,
            cell=int(self.cells[cell]),
            details=details,
            working=region_working(details, demand, limit),
            notes=[CORROSION_NOTE] if self._region.may_corrode else [],
        )

    @cached_property
    def _layout(self) -> tuple[int, float]:
        catalog = self._structure.catalog
        return catalog.layout("strain")[1], catalog.to_tensor_shear("strain")

    def _by_row(self, block: Block, factor: float = 1.0) -> Floats:
        stored, rows, scale = block.stored(self.needs[0])
        components, shear = self._layout
        worst = np.empty((len(stored), len(rows)))
        for_each(
            lambda step: worst_compression(
                stored[step], rows, COLUMNS[components], scale * factor, shear, worst[step]
            ),
            range(len(stored)),
            block.threads if len(rows) > _ROWS_FOR_A_THREAD else 1,
        )
        return worst
