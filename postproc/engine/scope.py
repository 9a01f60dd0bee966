"""What a pass must cover: every structural element, both failure modes, and the whole record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from postproc.array_types import Flags, Ints
from postproc.case.source import Source
from postproc.doubt import Doubt
from postproc.engine.examiner import Examiner, Inquiry
from postproc.engine.ledger import Ledger, with_elements
from postproc.engine.task import Task
from postproc.errors import listed
from postproc.language import tr
from postproc.results.base import Results
from postproc.results.block import Block, Need
from postproc.structure.structural import BENDING_FIELDS, in_members

_BENDING = tr(
    "Its bending failure is verified neither by strain nor by drift (6.2.3). Export its strains, "
    "or put the walls in a storey, and run that check."
)
_SHEAR = tr("Its shear failure is not verified (6.2.3). Run the shear check too.")


class Scope(Examiner):
    def __init__(
        self, inquiry: Inquiry, tasks: Sequence[Task], source: Source, results: Results
    ) -> None:
        self._structure, self._source, self._results = inquiry.structure, source, results
        self._active = bool(tasks)
        self._verified = {(name, task.mode) for task in tasks for name in task.verifies}
        structure, catalog = self._structure, self._structure.catalog
        left = structure.structural.copy()
        for cells in (structure.cells_in_members, *(r.cells for r in structure.regions.values())):
            left[cells] = False
        self._left_out = self._outside_members(np.flatnonzero(left))
        self._unsheared = {
            name: len(self._outside_members(own[structure.structural[own]]))
            for name, region in structure.regions.items()
            for own in [np.setdiff1d(region.cells, structure.cells_in_members)]
        }
        # Where the file does not tell a truss from a beam, its values do.
        self._lines = np.intersect1d(self._left_out, structure.mesh.cells_of_kind("line", 2)[0])
        fields = [f for f in ("axial_force", *BENDING_FIELDS) if catalog.has(f)]
        if self._active and len(self._lines) and not catalog.tells_cells_apart("bending_moment"):
            self.record_needs = inquiry.readable([Need(field, self._lines) for field in fields])
        self._loaded: dict[bool, Flags] = {
            b: np.zeros(len(self._lines), bool) for b in (False, True)
        }

    def _outside_members(self, cells: Ints) -> Ints:
        structure = self._structure
        return cells[~in_members(cells, structure.mesh, structure.length_unit, structure.members)]

    def observe(self, block: Block) -> None:
        for need in self.record_needs:
            self._loaded[need.field in BENDING_FIELDS] |= (np.abs(block.values(need)) > 0).any(
                (0, 2)
            )

    def settle(self, ledger: Ledger, schema: int) -> tuple[list[str], list[str]]:
        """The codes that are not met, and warnings. They are doubts only from schema 2 on."""
        by_code: dict[str, list[Doubt]] = {}
        for doubt in (ledger.enter if schema > 1 else ledger.enter_if_accepted)(self._unmet()):
            by_code.setdefault(doubt.code, []).append(doubt)
        warnings = []
        for first, *others in by_code.values() if schema == 1 else ():
            targets = first.target and listed(doubt.target for doubt in (first, *others))
            text = with_elements(replace(first, target=targets))
            warnings.append(tr("{text} Under schema = 2 this rules out a pass.", text=text))
        return list(by_code), warnings

    def _unmet(self) -> Iterator[Doubt]:
        if not self._active:
            return
        bends = any(need.field in BENDING_FIELDS for need in self.record_needs)
        trusses = self._lines[self._loaded[False] & ~self._loaded[True] & bends]
        if len(cells := np.setdiff1d(self._left_out, trusses)):
            yield Doubt(
                "unchecked_elements",
                tr(
                    "They are in no member or region. Add those that are concrete to the case, and "
                    "accept those that are soil or are checked elsewhere."
                ),
                elements=tuple(np.sort(self._structure.mesh.element_ids[cells]).tolist()),
            )
        for name in (*self._structure.members, *self._structure.regions):
            if (name, "bending") not in self._verified:
                yield Doubt("unverified_bending", _BENDING, name)
            if count := self._unsheared.get(name):
                yield Doubt(
                    "unverified_shear",
                    tr(
                        "A region is checked for strain alone, so the shear failure of {count:,} "
                        "of its elements is not verified (6.2.3). Describe them as members too.",
                        count=count,
                    ),
                    name,
                )
            elif name in self._structure.members and (name, "shear") not in self._verified:
                yield Doubt("unverified_shear", _SHEAR, name)
        results = self._results
        if len(results.times) > 1 and not (
            results.ended or results.growing or results.gaps or self._source.duration
        ):
            yield Doubt(
                "no_end",
                tr(
                    "The record ends at {time:.7g} s, and nothing tells that the analysis got to "
                    "its end. Give the length of the input motion as `duration` in [results].",
                    time=results.times[-1],
                ),
            )
