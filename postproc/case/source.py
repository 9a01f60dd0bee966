"""The `[results]` table, and the choice of a reader for it."""

import os
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import PlainValidator, StrictBool, StrictInt, field_validator

from postproc import registry, units
from postproc.case.arranging import arranged
from postproc.case.no_reader import way_to_export
from postproc.case.table import Table, like, positive, validated
from postproc.errors import BadValue, CaseError, InputError, listed, reason, unknown
from postproc.language import tr
from postproc.results.base import Results, ShearStrain
from postproc.results.clock import skipped_steps
from postproc.results.components import tensor_order
from postproc.results.roles import LABELS, ROLES
from postproc.sheets.text import plain

_MOST_NEARBY = 100  # files tried for a hint


def _paths(value: object) -> tuple[Path, ...]:
    names = value if isinstance(value, list | tuple) else [value]
    if not names or not all(isinstance(name, str | Path) and name for name in names):
        raise BadValue(
            '{value!r} is not a path. Write it in quotes, like "results.xdmf".', value=value
        )
    return tuple(Path(str(name)) for name in names)


def _unit_of(kind: units.Kind) -> PlainValidator:
    return PlainValidator(lambda unit: units.unit_size(unit, kind))


def _field_units(given: object) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise BadValue('write it as a table, like units = { stress = "N/mm2" }.')
    _refuse_other_names(list(given), list(ROLES))
    return {
        role: units.field_unit_size(unit, ROLES[role].force_power, ROLES[role].length_power)
        for role, unit in given.items()
    }


def _tensor_order(given: object) -> tuple[str, ...]:
    words = given if isinstance(given, list | tuple) else [given]
    names = tuple(plain(" ".join(map(str, words))).replace(",", " ").split())
    order = tensor_order(names, flat=True) or []
    placed = {place for _, place in order if place is not None}
    if len(placed) != len(names) or len(set(names)) != len(names) or len(names) < 3:
        raise BadValue('name each component once, like "xx xy xz yy yz zz".')
    return names


