"""OpenSees: its recorder files, and a recorder of our own."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from postproc_readers.opensees.recorder import Recorder

__all__ = ["Recorder"]


def __getattr__(name: str) -> object:
    if name == "Recorder":
        from postproc_readers.opensees.recorder import Recorder

        return Recorder
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")  # not a message
