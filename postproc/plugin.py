"""The part of the host that readers, checks and outputs build on."""

from postproc import sheets, units
from postproc.api import LiveCheck
from postproc.array_types import Flags, Floats, Ints, Values
from postproc.case.section import Bars, Section
from postproc.case.source import Reader, Source
from postproc.case.table import Table, Time, like, number, positive, word_or
from postproc.engine.task import Check, Outcome, Task
from postproc.errors import CaseError, InputError, counted, listed, unknown
from postproc.report.folder import OutputUnavailable
from postproc.report.report import Report
from postproc.report.row import CheckResult, utilization_text
from postproc.report.table import headline
from postproc.results.base import Field, Location, Results, ShearStrain, Stage
from postproc.results.block import Block, Need
from postproc.results.mesh import CellBlock, Mesh, whole_numbers
from postproc.results.roles import ROLES
from postproc.structure.member import FaceStrains, Member
from postproc.structure.model import Structure
from postproc.structure.regions import Region

__all__ = [
    "ROLES",
    "Bars",
    "Block",
    "CaseError",
    "CellBlock",
    "Check",
    "CheckResult",
    "FaceStrains",
    "Field",
    "Flags",
    "Floats",
    "InputError",
    "Ints",
    "LiveCheck",
    "Location",
    "Member",
    "Mesh",
    "Need",
    "Outcome",
    "OutputUnavailable",
    "Reader",
    "Region",
    "Report",
    "Results",
    "Section",
    "ShearStrain",
    "Source",
    "Stage",
    "Structure",
    "Table",
    "Task",
    "Time",
    "Values",
    "counted",
    "headline",
    "like",
    "listed",
    "number",
    "positive",
    "sheets",
    "units",
    "unknown",
    "utilization_text",
    "whole_numbers",
    "word_or",
]
