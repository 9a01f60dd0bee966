"""The `[shear]` table."""

from typing import Literal, Self

import numpy as np

from postproc.plugin import CaseError, Panel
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

    @property
    def axial_effect_in_panels(self) -> str:
        """A wall's own bending in its plane puts strips in tension where their M is small."""
        return self.axial_effect if "axial_effect" in self.model_fields_set else "bending_strength"

    def for_panel(self, panel: Panel) -> Self:
        if panel.is_curved and self.shear_from == "moment":
            raise CaseError(
                "shear.shear_from",
                "{name} is curved, and needs the results' own shear. Remove the key.",
                name=panel.name,
            )
        held = (strips for strips in panel.strips if np.isfinite(strips.faces).any())
        if self.shear_from == "moment" and any(np.diff(one.first).max() < 3 for one in held):
            raise CaseError(
                "shear.shear_from",
                "{name} has under three elements in a span, which do not tell the slope of its "
                "moment. Refine the mesh, or remove the key.",
                name=panel.name,
            )
        has = panel.catalog.has
        thin = panel.kind == "shell" and has("shell_moment") and not has("shell_shear")
        if thin and self.shear_from == "results" and not panel.is_curved:
            raise CaseError(
                f"panels.{panel.name}",
                "the results have no shell_shear, as thin-plate elements have none. Name it under "
                '[results.fields], or take it from the moments with shear.shear_from = "moment".',
            )
        method = "ordinary" if panel.is_curved else self.method
        return self.model_copy(
            update={"method": method, "axial_effect": self.axial_effect_in_panels}
        )
