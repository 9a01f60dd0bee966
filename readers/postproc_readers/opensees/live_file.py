"""The file that `Recorder` writes, as `Results`. docs/opensees.md gives its layout."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from postproc.plugin import (
    CaseError,
    CellBlock,
    Field,
    Floats,
    InputError,
    Ints,
    Location,
    Mesh,
    Reader,
    Results,
    Source,
    Stage,
)
from postproc_readers.hdf5 import open_hdf5

FORMAT, VERSION = "postproc live", 1
_SIGNATURE = b"\x89HDF\r\n\x1a\n\x03"  # with the version of the superblock


def is_live_file(path: Path) -> bool:
    """By the mark near its start, so that a file that is cut off or in use is known too."""
    try:
        head = _head(path)
    except OSError:
        return False
    return head.startswith(_SIGNATURE) and FORMAT.encode() in head


class LiveFileReader(Reader):
    def recognises(self, paths: tuple[Path, ...]) -> bool:
        return len(paths) == 1 and is_live_file(paths[0])

    def open(self, source: Source) -> Results:
        if len(source.path) > 1:
            raise CaseError("results.path", "a Recorder writes one file. Give that one.")
        path = source.path[0]
        if not is_live_file(path):
            raise InputError(f"{path} was not written by postproc's Recorder. Correct `format`.")
        _refuse_if_shorter(path, int.from_bytes(_head(path)[28:36], "little"))
        file = open_hdf5(path)
        try:
            _check_version(file, path)
            if "size" in file:
                _refuse_if_shorter(path, int(file["size"][()]))
            return LiveResults(file, path)
        except (KeyError, ValueError, TypeError, IndexError, OSError, RuntimeError) as error:
            file.close()
            raise InputError(f"{path}: it is damaged ({error}). Run the analysis again.") from None
        except BaseException:
            file.close()
            raise


class LiveResults(Results):
    def __init__(self, file: Any, path: Path, growing: bool = False) -> None:
        self._file = file
        times = self._whole(file["times"])
        if len(times) and np.isnan(times[-1]):
            times = times[:-1]  # room was made for it, and then the run was killed
        super().__init__(str(path), self._mesh(file["mesh"]), times, {})
        self.files = [path]
        self.shear_strain = "engineering"
        self._stored: dict[str, tuple[Ints, Any]] = {}
        for name in file["fields"]:
            self._add_field(name, file["fields"][name])
        lines = self._whole(file["events"]).tobytes().split(b"\n")[:-1]
        events = [json.loads(line) for line in lines]
        self.warnings += [str(event["text"]) for event in events if event["kind"] == "warning"]
        self.gaps += [f"{path.name}: {event['text']}" for event in events if event["kind"] == "gap"]
        starts = {int(e["step"]): str(e["text"]) for e in events if e["kind"] == "stage"}
        bounds = [*sorted(step for step in starts if 0 < step < len(times)), len(times)]
        self.stages = tuple(
            Stage(starts[first], range(first, stop))
            for first, stop in zip([0, *bounds], bounds, strict=False)
        )
        if not growing and not any(event["kind"] == "end" for event in events):
            self.gaps.append(
                f"{path.name} was never closed: the run was killed or is still going, or its "
                f"script lacks close(). It ends at {times[-1]:g} s."
            )

    def grow(self, time: float) -> None:
        """Take in one more step of the last stage, which the writer has just added."""
        self.times = np.append(self.times, time)
        *earlier, last = self.stages
        self.stages = (*earlier, Stage(last.name, range(last.steps.start, len(self.times))))

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        blocks: dict[str, Floats] = {}
        for name, wanted in rows.items():
            stored, values = self._stored[name]
            blocks[name] = np.full((len(steps), len(wanted), self.fields[name].width), np.nan)
            _, here, there = np.intersect1d(wanted, stored, return_indices=True)
            try:
                for index, step in enumerate(steps):
                    blocks[name][index, here] = values[step][there]
            except OSError as error:
                raise InputError(
                    f"{self.source}: '{name}' is damaged ({error}). Run the analysis again."
                ) from None
        return blocks

    def close(self) -> None:
        self._file.close()

    def _add_field(self, name: str, group: Any) -> None:
        rows, values = self._whole(group["rows"]), self._inside(group["values"])
        if values.ndim != 3 or values.shape[1] != len(rows) or len(values) < len(self.times):
            raise ValueError(f"'{name}' has shape {values.shape}")
        location: Location = "point" if group.attrs["location"] == b"point" else "cell"
        self.fields[name] = Field(location, values.shape[2])
        self._stored[name] = (rows, values)
        if "stations" in group:
            self.stations[name] = self._whole(group["stations"])
        if "defined_on" in group:
            self.defined_on[name] = self._whole(group["defined_on"])

    def _mesh(self, group: Any) -> Mesh:
        return Mesh(
            self._whole(group["points"]),
            tuple(CellBlock(kind, self._whole(group["cells"][kind])) for kind in group["cells"]),
            self._whole(group["element_ids"]),
            self._whole(group["node_ids"]),
            {name: self._whole(group["groups"][name]) for name in group["groups"]},
            self._whole(group["local_axes"]) if "local_axes" in group else None,
        )

    def _whole(self, dataset: Any) -> Any:
        return self._inside(dataset)[()]

    def _inside(self, dataset: Any) -> Any:
        # Nothing is compressed. Twice the size allows for a step that was being added.
        size = Path(self._file.filename).stat().st_size
        if dataset.external or dataset.is_virtual or dataset.nbytes > 2 * size:
            raise ValueError(f"{dataset.name} claims more than the file holds")
        return dataset


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


def _refuse_if_shorter(path: Path, size: int) -> None:
    """HDF5 would wait without end for a writer to add the rest."""
    if path.stat().st_size < size:
        raise InputError(f"{path}: it is cut off. Copy it again.")


def _check_version(file: Any, path: Path) -> None:
    if file.attrs["version"] != VERSION:
        raise InputError(
            f"{path} is of version {file.attrs['version']}, and this postproc reads version "
            f"{VERSION}. Upgrade postproc."
        )
