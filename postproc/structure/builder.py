"""Makes each member of a case from its table."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.case.catalog import Catalog
from postproc.case.schema import Case
from postproc.case.section import Section
from postproc.case.zones import Zone, zones_along
from postproc.doubt import Doubt
from postproc.errors import CaseError
from postproc.language import tr
from postproc.results.mesh import Mesh
from postproc.results.model_facts import Fibres, Restraints
from postproc.structure.beam_points import Run
from postproc.structure.beams import BeamMember
from postproc.structure.hinges import Hinge, hinges_of
from postproc.structure.joints import ENDS, distance_to_face
from postproc.structure.member import DECIMALS, Member, in_space
from postproc.structure.naming import point_text
from postproc.structure.nearby import Boxes
from postproc.structure.placing import Placer
from postproc.structure.supports import Supports, across

# Length over thickness. A wrong length unit moves it a hundred- or thousandfold.
_STOCKIEST, _SLENDEREST = 0.25, 150.0


class MemberBuilder:
    def __init__(
        self,
        case: Case,
        mesh: Mesh,
        catalog: Catalog,
        length_unit: float,
        fibres: Sequence[Fibres] = (),
        restraints: Restraints | None = None,
    ) -> None:
        self._supports = Supports(mesh, restraints, mesh.cells_of_kind("line", 2)[1])
        self._has_fibres = np.zeros(mesh.cell_count, bool)
        for section in fibres:
            self._has_fibres[section.cells] = True
        self._case = case
        self._firsts: dict[Hashable, BeamMember] = {}
        self._mesh = mesh
        self._catalog = catalog
        self._unit = length_unit
        self._placer = Placer(mesh, catalog, length_unit)
        self.warnings = self._placer.warnings
        self.doubts: list[Doubt] = []  # of the section forces
        # All are placed first, since a face depends on the members that adjoin it.
        self._placed = {name: self._placer.place(name, t) for name, t in case.members.items()}
        self._zones = {name: self._zones_of(name) for name in case.members}
        # Where zones cover a member, its `section` may hold nowhere.
        self._sections = {
            name: max(
                zones, key=lambda z: (z.name == case.members[name].section, z.ends - z.begins)
            ).section
            for name, zones in self._zones.items()
        }
        self._names = list(self._placed)
        self._boxes = Boxes(
            np.reshape(
                [(one.axis.start, one.axis.end) for one in self._placed.values()], (-1, 2, 3)
            ),
            np.array([max(z.section.thickness for z in own) for own in self._zones.values()]),
        )

    def _zones_of(self, name: str) -> tuple[Zone, ...]:
        table, length = self._case.members[name], self._placed[name].axis.length
        place = f"members.{name}.zones"
        return zones_along(length, table.zones, table.section, self._case.sections, place)

    def build(self, name: str) -> Member:
        placed, section, zones = self._placed[name], self._sections[name], self._zones[name]
        for zone in zones:
            if not _STOCKIEST <= placed.axis.length / zone.section.thickness <= _SLENDEREST:
                raise CaseError(
                    f"members.{name}",
                    "section '{section}' is {thickness:,g} mm thick, which cannot fit a member "
                    "{length:,.7g} mm long. Check results.length_unit and the section's units.",
                    section=zone.name,
                    thickness=zone.section.thickness,
                    length=placed.axis.length,
                )
        faces = self._face(name, 0), self._face(name, 1)
        span = faces[0] or 0.0, placed.axis.length - (faces[1] or 0.0)
        if span[1] - span[0] < section.thickness / 100:
            raise CaseError(
                f"members.{name}.faces",
                "they leave no clear length in a member {length:,.7g} mm long. Measure each from "
                "its own end, and check results.length_unit.",
                length=placed.axis.length,
            )
        common = {
            "name": name,
            "section": section,
            "zones": zones if len(zones) > 1 else (),
            "axis": placed.axis,
            "faces": faces,
            "may_corrode": self._case.members[name].may_corrode,
            "catalog": self._catalog,
        }
        return self._beam(name, common) if placed.chain else self._continuum(name, span, common)

    def _face(self, name: str, end: int) -> float | None:
        given, axis = self._case.members[name].faces[end], self._placed[name].axis
        if not isinstance(given, str):
            return given
        if given == "free":
            return None
        joint = (axis.start, axis.end)[end]
        near = (self._names[k] for k in self._boxes.near(joint[None]))
        others = ((self._placed[one].axis, self._section_at(one, joint)) for one in near)
        distance = distance_to_face(joint, axis.direction, others)
        if distance is None:
            self.warnings.append(
                tr(
                    "{name}: no member of the case adjoins its {end}, which is taken as a support "
                    'with no width. Give that face\'s distance, or "free", in `faces`.',
                    name=name,
                    end=ENDS[end],
                )
            )
        return round(distance or 0.0, DECIMALS)

    def _section_at(self, name: str, point: Floats) -> Section:
        *others, last = self._zones[name]
        along = self._placed[name].axis.local(point)[0] if others else 0.0
        return next((zone for zone in others if along < zone.ends), last).section

    def _beam(self, name: str, common: dict[str, Any]) -> Member:
        table, placed = self._case.members[name], self._placed[name]
        assert placed.chain is not None
        assert placed.local_axes is not None
        chain, section = placed.chain, self._sections[name]
        lopsided = section.is_lopsided or common["zones"] or len(set(table.faces)) > 1
        if lopsided and table.start is None and table.end is None:
            self.warnings.append(
                tr(
                    "{name} is taken to start at {start}, which fixes its top face and the order "
                    "of its `faces`. Give `start` to confirm or reverse that.",
                    name=name,
                    start=point_text(chain.ends[0]),
                )
            )
        for end, face, node in zip((0, 1), table.faces, chain.nodes[[0, -1]], strict=True):
            is_fixed = self._supports.fixed[node, across(placed.axis.direction)].any()
            if face == 0 and not is_fixed and self._placer.finder.beams_at(node) == 1:
                self.warnings.append(
                    tr(
                        "{name}: no beam joins its {end}, which is taken as a support. If that end "
                        'is free, write "free" in `faces`.',
                        name=name,
                        end=ENDS[end],
                    )
                )
        edges = (chain.edges * self._unit).round(DECIMALS) + 0.0
        extents = np.column_stack([edges[:-1], edges[1:]])
        return BeamMember(
            **common,
            biaxial=placed.spatial,
            cells=chain.cells,
            extents=extents,
            backwards=chain.backwards,
            local_axes=placed.local_axes,
            nodes=chain.nodes,
            springs=self._springs(Run(chain.cells, chain.backwards, extents), section.thickness),
            firsts=self._firsts,
            has_fibres=bool(self._has_fibres[chain.cells].any()),
        )

    def _springs(self, run: Run, thickness: float) -> tuple[Hinge, ...]:
        if not len(listed := self._catalog.beams.hinges):
            return ()
        near = listed[np.isin(listed[:, 2], listed[np.isin(listed[:, 0], run.cells), 2])]
        taken, lengths = self._beams
        return tuple(hinges_of(run, near, taken, lengths / thickness))

    @cached_property
    def _beams(self) -> tuple[Ints, Floats]:
        """The cells that are in members of beams, and the length of every cell that is a beam."""
        chains = [one.chain.cells for one in self._placed.values() if one.chain]
        (rows, nodes), lengths = (
            self._mesh.cells_of_kind("line", 2),
            np.zeros(self._mesh.cell_count),
        )
        lengths[rows] = np.linalg.norm(np.diff(self._points[nodes], axis=1)[:, 0], axis=1)
        return np.concatenate(chains), lengths

    def _continuum(self, name: str, span: tuple[float, float], common: dict[str, Any]) -> Member:
        # Imported here, so that a frame does not wait for scipy.
        from postproc.structure.continuum.shells import ShellMember
        from postproc.structure.continuum.solids import PlaneMember, SolidMember
        from postproc.structure.continuum.strip import find_strip

        placed, section = self._placed[name], self._sections[name]
        for zone in self._zones[name]:
            own = zone.section
            is_box = own.shape == "rectangle" and not own.axis_point.any()
            if not is_box or (own.thickness, own.width) != (section.thickness, section.width):
                raise CaseError(
                    f"members.{name}",
                    "plane, solid and shell elements are cut as one rectangle along a member, and "
                    "section '{section}' has another shape, size or `axis`. Give it that "
                    "rectangle, or check these elements as a region.",
                    section=zone.name,
                )
        strip, remarks = find_strip(
            self._mesh, self._points, placed.axis, section, span, placed.kind, placed.named, name
        )
        self.warnings += (one for one in remarks if isinstance(one, str))
        self.doubts += (one for one in remarks if isinstance(one, Doubt))
        made_of = {"plane": PlaneMember, "solid": SolidMember, "shell": ShellMember}[placed.kind]
        member = made_of(
            **common,
            biaxial=placed.kind == "solid"
            and all(zone.section.has_two_planes for zone in self._zones[name]),
            cells=strip.cells,
            extents=strip.extents,
            mesh=self._mesh,
            points=self._points,
            found=strip,
        )
        member.slices.require_filled()
        self.doubts += member.doubts()
        return member

    @cached_property
    def _points(self) -> Floats:
        return in_space(self._mesh.points.astype(np.float64)) * self._unit
