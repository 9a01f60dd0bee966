"""One clock for all the histories, which are matched by stage and time."""

from collections.abc import Sequence

import numpy as np

from postproc.plugin import Floats, Ints, listed, tr
from postproc_readers.faults import file_error
from postproc_readers.indexing.numbering import stages_of
from postproc_readers.tables.history import History

_Moment = tuple[str, float]  # a stage's name, and a time


class Clock:
    def __init__(self, histories: Sequence[History]) -> None:
        own = [_moments(history) for history in histories]
        fullest = max(range(len(own)), key=lambda n: (len(_stage_names(own[n])), len(own[n])))
        names = _stage_names(own[fullest])
        for history, moments in zip(histories, own, strict=True):
            named = history.names_stages and set(_stage_names(moments)) <= set(names)
            cut = moments == own[fullest][: len(moments)]
            if _stage_names(moments) != names and not (named or cut):
                raise file_error(
                    history.sheet.title,
                    "its stages ({own}) are not those of {other} ({names}). A clock that goes back "
                    "starts a stage. Export the same steps, in order, to every table.",
                    own=listed(_stage_names(moments)),
                    other=histories[fullest].sheet.title,
                    names=listed(names),
                )
        rank = {name: n for n, name in enumerate(names)}
        every = sorted({m for moments in own for m in moments}, key=lambda m: (rank[m[0]], m[1]))
        number = {moment: n for n, moment in enumerate(every)}
        self.times: Floats = np.array([time for _, time in every])
        # For each history, the place of its steps on this clock.
        self.places: list[Ints] = [np.array([number[m] for m in moments]) for moments in own]
        self.stages = stages_of(name for name, _ in every)
        for history, places in zip(histories, self.places, strict=True):
            if (np.diff(places) < 0).any():
                raise history.sheet.error(
                    tr("its stages are in another order than elsewhere. Sort it.")
                )


def _moments(history: History) -> list[_Moment]:
    moments: list[_Moment] = []
    seen: set[str] = set()
    restarts = 0
    for step in history.steps:
        # Rounding lets 20 ms meet 0.02 s.
        time = float(f"{step.time:.12g}")
        goes_back = bool(moments) and time <= moments[-1][1]
        restarts += goes_back
        name = history.stage_of(step) or str(restarts + 1)
        if name in seen and (goes_back or name != moments[-1][0]):
            problem = tr(
                "time {time:g} of stage '{stage}' is out of order. Sort by stage and time.",
                time=time,
                stage=name,
            )
            raise history.sheet.error(problem, history.rows.line(int(step.rows[0])))
        seen.add(name)
        moments.append((name, time))
    return moments


def _stage_names(moments: list[_Moment]) -> list[str]:
    return list(dict.fromkeys(name for name, _ in moments))
