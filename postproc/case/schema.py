"""The host's part of the case file. Each check validates the table that bears its name."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, field_validator, model_validator

from postproc import registry, units
from postproc.case.acceptance import Acceptance
from postproc.case.cells import Name, NamedCells
from postproc.case.project import Project
from postproc.case.section import Section
from postproc.case.study import StudyTable
from postproc.case.table import Number, Table, like, positive, validated, word_or
from postproc.case.zones import ZoneTable
from postproc.errors import BadValue, CaseError, unknown

CASE_SCHEMAS = (1, 2)  # they differ only in the scope that a pass needs

Point = Annotated[tuple[Number, ...], Field(min_length=2, max_length=3)]
Face = Annotated[
    float | Literal["auto", "free"],
    word_or(("auto", "free"), lambda value: positive(value, "length", or_zero=True)),
]


def _for_both_ends(value: object) -> object:
    return [value, value] if value == "auto" else value


class Cells(NamedCells):
    """What members, panels and regions share."""

    durability_limit_state: Literal["no_corrosion", "no_cracking"] = "no_corrosion"

    @property
    def may_corrode(self) -> bool:
        return self.durability_limit_state == "no_cracking"


class RegionTable(Cells):
    box: tuple[Point, Point] | None = None
    rest: Annotated[bool, Field(strict=True)] = False


class MemberTable(Cells):
    section: Name
    zones: tuple[ZoneTable, ...] = ()
    start: Point | None = None
    end: Point | None = None
    faces: Annotated[tuple[Face, Face], BeforeValidator(_for_both_ends)] = like(
        '["400 mm", "250 mm"] or "auto"'
    )
    kind: Literal["beam", "plane", "solid", "shell"] | None = None
    top: Point | None = None

    @property
    def sections(self) -> list[str]:
        """Its own, and then its zones'."""
        return [self.section, *(zone.section for zone in self.zones)]

    @model_validator(mode="after")
    def _can_be_found(self) -> Self:
        if self.group is None and self.elements is None and not (self.start and self.end):
            raise BadValue("give `start` and `end`, or `group`, or `elements`.")
        return self


def _for_all_edges(value: object) -> object:
    return [value] if isinstance(value, str) else value


class PanelTable(Cells):
    section: Name = like('"wall"')
    cross_section: Name | None = None
    corners: Annotated[tuple[Point, ...], Field(min_length=3)] | None = None
    faces: Annotated[tuple[Face, ...], BeforeValidator(_for_all_edges)] = ("auto",)
    kind: Literal["shell", "solid"] | None = None
    along: Point | None = None
    top: Point | None = None

    @property
    def sections(self) -> tuple[str, str]:
        return self.section, self.cross_section or self.section

    @model_validator(mode="after")
    def _can_be_found(self) -> Self:
        if self.group is None and self.elements is None and not self.corners:
            raise BadValue("give `corners`, or `group`, or `elements`.")
        if len(self.faces) not in (1, len(self.corners or " ")):
            raise BadValue(
                "give `faces` one value for all edges, or one for each edge of `corners`."
            )
        if self.corners and self.top:
            raise BadValue(
                "its top is the side from which `corners` run anticlockwise. Remove `top`."
            )
        return self


class StoreyTable(Table):
    walls: Annotated[tuple[Name, ...], Field(min_length=1)] = like('["left", "right"]')
    up: Point | None = None  # for walls that are panels


def _instant(value: object) -> float | None:
    return None if value is None or value in ("start", "end") else units.quantity(value, "time")


Instant = Annotated[float | None, PlainValidator(_instant)]


class Selection(Table):
    checks: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    window: tuple[Instant, Instant] | None = None
    stages: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None

    @field_validator("checks")
    @classmethod
    def _installed(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        for name in names or ():
            if name not in registry.names("checks"):
                raise ValueError(unknown("check", name, registry.names("checks")))
        return names


class Case(Table):
    project: Project | None = None
    sections: Mapping[str, Section] = {}
    members: Mapping[str, MemberTable] = {}
    panels: Mapping[str, PanelTable] = {}
    storeys: Mapping[str, StoreyTable] = {}
    regions: Mapping[str, RegionTable] = {}
    select: Selection = Selection()
    study: StudyTable = StudyTable()
    accept: tuple[Acceptance, ...] = ()


def validate_case(document: Mapping[str, Any]) -> Case:
    version = document.get("schema", 1)
    if type(version) is not int or version not in CASE_SCHEMAS:
        raise CaseError(
            "schema",
            "this release reads versions up to {known}, not {version!r}. Upgrade postproc, or "
            "correct the number.",
            known=CASE_SCHEMAS[-1],
            version=version,
        )
    known = ["schema", "results", *Case.model_fields, *registry.names("checks")]
    for key in document:
        if key not in known:
            raise CaseError("", unknown("key", str(key), known))
    case = validated(Case, {key: document[key] for key in Case.model_fields if key in document})
    _follow_references(case)
    return case


def _follow_references(case: Case) -> None:
    for name, member in case.members.items():
        for index, section in enumerate(member.sections):
            if section not in case.sections:
                problem = unknown("section", section, case.sections)
                raise CaseError(f"members.{name}.{'zones' if index else 'section'}", problem)
    for name in case.regions.keys() & case.members.keys():
        raise CaseError(f"regions.{name}", "a member has this name too. Rename one.")
    for name, panel in case.panels.items():
        _follow_panel(case, name, panel)
    for name, storey in case.storeys.items():
        place = f"storeys.{name}.walls"
        for wall in storey.walls:
            if wall not in case.members and wall not in case.panels:
                raise CaseError(place, unknown("member", wall, [*case.members, *case.panels]))
            if storey.walls.count(wall) > 1:
                raise CaseError(place, "'{wall}' is listed twice. Keep one.", wall=wall)


def _follow_panel(case: Case, name: str, panel: PanelTable) -> None:
    if name in case.members or name in case.regions:
        raise CaseError(f"panels.{name}", "a member or a region has this name too. Rename one.")
    names = dict(zip(("section", "cross_section"), panel.sections, strict=True))
    for key, section in names.items():
        if section not in case.sections:
            raise CaseError(f"panels.{name}.{key}", unknown("section", section, case.sections))
        if case.sections[section].shape != "rectangle":
            raise CaseError(f"panels.{name}.{key}", "a panel's section must be a rectangle.")
    one, other = (case.sections[section] for section in names.values())
    if not np.allclose((one.thickness, one.concrete), (other.thickness, other.concrete)):
        raise CaseError(
            f"panels.{name}.cross_section",
            "its thickness and its concrete must be those of `section`. Only the bars may differ.",
        )
