"""What `postproc inspect` shows."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len, set_cell_size

from postproc.array_types import Floats
from postproc.errors import counted
from postproc.language import Language, in_language, tr
from postproc.results.base import LOCATIONS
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


def as_text(contents: dict[str, Any], language: Language) -> str:
    extents = [
        tr("{low:.7g} to {high:.7g}", low=low, high=high)
        for low, high in zip(*contents["bounds"], strict=True)
    ]
    parts: dict[str, list[tuple[str, ...]]] = {
        tr("Format"): [(contents["format"],)],
        tr("Points"): [(f"{contents['points']:,}",)],
        tr("Bounds"): list(zip("xyz", extents, strict=False)),
        tr("Cells"): [(kind, f"{count:,}") for kind, count in contents["cells"].items()],
        tr("Groups"): [
            (name, counted(count, "cell")) for name, count in contents["groups"].items()
        ],
        tr("Fields"): [
            (
                name,
                tr("{n} per {location}", n=field["width"], location=LOCATIONS[field["location"]]),
            )
            for name, field in contents["fields"].items()
        ],
        tr("Steps"): [(_span_text(contents),)],
        tr("Stages"): [(stage["name"], _span_text(stage)) for stage in contents["stages"]],
        tr("Gaps"): [(gap,) for gap in contents["gaps"]],
    }
    titles = _padded([in_language(title, language) for title in parts])
    return "\n".join(
        (" " * cell_len(title) if index else title) + line
        for title, rows in zip(titles, parts.values(), strict=True)
        for index, line in enumerate(_lines(rows or [(tr("none"),)], language))
    )


def _span(times: Floats) -> dict[str, Any]:
    return {"steps": len(times), "time_range": [float(times.min()), float(times.max())]}


def _span_text(span: dict[str, Any]) -> str:
    first, last = span["time_range"]
    steps = counted(span["steps"], "step")
    if first == last:
        return tr("{steps}, at {time:.7g} s", steps=steps, time=first)
    return tr("{steps}, from {first:.7g} to {last:.7g} s", steps=steps, first=first, last=last)


def _lines(rows: Sequence[tuple[str, ...]], language: Language) -> list[str]:
    names = [visible(in_language(row[0], language)) for row in rows]
    if len(rows[0]) == 1:
        return names
    return [
        name + in_language(row[1], language) for name, row in zip(_padded(names), rows, strict=True)
    ]


def _padded(texts: Sequence[str]) -> list[str]:
    width = max(map(cell_len, texts)) + 2
    return [set_cell_size(text, width) for text in texts]
