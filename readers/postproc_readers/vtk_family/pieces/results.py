"""Steps that come in pieces, as `Results`."""

from collections.abc import Collection, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from postproc.plugin import Field, Floats, Ints, Results, Source
from postproc_readers.faults import LOCATIONS, file_error
from postproc_readers.indexing.numbering import stages_of
from postproc_readers.opensees_shared.clock import stage_numbers
from postproc_readers.opensees_shared.end_forces import with_spans
from postproc_readers.opensees_shared.lag import note_late_results
from postproc_readers.vtk_family.pieces.dialects import Origin, beam_of, dialect_of
from postproc_readers.vtk_family.pieces.join import Join, Step
from postproc_readers.vtk_family.pieces.piece import GHOSTS, Key


class Record(Protocol):
    """The whole steps of a file or of a series of files."""

    times: Floats
    gaps: list[str]
    mesh_changes: list[int]  # the steps whose counts differ from those of the step before
    from_opengeosys: bool

    def pieces(self, step: int, wanted: Collection[Key] | None = None) -> Step: ...

    def close(self) -> None: ...


class JoinedResults(Results):
    def __init__(self, record: Record, source: Source) -> None:
        self._record = record
        # An initial state often lacks fields that the later steps have.
        sampled = sorted({0, *record.mesh_changes, len(record.times) - 1})
        samples = [record.pieces(step) for step in sampled]
        self._join = Join(samples, source.names_of_numbers())
        super().__init__(str(source.path[0]), self._join.mesh, record.times, {})
        self.gaps += record.gaps
        self.aliases = self._join.labels
        self._widths: dict[Key, int] = {}
        self._singles: dict[Key, bool] = {}
        self._components: dict[Key, tuple[str, ...]] = {}
        for piece in (piece for step in samples for piece in step):
            self._components = piece.components | self._components
            for key, values in piece.arrays.items():
                self._widths.setdefault(key, values.shape[1])
                self._singles[key] = self._singles.get(key, True) and values.dtype == np.float32
        self._origins = self._named_arrays()
        dialect = dialect_of(self._widths, record.from_opengeosys, samples[-1])
        self.field_doubts |= dialect.doubts
        self._origins = dialect.fields | self._origins
        self.shear_strain = dialect.shear_strain
        for name, (origin, *_) in self._origins.items():
            width = len(origin.columns) or self._widths[origin.key]
            self.fields[name] = Field(origin.key[0], width)
            if origin.key in self._components and width == self._widths[origin.key]:
                self.components[name] = self._components[origin.key]
        # A class of OpenSees elements answers a request at every step or at none.
        self.is_of_opensees = ("cell", "ElementTag") in self._widths
        if self.is_of_opensees:
            self._note_partial_fields(samples)

    def as_of_opensees(self) -> Results:
        """Its clock may be a load factor, and its beams' end forces are not all there is."""
        self.stages = tuple(stages_of(stage_numbers(self.times).tolist()))
        cells = np.arange(self.mesh.cell_count)
        classes = {
            kind: self.defined_on.get(key[1], cells)
            for key in self._widths
            if (kind := beam_of(key))
        }
        note_late_results(self, classes)
        return with_spans(self, knows_offsets=False) if classes else self

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        keys = {origin.key for name in rows for origin in self._origins[name]}
        blocks: dict[str, NDArray[Any]] = {
            name: np.empty((len(steps), len(wanted), self.fields[name].width), self._dtype(name))
            for name, wanted in rows.items()
        }
        for index, step in enumerate(steps):
            pieces = self._record.pieces(step, keys | self._join.bookkeeping)
            for name, values in self._whole_fields(pieces, rows).items():
                blocks[name][index] = values[rows[name]]
        return blocks

    def close(self) -> None:
        self._record.close()

    def _named_arrays(self) -> dict[str, list[Origin]]:
        origins = {}
        for location, name in self._widths:
            # The mesh carries the numbers, even of elements that the first step lacks.
            if name != GHOSTS and (location, name) not in self._join.bookkeeping:
                taken = location == "point" and ("cell", name) in self._widths
                origins[f"{name} (point)" if taken else name] = [Origin((location, name))]
        return origins

    def _note_partial_fields(self, samples: list[Step]) -> None:
        for name, origins in self._origins.items():
            if self.fields[name].location == "cell":
                rows = [
                    placing.rows
                    for step in samples
                    for piece, placing in zip(step, self._join.place(step)["cell"], strict=True)
                    if any(origin.key in piece.arrays for origin in origins)
                ]
                if len(defined := np.unique(np.concatenate(rows))) < self.mesh.cell_count:
                    self.defined_on[name] = defined

    def _dtype(self, name: str) -> type:
        single = all(self._singles[origin.key] for origin in self._origins[name])
        return np.float32 if single else np.float64

    def _whole_fields(self, pieces: Step, names: Collection[str]) -> dict[str, NDArray[Any]]:
        placings = self._join.place(pieces)
        fields: dict[str, NDArray[Any]] = {}
        for name in names:
            location, width = self.fields[name].location, self.fields[name].width
            count = len(self.mesh.points) if location == "point" else self.mesh.cell_count
            fields[name] = np.full((count, width), np.nan, self._dtype(name))
            for piece, (own, rows) in zip(pieces, placings[location], strict=True):
                for key, columns, signs in self._origins[name]:
                    if (values := piece.arrays.get(key)) is None:
                        continue
                    if values.shape[1] != self._widths[key]:
                        raise file_error(
                            piece.place,
                            "'{name}' has {here} values per {location} here and {elsewhere} "
                            "elsewhere. Write it alike.",
                            name=key[1],
                            here=values.shape[1],
                            location=LOCATIONS[location],
                            elsewhere=self._widths[key],
                        )
                    if piece.components.get(key) not in (None, self._components.get(key)):
                        raise file_error(
                            piece.place,
                            "the components of '{name}' have other names here than elsewhere. "
                            "Write it alike.",
                            name=key[1],
                        )
                    fields[name][rows] = (values[:, columns] * signs if columns else values)[own]
        return fields
