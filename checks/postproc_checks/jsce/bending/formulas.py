"""The bending capacity of a section, over arrays, in N and mm, with compression positive."""

from postproc.plugin import Floats, Section, Values
from postproc_checks.jsce.sections import branch
from postproc_checks.mechanics.layers import Face


def ultimate_moment(
    section: Section,
    compression: Values = 0.0,
    tension_face: Face = "bottom",
    *,
    gamma_c: float = 1.0,
    gamma_s: float = 1.0,
) -> Floats:
    """M_u about the centroid, by 3.2.2(5), before gamma_b; NaN beyond the ends of the curve."""
    return branch(section, tension_face, gamma_c, gamma_s).moment(compression)


def interaction_curve(
    section: Section, tension_face: Face = "bottom", *, gamma_c: float = 1.0, gamma_s: float = 1.0
) -> tuple[Floats, Floats]:
    """N'_u and M_u with one face in tension, from pure tension to pure compression."""
    compression, moment, _ = branch(section, tension_face, gamma_c, gamma_s).curve
    return compression.copy(), moment.copy()
