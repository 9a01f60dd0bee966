"""The `[drift]` table."""

from typing import Annotated, Literal

from pydantic import StrictBool

from postproc.plugin import BadValue, positive, units, word_or
from postproc_checks.common.value_kinds import ratio
from postproc_checks.jsce.factors import Factor, Factors


def _angle(value: object) -> float:
    if not 0 < (limit := units.ratio(value)) <= 0.1:
        raise BadValue(
            '{value!r} is not a drift angle up to 1/10. Write it like "1/150".', value=value
        )
    return limit


class DriftSettings(Factors):
    gamma_b: Factor = 1.0
    gamma_c: Factor = 1.0
    gamma_s: Factor = 1.0
    limit: Annotated[float | Literal["formula", "flat"], word_or(("formula", "flat"), _angle)] = (
        "formula"
    )
    axial_stress: Annotated[
        float | Literal["largest", "initial"],
        word_or(("largest", "initial"), lambda value: positive(value, "stress", or_zero=True)),
    ] = "largest"
    remove_rotation: StrictBool = False
    # The share of f_y that under 0.2 % of bars may reach as the wall cracks, 6.3.2(3)b.
    stress_at_cracking: Annotated[float, ratio(0.1, 0.95)] | None = None

    @property
    def own_limit(self) -> bool:
        return not isinstance(self.limit, str)
