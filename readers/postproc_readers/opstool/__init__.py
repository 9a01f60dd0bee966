"""The output databases of opstool, a companion of OpenSeesPy."""

from postproc_readers.opstool.reader import OpstoolReader

__all__ = ["OpstoolReader"]
