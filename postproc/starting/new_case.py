"""What `postproc init` does."""

import os
from pathlib import Path

from postproc.errors import InputError, counted
from postproc.starting.frame import find_frame
from postproc.starting.opened import opened
from postproc.starting.template import case_text, has_region, left_out_text


def write_case(file: Path, case: Path) -> tuple[str, list[str]]:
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
        warnings = [*found.results.warnings, *found.results.gaps]
        what = "a region of all solid elements" if has_region(found, frame) else "no members"
    if frame.members:
        sections = {member.section for member in frame.members}
        what = (
            f"{counted(len(frame.members), 'member')}, {counted(len(sections), 'section')} and "
            f"{counted(len(frame.storeys), 'storey')}"
        )
        warnings += [left_out_text(frame)] * (len(frame.left_out) > 0)
    _write_new(case, text.encode("utf-8"))
    return (
        f'Wrote {case}, with {what}.\nFill in every "", then run: postproc check {case}',
        warnings,
    )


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
            "{path}: cannot write it ({strerror}). Choose another place with -o.",
            path=path,
            strerror=error.strerror,
        ) from None
