"""The N-M curve, with the path of the forces on it."""

import numpy as np

from postproc.plugin import Figure, Floats, Series, joined, tr
from postproc_checks.jsce.bending.capacity import DesignStrength, Way

CAPACITY, GOVERNING = tr("Design capacity"), tr("Governing step")
_POINTS = 150


def interaction_figure(
    curve: DesignStrength[Way],
    ways: tuple[Way, Way],
    path: Floats,
    at_a_face: bool,
    governing: Floats,
    plane: str,
) -> Figure:
    """`path` and `governing` are (N', M) as the results give them. `plane` may be empty.

    `ways` are those of a negative moment and of a positive one.
    """
    factor = curve.settings.on_response
    least, most = curve.axial_capacity(np.array([-1.0, 1.0])) / factor
    forces = np.linspace(-least, most, _POINTS)
    hogging, sagging = (curve.capacity(forces, way).moment for way in ways)
    moments = np.concatenate([sagging, -hogging[::-1], sagging[:1]])
    forces = np.concatenate([forces, forces[::-1], forces[:1]])
    label = tr("Path at the governing section") if at_a_face else tr("Worst section of each step")
    title = joined([tr("N-M interaction"), plane], ", ", "・") if plane else tr("N-M interaction")
    series = (
        Series(CAPACITY, moments / 1e6, forces / 1e3, "limit"),
        Series(
            label, factor * path[:, 1] / 1e6, path[:, 0] / 1e3, "line" if at_a_face else "points"
        ),
        Series(GOVERNING, factor * governing[1:] / 1e6, governing[:1] / 1e3, "points"),
    )
    return Figure(title, tr("Design moment Md (kN·m)"), tr("Compression N' (kN)"), series)
