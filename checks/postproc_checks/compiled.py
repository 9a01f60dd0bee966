"""Moving to postproc.plugin."""

from postproc.plugin import compiled

__all__ = ["compiled"]
