"""What `postproc inspect` shows."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len

from postproc.array_types import Floats
from postproc.errors import counted
from postproc.starting.opened import Opened
from postproc.starting.toml_writing import visible

_SCHEMA = 1


def contents_of(found: Opened) -> dict[str, Any]:
    results, mesh = found.results, found.mesh
    cells: Counter[str] = Counter()
    for block in mesh.blocks:
        cells[block.kind] += len(block.nodes)
    return {
        "schema": _SCHEMA,
        "format": found.source.format,
        "points": len(mesh.points),
        "bounds": [mesh.points.min(axis=0).tolist(), mesh.points.max(axis=0).tolist()],
        "cells": dict(cells),
        "groups": {name: len(rows) for name, rows in mesh.groups.items()},
        "fields": {
            name: {"location": field.location, "width": field.width}
            for name, field in results.fields.items()
        },
        "shear_strain": results.shear_strain,
        **_span(results.times),
        "stages": [
            {"name": stage.name, **_span(results.times[stage.steps.start : stage.steps.stop])}
            for stage in results.stages
            if stage.steps
        ],
        "gaps": list(results.gaps),
        "warnings": list(results.warnings),
    }


def as_text(contents: dict[str, Any]) -> str:
    extents = zip("xyz", *contents["bounds"], strict=False)
    stages = contents["stages"]
    parts: dict[str, list[tuple[str, ...]]] = {
        "Format": [(contents["format"],)],
        "Points": [(f"{contents['points']:,}",)],
        "Bounds": [(axis, f"{low:.7g} to {high:.7g}") for axis, low, high in extents],
        "Cells": [(kind, f"{count:,}") for kind, count in contents["cells"].items()],
        "Groups": [(name, counted(count, "cell")) for name, count in contents["groups"].items()],
        "Fields": [
            (name, f"{field['width']} per {field['location']}")
            for name, field in contents["fields"].items()
        ],
        "Steps": [(_span_text(contents),)],
        "Stages": [(stage["name"], _span_text(stage)) for stage in stages],
        "Gaps": [(gap,) for gap in contents["gaps"]],
    }
    return "\n".join(line for title, rows in parts.items() for line in _lines(title, rows))


def _span(times: Floats) -> dict[str, Any]:
    return {"steps": len(times), "time_range": [float(times.min()), float(times.max())]}


def _span_text(span: dict[str, Any]) -> str:
    first, last = span["time_range"]
    times = f"at {first:.7g}" if first == last else f"from {first:.7g} to {last:.7g}"
    return f"{counted(span['steps'], 'step')}, {times} s"


def _lines(title: str, rows: Sequence[tuple[str, ...]]) -> list[str]:
    names = [visible(row[0]) for row in rows]
    width = max(map(cell_len, names), default=0)
    texts = [
        name + "".join(" " * (width - cell_len(name) + 2) + rest for rest in row[1:])
        for name, row in zip(names, rows, strict=True)
    ]
    return [f"{'' if n else title:<8}{text}" for n, text in enumerate(texts or ["none"])]
