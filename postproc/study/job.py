"""Checks one run of a study. This is what a worker process does."""

import hashlib
import re
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from postproc.engine.fingerprint import fingerprint
from postproc.engine.opening import opened
from postproc.engine.plan import Plan, make_plan
from postproc.engine.run import Run
from postproc.errors import CaseError, InputError, at, unexpected
from postproc.language import Language, tr
from postproc.study.record import RunRecord, load_record, save_record

RUNS_FOLDER = "runs"


@dataclass(frozen=True)
class Job:
    name: str
    document: dict[str, Any]
    program: str  # of the process that asks, since a worker elsewhere may have another
    out: Path | None
    language: Language
    block_steps: int | None
    threads: int | None = None


@dataclass(frozen=True)
class Broken:
    error: str
    in_the_case: bool = False  # the fault is at a place in the case, and not in a result file


def do(job: Job) -> RunRecord | Broken:
    try:
        return _checked(job)
    except InputError as error:
        return Broken(at("", error), isinstance(error, CaseError))
    except Exception as error:  # whatever stops one run, the others finish
        return Broken(tr("it could not finish ({error}).", error=unexpected(error)))


def _checked(job: Job) -> RunRecord:
    plan = make_plan(job.document)
    if program_version(plan) != job.program:
        raise InputError("the worker has another version of postproc. Install the same one there.")
    with opened(plan) as (source, results):
        folder = inputs = None
        if job.out is not None:
            inputs = fingerprint(job.document, results)
            folder = f"{RUNS_FOLDER}/{_folder_name(job, inputs.digest)}"
            if (earlier := load_record(job.out / folder, _key(job, inputs.digest))) is not None:
                return replace(earlier, folder=folder, reused=True)
        run = Run(plan, source, results, job.out is not None, job.threads)
        report = run.whole_record(job.block_steps, None, inputs)
    if job.out is None or folder is None or inputs is None:
        return RunRecord.of(report)
    record = RunRecord.of(report, report.write(job.out / folder, lang=job.language))
    save_record(job.out / folder, _key(job, inputs.digest), record)
    return replace(record, folder=folder)


def program_version(plan: Plan) -> str:
    """A digest of the code itself, since a corrected result need not change a version number."""
    modules = ["postproc", "postproc_readers", *(c.__module__ for c, _ in plan.checks.values())]
    return "".join(map(_package_digest, sorted({name.split(".")[0] for name in modules})))


@cache
def _package_digest(name: str) -> str:
    file = Path(str((sys.modules.get(name) or __import__(name)).__file__))
    sources = sorted(file.parent.rglob("*.py")) if file.name == "__init__.py" else [file]
    code = b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in sources)
    return hashlib.sha256(code).hexdigest()[:16]


def _key(job: Job, inputs: str) -> str:
    return hashlib.sha256(f"{job.name} {inputs} {job.program} {job.language}".encode()).hexdigest()


def _folder_name(job: Job, inputs: str) -> str:
    # With the key in it, a changed run leaves the folder that the last report links to as it was.
    return re.sub(r"[^\w-]+", "_", job.name)[:60] + "-" + _key(job, inputs)[:8]
