"""Writes the live result file, so that whatever step it stops at, the earlier ones can be read."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from postproc.plugin import (
    BeamDetails,
    ElasticSection,
    Fibres,
    Floats,
    Ints,
    Mesh,
    Plate,
    Restraints,
    in_language,
)
from postproc_readers.faults import file_error
from postproc_readers.opensees.conversion import Converted
from postproc_readers.opensees.live_facts import write_facts
from postproc_readers.opensees.live_file import FORMAT, VERSION, is_live_file


def refuse_other_file(path: Path) -> None:
    if path.exists() and not is_live_file(path):
        raise file_error(path, "it exists and is not a Recorder's file. Give another name.")
    if not path.parent.is_dir():
        raise file_error(path, "its folder does not exist. Create it.")


class LiveWriter:
    def __init__(
        self,
        path: Path,
        mesh: Mesh,
        fields: Mapping[str, Converted],
        fibres: Sequence[Fibres] = (),
        not_structural: Ints | None = None,
        elastic_sections: Sequence[ElasticSection] = (),
        restraints: Restraints | None = None,
        plates: Sequence[Plate] = (),
        beams: BeamDetails | None = None,
    ) -> None:
        try:
            self.file = file = h5py.File(path, "w", libver=("v110", "v110"))
        except OSError as error:
            raise file_error(
                path, "cannot write it ({error}). Close whatever has it open.", error=error
            ) from None
        file.attrs.update(format=np.bytes_(FORMAT), version=VERSION, no_stale_values=1)
        _write_mesh(file.create_group("mesh"), mesh)
        if not_structural is not None:
            file["not_structural"] = not_structural
        for name, sections in (
            ("fibres", fibres),
            ("elastic_sections", elastic_sections),
            ("plates", plates),
        ):
            for number in range(len(sections)):
                write_facts(file.create_group(f"{name}/{number}"), sections[number])
        for name, facts in (("restraints", restraints), ("beams", beams)):
            if facts:
                write_facts(file.create_group(name), facts)
        self._about_origin = {number for number, one in enumerate(fibres) if one.about_origin}
        self._values, self._steps = {}, 0
        for name, converted in fields.items():
            group = file.create_group(f"fields/{name}")
            group.attrs["location"] = np.bytes_(converted.field.location)
            for key in ("rows", "stations", "defined_on"):
                if getattr(converted, key) is not None:
                    group[key] = getattr(converted, key)
            step = (len(converted.rows), converted.field.width)
            self._values[name] = group.create_dataset(
                "values", (0, *step), "f8", maxshape=(None, *step), chunks=(1, *step),
                fillvalue=np.nan,
            ).id  # fmt: skip
        self._times = file.create_dataset(
            "times", (0,), "f8", maxshape=(None,), chunks=(512,), fillvalue=np.nan
        )
        self._events = file.create_dataset("events", (0,), "u1", maxshape=(None,), chunks=(1024,))
        self._path, self._size = path, file.create_dataset("size", data=0, dtype="i8")
        # In this mode HDF5 orders its writes so that the file is readable at every moment.
        file.swmr_mode = True

    def add_step(self, time: float, state: Mapping[str, Floats]) -> None:
        # h5py's own indexing takes several times as long as these calls.
        for name, values in state.items():
            dataset = self._values[name]
            dataset.set_extent((self._steps + 1, *values.shape))
            dataset.write_direct_chunk((self._steps, 0, 0), values.astype("f8").tobytes())
            dataset.flush()
        # The time goes last: a step counts once it has one.
        _append(self._times, np.array([time]))
        self._steps += 1
        # HDF5 notes the file's size only on closing, and a reader needs it to tell a cut copy.
        self._size.id.write(h5py.h5s.ALL, h5py.h5s.ALL, np.array(self._path.stat().st_size))
        self._size.flush()

    def note_axes(self, fibres: Iterable[Fibres]) -> None:
        """Where a section's axis is shows only once it bends."""
        for number, one in enumerate(fibres):
            if one.about_origin and number not in self._about_origin:
                self._about_origin.add(number)
                dataset = self.file[f"fibres/{number}/about_origin"]
                dataset[()] = 1
                dataset.flush()

    def add_event(self, kind: str, text: str = "") -> None:
        """A stage, a warning, a gap, a doubt's code or the end, as one line of JSON."""
        event = {"kind": kind, "text": text, "japanese": in_language(text, "ja")}
        line = json.dumps({**event, "step": len(self._times)}) + "\n"
        _append(self._events, np.frombuffer(line.encode(), np.uint8))


def _append(dataset: Any, values: Any) -> None:
    (count,) = dataset.id.shape
    dataset.id.set_extent((count + len(values),))
    place = dataset.id.get_space()
    place.select_hyperslab((count,), values.shape)
    dataset.id.write(h5py.h5s.create_simple(values.shape), place, values)
    dataset.id.flush()


def _write_mesh(group: Any, mesh: Mesh) -> None:
    group["points"], group["node_ids"] = mesh.points, mesh.node_ids
    group["element_ids"] = mesh.element_ids
    if mesh.local_axes is not None:
        group["local_axes"] = mesh.local_axes
    cells = group.create_group("cells", track_order=True)
    for block in mesh.blocks:
        cells[block.kind] = block.nodes
    groups = group.create_group("groups", track_order=True)
    for name, rows in mesh.groups.items():
        groups[name] = rows
