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
    digest.update(f"{results.stages} {len(results.gaps)}".encode() + results.times.tobytes())
    for path in results.files:
        digest.update(_file_digest(path))
    if not results.files:
        digest.update(_values_digest(results))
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


def _values_digest(results: Results) -> bytes:
    mesh, steps = results.mesh, range(len(results.times))
    counts = {"cell": mesh.cell_count, "point": len(mesh.points)}
    rows = {
        name: np.arange(counts[field.location]) for name, field in sorted(results.fields.items())
    }
    digests = {name: hashlib.sha256(name.encode()) for name in ("", *rows)}
    numbers = (mesh.element_ids, *(block.nodes for block in mesh.blocks), *mesh.groups.values())
    for array in (mesh.points, *numbers, *results.stations.values()):
        digests[""].update(np.ascontiguousarray(array, np.float64).data)
    per_step = sum(len(rows[name]) * results.fields[name].width for name in rows)
    size = max(_VALUES_AT_ONCE // max(per_step, 1), 1)
    for first in steps[::size]:
        for name, values in results.read(steps[first : first + size], rows).items():
            digests[name].update(np.ascontiguousarray(values, np.float64).data)
    return b"".join(digest.digest() for digest in digests.values())
