"""EnSight Gold, which VTK reads. Each part is a group."""

from postproc_readers.vtk_family.ensight.reader import EnSightReader

__all__ = ["EnSightReader"]
