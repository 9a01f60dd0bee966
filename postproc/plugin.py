"""The part of the host that readers, checks and outputs build on."""

from postproc import lanes, sheets, units
from postproc.api import LiveCheck
from postproc.array_types import Flags, Floats, Ints, Values
from postproc.case.cells import Name
from postproc.case.outline import Outline
from postproc.case.reinforcement import Bars, Layers, PlacedBars, PostInstalled, Stirrups
from postproc.case.schema import Case
from postproc.case.section import Section
from postproc.case.section_geometry import Web
from postproc.case.source import Reader, Source
from postproc.case.table import Area, Length, Number, Table, Time, like, number, positive, word_or
from postproc.case.zones import Zone
from postproc.cores import compiled, for_each
from postproc.doubt import Doubt
from postproc.engine.examiner import Examiner, Inquiry, Settled
from postproc.engine.task import Check, Finding, Observer, Outcome, Task
from postproc.errors import BadValue, CaseError, InputError, at, counted, listed, reason, unknown
from postproc.language import Language, in_language, joined, say, tr, tr_in
from postproc.report import advice, wording
from postproc.report.data import RunResult
from postproc.report.folder import OutputUnavailable
from postproc.report.intensity import curves
from postproc.report.remedy import Measure, Remedy, united
from postproc.report.report import Report
from postproc.report.responses import PlaneForces
from postproc.report.row import CheckResult, in_single, jsonable, utilization_text
from postproc.report.spool import Spool
from postproc.report.timing import DAMAGE
from postproc.report.working import (
    UTILIZATION,
    Figure,
    Later,
    Line,
    Mark,
    Series,
    Working,
    number_text,
)
from postproc.results.base import Field, Location, Results, ShearStrain, Stage
from postproc.results.beam_details import HINGE_ROTATION, BeamDetails
from postproc.results.block import FILL_VALUE, Block, Need
from postproc.results.components import names_by_shape
from postproc.results.mesh import CellBlock, Mesh, whole_numbers
from postproc.results.model_facts import ElasticSection, Fibres, Plate, Restraints
from postproc.results.roles import ROLES
from postproc.results.shapes import shape_of
from postproc.structure.batches import in_batches
from postproc.structure.beams import BeamMember
from postproc.structure.member import Diagram, FaceStrains, Force, Member, in_space
from postproc.structure.model import Structure
from postproc.structure.naming import point_text
from postproc.structure.panels.panel import Panel, PanelQuantity, StripForce
from postproc.structure.panels.strip import PanelPart, PanelStrip
from postproc.structure.panels.wall import PanelWall
from postproc.structure.regions import Region
from postproc.supervision import Helpers, Stopped, watched
from postproc.vectors import unit_normals, unit_vectors
from postproc.version import __version__

__all__ = [
    "DAMAGE",
    "FILL_VALUE",
    "HINGE_ROTATION",
    "ROLES",
    "UTILIZATION",
    "Area",
    "BadValue",
    "Bars",
    "BeamDetails",
    "BeamMember",
    "Block",
    "Case",
    "CaseError",
    "CellBlock",
    "Check",
    "CheckResult",
    "Diagram",
    "Doubt",
    "ElasticSection",
    "Examiner",
    "FaceStrains",
    "Fibres",
    "Field",
    "Figure",
    "Finding",
    "Flags",
    "Floats",
    "Force",
    "Helpers",
    "InputError",
    "Inquiry",
    "Ints",
    "Language",
    "Later",
    "Layers",
    "Length",
    "Line",
    "LiveCheck",
    "Location",
    "Mark",
    "Measure",
    "Member",
    "Mesh",
    "Name",
    "Need",
    "Number",
    "Observer",
    "Outcome",
    "Outline",
    "OutputUnavailable",
    "Panel",
    "PanelPart",
    "PanelQuantity",
    "PanelStrip",
    "PanelWall",
    "PlacedBars",
    "PlaneForces",
    "Plate",
    "PostInstalled",
    "Reader",
    "Region",
    "Remedy",
    "Report",
    "Restraints",
    "Results",
    "RunResult",
    "Section",
    "Series",
    "Settled",
    "ShearStrain",
    "Source",
    "Spool",
    "Stage",
    "Stirrups",
    "Stopped",
    "StripForce",
    "Structure",
    "Table",
    "Task",
    "Time",
    "Values",
    "Web",
    "Working",
    "Zone",
    "__version__",
    "advice",
    "at",
    "compiled",
    "counted",
    "curves",
    "for_each",
    "in_batches",
    "in_language",
    "in_single",
    "in_space",
    "joined",
    "jsonable",
    "lanes",
    "like",
    "listed",
    "names_by_shape",
    "number",
    "number_text",
    "point_text",
    "positive",
    "reason",
    "say",
    "shape_of",
    "sheets",
    "tr",
    "tr_in",
    "unit_normals",
    "unit_vectors",
    "united",
    "units",
    "unknown",
    "utilization_text",
    "watched",
    "whole_numbers",
    "word_or",
    "wording",
]
