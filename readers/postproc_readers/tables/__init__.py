"""Nodes, elements and histories in CSV files or in the sheets of a workbook."""

from postproc_readers.tables.reader import TablesReader

__all__ = ["TablesReader"]
