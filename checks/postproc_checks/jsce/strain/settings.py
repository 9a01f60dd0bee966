"""The `[strain]` table."""

from typing import Annotated, Any, Literal

from pydantic import PlainValidator

from postproc.plugin import BadValue, Member, Panel, Region, positive, units, word_or
from postproc_checks.jsce.factors import Factor, Factors, durability_factor

CLAUSE = "6.3.1"
MANUAL_LIMIT = 0.01
USUAL_IN_PLANE_LIMIT = 0.002


def _limit(value: object) -> float:
    if not 0 < (limit := units.ratio(value)) <= 0.05:
        raise BadValue(
            '{value!r} is not a strain up to 5 %. Write it like "1.0 %" or 0.01.', value=value
        )
    return limit


class StrainSettings(Factors):
    gamma_b: Factor = 1.0
    limit: Annotated[float, PlainValidator(_limit)] = MANUAL_LIMIT
    in_plane_limit: Annotated[float, PlainValidator(_limit)] = USUAL_IN_PLANE_LIMIT
    averaging_length: Annotated[
        float | Literal["thickness", "off"],
        word_or(("thickness", "off"), lambda value: positive(value, "length", or_zero=True)),
    ] = "thickness"

    def design_limit(self, target: Member | Panel | Region) -> float:
        return self.limit * durability_factor(target) / self.gamma_b

    def limit_terms(self, target: Member | Panel | Region) -> dict[str, Any]:
        terms = self.model_dump(include={"limit", "gamma_i", "gamma_a", "gamma_b"})
        return {**terms, "durability_factor": durability_factor(target)}
