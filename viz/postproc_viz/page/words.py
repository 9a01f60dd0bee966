"""The words of the page's 3D view."""

from postproc.plugin import tr
from postproc_viz.document.words import WORDS

CONTROLS = {
    "all": tr("All checks"),
    "instant": tr("This instant"),
    "so_far": tr("Peak so far"),
    "deformed": tr("Deformed"),
    "jump": tr("Go to the governing instant"),
    "closer": tr("Zoom in"),
    "further": tr("Zoom out"),
    "reset": tr("Reset view"),
    "flat": tr("One panel, flat"),
    "hide": tr("Hide"),
    "whole": tr("No cut"),
    "cuts": [tr("Cut {axis}", axis=axis) for axis in "xyz"],
    "position": tr("Position of the cut"),
    "everything": tr("Show all"),
    "maps": tr(
        "Each element's peak utilization, in the colours above. Arrows give the directions of a "
        "map's sides."
    ),
    "failing": tr("over 1.0"),
    "unchecked": tr("not checked"),
    "in_doubt": tr("not checked, or in doubt"),
    "hint": tr(
        "Drag to rotate, Shift and drag to move, Ctrl and wheel to zoom. Click an element for its "
        "peaks."
    ),
    "buried": tr("Dots are failing elements below the surface."),
    "still": tr(
        "Each element's peak utilization over all checks. The ring marks the governing element."
    ),
}
IN_SCRIPT = {
    **{key: WORDS[key] for key in ("time", "step", "stage", "element", "partly")},
    "play": tr("Play"),
    "pause": tr("Pause"),
    # The script fills these in.
    "steps": tr("worst of steps {first} to {last}", first="{first}", last="{last}"),
    "only": tr("only {name}", name="{name}"),
    "cut": tr("cut at {plane}", plane="{plane}"),
    "without": tr("without {names}", names="{names}"),
    "unseen": tr("failing elements not shown: {count}", count="{count}"),
    "hide": tr("Hide this part"),
    "behind": tr("{name} (behind)", name="{name}"),
    "peak": tr("peak"),
    "peaks": tr("Peak utilization"),
    "unchecked": tr("not checked"),
    "gaps": tr("some displacements are missing"),
}
