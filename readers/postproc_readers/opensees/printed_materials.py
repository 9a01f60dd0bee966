"""The materials in a model's JSON, many of which print as plain text or as bad JSON."""

import json
import re
from typing import Any

Entry = dict[str, Any]

_TYPE = re.compile(r'"type"\s*:\s*"([^"]*)"|^\s*(\w+)')
_TAG = re.compile(r'(?:"name"\s*|\btag\s*|^\s*\w+):\s*"?(\d{1,10})\b', re.IGNORECASE)
_NUMBER = re.compile(r'\b(\w{1,20})"?\s*:\s*"?(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?)')


def printed_materials(text: str, kind: str) -> list[Entry]:
    """In the order of their tags. Those that do not print their tag have no "name"."""
    if not (start := re.search(rf'"{kind}"\s*:\s*\[', text)):
        return []
    end = re.compile(r'\]\s*,\s*"(ndMaterials|sections|crdTransformations)"').search(
        text, start.end()
    )
    parts = re.split(r",\n|(?<=\}),(?=\s*\{)", text[start.end() : end.start()] if end else "")
    return [_entry(part) for part in parts if part.strip()]


def _entry(part: str) -> Entry:
    try:
        if isinstance(entry := json.loads(part), dict):
            return entry
    except (ValueError, RecursionError):
        pass
    entry = {key: float(value) for key, value in _NUMBER.findall(part) if key != "name"}
    kind, tag = _TYPE.search(part), _TAG.search(part.strip().partition("\n")[0])
    entry["type"] = (kind[1] or kind[2]) if kind else ""
    return entry | ({"name": tag[1]} if tag else {})
