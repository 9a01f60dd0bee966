"""Results of OpenSees's MPCO recorder, with the side file that STKO writes."""

from postproc_readers.mpco.reader import MpcoReader

__all__ = ["MpcoReader"]
