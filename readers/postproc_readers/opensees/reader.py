"""OpenSees's own recorder files and its model, as `Results`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from postproc.plugin import CaseError, Doubt, Floats, Ints, Mesh, Reader, Results, listed, tr
from postproc_readers.faults import file_error
from postproc_readers.indexing.numbering import stages_of
from postproc_readers.opensees import sections
from postproc_readers.opensees.columns import Column
from postproc_readers.opensees.conventions import is_structural_class
from postproc_readers.opensees.conversion import Converted, convert, unconverted
from postproc_readers.opensees.elements import build_mesh
from postproc_readers.opensees.fibres import elastic_sections, fibre_sections, fibres_of
from postproc_readers.opensees.folder import Folder, RecorderFile, kinds_of_files, read_folder
from postproc_readers.opensees.hinges import hinges_of
from postproc_readers.opensees.model import Model
from postproc_readers.opensees.not_structural import not_structural
from postproc_readers.opensees.plates import plates_of
from postproc_readers.opensees.rules import unknown_weights
from postproc_readers.opensees.settings import OpenSeesSource
from postproc_readers.opensees.timeline import align
from postproc_readers.opensees_shared.end_forces import with_spans
from postproc_readers.opensees_shared.lag import note_late_results

# Of a section's size, from its centroid to its origin: worth a warning, and a doubt.
_OFF_ORIGIN, _FAR_OFF_ORIGIN = 0.005, 0.03


class OpenSeesReader(Reader):
    Settings = OpenSeesSource

    def recognises(self, paths: tuple[Path, ...]) -> bool:
        try:
            kinds = kinds_of_files(paths)
        except OSError:
            return False
        # Bare columns of numbers could be anyone's, so they need the usual suffix too.
        all_text = {(kind, path.suffix) for path, kind in kinds.items()} == {("text", ".out")}
        return all_text or not {"model", "xml"}.isdisjoint(kinds.values())

    def open(self, source: OpenSeesSource) -> Results:
        results = OpenSeesResults(source, read_folder(source))
        note_late_results(results, results.mesh.groups)
        return with_spans(results, knows_offsets=True)


class OpenSeesResults(Results):
    def __init__(self, source: OpenSeesSource, folder: Folder) -> None:
        model, self._files = folder.model, folder.files
        mesh = build_mesh(model)
        known = [any(column.is_known for column in file.columns) for file in self._files]
        leading = known if any(known) else [True] * len(known)
        clocks, self._rows = align([file.rows.times for file in self._files], leading)
        stages = stages_of(n for n, clock in enumerate(clocks, start=1) for _ in clock)
        super().__init__(str(source.path[0]), mesh, np.concatenate(clocks), {}, stages)
        self.files = [path for path, kind in kinds_of_files(source.path).items() if kind != "other"]
        self.shear_strain = "engineering"
        about_origin = _about_origin(model, source)
        self.fibres = [
            replace(fibres, about_origin=tag in about_origin)
            for tag, fibres in fibre_sections(model, mesh).items()
        ]
        self.plates = plates_of(model, mesh)
        self.elastic_sections = elastic_sections(model, mesh)
        self.not_structural, self.rest_is_structural = not_structural(model, mesh), True
        self.unlisted_elements = sum(
            all(map(is_structural_class, re.findall(r"\w+", line))) for line in model.unlisted
        )
        self.gaps += folder.gaps
        self.warnings += folder.warnings
        for file, rows, leads in zip(self._files, self._rows, leading, strict=True):
            if leads:
                self._note_absent_steps(file.rows.path.name, rows)
        _refuse_rival_files(self._files)
        columns = [column for file in self._files for column in file.columns]
        self._starts = np.cumsum([0, *(len(file.columns) for file in self._files)])
        hinges = hinges_of(model, set(mesh.element_ids[self.not_structural].tolist()))
        offsets = self._offsets(model, source)
        self._converted, warnings, self.beams, unweighted = convert(
            model, mesh, columns, offsets, hinges
        )
        self.field_doubts["curvature"] = unknown_weights(unweighted)
        self.warnings += warnings
        self._converted.update(self._other_fields(mesh, columns))
        for name, converted in self._converted.items():
            self.fields[name] = converted.field
            if converted.stations is not None:
                self.stations[name] = converted.stations
            if converted.defined_on is not None:
                self.defined_on[name] = converted.defined_on

    def read(self, steps: range, rows: Mapping[str, Ints]) -> dict[str, Floats]:
        parts = {name: self._converted[name].only(wanted) for name, wanted in rows.items()}
        used = np.unique(
            np.concatenate([np.empty(0, np.int64), *(p.weights.indices for p in parts.values())])
        )
        recorded = np.empty((len(steps), len(used)))
        bounds = np.searchsorted(used, self._starts)
        for n, file in enumerate(self._files):
            if bounds[n] < bounds[n + 1]:
                here = slice(bounds[n], bounds[n + 1])
                at = self._rows[n][steps.start : steps.stop]
                recorded[:, here] = file.rows.read(at, used[here] - self._starts[n])
        blocks: dict[str, Floats] = {}
        for name, part in parts.items():
            blocks[name] = np.full((len(steps), len(rows[name]), part.field.width), np.nan)
            values = replace(part, weights=part.weights[:, used]).values(recorded)
            blocks[name][:, np.searchsorted(rows[name], part.rows)] = values
        return blocks

    def _note_absent_steps(self, name: str, rows: Ints) -> None:
        first = next(s for s in self.stages if (rows[s.steps.start : s.steps.stop] >= 0).any())
        if first.steps.start:
            warning = tr(
                "{file} begins with stage {stage}, so its values are missing before that. Leave "
                "the earlier stages out with [select] stages.",
                file=name,
                stage=first.name,
            )
            self.warnings.append(warning)
        absent = first.steps.start + np.flatnonzero(rows[first.steps.start :] < 0)
        if len(absent):
            gap = tr(
                "{file} lacks {count:,} of the steps that other files have, the first at {time:g} "
                "s.",
                file=name,
                count=len(absent),
                time=self.times[absent[0]],
            )
            self.gaps.append(gap)

    def _offsets(self, model: Model, source: OpenSeesSource) -> dict[str, Floats]:
        """From the axis that each fibre section's strain is given at, to its middle."""
        about_origin = _about_origin(model, source)
        offsets, off_origin = {}, {}
        used = {tag for e in model.elements.values() if len(e.nodes) == 2 for tag in e.sections}
        for tag in sorted(used):
            if fibres := fibres_of(model, tag):
                at_origin = sections.base_tag(model, tag) in about_origin
                offsets[tag] = fibres.middle - (0 if at_origin else fibres.axis)
                shares = (np.abs(fibres.axis) - 1e-9) / (np.ptp(fibres.places, axis=0) + 1e-30)
                off_origin[tag] = shares.max()
        doubtful = [tag for tag, share in off_origin.items() if share > _OFF_ORIGIN]
        if doubtful and source.no_centroid is None:
            warning = tr(
                "Strains of sections {tags} are taken to be at the fibres' centroid, as is "
                "OpenSees's default. Under [results], list in `no_centroid` any that were defined "
                "with -noCentroid, or give no_centroid = [].",
                tags=listed(doubtful),
            )
            self.warnings.append(warning)
            far = {tag for tag, share in off_origin.items() if share > _FAR_OFF_ORIGIN}
            if users := tuple(e.tag for e in model.elements.values() if far & set(e.sections)):
                doubt = Doubt("strain_off_middle", warning, elements=users)
                self.field_doubts["axial_strain"] = [doubt]
        return offsets

    def _other_fields(self, mesh: Mesh, columns: list[Column]) -> Iterator[tuple[str, Converted]]:
        for n, file in enumerate(self._files):
            other = unconverted(mesh, columns, range(self._starts[n], self._starts[n + 1]))
            if other is not None:
                # With its suffix, so that a file's name cannot pass for a default field name.
                yield file.rows.path.name + ("" if file.rows.path.suffix else "."), other


