"""A PVD series, or VTU and PVTU files without an index, as `Results`."""

from collections.abc import Collection
from pathlib import Path

import numpy as np

from postproc.plugin import CaseError, Floats, InputError, Reader, Results, counted, tr
from postproc_readers.faults import file_error
from postproc_readers.indexing.file_series import NO_TIMES, SeriesSource, files_of, given_times
from postproc_readers.vtk_family.pieces.piece import Key, Piece
from postproc_readers.vtk_family.pieces.results import JoinedResults
from postproc_readers.vtk_family.pvd.index import Listed, listed_steps, vtu_files
from postproc_readers.vtk_family.pvd.vtu import glance, read_vtu


class PvdReader(Reader):
    Settings = SeriesSource

    def recognises(self, paths: tuple[Path, ...]) -> bool:
        if len(paths) == 1 and paths[0].is_file():
            return paths[0].suffix.lower() in (".pvd", ".vtu", ".pvtu")
        return all(path.suffix.lower() == ".pvtu" for path in paths)

    def open(self, source: SeriesSource) -> Results:
        record = _Files(source)
        results = JoinedResults(record, source)
        results.warnings += record.warnings
        results.files = record.files
        return results


class _Files:
    def __init__(self, source: SeriesSource) -> None:
        self.warnings: list[str] = []
        self.mesh_changes: list[int] = []
        self._steps: list[list[Path]] = []
        if source.path[0].suffix.lower() != ".pvd":
            files, self.gaps = files_of(source)
            listed = [Listed(None, {"": file}) for file in files]
        elif len(source.path) == 1:
            listed, self.gaps = listed_steps(source.path[0])
        else:
            raise CaseError("results.path", "a PVD series has one index. Give that one.")
        whole = self._keep_whole_steps(listed)
        self.files = [file for step in self._steps for file in step]
        self.from_opengeosys = read_vtu(self._steps[0][0], ()).from_opengeosys
        given = given_times(source, len(listed))
        self.times = self._own_times(listed, whole) if given is None else given[whole]

    def pieces(self, step: int, wanted: Collection[Key] | None = None) -> list[Piece]:
        return [piece for file in self._steps[step] for piece in read_vtu(file, wanted).pieces]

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
                files = [file for part in step.parts.values() for file in vtu_files(part)]
                before, counts = counts, [glance(file) for file in files]
            except InputError as error:
                faults.append((index, error))
                continue
            if counts != before:
                self.mesh_changes.append(len(whole))
            whole.append(index)
            self._steps.append(files)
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

    def _own_times(self, listed: list[Listed], whole: list[int]) -> Floats:
        times = [listed[index].time for index in whole]
        if all(time is None for time in times):
            if read_vtu(self._steps[0][0], ()).time is None:
                self.warnings += [NO_TIMES] * (len(times) > 1)
                return np.array(whole, np.float64)
            times = [read_vtu(files[0], ()).time for files in self._steps]
        return np.array(times, np.float64)
