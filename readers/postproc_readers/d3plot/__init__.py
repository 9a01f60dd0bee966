"""LS-DYNA's d3plot files."""

from postproc_readers.d3plot.reader import D3plotReader

__all__ = ["D3plotReader"]
