"""VTK's files of one step each, with an index or without, as `Results`."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from postproc.plugin import CaseError, Floats, InputError, Reader, Results, counted, tr
from postproc_readers.faults import damaged_file, file_error
from postproc_readers.indexing.file_series import (
    NO_TIMES,
    SeriesSource,
    ends_inside_a_number,
    files_of,
    given_times,
)
from postproc_readers.vtk_family.pieces.piece import Key, Piece
from postproc_readers.vtk_family.pieces.results import JoinedResults
from postproc_readers.vtk_family.pvd.datasets import LEGACY, glance, read_dataset
from postproc_readers.vtk_family.pvd.index import (
    INDEXES,
    STEPS,
    Listed,
    dataset_files,
    listed_steps,
)

SEQUENCES = {".vtu", LEGACY}  # read here too, though their `format` is "sequence"


class PvdReader(Reader):
    Settings = SeriesSource

    def recognises(self, paths: tuple[Path, ...]) -> bool:
        suffixes = {path.suffix.lower() for path in paths}
        if len(paths) == 1 and paths[0].is_file():
            return suffixes <= {*INDEXES, *STEPS} - {LEGACY}
        return suffixes <= set(STEPS) - SEQUENCES

    def open(self, source: SeriesSource) -> Results:
        record = _Files(source)
        results = JoinedResults(record, source)
        results.warnings += record.warnings
        results.files = record.files
        return results.as_of_opensees() if results.is_of_opensees else results


class _Files:
    def __init__(self, source: SeriesSource) -> None:
        self.warnings: list[str] = []
        self.mesh_changes: list[int] = []
        self._steps: list[list[tuple[Path, str]]] = []
        if source.path[0].suffix.lower() not in INDEXES:
            files, self.gaps = files_of(source)
            listed = [Listed(None, {"": file}) for file in files]
        elif len(source.path) == 1:
            listed, self.gaps = listed_steps(source.path[0])
        else:
            raise CaseError("results.path", "a PVD series has one index. Give that one.")
        whole = self._keep_whole_steps(listed)
        self.files = [file for step in self._steps for file, _ in step]
        self._first = read_dataset(self.files[0], ())
        self.from_opengeosys = self._first.from_opengeosys
        given = given_times(source, len(listed))
        self.times = self._own_times(listed, whole) if given is None else given[whole]

    def pieces(self, step: int, wanted: Collection[Key] | None = None) -> list[Piece]:
        pieces = [
            replace(piece, group=group)
            for file, group in self._steps[step]
            for piece in read_dataset(file, wanted).pieces
        ]
        if not pieces:
            raise damaged_file(self._steps[step][0][0], "the mesh is empty")
        return pieces

    def close(self) -> None:
        """No file stays open."""

    def _keep_whole_steps(self, listed: list[Listed]) -> list[int]:
        # OpenSees names files by their time, so after a reset of the clock it writes over them.
        entries = [(step.time, *step.parts.values()) for step in listed]
        last_writer = {entry: index for index, entry in enumerate(entries)}
        whole: list[int] = []
        faults = []
        counts: object = None
        for index, step in enumerate(listed):
            try:
                if step.time is not None and last_writer[entries[index]] != index:
                    raise file_error(
                        entries[index][1],
                        "a later step with the same time was written over it. Record each stage "
                        "under a name of its own.",
                    )
                files = [file for part in step.parts.values() for file in dataset_files(part)]
                now = [glance(file) for file, _ in files]
                for file, _ in files if self._steps else ():
                    if ends_inside_a_number(file, self._steps[0][0][0]):
                        raise file_error(file, "it ends inside a number. Copy or write it again.")
            except InputError as error:
                faults.append((index, error))
                continue
            if now != counts:
                counts = now
                self.mesh_changes.append(len(whole))
            whole.append(index)
            self._steps.append(files)
        while len(whole) > 1 and (fault := self._cut_legacy_file()):
            faults.append((whole.pop(), fault))
            self._steps.pop()
        faults.sort(key=lambda fault: fault[0])
        self.mesh_changes = [step for step in self.mesh_changes if step < len(whole)]
        if not whole:
            raise faults[0][1]
        if faults:
            gap = tr(
                "{count:,} of {steps} cannot be read, first step {first}. {error}",
                count=len(faults),
                steps=counted(len(listed), "step"),
                first=faults[0][0] + 1,
                error=faults[0][1],
            )
            self.gaps.append(gap)
        return whole

    def _cut_legacy_file(self) -> InputError | None:
        """In the last step. It has no end mark, so only reading it tells."""
        try:
            for file, _ in self._steps[-1]:
                if file.suffix.lower() == LEGACY:
                    read_dataset(file, ())
        except InputError as error:
            return error
        return None

    def _own_times(self, listed: list[Listed], whole: list[int]) -> Floats:
        times = [listed[index].time for index in whole]
        if all(time is None for time in times):
            if self._first.time is None:
                self.warnings += [NO_TIMES] * (len(times) > 1)
                return np.array(whole, np.float64)
            times = [read_dataset(files[0][0], ()).time for files in self._steps]
        return np.array(times, np.float64)
