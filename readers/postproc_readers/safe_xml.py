"""Streams an XML file, refusing entity declarations, which can expand without bound."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, iterparse
from xml.parsers import expat

from postproc.plugin import InputError


class _PrologEnded(Exception):
    pass


def xml_events(path: Path) -> Iterator[tuple[str, Element]]:
    """("start", element) and ("end", element), in document order."""
    try:
        _refuse_entities(path)
        with path.open("rb") as file:
            yield from iterparse(file, ("start", "end"))
    except (ParseError, expat.ExpatError, ValueError, LookupError) as error:
        raise InputError(
            f"{path}: this is not whole, well-formed XML ({error}). "
            "It may be cut off; copy or write it again."
        ) from None
    except OSError as error:
        raise InputError(f"{path}: cannot read it ({error.strerror}). Check the path.") from None


def _refuse_entities(path: Path) -> None:
    def on_entity(name: str, *_: object) -> None:
        raise InputError(f"{path}: it declares the XML entity '{name}'. Write it without entities.")

    def on_first_element(*_: object) -> None:
        raise _PrologEnded

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = on_entity
    parser.StartElementHandler = on_first_element
    with path.open("rb") as file:
        try:
            parser.ParseFile(file)
        except _PrologEnded:
            return
