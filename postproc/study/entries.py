"""What a run of a study says of itself: its file, its intensity and its motion."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

from pydantic import PlainValidator

from postproc.case.cells import Name
from postproc.case.table import Table, like, positive, validated
from postproc.errors import BadValue, CaseError, listed
from postproc.report.intensity import Intensity

_MM_TO_M = 1e-3


class _Amount(NamedTuple):
    value: float
    unit: str


def _amount(given: object) -> _Amount:
    if isinstance(given, str):
        return _Amount(positive(given, "acceleration") * _MM_TO_M, "m/s2")
    if isinstance(given, bool) or not isinstance(given, int | float) or not 0 < given < 1e9:
        raise BadValue('give a peak acceleration, like "600 gal", or a scale factor, like 1.5.')
    return _Amount(float(given), "")


class _Run(Table):
    path: Any = like('"runs/kobe_2.h5"')
    intensity: Annotated[_Amount, PlainValidator(_amount)] | None = None
    motion: Name = ""


def path_of(name: str, given: object) -> object:
    return _run(name, given).path


def intensities_of(runs: object) -> dict[str, Intensity]:
    """Of every run, or of none."""
    given = {str(n): _run(n, one) for n, one in runs.items()} if isinstance(runs, Mapping) else {}
    found = {n: Intensity(*run.intensity, run.motion) for n, run in given.items() if run.intensity}
    if found and (lacking := [name for name in given if name not in found]):
        raise CaseError(
            "results.runs", "give an `intensity` to {runs} too, or to no run.", runs=listed(lacking)
        )
    if len({one.unit for one in found.values()}) > 1:
        raise CaseError("results.runs", "give every `intensity` as an acceleration, or none.")
    return found


def _run(name: str, given: object) -> _Run:
    table = given if isinstance(given, Mapping) else {"path": given}
    return validated(_Run, table, f"results.runs.{name}")
