"""Integration weights and springs that may be hinges, neither of which the file names."""

import numpy as np

from postproc.plugin import BeamDetails, Floats, Ints
from postproc_readers.mpco.model import Model
from postproc_readers.opensees.rules import stretches, weights_at
from postproc_readers.opensees_shared.classes import beam_class_of_tag


def beam_details(model: Model, stations: Floats | None) -> tuple[BeamDetails, list[int]]:
    """From the curvature's stations; and the force-based beams whose weights are not known."""
    unweighted, holds = [], None
    if stations is not None:
        holds = np.full((*stations.shape[:2], 2), np.nan)
        by_places: dict[tuple[float, ...], Floats | None] = {}
        for row in np.flatnonzero(model.families == "beam").tolist():
            kind = model.classes[row]
            if (known := beam_class_of_tag(kind.tag)) and known.force_based and kind.positions:
                places = (stations[row, : len(kind.positions), 0] + 1) / 2
                if (key := tuple(places.tolist())) not in by_places:
                    weights = weights_at(places)
                    by_places[key] = None if weights is None else stretches(places, weights)
                if (own := by_places[key]) is None:
                    unweighted.append(int(model.mesh.element_ids[row]))
                else:
                    holds[row, : len(own)] = 2 * own - 1
    return BeamDetails(_springs_on_lone_ends(model), holds), unweighted


def _springs_on_lone_ends(model: Model) -> Ints:
    """The file has no materials, so any of them may yield."""
    rows, nodes = model.mesh.cells_of_kind("line", 2)
    ends: dict[int, list[tuple[int, int]]] = {}
    for row, own in zip(rows.tolist(), nodes.tolist(), strict=True):
        for end, node in enumerate(own if model.families[row] == "beam" else ()):
            ends.setdefault(node, []).append((row, end))
    found = [
        (*ends[node][0], row, ends[node][0][0])
        for row, own in model.springs().items()
        for node in own
        if len(ends.get(node, ())) == 1
    ]
    return np.array(found, np.int64).reshape(-1, 4)
