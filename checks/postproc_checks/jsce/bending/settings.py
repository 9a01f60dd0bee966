"""The `[bending]` table."""

from typing import Annotated, Literal

from pydantic import Field, PlainValidator

from postproc.plugin import CaseError, Member, Name, Structure, number, unknown
from postproc_checks.jsce.factors import Factor, Factors

MemberNames = Annotated[tuple[Name, ...], Field(min_length=1)] | None


def _exponent(value: object) -> float:
    if not 1 <= (exponent := number(value)) <= 2:
        raise ValueError(
            f"{value} is outside 1 to 2. Give 1 for a straight line, 2 for an ellipse."
        )
    return exponent


class BendingSettings(Factors):
    gamma_a: Factor = 1.05
    gamma_c: Factor = 1.3
    gamma_s: Factor = 1.0
    gamma_b: Factor = 1.1
    gamma_b_axial: Factor = 1.3
    biaxial_exponent: Annotated[float, PlainValidator(_exponent)] = 1.0
    shear_from: Literal["results", "moment"] = "results"
    members: MemberNames = None


def named_members(structure: Structure, names: tuple[str, ...] | None, table: str) -> list[Member]:
    """Those that a check's `members` names; by default all."""
    for name in names or ():
        if name not in structure.members:
            raise CaseError(f"{table}.members", unknown("member", name, structure.members))
    return [member for name, member in structure.members.items() if not names or name in names]
