"""CalculiX results, in the text form of the .frd format."""

from postproc_readers.frd.reader import FrdReader

__all__ = ["FrdReader"]
