"""Exodus II results, in any of the NetCDF file formats."""

from postproc_readers.exodus.reader import ExodusReader

__all__ = ["ExodusReader"]
