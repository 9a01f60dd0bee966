"""The structure that a case describes, found on a mesh."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.case.catalog import Catalog
from postproc.case.schema import Case
from postproc.case.section import Section
from postproc.case.source import Source
from postproc.results.base import Results
from postproc.results.labels import labelled_mesh
from postproc.results.mesh import Mesh
from postproc.structure.builder import MemberBuilder
from postproc.structure.joints import arms, joint_warnings
from postproc.structure.member import Member
from postproc.structure.regions import Region, find_region


@dataclass(frozen=True, eq=False)
class Structure:
    mesh: Mesh
    catalog: Catalog
    length_unit: float  # mm per unit of the mesh's coordinates
    sections: Mapping[str, Section]
    members: Mapping[str, Member]
    storeys: Mapping[str, tuple[Member, ...]]
    regions: Mapping[str, Region]
    warnings: tuple[str, ...]

    @cached_property
    def cells_in_joints(self) -> Ints:
        """The members' cells beyond their faces, which may be rigid and so have no strain."""
        cells = [member.cells[member.in_joints] for member in self.members.values()]
        return np.concatenate([np.empty(0, np.int64), *cells])

    def arms_at(self, point: Floats) -> list[Member]:
        """The members that leave a joint. One that runs through it counts twice."""
        return [
            member
            for member in self.members.values()
            for _ in range(arms(member.axis, member.section, point))
        ]


def structure_of(case: Case, source: Source, results: Results) -> Structure:
    catalog, length_unit = Catalog(results, source), source.length_unit
    mesh = labelled_mesh(results, source.fields)
    builder = MemberBuilder(case, mesh, catalog, length_unit)
    members = {name: builder.build(name) for name in case.members}
    storeys = {
        name: tuple(members[wall] for wall in storey.walls) for name, storey in case.storeys.items()
    }
    regions = {name: find_region(name, table, mesh) for name, table in case.regions.items()}
    return Structure(
        mesh,
        catalog,
        length_unit,
        case.sections,
        members,
        storeys,
        regions,
        (*builder.warnings, *joint_warnings(list(members.values()))),
    )