class Source(Table):
    """A reader with keys of its own extends this table."""

    path: Annotated[tuple[Path, ...], PlainValidator(_paths)] = ()
    format: str | None = None
    # Both units are held as their size in mm and N.
    length_unit: Annotated[float, _unit_of("length")] = like('"m"')
    force_unit: Annotated[float, _unit_of("force")] | None = None
    fields: Mapping[str, str] = {}
    zero_fields: tuple[str, ...] = ()
    units: Annotated[Mapping[str, float], PlainValidator(_field_units)] = {}
    shear_strain: ShearStrain | None = None
    tensor_order: Annotated[tuple[str, ...], PlainValidator(_tensor_order)] = ()
    duration: Annotated[float, PlainValidator(lambda value: positive(value, "time"))] | None = None
    uneven_steps: StrictBool = False
    ground_springs: tuple[StrictInt, ...] = ()

    def name_of(self, role: str, present: Collection[str]) -> str:
        """The field that is to play a role, without the minus that negates it."""
        name = self.fields.get(role, role)
        return name if name in present else name.removeprefix("-")

    def size_of(self, force_power: int, length_power: int) -> float | None:
        """A product of the two units, in N and mm; None if it needs a `force_unit` not given."""
        if force_power and self.force_unit is None:
            return None
        return float((self.force_unit or 1.0) ** force_power * self.length_unit**length_power)

    def names_of_numbers(self) -> set[str]:
        """The fields that may hold the solver's element and node numbers."""
        labels = ("element_id", "node_id")
        usual = {name for label in labels for name in LABELS[label].usual_names}
        return usual | {self.fields[label] for label in labels if label in self.fields}

    @field_validator("format")
    @classmethod
    def _in_any_letters(cls, name: str | None) -> str | None:
        return name if name is None or name in registry.names("readers") else plain(name).lower()

    @field_validator("fields")
    @classmethod
    def _known_default_names(cls, fields: Mapping[str, str]) -> Mapping[str, str]:
        _refuse_other_names(list(fields), [*ROLES, *LABELS])
        return fields

    @field_validator("zero_fields")
    @classmethod
    def _known_roles(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        _refuse_other_names(list(names), list(ROLES))
        return names


def _refuse_other_names(names: list[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            raise ValueError(unknown("default field name", name, known))


class Reader(ABC):
    """What a `postproc.readers` entry point names. The entry's name is the `format`."""

    Settings: ClassVar[type[Source]] = Source
    last_resort: ClassVar[bool] = False  # used only where no other reader recognises the paths

    @abstractmethod
    def recognises(self, paths: tuple[Path, ...]) -> bool:
        """Whether to read these paths when the case gives no `format`."""

    @abstractmethod
    def open(self, source: Any) -> Results:
        """Index the record that `source`, an instance of `Settings`, points to."""


def open_results(table: object) -> tuple[Source, Results]:
    if not isinstance(table, Mapping) or "path" not in table:
        validated(Source, table, "results")
        raise CaseError(
            "results.path", "this is required. Add the result file, or several as `runs`."
        )
    # The reader decides which other keys are known, so these two are looked at first.
    locating = {key: table[key] for key in ("path", "format") if key in table}
    located = validated(Source, {**locating, "length_unit": "mm"}, "results")
    name, reader = _reader_for(located)
    if located.format is None and not table.keys() <= reader.Settings.model_fields.keys():
        name, reader = _last_resort_for(located, table.keys()) or (name, reader)
    source = validated(reader.Settings, {**table, "format": name}, "results")
    try:
        results = reader.open(source)
    except OSError as error:
        raise InputError(
            "{path}: cannot read it ({error}). Check the path, and close whatever has it open.",
            path=error.filename or source.path[0],
            error=reason(error),
        ) from None
    with ExitStack() as on_error:
        on_error.callback(results.close)
        note_skipped_steps(source, results)
        results = arranged(results, source.fields, source.tensor_order)
        on_error.pop_all()
    return source, results


def note_skipped_steps(source: Source, results: Results) -> None:
    # A reader that knows of a gap has said more of it than the clock can.
    if not (source.uneven_steps or results.gaps):
        results.skips = skipped_steps(results)
        results.gaps += results.skips


def _reader_for(source: Source) -> tuple[str, Reader]:
    for path in source.path:
        # Path.exists raises on too long a name.
        if "*" not in path.name and not os.path.exists(path):  # noqa: PTH110
            raise CaseError(
                "results.path",
                "{path} does not exist. Paths are relative to the case file; correct this one.",
                path=path,
            )
    formats = registry.names("readers")
    if source.format is not None and source.format not in formats:
        raise CaseError("results.format", unknown("format", source.format, formats))
    # The reader named like the suffix goes first, so that the usual run imports no other.
    suffix = source.path[0].suffix.lower().removeprefix(".")
    last_resorts, readers = [], []
    for name in [source.format] if source.format else sorted(formats, key=lambda n: n != suffix):
        reader: Reader = registry.load("readers", name)()
        if source.format:
            return name, reader
        if reader.last_resort:
            last_resorts.append((name, reader))
        elif reader.recognises(source.path):
            return name, reader
        else:
            readers.append(reader)
    for name, reader in last_resorts:
        if reader.recognises(source.path):
            return name, reader
    remedy = tr("Set `format` to one of: {formats}.", formats=listed(formats))
    if way := way_to_export(source.path[0]):
        remedy = way
    elif len(source.path) == 1 and (meant := _readable_nearby(source.path[0], readers)):
        remedy = tr("Give a result file, such as {path}.", path=meant)
    raise CaseError(
        "results.path", "no reader recognises {path}. {remedy}", path=source.path[0], remedy=remedy
    )


def _last_resort_for(source: Source, keys: Collection[str]) -> tuple[str, Reader] | None:
    """A case with the keys of `tables` means that, though a solver's own reader knows the files."""
    for name in registry.names("readers"):
        reader: Reader = registry.load("readers", name)()
        fits = reader.last_resort and set(keys) <= reader.Settings.model_fields.keys()
        if fits and reader.recognises(source.path):
            return name, reader
    return None


def _readable_nearby(path: Path, readers: Collection[Reader]) -> Path | None:
    """In a folder, or beside a file: results.xdmf, where its results.h5 was given."""
    try:
        nearby = (
            path.iterdir()
            if path.is_dir()
            else (other for other in path.parent.iterdir() if other.stem == path.stem)
        )
        files = filter(Path.is_file, sorted(nearby)[:_MOST_NEARBY])
        return next((f for f in files if any(r.recognises((f,)) for r in readers)), None)
    except (OSError, InputError):
        return None
