"""The recorder that a user adds to an OpenSeesPy script."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

from postproc.plugin import Doubt, Floats, InputError, LiveCheck, Report, at, listed, reason, tr
from postproc_readers.faults import file_error
from postproc_readers.opensees.live_file import LiveResults
from postproc_readers.opensees.live_writer import LiveWriter, refuse_other_file
from postproc_readers.opensees.loads import load_factors
from postproc_readers.opensees.solver import Solver
from postproc_readers.opensees_shared.clock import LiveClock
from postproc_readers.opensees_shared.spans import LOAD_INSIDE


class Recorder:
    """Writes each step of a running analysis to a result file, and can check it as it goes.

    Args:
        ops: The `openseespy.opensees` module.
        path: The file to write. An earlier Recorder's file is replaced.
        case: A case file, or dictionaries of the same shape, to check at every step.
        elements: The tags of the elements to record; by default all.
    """

    def __init__(
        self,
        ops: Any,
        path: str | os.PathLike[str],
        *,
        case: str | os.PathLike[str] | Mapping[str, Any] | None = None,
        elements: Iterable[int] | None = None,
    ) -> None:
        self._ops, self._path, self._case = ops, Path(path).absolute(), case
        self._elements = None if elements is None else list(elements)
        refuse_other_file(self._path)
        # An earlier run's file must not pass for this one's if this one dies before a step.
        try:
            self._path.unlink(missing_ok=True)
        except OSError as error:
            raise file_error(
                path, "cannot replace it ({reason}). Close it.", reason=reason(error)
            ) from None
        self._open: tuple[Solver, LiveWriter] | None = None
        self._checking: tuple[LiveResults, LiveCheck] | None = None
        self._report: Report | None = None
        self._stages: list[str] = []
        self._named = self._closed = self._model_grew = False
        self._next_stage: str | None = None
        self._time, self._clock = 0.0, LiveClock()
        self._unplaced_loads: set[int] = set()
        self._unconverged_at: float | None = None
        self._early_gaps: list[str] = []
        self._warnings_told = 0

    @property
    def report(self) -> Report | None:
        """The checks of the steps so far; None without a case."""
        if self._report is None and self._checking is not None:
            self._report = self._checking[1].advance()
        return self._report

    @property
    def limit_reached(self) -> bool:
        return self._report is not None and self._report.verdict == "fail"

    def stage(self, name: str) -> None:
        """Start a named stage with the next step that is recorded."""
        if not isinstance(name, str) or not name or name in self._stages:
            raise InputError(
                "Recorder: give each stage a name of its own, not {name!r}.", name=name
            )
        self._note_unfinished_stage()
        self._next_stage, self._named = name, True

    def record(self, status: int = 0) -> bool:
        """Record the present state, given what `ops.analyze` returned.

        Returns whether to go on: False if the step did not converge or a limit is reached.
        """
        if self._closed:
            raise InputError(
                "Recorder: {path} is closed. Make a new Recorder.", path=self._path.name
            )
        time = float(self._ops.getTime())
        if status != 0:
            self._unconverged_at = time
            return False
        solver, writer = self._open or self._start()
        if not self._model_grew and (added := solver.added_elements()):
            self._model_grew, tags = True, listed(sorted(added), 5)
            self._gap(tr("elements {tags} came too late to be recorded.", tags=tags))
        state = solver.state()
        for warning in solver.warnings[self._warnings_told :]:
            self._warn(writer, warning)
        self._note_new_loads(solver, writer)
        restarts = not self._named and self._clock.restarts(time, load_factors(self._ops))
        if restarts or not self._stages:
            if self._stages:
                self._note_unfinished_stage()
            self._next_stage = self._next_stage or str(len(self._stages) + 1)
        if time != self._unconverged_at:
            self._unconverged_at = None  # a retry got further
        if self._next_stage is not None:
            writer.add_event("stage", self._next_stage)
            self._stages.append(self._next_stage)
            # Some limits depend on where the last stage starts, so the checks start again.
            self._next_stage = self._checking = None
        writer.note_axes(solver.fibres.values())
        writer.add_step(time, state)
        self._time = time
        self._check(writer, state)
        return not self.limit_reached

    def close(self) -> None:
        """Mark the record as finished. Without this it can never pass."""
        if self._closed:
            return
        self._closed = True
        self._note_unfinished_stage()
        if self._open is not None:
            writer = self._open[1]
            if self.limit_reached:
                # Otherwise the shortened record could pass with a laxer case.
                gap = tr(
                    "the script was told to stop at a limit; it ends at {time:g} s.",
                    time=self._time,
                )
                self._gap(gap)
            writer.add_event("end")
            if self._checking is not None:
                results, check = self._checking
                results.growing, results.ended = False, not results.gaps
                self._report = check.advance()
            writer.file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is not None and not self._closed:
            gap = tr(
                "the script ended with {error} after {time:g} s.",
                error=kind.__name__,
                time=self._time,
            )
            self._gap(gap)
        self.close()

    def _start(self) -> tuple[Solver, LiveWriter]:
        solver = Solver(self._ops, self._elements)
        writer = LiveWriter(
            self._path,
            solver.mesh,
            solver.fields,
            list(solver.fibres.values()),
            solver.not_structural,
            solver.elastic_sections,
            solver.restraints,
            solver.plates,
            solver.beams,
        )
        self._open = (solver, writer)
        for gap in self._early_gaps:
            writer.add_event("gap", gap)
        return self._open

    def _check(self, writer: LiveWriter, state: Mapping[str, Floats]) -> None:
        if self._case is None:
            return
        if self._checking is None:
            results = LiveResults(writer.file, self._path, growing=True)
            self._checking = (results, LiveCheck(self._case, results))
        else:
            self._checking[0].grow(self._time, state)
        # A report takes far longer than a step. Unless it could fail, it waits to be asked for.
        check = self._checking[1]
        self._report = check.advance() if check.may_have_failed() else None

    def _note_unfinished_stage(self) -> None:
        if self._unconverged_at is not None:
            self._gap(
                tr("the analysis did not converge after {time:g} s.", time=self._unconverged_at)
            )
        elif self._next_stage is not None:
            self._gap(tr("stage '{name}' has no step.", name=self._next_stage))
        self._unconverged_at = None

    def _note_new_loads(self, solver: Solver, writer: LiveWriter) -> None:
        if tags := solver.loads.unplaced - self._unplaced_loads:
            self._unplaced_loads |= tags
            message = tr(
                "The loads inside elements {tags} are not followed, so their shear and moment may "
                "be too low. Define such loads before the first record(), in a pattern of their "
                "own, or put a node under each.",
                tags=listed(sorted(tags), 5),
            )
            writer.add_event(LOAD_INSIDE, message)
            if self._checking is not None:
                self._checking[0].doubts.append(Doubt(LOAD_INSIDE, message))

    def _warn(self, writer: LiveWriter, warning: str) -> None:
        self._warnings_told += 1
        writer.add_event("warning", warning)
        if self._checking is not None:
            self._checking[0].warnings.append(warning)

    def _gap(self, reason: str) -> None:
        if self._open is None:
            self._early_gaps.append(reason)
            return
        self._open[1].add_event("gap", reason)
        if self._checking is not None:
            self._checking[0].gaps.append(at(self._path.name, reason))
            self._report = self._checking[1].advance()
