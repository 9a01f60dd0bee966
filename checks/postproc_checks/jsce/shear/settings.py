"""The `[shear]` table."""

from typing import Literal

from postproc_checks.jsce.factors import Factor, Factors


class ShearSettings(Factors):
    gamma_a: Factor = 1.05
    gamma_c: Factor = 1.3
    gamma_s: Factor = 1.0
    gamma_bc: Factor = 1.3
    gamma_bs: Factor = 1.1
    gamma_cyclic: Factor = 1.2  # on gamma_bc and gamma_bs, under high cyclic stress
    high_cyclic_stress: Literal["auto", "always", "never"] = "auto"
    method: Literal["equivalent_span", "ordinary"] = "equivalent_span"
    axial_effect: Literal["acting_moment", "bending_strength"] = "acting_moment"
    shear_from: Literal["results", "moment"] = "results"
