"""What each rule compares, at the governing step."""

from collections.abc import Sequence

import numpy as np

from postproc.plugin import Figure, Floats, Mark, Member, Series, tr
from postproc_checks.common.diagrams import face_marks, limit_line
from postproc_checks.jsce import labels
from postproc_checks.prestress.hinges import Sway


def against_moment(
    title: str, axis: str, moments: Floats, demand: Floats, limit: float, moment: float
) -> Figure:
    series = Series(tr("Demand"), moments / 1e6, demand), limit_line(moments / 1e6, limit)
    mark = Mark(moment / 1e6, "governing", tr("Governing moment"))
    return Figure(title, tr("M (kN·m), under the governing axial force"), axis, series, (mark,))


def against_compression(
    title: str, axis: str, forces: Floats, demand: Floats, limit: Floats, force: float
) -> Figure:
    x, demand, limit = np.broadcast_arrays(forces / 1e3, demand, limit)
    series = Series(tr("Demand"), x, demand), Series(tr("Limit"), x, limit, "limit")
    mark = Mark(force / 1e3, "governing", tr("Governing axial force"))
    return Figure(title, tr("Compression N' (kN)"), axis, series, (mark,))


def shear_along(member: Member, x: Floats, sway: Sway, governing: float) -> Sequence[Figure]:
    order = np.argsort(x, axis=None, kind="stable")
    x, demand, capacity = (v.ravel()[order] / 1e3 for v in (x, sway.demand, sway.capacity))
    series = Series("Vd", x, np.abs(demand), "area"), Series("Vyd", x, capacity, "limit")
    mark = Mark(governing / 1e3, "governing", labels.GOVERNING_SECTION)
    title = tr("Shear once the hinges form")
    return [Figure(title, labels.POSITION, "V (kN)", series, (*face_marks(member), mark))]
