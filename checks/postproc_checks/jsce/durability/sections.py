"""An exposure against the sections that it is for."""

from collections.abc import Iterator, Mapping

import numpy as np

from postproc.plugin import Doubt, Section, Structure, listed, tr
from postproc_checks.jsce.durability.formulas import THIN_SECTION
from postproc_checks.jsce.durability.settings import Exposure

_ROUNDING = 0.5  # mm; a bar's name rounds its diameter


class Fit:
    """An exposure must fit each member that it names. If it names none, it must fit some."""

    def __init__(self, exposure: Exposure, structure: Structure) -> None:
        self._exposure = exposure
        members, panels = structure.members, structure.panels
        if exposure.members or exposure.regions:
            members = {name: members[name] for name in exposure.members or () if name in members}
            panels = {name: panels[name] for name in exposure.members or () if name in panels}
        self.panels = panels
        # Each zone is a member of its own here.
        self.parts = {part.label: part for member in members.values() for part in member.parts}
        self.sections: Mapping[str, Section] = {n: p.section for n, p in self.parts.items()}
        for name, panel in panels.items():  # the cover is that of the outer bars
            outer = min(panel.sections, key=lambda one: one.top.depth + one.bottom.depth)
            self.sections = {**self.sections, name: outer}
        if not (structure.members or structure.panels or exposure.regions):
            self.sections = structure.sections

    def cover_doubts(self) -> list[Doubt]:
        """A cover that neither face has cannot pass. The bars' depth is a common slip for it."""
        if not (short := self._doubted([name for name in self.sections if not self.covers(name)])):
            return []
        message = tr(
            "The cover of {cover:g} mm is more than the section of {names} has, with bars at most "
            "{depth:g} mm deep. It is to the bars' surface, and their depth is to their centre. "
            "Correct one of them.",
            cover=self._exposure.cover,
            names=listed(short),
            depth=max(depth for name in short for depth, _ in _faces(self.sections[name])),
        )
        return [Doubt("exposure_mismatch", message)]

    def concrete_doubts(self) -> list[Doubt]:
        """Method 3 gains from a strength that the members do not have."""
        corrosion = self._exposure.corrosion
        if not (corrosion and (weak := self._doubted(self._too_weak()))):
            return []
        message = tr(
            "corrosion.concrete is {given:g} MPa, and the concrete of {names} is at most {own:g} "
            "MPa. Correct one of them.",
            given=corrosion.concrete,
            names=listed(weak),
            own=max(self.sections[name].concrete for name in weak),
        )
        return [Doubt("exposure_mismatch", message)]

    def thickness_doubts(self) -> list[Doubt]:
        frost = self._exposure.freeze_thaw
        if not (frost and (thin := self._doubted(self._too_thin()))):
            return []
        message = tr(
            "freeze_thaw.thickness is {given:g} mm, but Table 6.5-2 counts {names} as thin, at "
            "{own:g} mm. Give that thickness.",
            given=frost.thickness,
            names=listed(thin),
            own=min(_thinnest(self.sections[name]) for name in thin),
        )
        return [Doubt("exposure_mismatch", message)]

    def warnings(self, place: str, others: list["Fit"]) -> Iterator[str]:
        """Of what it leaves unverified, though it is not in doubt."""
        if self._exposure.members:
            if names := [name for name in self.sections if len(set(self._covered(name))) > 1]:
                yield tr(
                    "{place}: one face of {names} has less cover than this, and is not verified by "
                    "it.",
                    place=place,
                    names=listed(names),
                )
        elif not (self.cover_doubts() or self.concrete_doubts() or self.thickness_doubts()):
            verified = {name for fit in (self, *others) for name in fit._fitted()}
            if names := [name for name in self.sections if name not in verified]:
                yield tr(
                    "{place} names no members, and does not verify {names}, where there is less "
                    "cover on a face, weaker concrete or a thin section. Add an exposure for that.",
                    place=place,
                    names=listed(names),
                )

    def covers(self, name: str) -> bool:
        """Whether either face can have its cover."""
        return any(self._covered(name))

    def _doubted(self, misfits: list[str]) -> list[str]:
        return misfits if self._exposure.members or len(misfits) == len(self.sections) else []

    def _fitted(self) -> set[str]:
        whole = {name for name in self.sections if all(self._covered(name))}
        return whole - {*self._too_weak(), *self._too_thin()}

    def _too_weak(self) -> list[str]:
        corrosion = self._exposure.corrosion if self._exposure.may_corrode else None
        given = corrosion.concrete if corrosion else 0.0
        return [name for name, own in self.sections.items() if given > own.concrete + 1e-6]

    def _too_thin(self) -> list[str]:
        given = frost.thickness if (frost := self._exposure.freeze_thaw) else 0.0
        return [n for n, own in self.sections.items() if _thinnest(own) <= THIN_SECTION < given]

    def _covered(self, name: str) -> list[bool]:
        """For each face with bars, whether it can have the exposure's cover."""
        cover = self._exposure.cover
        return [
            cover < depth if diameter is None else cover <= depth - diameter / 2 + _ROUNDING
            for depth, diameter in _faces(self.sections[name])
        ]


def _faces(section: Section) -> list[tuple[float, float | None]]:
    """The depth and the diameter of each face's outermost bars."""
    layers = (
        [section.ring] if section.ring else [] if section.bars else [section.top, section.bottom]
    )
    faces = [(bars.layers[0].depth, bars.layers[0].diameter) for bars in layers if bars.area]
    for sign in (1, -1):
        own = [
            (float(section.outline.covers(points).min()), group.diameter)
            for group in section.bars
            if len(points := np.array([at for at in group.at if sign * at[1] >= 0]))
        ]
        faces += sorted(own, key=lambda bars: bars[0] - (bars[1] or 0) / 2)[:1]
    return faces


def _thinnest(section: Section) -> float:
    """Of a section's walls, webs and flanges."""
    if section.bore:
        return (section.thickness - section.bore) / 2
    if section.shape == "polygon":
        return min(section.thickness, section.in_shear("top").width)
    return min(
        filter(None, (section.thickness, section.web, section.flange, section.bottom_flange))
    )
