"""Seismic verification of reinforced concrete from finite-element time histories."""

from importlib import import_module
from typing import TYPE_CHECKING

from postproc.version import __version__

if TYPE_CHECKING:
    from postproc.api import check, read_case
    from postproc.errors import InputError
    from postproc.report.report import Report
    from postproc.report.row import CheckResult
    from postproc.results.arrays import ArrayResults

__all__ = [
    "ArrayResults",
    "CheckResult",
    "InputError",
    "Report",
    "__version__",
    "check",
    "read_case",
]

# Loaded on first use, so that `postproc --help` does not wait for numpy.
_HOMES = {
    "ArrayResults": "postproc.results.arrays",
    "CheckResult": "postproc.report.row",
    "InputError": "postproc.errors",
    "Report": "postproc.report.report",
    "check": "postproc.api",
    "read_case": "postproc.api",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'postproc' has no attribute {name!r}")  # not a message
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return __all__
