"""The lists of a model's JSON, in which many classes print plain text, bad JSON or nothing."""

import json
import re
from collections.abc import Container, Iterator
from typing import Any

Entry = dict[str, Any]

_TYPE = re.compile(r'"type"\s*:\s*"([^"]*)"|\A\s*(\w+)')
_TAG = re.compile(r'(?:"name" ?|\btag ?|\A\w+): *"?(\d{1,10})\b', re.IGNORECASE)
_NUMBER = re.compile(r'\b(\w{1,20})"? ?: *"?(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?)')
_NEXT_LIST = re.compile(r'\]\s*,\s*"(ndMaterials|sections|crdTransformations)"')
_MODEL_END = re.compile(r"\](\s*\}){3}\s*\Z")
_ELEMENT = re.compile(r'\{"name": ([0-9]{1,10}), "type": "(\w+)"')


def printed_entries(text: str, kind: str) -> list[str]:
    """In the order of their tags."""
    start = re.search(rf'"{kind}"\s*:\s*\[', text)
    end = start and (_MODEL_END if kind == "elements" else _NEXT_LIST).search(text, start.end())
    if not start or not end or text[start.end() : end.start()].strip("\t ") in ("", "\n"):
        return []
    return [part.strip() for part in text[start.end() : end.start()].split(",\n")]


def loose_entry(printed: str) -> Entry:
    """What can be made of it. One that does not print its tag has no "name"."""
    try:
        if isinstance(entry := json.loads(printed), dict):
            return entry
    except (ValueError, RecursionError):
        pass
    entry = {key: float(value) for key, value in _NUMBER.findall(printed) if key != "name"}
    kind, tag = _TYPE.search(printed), _TAG.search(printed.partition("\n")[0])
    entry["type"] = (kind[1] or kind[2] or "") if kind else ""
    return entry | ({"name": tag[1]} if tag else {})


def unlisted_elements(text: str, listed: Container[int]) -> Iterator[str]:
    """For each element with no usable entry, the words that may tell its class."""
    for printed in printed_entries(text, "elements"):
        if not printed or printed[0].isalpha():
            yield printed.partition("\n")[0]
        elif (found := _ELEMENT.match(printed)) and int(found[1]) not in listed:
            yield found[2]
