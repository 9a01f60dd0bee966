"""XDMF time series, with their data in HDF5 or in the XML itself."""

from postproc_readers.xdmf.reader import XdmfReader

__all__ = ["XdmfReader"]
