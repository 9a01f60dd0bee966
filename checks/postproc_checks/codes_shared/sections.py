"""What the codes read off a section, and the words for it."""

from typing import Annotated, Literal, NamedTuple

from postproc.plugin import Member, Section, Table, tr
from postproc_checks.codes_shared.terms import Term
from postproc_checks.common.value_kinds import Names, within

Factor = Annotated[float, within(1, 3)]
Reduction = Annotated[float, within(0.3, 1)]
MPA = "N/mm²"
_A_WALL = 4  # its thickness over its width, in the plane in which it bends

PLACE = Term("x_mm", tr("Check section, from the start"), "x", "mm")
SHEAR = Term("demand", tr("Shear force"), "V", "kN")
COMPRESSION = Term("N_kN", tr("Axial compression"), "N", "kN")
WIDTH = Term("b_mm", tr("Width"), "b", "mm")
THICKNESS = Term("h_mm", tr("Thickness"), "h", "mm")
DEPTH = Term("d_mm", tr("Effective depth"), "d", "mm")
CONCRETE = Term("f_c_MPa", tr("Strength of concrete"), "fc", MPA)
HOOPS = Term("A_v_mm2_per_mm", tr("Stirrups, for each mm along it"), "av", "mm²/mm")
HOOP_STEEL = Term("f_yt_MPa", tr("Strength of the stirrups"), "fyt", MPA)
SPAN = Term("L_v_mm", tr("Shear span, M/V"), "Lv", "mm")
ROTATION = Term("theta", tr("Chord rotation"), "θ", "rad")
DUCTILITY = Term("ductility", tr("Largest chord rotation so far, over that at yield"), "μ")
AT_YIELD = tr("Chord rotation at yield")
OF_CONCRETE, OF_HOOPS = tr("Concrete's share"), tr("Stirrups' share")
CAPACITY = tr("Design shear capacity")


class CodeSettings(Table):
    members: Names | None = None
    shear_from: Literal["results", "moment"] = "results"


class Hoops(NamedTuple):
    per_mm: float  # the area of all legs, for each mm along the member
    steel: float
    spacing: float


def hoops_of(section: Section) -> Hoops:
    """Only stirrups at right angles to the axis count."""
    bars = section.stirrups
    if bars is None or bars.angle != 90:
        return Hoops(0.0, section.steel, 0.0)
    return Hoops(bars.area / bars.spacing, bars.steel or section.steel, bars.spacing)


def prestressed(sections: list[Section]) -> str | None:
    if any(section.tendons for section in sections):
        return tr("It has tendons, and the formula is for members without prestress.")
    return None


def no_rectangular_column(member: Member) -> str | None:
    """Why the formulas for rectangular beams and columns do not cover it."""
    if any(part.section.shape != "rectangle" for part in member.clear_parts):
        return tr("It is not a rectangle, and the formula is for rectangles.")
    sections = [view.section for part in member.clear_parts for view in part.planes().values()]
    if any(section.thickness > _A_WALL * section.width for section in sections):
        return tr(
            "It bends in a plane in which it is more than {ratio} times as deep as it is wide, as "
            "a wall does. The formula is for beams and columns.",
            ratio=_A_WALL,
        )
    if any(
        min(section.top.area, section.bottom.area, section.between_bars) <= 0
        for section in sections
    ):
        return tr("One face has no bars, and the formula needs them on both.")
    return prestressed(sections)
