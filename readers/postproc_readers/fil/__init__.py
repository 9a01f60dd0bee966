"""Abaqus's results file, .fil."""

from postproc_readers.fil.reader import FilReader

__all__ = ["FilReader"]
