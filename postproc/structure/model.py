"""Builds the members and storeys of a case on a mesh."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from postproc.array_types import Floats
from postproc.case.schema import Case, MemberTable
from postproc.errors import CaseError
from postproc.results.mesh import Mesh
from postproc.structure.beams import BeamMember
from postproc.structure.locate import BeamFinder
from postproc.structure.member import Member

# Length over thickness. A wrong length unit moves it a hundred- or thousandfold.
_STOCKIEST, _SLENDEREST = 0.25, 150.0


@dataclass(frozen=True, eq=False)
class Structure:
    mesh: Mesh
    length_unit: float  # mm per unit of the mesh's coordinates
    members: Mapping[str, Member]
    storeys: Mapping[str, tuple[Member, ...]]
    warnings: tuple[str, ...]

    def arms_at(self, point: Floats) -> list[Member]:
        """The members that leave a joint. One that runs through it counts twice."""
        arms = []
        for member in self.members.values():
            along = float((point - member.start) @ member.direction)
            aside = abs(float((point - member.start) @ member.towards_top))
            reach = member.section.thickness / 100
            if aside < reach and -reach < along < member.length + reach:
                arms += [member] * (2 if reach < along < member.length - reach else 1)
        return arms


def build_structure(case: Case, mesh: Mesh, length_unit: float) -> Structure:
    finder = BeamFinder(mesh)
    members: dict[str, Member] = {}
    warnings: list[str] = []
    for name, table in case.members.items():
        chain = finder.find(table, f"members.{name}")
        first, last = (None if isinstance(face, str) else face for face in table.faces)
        member = BeamMember(
            name=name,
            section=case.sections[table.section],
            start=chain.ends[0] * length_unit,
            end=chain.ends[1] * length_unit,
            faces=(first, last),
            may_corrode=table.durability_limit_state == "no_cracking",
            cells=chain.cells,
            extents=np.column_stack([chain.edges[:-1], chain.edges[1:]]) * length_unit,
            backwards=chain.backwards,
            end_nodes=chain.end_nodes,
        )
        _require_section_to_fit(member, table)
        warnings += _doubts(member, table, finder, length_unit)
        members[name] = member
    storeys = {
        name: tuple(members[wall] for wall in storey.walls) for name, storey in case.storeys.items()
    }
    return Structure(mesh, length_unit, members, storeys, tuple(warnings))


def _require_section_to_fit(member: Member, table: MemberTable) -> None:
    place, thickness = f"members.{member.name}", member.section.thickness
    if not _STOCKIEST <= member.length / thickness <= _SLENDEREST:
        raise CaseError(
            place,
            f"section '{table.section}' is {thickness:,g} mm thick, which cannot fit a member "
            f"{member.length:,.7g} mm long. Check results.length_unit and the section's units.",
        )
    begins, ends = member.clear_span
    if ends - begins < thickness / 100:
        raise CaseError(
            f"{place}.faces",
            f"they leave no clear length in a member {member.length:,.7g} mm long. Measure each "
            "from its own end, and check results.length_unit.",
        )


def _doubts(member: BeamMember, table: MemberTable, finder: BeamFinder, unit: float) -> list[str]:
    doubts = []
    lopsided = member.section.top != member.section.bottom or member.faces[0] != member.faces[1]
    if lopsided and table.start is None and table.end is None:
        x, y = member.start / unit
        doubts.append(
            f"{member.name} is taken to start at [{x:.7g}, {y:.7g}], which fixes its top face and "
            "the order of its `faces`. Give `start` to confirm or reverse that."
        )
    for end, face, node in zip(("start", "end"), member.faces, member.end_nodes, strict=True):
        if face == 0 and finder.beams_at(node) == 1:
            doubts.append(
                f"{member.name}: no beam joins its {end}, which is taken as a support. "
                'If that end is free, write "free" in `faces`.'
            )
    return doubts
