"""What `postproc init` does."""

import os
from pathlib import Path

from postproc.errors import InputError, counted, reason
from postproc.language import Language, in_language, joined, tr
from postproc.starting.frame import find_frame
from postproc.starting.opened import opened
from postproc.starting.template import case_text, has_region, left_out_text, needs_of_a_pass


def write_case(file: Path, case: Path, language: Language) -> tuple[str, list[str]]:
    """Write a case file for some results. Returns what to tell the user, and warnings."""
    if os.path.lexists(case):
        raise InputError(
            "{case} exists, and is left as it is. Choose another name with -o.", case=case
        )
    with opened(file) as found:
        frame = find_frame(found)
        paths = [_seen_from(case.parent, path) for path in found.source.path]
        table = {**found.table, "path": paths if len(paths) > 1 else paths[0]}
        text = case_text(found, frame, table)
        needs = needs_of_a_pass(found, frame)
        warnings = [*found.results.warnings, *found.results.gaps]
        what = (
            tr("a region of all solid elements") if has_region(found, frame) else tr("no members")
        )
    if frame.members:
        what = tr(
            "{members}, {sections} and {storeys}",
            members=counted(len(frame.members), "member"),
            sections=counted(len({member.section for member in frame.members}), "section"),
            storeys=counted(len(frame.storeys), "storey"),
        )
        warnings += [left_out_text(frame)] * (len(frame.left_out) > 0)
    _write_new(case, in_language(text, language).encode("utf-8"))
    wrote = tr("Wrote {case}, with {what}.", case=case, what=what)
    next_step = tr('Fill in every "", then run: postproc check {case}', case=case)
    return joined([wrote, *needs, next_step], "\n", "\n"), warnings


def _seen_from(folder: Path, path: Path) -> str:
    # Links among the folders are followed, since that is how ".." will be taken.
    whole = path.resolve() if path.is_dir() else path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(whole, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return whole.as_posix()


def _write_new(path: Path, data: bytes) -> None:
    created = False
    try:
        with path.open("xb") as file:
            created = True
            file.write(data)
    except OSError as error:
        if created:
            path.unlink()
        raise InputError(
            "{path}: cannot write it ({error}). Choose another place with -o.",
            path=path,
            error=reason(error),
        ) from None
