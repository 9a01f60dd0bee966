"""What each rule compares, at the governing step."""

from collections.abc import Sequence

import numpy as np

from postproc.plugin import Figure, Floats, Mark, Member, Series, tr
from postproc_checks.common.diagrams import face_marks
from postproc_checks.jsce import labels
from postproc_checks.prestress.hinges import Sway

_DEMAND = tr("Demand")


def against_moment(
    title: str, axis: str, moments: Floats, demand: Floats, limit: float, moment: float
) -> Figure:
    return Figure(
        title,
        tr("M (kN·m), under the governing axial force"),
        axis,
        (
            Series(_DEMAND, moments / 1e6, demand),
            Series(labels.LIMIT, moments[[0, -1]] / 1e6, np.full(2, limit), "limit"),
        ),
        (Mark(moment / 1e6, "governing", tr("Governing moment")),),
    )


def against_compression(
    title: str, axis: str, forces: Floats, demand: Floats, limit: Floats, force: float
) -> Figure:
    demand, limit = np.broadcast_arrays(demand, limit)
    return Figure(
        title,
        tr("Compression N' (kN)"),
        axis,
        (Series(_DEMAND, forces / 1e3, demand), Series(labels.LIMIT, forces / 1e3, limit, "limit")),
        (Mark(force / 1e3, "governing", tr("Governing axial force")),),
    )


def shear_along(member: Member, x: Floats, sway: Sway, governing: float) -> Sequence[Figure]:
    order = np.argsort(x, axis=None, kind="stable")
    x, demand, capacity = (v.ravel()[order] / 1e3 for v in (x, sway.demand, sway.capacity))
    series = Series("Vd", x, np.abs(demand), "area"), Series("Vyd", x, capacity, "limit")
    mark = Mark(governing / 1e3, "governing", labels.GOVERNING_SECTION)
    title = tr("Shear once the hinges form")
    return [Figure(title, labels.POSITION, "V (kN)", series, (*face_marks(member), mark))]