def _about_origin(model: Model, source: OpenSeesSource) -> set[str]:
    spans = source.no_centroid or ()
    tags = [int(tag) for tag in model.sections if tag.isdecimal()]
    for span in spans:
        if not any(tag in span for tag in tags):
            raise CaseError(
                "results.no_centroid",
                "there is no section {tag}. Use: {tags}.",
                tag=span[0],
                tags=listed(tags),
            )
    return {sections.base_tag(model, str(tag)) for tag in tags if any(tag in one for one in spans)}


def _refuse_rival_files(files: Sequence[RecorderFile]) -> None:
    """Partitions share nodes, and then agree. Files that differ are of two runs or stages."""
    first_seen: dict[object, tuple[int, int]] = {}
    shared: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for n, file in enumerate(files):
        for place, column in enumerate(file.columns):
            if column.is_known:
                earlier, earlier_place = first_seen.setdefault(column[:4], (n, place))
                if (earlier, earlier_place) != (n, place):
                    shared.setdefault((earlier, n), []).append((earlier_place, place))
    for pair, places in shared.items():
        a, b = (files[n].rows for n in pair)
        count = min(len(a.times), len(b.times))
        probes, (in_a, in_b) = np.array([0, count // 2, count - 1]), np.array(places).T
        if not (
            np.allclose(a.times[:count], b.times[:count], rtol=1e-5, atol=0)
            and np.allclose(a.read(probes, in_a), b.read(probes, in_b), 1e-4, 1e-12, True)
        ):
            if a is b:
                raise file_error(
                    a.path,
                    "it lists a node or an element twice, with other values. Correct its list of "
                    "numbers, or record it again.",
                )
            raise file_error(
                a.path,
                "it and {other} record the same results with other times or values. Give `path` as "
                "a list of the model and the files of one run.",
                other=b.path.name,
            )
