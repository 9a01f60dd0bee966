"""Checks each honest frame and its spoiled twins, and counts."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import postproc
from benchmarks.spoiled_frames.designs import SHAPES
from benchmarks.spoiled_frames.spoilings import SPOILINGS, Trial, honest

FROM_FIBRES = "section_mismatch"  # the one doubt that needs the model's fibres
_LOWER = 0.02  # than the true utilization
_COLUMNS = ("doubt", "fail", "missed", "too low", "false pass")


class Verdict(NamedTuple):
    doubts: frozenset[tuple[str, str | None]]
    failures: frozenset[tuple[str, str]]
    utilizations: dict[tuple[str, str], float]
    complete: bool  # every row is

    def without_fibres(self) -> "Verdict":
        return self._replace(doubts=frozenset(d for d in self.doubts if d[0] != FROM_FIBRES))

    def against(self, truth: "Verdict") -> str:
        """One of the columns."""
        if self.doubts - truth.doubts:
            return "doubt"
        if self.failures - truth.failures:
            return "fail"
        passes = self.complete and not (self.doubts or self.failures)
        lower = (
            self.utilizations.get(row, 0) < u - _LOWER for row, u in truth.utilizations.items()
        )
        if passes and truth.failures:
            return "false pass"
        return "too low" if passes and any(lower) else "missed"


class Outcome(NamedTuple):
    seed: int
    kind: str  # empty for the honest frame
    name: str
    verdict: Verdict
    truth: Verdict


def verdict_of(trial: Trial) -> Verdict:
    try:
        report = postproc.check(trial.case, trial.record)
    except postproc.InputError as error:
        return Verdict(frozenset([("refused", str(error))]), frozenset(), {}, False)
    rows = {(row.check, row.target): row for row in report.checks}
    return Verdict(
        frozenset((doubt.code, doubt.target) for doubt in report.doubts),
        frozenset(key for key, row in rows.items() if row.status == "fail"),
        {key: row.utilization or 0.0 for key, row in rows.items()},
        all(row.status in ("pass", "fail") for row in rows.values()),
    )


def outcomes(seed: int, folder: Path, every: int = 1) -> Iterator[Outcome]:
    """The honest frame, and then one in `every` of the spoilings, by turns."""
    trial = honest(seed, folder)
    truth = verdict_of(trial)
    yield Outcome(seed, "", "", truth, truth)
    spoilings = [(kind, *one) for kind, own in SPOILINGS.items() for one in own.items()]
    turn = seed // len(SHAPES)  # so that every shape meets every spoiling
    for kind, name, spoil in spoilings[turn % every :: every]:
        if spoiled := spoil(trial):
            yield Outcome(seed, kind, name, verdict_of(spoiled), truth)


def table(found: Iterable[Outcome]) -> str:
    """In brackets, where it differs, is the count without the model's fibres."""
    counts: Counter[tuple[str, str, bool]] = Counter()
    honest_ones = []
    for one in found:
        if not one.kind:
            honest_ones.append(one.verdict)
            continue
        bare = one.verdict.without_fibres().against(one.truth.without_fibres())
        for kind in (one.kind, "All"):
            counts.update([(kind, one.verdict.against(one.truth), True), (kind, bare, False)])
    lines = [
        "| Spoiled by | Frames | Doubted | Only fails | Harmless | Too low | False pass |",
        "|---|---|---|---|---|---|---|",
    ]
    for kind in (*SPOILINGS, "All"):
        pairs = [(counts[kind, column, True], counts[kind, column, False]) for column in _COLUMNS]
        cells = [f"{one} ({bare})" if one != bare else str(one) for one, bare in pairs]
        lines.append(f"| {kind} | {sum(one for one, _ in pairs)} | {' | '.join(cells)} |")
    doubted = sum(bool(one.doubts) for one in honest_ones)
    return "\n".join([*lines, "", f"Honest frames doubted: {doubted} of {len(honest_ones)}"])
