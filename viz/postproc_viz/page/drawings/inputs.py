"""The structure and its sections as the checks took them: drawings, and their tables."""

from collections.abc import Iterator
from typing import NamedTuple

from postproc.plugin import Floats, Section, Structure, listed, tr
from postproc_viz.page.drawings.members import frame_drawing
from postproc_viz.page.drawings.panels import overall_drawing, panel_drawing
from postproc_viz.page.drawings.planes import Frames
from postproc_viz.page.drawings.sections import section_drawing, section_facts
from postproc_viz.page.drawings.sheet import Sheet, mm, way_text

_MOST_ELEVATIONS, _MOST_NAMED = 12, 8


class DrawnSection(NamedTuple):
    sheet: Sheet
    facts: list[tuple[str, str]]


class Inputs:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._names = {id(section): name for name, section in structure.sections.items()}
        self._dimensions = 3 if structure.mesh.points[:, 2:].any() else 2

    def overall(self) -> list[Sheet]:
        structure, frames = self._structure, Frames(self._structure)
        in_space = structure.panels or (structure.members and not frames.is_plane)
        elevations = frames.elevations(_MOST_ELEVATIONS) if structure.members else []
        whole = [overall_drawing(structure, frames.up)] if in_space else []
        return [*whole, *map(frame_drawing, elevations)]

    def panels(self) -> list[Sheet]:
        return [
            panel_drawing(panel, (self._name(panel.sections[0]), self._name(panel.sections[1])))
            for panel in self._structure.panels.values()
            if panel.outline
        ]

    def member_rows(self) -> Iterator[list[str]]:
        for member in self._structure.members.values():
            zones = [f"{z.name} {mm(z.begins)}–{mm(z.ends)}" for z in member.zones]
            axis = member.axis
            yield [
                member.name,
                "; ".join(zones) or self._name(member.section),
                f"{self._place(axis.start)} → {self._place(axis.end)}",
                way_text(axis.towards_top),
                mm(member.length),
                _faces(member.faces),
                mm(member.clear_span[1] - member.clear_span[0]),
            ]

    def panel_rows(self) -> Iterator[list[str]]:
        for panel in self._structure.panels.values():
            outline = panel.outline
            yield [
                panel.name,
                " / ".join(dict.fromkeys(map(self._name, panel.sections))),
                " ".join(map(self._place, outline.corners)) if outline else tr("curved"),
                way_text(outline.axes[2]) if outline else "-",
                _faces(panel.faces),
            ]

    def sections(self) -> Iterator[DrawnSection]:
        """Those that a member or a panel has, each with where its top then points."""
        users: dict[str, dict[str, dict[str, None]]] = {}
        members, panels = self._structure.members.values(), self._structure.panels.values()
        uses = [(p.section, m.name, way_text(m.axis.towards_top)) for m in members for p in m.parts]
        uses += [
            (section, panel.name, way_text(panel.outline.axes[2]) if panel.outline else "-")
            for panel in panels
            for section in panel.sections
        ]
        for section, name, way in uses:
            users.setdefault(self._name(section), {}).setdefault(way, {})[name] = None
        for name, section in self._structure.sections.items():
            if name in users:
                sheet = section_drawing(section)
                sheet.title = name
                tops = [
                    (tr("top towards {way}", way=way), listed(names, _MOST_NAMED))
                    for way, names in users[name].items()
                ]
                yield DrawnSection(sheet, [*section_facts(section), *tops])

    def _name(self, section: Section) -> str:
        alike = (name for name, one in self._structure.sections.items() if one == section)
        return self._names.get(id(section)) or next(alike, "-")

    def _place(self, point: Floats) -> str:
        """In m, with as many coordinates as the mesh has."""
        places = point[: self._dimensions].round() / 1000 + 0.0
        return "(" + ",\N{NO-BREAK SPACE}".join(f"{place:.9g}" for place in places) + ")"


def _faces(faces: tuple[float | None, ...]) -> str:
    return " / ".join("free" if face is None else mm(face) for face in faces)
