"""Whatever stands in the way of a pass, beyond a row's utilization."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from postproc.errors import at
from postproc.language import tr

RUN_FAILED = "run_failed"  # the one code that cannot be accepted


@dataclass(frozen=True)
class Doubt:
    """While one is open the verdict is incomplete, unless something fails.

    Args:
        code: Names its kind, in `[[accept]]` too. docs/checks/doubts.md lists postproc's own.
        message: The evidence in numbers, and what to do.
        target: By default that of the row or the examiner that raises it, if any.
    """

    code: str
    message: str
    target: str | None = None
    _: KW_ONLY
    elements: tuple[int, ...] = ()  # the solver's numbers; by default the target's
    # The rest is filled in for the report, where `message` also gains the lines to paste.
    accepted: str | None = None  # the reason
    evidence: str = ""  # the message as it was raised
    selector: str = ""  # the line of its `[[accept]]` that says what it is about
    of_row: bool = False  # it stands in a row's notes, and that row is not complete
    run: str | None = None

    @property
    def of_whole_run(self) -> bool:
        return self.target is None and not self.elements

    @property
    def summary(self) -> str:
        """The evidence, after its run and its target."""
        text = at(self.target, self.evidence)
        return tr("Run {name}: {text}", name=self.run, text=text) if self.run else text

    def to_dict(self) -> dict[str, Any]:
        keys = ("code", "target", "message", "accepted", *(["run"] if self.run else []))
        return {key: getattr(self, key) for key in keys}
