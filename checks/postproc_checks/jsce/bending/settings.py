"""The `[bending]` table."""

from typing import Annotated, Literal

from postproc.plugin import word_or
from postproc_checks.common.value_kinds import Names, bounded
from postproc_checks.jsce.factors import Factor, Factors


class BendingSettings(Factors):
    gamma_a: Factor = 1.05
    gamma_c: Factor = 1.3
    gamma_s: Factor = 1.0
    gamma_b: Factor = 1.1
    gamma_b_axial: Factor = 1.3
    biaxial_exponent: Annotated[
        float | Literal["true_section"], word_or(("true_section",), bounded(1, 2))
    ] = "true_section"
    shear_from: Literal["results", "moment"] = "results"
    members: Names | None = None
