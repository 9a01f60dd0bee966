"""One number that changes whenever the case or the results' content does."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from postproc.results.base import Results

_VALUES_AT_ONCE = 2**22


def fingerprint(document: Mapping[str, Any], results: Results) -> str:
    """SHA-256. Where files lie, and how the case is laid out or commented, do not count."""
    settings = {
        **document,
        "results": {k: v for k, v in document.get("results", {}).items() if k != "path"},
    }
    digest = hashlib.sha256(json.dumps(_plain(settings), sort_keys=True).encode())
    for path in results.files:
        digest.update(_file_digest(path))
    if not results.files:
        _add_values(digest, results)
    return digest.hexdigest()


def _plain(value: Any, key: object = None) -> Any:
    if isinstance(value, Mapping):
        return {str(name): _plain(item, name) for name, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [_plain(item, key) for item in value]
    if key == "path" and Path(value).is_file():
        return _file_digest(Path(value)).hex()
    return str(value)


def _file_digest(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _add_values(digest: "hashlib._Hash", results: Results) -> None:
    mesh, steps = results.mesh, range(len(results.times))
    arrays = (results.times, mesh.points, mesh.element_ids, *(block.nodes for block in mesh.blocks))
    for array in (*arrays, *mesh.groups.values()):
        digest.update(np.ascontiguousarray(array, np.float64).data)
    for name, field in sorted(results.fields.items()):
        digest.update(name.encode())
        rows = np.arange(mesh.cell_count if field.location == "cell" else len(mesh.points))
        size = max(_VALUES_AT_ONCE // (len(rows) * field.width), 1)
        for first in steps[::size]:
            values = results.read(steps[first : first + size], {name: rows})[name]
            digest.update(np.ascontiguousarray(values, np.float64).data)
