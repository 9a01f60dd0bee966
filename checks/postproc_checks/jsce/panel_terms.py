"""How the rows of a panel say where they govern."""

from collections.abc import Mapping
from typing import Any

from postproc.plugin import PanelStrip, Working, tr

WAYS = "along", "across"
DIRECTION = tr("Direction")
DIRECTIONS = {"along": "x (section)", "across": "y (cross_section)"}


def strip_terms(strip: PanelStrip) -> dict[str, Any]:
    return {
        "direction": WAYS[strip.way],
        "strip_start_mm": (strip.axis.start.round(1) + 0.0).tolist(),
        "strip_end_mm": (strip.axis.end.round(1) + 0.0).tolist(),
        "strip_width_mm": float(strip.panel.strips[strip.way].widths[strip.number]),
    }


def strip_lines(terms: Mapping[str, Any]) -> Working:
    working = Working()
    start, end = ([round(x) for x in terms[f"strip_{key}_mm"]] for key in ("start", "end"))
    working.given(tr("Strip, from its start to its end"), "", f"{start} – {end}", "mm")
    working.given(
        tr("Its width, over which the forces are averaged"), "", terms["strip_width_mm"], "mm"
    )
    return working
