"""CSV files and workbooks, as people save them."""

from postproc.sheets.batches import Batch, Batches
from postproc.sheets.files import SUFFIXES, open_sheets
from postproc.sheets.headings import Heading, fold, heading
from postproc.sheets.sheet import Row, Sheet
from postproc.sheets.text import decode

__all__ = [
    "SUFFIXES",
    "Batch",
    "Batches",
    "Heading",
    "Row",
    "Sheet",
    "decode",
    "fold",
    "heading",
    "open_sheets",
]
