"""Brings the Japanese catalogue up to date with the source, and compiles it.

python -m tools.messages
"""

import io
from collections.abc import Iterator
from contextlib import redirect_stderr
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from hatch_build import compile_catalogues

ROOT = Path(__file__).resolve().parents[1]
CATALOGUE = ROOT / "postproc" / "locale" / "ja" / "LC_MESSAGES" / "postproc.po"
# Which argument of each is a message.
KEYWORDS = {
    "BadValue": (1,),
    "CaseError": (2,),
    "CutXml": (1,),
    "InputError": (1,),
    "OutputUnavailable": (1,),
    "Unreadable": (1,),
    "counted": (2,),
    "damaged_file": (2,),
    "damaged_model": (2,),
    "file_error": (2,),
    "tr": (1,),
    "unknown": (1,),
    "tr_in": ((1, "c"), 2),
}


def sources() -> Iterator[Path]:
    for folder in ("postproc", "readers", "checks", "viz"):
        yield from sorted((ROOT / folder).rglob("*.py"))


def in_source() -> set[tuple[str, str | None]]:
    """Each message, with its context."""
    # Babel warns of each f-string in a call, though there it is the place and not the message.
    with redirect_stderr(io.StringIO()):
        found = [one for path in sources() for one in extract_from_file("python", path, KEYWORDS)]
    return {(str(message), context) for _, message, _, context in found}


def catalogue() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return read_po(file, abort_invalid=True)


def update(japanese: Catalog) -> None:
    """New messages are added blank, and those that are gone from the source are dropped."""
    wanted = in_source()
    for message in list(japanese):
        if message.id and (message.id, message.context) not in wanted:
            japanese.delete(message.id, message.context)
    for english, context in sorted(wanted, key=str):
        japanese.add(english, "", context=context)
    for message in japanese:
        message.flags.discard("python-format")  # Babel's guess at any percent sign
    with CATALOGUE.open("wb") as file:
        write_po(file, japanese, width=0, no_location=True, sort_output=True)
    compile_catalogues(ROOT)


if __name__ == "__main__":
    update(catalogue())
    blank = sum(not message.string for message in catalogue())
    print(f"{CATALOGUE}: {blank} to translate.")
