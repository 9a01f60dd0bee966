"""Frames in the tables that MIDAS, SAP2000 and ETABS export."""

from postproc_readers.frame_tables.reader import CsiReader, MidasReader

__all__ = ["CsiReader", "MidasReader"]
