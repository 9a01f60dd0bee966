"""An exposure against the sections of the members that it names."""

from collections.abc import Sequence

from postproc.plugin import Bars, Doubt, Member, Section, listed, tr
from postproc_checks.jsce.durability.formulas import THIN_SECTION
from postproc_checks.jsce.durability.settings import Exposure

_ROUNDING = 0.5  # mm; a bar's name rounds its diameter


def cover_doubts(exposure: Exposure, members: Sequence[Member]) -> list[Doubt]:
    """A cover that neither face has cannot pass. The bars' depth is a common slip for it."""
    names = [m.name for m in members if not any(_covered(exposure, m.section))]
    doubt = Doubt(
        "exposure_mismatch",
        tr(
            "The cover of {cover:g} mm is more than the section of {names} has. It is to the bars' "
            "surface, and their depth is to their centre. Correct one of them.",
            cover=exposure.cover,
            names=listed(names),
        ),
    )
    return [doubt] if names else []


def one_face_warnings(place: str, exposure: Exposure, members: Sequence[Member]) -> list[str]:
    names = [m.name for m in members if len(set(_covered(exposure, m.section))) > 1]
    warning = tr(
        "{place}: one face of {names} has less cover than this, and is not verified by it.",
        place=place,
        names=listed(names),
    )
    return [warning] if names else []


def concrete_doubts(strength: float, members: Sequence[Member]) -> list[Doubt]:
    """Method 3 gains from a strength that the members do not have."""
    names = [m.name for m in members if strength > m.section.concrete + 1e-6]
    doubt = Doubt(
        "exposure_mismatch",
        tr(
            "corrosion.concrete is stronger than the concrete of {names}. Correct one of them.",
            names=listed(names),
        ),
    )
    return [doubt] if names else []


def thickness_doubts(thickness: float, members: Sequence[Member]) -> list[Doubt]:
    names = [m.name for m in members if m.section.thickness <= THIN_SECTION < thickness]
    doubt = Doubt(
        "exposure_mismatch",
        tr(
            "Table 6.5-2 counts {names} as thin. Give that thickness as freeze_thaw.thickness.",
            names=listed(names),
        ),
    )
    return [doubt] if names else []


def _covered(exposure: Exposure, section: Section) -> list[bool]:
    """For each face with bars, whether it can have the exposure's cover."""

    def has_it(bars: Bars) -> bool:
        if bars.diameter is None:
            return exposure.cover < bars.depth
        return exposure.cover <= bars.depth - bars.diameter / 2 + _ROUNDING

    return [has_it(bars) for bars in (section.top, section.bottom) if bars.area]
