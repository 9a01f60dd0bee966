"""What changed between two reports, from the summary.json of each."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel, Field, ValidationError

from postproc.errors import InputError, reason
from postproc.language import tr
from postproc.report.folder import stale_warnings
from postproc.report.row import utilization_text

_SCHEMA = 1
# What a shear row's terms show of a section, for a report that did not keep its inputs.
_OF_THE_SECTION = ("h_mm", "b_mm", "f_cd_MPa", "p_wb_percent", "f_wyd_MPa")
_OF_A_FACE = ("d_mm", "A_s_mm2")
_PLACE = ("plane", "direction", "zone_mm")


class Row(BaseModel):
    check: str
    target: str
    status: str = Field(pattern="^(pass|fail|out_of_range|missing_data)$")
    utilization: float | None
    details: dict[str, Any] = {}

    @property
    def value(self) -> float | None:
        """JSON has null for infinity too."""
        return math.inf if self.utilization is None and self.status == "fail" else self.utilization


class _Doubt(BaseModel):
    code: str
    target: str | None = None
    accepted: str | None = None


class Summary(BaseModel):
    number: int = Field(alias="schema")
    verdict: str = Field(pattern="^(pass|fail|incomplete)$")
    checks: list[Row]
    version: str | None = None
    fingerprint: str | None = None
    settings: dict[str, dict[str, Any]] = {}
    coverage: dict[str, Any] = {}
    doubts: list[_Doubt] = []
    inputs: dict[str, str] | None = None

    @property
    def rows(self) -> dict[tuple[str, str], Row]:
        return {(row.check, row.target): row for row in self.checks}


class Change(NamedTuple):
    key: str
    old: Any
    new: Any


class RowChange(NamedTuple):
    check: str
    target: str
    old: Row | None
    new: Row | None

    @property
    def rise(self) -> float | None:
        old, new = (row and row.value for row in (self.old, self.new))
        return new - old if isinstance(old, float) and isinstance(new, float) else None

    @property
    def weight(self) -> tuple[bool, float]:
        statuses = {row and row.status for row in (self.old, self.new)}
        return len(statuses) > 1, abs(self.rise or 0.0)


@dataclass(frozen=True)
class Comparison:
    old: Summary
    new: Summary
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, old: Path, new: Path) -> "Comparison":
        warnings = [*stale_warnings(old), *stale_warnings(new)]
        return cls(_read(old), _read(new), tuple(warnings))

    @property
    def has_inputs(self) -> bool:
        return self.old.inputs is not None and self.new.inputs is not None

    @property
    def same_fingerprint(self) -> bool | None:
        prints = self.old.fingerprint, self.new.fingerprint
        return prints[0] == prints[1] if all(prints) else None

    @property
    def inputs(self) -> list[Change]:
        """A setting that neither case has can still change with the program."""
        old, new = self.old, self.new
        found = _changes(old.inputs or {}, new.inputs or {}) if self.has_inputs else []
        typed = {change.key for change in found}
        shown = _changes(*(_flat(one) for one in (old, new)))
        found += [one for one in shown if one.key not in typed and None not in one]
        return found if self.has_inputs else [*found, *self._sections()]

    @property
    def rows(self) -> list[RowChange]:
        """Those that would print differently. Changes of status come first."""
        old, new = self.old.rows, self.new.rows
        pairs = (RowChange(*key, old.get(key), new.get(key)) for key in {**old, **new})
        changed = (pair for pair in pairs if _printed(pair.old) != _printed(pair.new))
        return sorted(changed, key=lambda pair: pair.weight, reverse=True)

    @property
    def unchanged(self) -> int:
        return len({**self.old.rows, **self.new.rows}) - len(self.rows)

    @property
    def doubts(self) -> list[Change]:
        def states(summary: Summary) -> dict[str, str]:
            open_last = sorted(summary.doubts, key=lambda doubt: doubt.accepted is None)
            return {
                f"{one.code} {one.target or ''}".strip(): "accepted" if one.accepted else "open"
                for one in open_last
            }

        return _changes(states(self.old), states(self.new))

    def to_dict(self) -> dict[str, Any]:
        def brief(row: Row | None) -> dict[str, Any] | None:
            return row.model_dump(include={"status", "utilization"}) if row else None

        return {
            "schema": _SCHEMA,
            "verdict": {"old": self.old.verdict, "new": self.new.verdict},
            "version": {"old": self.old.version, "new": self.new.version},
            "same_fingerprint": self.same_fingerprint,
            "inputs_in_full": self.has_inputs,
            "inputs": [change._asdict() for change in self.inputs],
            "checks": [
                {**row._asdict(), "old": brief(row.old), "new": brief(row.new)} for row in self.rows
            ],
            "unchanged": self.unchanged,
            "doubts": [change._asdict() for change in self.doubts],
            "warnings": list(self.warnings),
        }

    def _sections(self) -> Iterator[Change]:
        later = self.new.rows
        for key, row in self.old.rows.items():
            if row.check != "shear" or key not in later:
                continue
            old, new = row.details, later[key].details
            if any(old.get(name, "main") != new.get(name, "main") for name in _PLACE):
                continue
            same_face = old.get("tension_face") == new.get("tension_face")
            for name in (*_OF_THE_SECTION, *_OF_A_FACE * same_face):
                one, other = (_figure(terms.get(name)) for terms in (old, new))
                if name in old and name in new and one != other:
                    yield Change(f"{row.target}: {name}", one, other)


def _figure(value: object) -> object:
    return float(f"{value:.5g}") if isinstance(value, float) else value


def _printed(row: Row | None) -> tuple[str, str] | None:
    return (row.status, utilization_text(row.value)) if row else None


def _flat(summary: Summary) -> dict[str, Any]:
    seen = ("steps", "steps_checked", "first_time", "last_time", "elements")
    tables = {**summary.settings, "coverage": {key: summary.coverage.get(key) for key in seen}}
    return {f"{name}.{key}": value for name, own in tables.items() for key, value in own.items()}


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[Change]:
    pairs = (Change(key, old.get(key), new.get(key)) for key in {**old, **new})
    return [pair for pair in pairs if pair.old != pair.new]


def _read(place: Path) -> Summary:
    path = place if place.is_file() else place / "summary.json"
    try:
        content = json.loads(path.read_bytes())
        if isinstance(content, dict) and content.get("schema", _SCHEMA) != _SCHEMA:
            raise InputError("{path}: a later postproc wrote it. Upgrade to read it.", path=path)
        return Summary.model_validate(content)
    except OSError as error:
        problem = tr("cannot read it ({error})", error=reason(error))
    except (ValidationError, json.JSONDecodeError, UnicodeDecodeError, RecursionError):
        problem = tr("this is not a report's summary")
    raise InputError(
        "{path}: {problem}. Give a folder that `postproc check --out` wrote.",
        path=path,
        problem=problem,
    )
