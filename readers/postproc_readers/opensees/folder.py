"""Finds the model and the recorder files, by their content, and works out their columns."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NamedTuple

from postproc.plugin import CaseError, InputError, at, joined, listed, tr, unknown
from postproc_readers.faults import file_error
from postproc_readers.indexing.file_series import files_named
from postproc_readers.opensees.columns import Column
from postproc_readers.opensees.data_rows import DataRows
from postproc_readers.opensees.declared_columns import declared_columns
from postproc_readers.opensees.model import MARK, Element, Model, read_model
from postproc_readers.opensees.named_columns import named_columns
from postproc_readers.opensees.settings import Declared, OpenSeesSource
from postproc_readers.opensees.xml_header import Header, read_header
from postproc_readers.opensees_shared.classes import WALL, beam_class

Kind = Literal["model", "xml", "text", "empty", "other"]
_TEXT_BYTES = frozenset(b"0123456789+-.,eE \t\r\n")


class RecorderFile(NamedTuple):
    rows: DataRows
    columns: list[Column]


@dataclass
class Folder:
    model: Model
    files: list[RecorderFile] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def kinds_of_files(paths: tuple[Path, ...]) -> dict[Path, Kind]:
    files: list[Path] = []
    for path in paths:
        files += sorted(path.iterdir()) if path.is_dir() else files_named(path)
    return {file: _kind(file) for file in files if file.is_file()}


def read_folder(source: OpenSeesSource) -> Folder:
    kinds = kinds_of_files(source.path)
    declared = _declarations(source, kinds)
    undeclared = [p.name for p, kind in kinds.items() if kind == "text" and p not in declared]
    models = [path for path, kind in kinds.items() if kind == "model"]
    recorders = [path for path, kind in kinds.items() if kind == "xml" or path in declared]
    if len(models) > 1:
        raise file_error(
            source.path[0],
            "there are several models ({models}). Give `path` as a list of the files of one run.",
            models=listed(p.name for p in models),
        )
    if not models or not recorders:
        raise InputError(at(source.path[0], _lacking(bool(models), bool(recorders), undeclared)))
    headers = {path: read_header(path) for path in recorders if kinds[path] == "xml"}
    folder = Folder(_with_walls(read_model(models[0]), headers.values()))
    folder.model.validate()
    for path in recorders:
        _add(folder, path, headers.get(path), declared.get(path))
    for path, kind in kinds.items():
        # A killed run leaves its XML files empty, and so with no content to know them by.
        if kind == "empty" and path.suffix.lower() == ".xml" and path not in declared:
            folder.gaps.append(
                tr("{file} is empty, as after a run that was killed.", file=path.name)
            )
    if undeclared:
        warning = tr(
            "These files are not read, as their columns are not declared: {files}.",
            files=listed(undeclared),
        )
        folder.warnings.append(warning)
    if not folder.files:
        raise file_error(
            source.path[0],
            "no recorder file holds a whole step. {gaps} Run the analysis again, ending with wipe.",
            gaps=joined(folder.gaps + folder.warnings),
        )
    return folder


def _kind(path: Path) -> Kind:
    with path.open("rb") as file:
        head = file.read(512)
    if not head.strip():
        return "empty"
    if head.lstrip().startswith(b"{") and MARK.encode() in head:
        return "model"
    if head.lstrip().startswith(b"<") and b"<OpenSees" in head:
        return "xml"
    return "text" if _TEXT_BYTES.issuperset(head) else "other"


def _declarations(source: OpenSeesSource, kinds: dict[Path, Kind]) -> dict[Path, Declared]:
    declared = {}
    for entry in source.recorders:
        paths = [path for path in kinds if path.name == entry.file]
        if not paths:
            raise CaseError(
                "results.recorders", unknown("file", entry.file, (p.name for p in kinds))
            )
        if len(paths) > 1 or paths[0] in declared:
            raise CaseError(
                "results.recorders", "'{file}' occurs twice. Keep one.", file=entry.file
            )
        declared[paths[0]] = entry
    return declared


def _lacking(has_model: bool, has_recorders: bool, undeclared: list[str]) -> str:
    needs = []
    if not has_model:
        need = tr(
            "there is no model. Write it with printModel -JSON -file model.json, and put it beside "
            "the recorder files, or list both in `path`."
        )
        needs.append(need)
    if undeclared and not has_recorders:
        need = tr(
            "the columns of {files} are not declared. Give each file's recorder arguments under "
            "[[results.recorders]].",
            files=listed(undeclared),
        )
        needs.append(need)
    elif not has_recorders:
        needs.append(
            tr("there is no recorder output. Record with -xml and -time, and end with wipe.")
        )
    return joined(needs, " Also, ", "また、")


def _with_walls(model: Model, headers: Iterable[Header]) -> Model:
    """Each prints only an empty line in the model, but its recorder names it and its nodes."""
    walls = {
        owner.tag: Element(owner.tag, owner.type, owner.nodes)
        for header in headers
        for owner in header.owners
        if owner.tag is not None
        and owner.tag not in model.elements
        and beam_class(owner.type) is WALL
    }
    unlisted = sorted(model.unlisted)[min(len(walls), model.unlisted.count("")) :]
    return replace(model, elements=model.elements | walls, unlisted=unlisted)


def _add(folder: Folder, path: Path, header: Header | None, declared: Declared | None) -> None:
    start = header.data_start if header else 0
    if header and start is not None and not header.time_first:
        if not header.time_columns:
            raise file_error(path, "it holds no times. Record it with -time.")
        folder.warnings.append(
            tr("{file} is not read: it holds an envelope, not a history.", file=path.name)
        )
        return
    rows = None if start is None else DataRows(path, start, header is not None)
    if rows is None or not len(rows.times):
        folder.gaps.append(tr("{file} holds no whole step.", file=path.name))
        return
    if declared:
        if rows.is_envelope():
            raise file_error(
                path, "it holds an envelope, not a history. Use the Node or Element recorder."
            )
        columns = declared_columns(path, declared, rows.width, folder.model)
    else:
        columns = named_columns(path, header.owners if header else [], rows.width, folder.model)
    if rows.cut:
        folder.gaps.append(
            tr("{file} is cut off after {time:g} s.", file=path.name, time=rows.times[-1])
        )
    if columns:
        folder.files.append(RecorderFile(rows, columns))
    else:
        folder.warnings.append(
            tr("{file} holds only times: nothing answered its recorder.", file=path.name)
        )
