"""Elements that hold only zeros among others that do not: unloaded, or not recorded."""

from collections.abc import Sequence

from postproc.doubt import Doubt
from postproc.engine.ledger import Ledger
from postproc.engine.tracker import Tracker
from postproc.errors import at, listed
from postproc.language import tr
from postproc.structure.model import Structure

NOTHING_LOADED = Doubt(
    "zero_field", tr("Every result is zero. Check that the analysis applied its loads.")
)


def zero_elements(trackers: Sequence[Tracker], structure: Structure, ledger: Ledger) -> list[str]:
    """A doubt where forces show that they are loaded, and else a warning."""
    with_forces = {tracker.task.target for tracker in trackers if tracker.task.mode == "shear"}
    warnings = []
    for tracker in trackers:
        if len(cells := tracker.cells_of_zeros(structure)):
            target = tracker.task.target
            message = tr(
                "elements {numbers} hold only zeros, and are checked as unloaded. If they were not "
                "recorded, export them.",
                numbers=listed(structure.mesh.element_ids[cells], 5),
            )
            # Only towards a free end can part of a loaded member carry nothing.
            member = structure.members.get(target)
            held = None not in member.faces if member else target in structure.panels
            if held and target in with_forces:
                ledger.enter([Doubt("zero_elements", message, target)])
            else:
                warnings.append(at(target, message))
    return warnings
