"""What each rule compares, at the governing step."""

from collections.abc import Sequence

import numpy as np

from postproc.plugin import Figure, Floats, Mark, Member, Series, say
from postproc_checks.common.diagrams import face_marks
from postproc_checks.jsce import labels
from postproc_checks.prestress.hinges import Sway

_DEMAND = say("Demand", "応答値")


def against_moment(
    title: str, axis: str, moments: Floats, demand: Floats, limit: float, moment: float
) -> Figure:
    return Figure(
        title,
        say("M (kN·m), under the governing axial force", "M (kN·m)（決定時の軸力のもとで）"),
        axis,
        (
            Series(_DEMAND, moments / 1e6, demand),
            Series(labels.LIMIT, moments[[0, -1]] / 1e6, np.full(2, limit), "limit"),
        ),
        (Mark(moment / 1e6, "governing", say("Governing moment", "決定時の曲げモーメント")),),
    )


def against_compression(
    title: str, axis: str, forces: Floats, demand: Floats, limit: Floats, force: float
) -> Figure:
    demand, limit = np.broadcast_arrays(demand, limit)
    return Figure(
        title,
        say("Compression N' (kN)", "軸方向圧縮力 N' (kN)"),
        axis,
        (Series(_DEMAND, forces / 1e3, demand), Series(labels.LIMIT, forces / 1e3, limit, "limit")),
        (Mark(force / 1e3, "governing", say("Governing axial force", "決定時の軸力")),),
    )


def shear_along(member: Member, x: Floats, sway: Sway, governing: float) -> Sequence[Figure]:
    order = np.argsort(x, axis=None, kind="stable")
    x, demand, capacity = (v.ravel()[order] / 1e3 for v in (x, sway.demand, sway.capacity))
    series = Series("Vd", x, np.abs(demand), "area"), Series("Vyd", x, capacity, "limit")
    mark = Mark(governing / 1e3, "governing", labels.GOVERNING_SECTION)
    title = say("Shear once the hinges form", "塑性ヒンジ形成時のせん断力")
    return [Figure(title, labels.POSITION, "V (kN)", series, (*face_marks(member), mark))]
