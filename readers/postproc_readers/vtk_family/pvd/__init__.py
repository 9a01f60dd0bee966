"""ParaView's PVD index over VTU or PVTU files, and such files on their own."""

from postproc_readers.vtk_family.pvd.reader import PvdReader

__all__ = ["PvdReader"]
