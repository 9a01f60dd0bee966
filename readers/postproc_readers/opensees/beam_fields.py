"""Chooses what gives each beam's fields, and gathers what else the model tells of it."""

from collections.abc import Mapping, Sequence

import numpy as np

from postproc.plugin import HINGE_ROTATION, BeamDetails, Floats
from postproc_readers.opensees import beam_strains
from postproc_readers.opensees.beams import (
    SectionForces,
    flexible_length,
    is_confirmed,
    rigid_lengths,
)
from postproc_readers.opensees.columns import has_sections
from postproc_readers.opensees.elements import shape_of
from postproc_readers.opensees.hinges import Hinge, between_hinges, in_line_with, rotations
from postproc_readers.opensees.linear import ENDS, Recorded, Sampled, Sum
from postproc_readers.opensees.model import Element, Model
from postproc_readers.opensees_shared.classes import WALL, beam_class


class BeamFields:
    def __init__(
        self,
        model: Model,
        on_nodes: Mapping[int, Recorded],
        on_elements: Mapping[int, Recorded],
        offsets: Mapping[str, Floats],
        hinges: Sequence[Hinge],
    ) -> None:
        self._model, self._on_nodes, self._on_elements = model, on_nodes, on_elements
        self._offsets, self._hinges = offsets, hinges
        by_beam: dict[int, list[Hinge]] = {}
        for hinge in hinges:
            by_beam.setdefault(hinge.beam, []).append(hinge)
        found = {tag: self._rotations(own) for tag, own in by_beam.items() if self._has_forces(tag)}
        self._hinged = {tag: sampled for tag, sampled in found.items() if sampled}
        # Other elastic beams have no strains, and are left to the drift check.
        self._elastic = in_line_with(model, self._hinged.keys())
        self._elastic |= set(filter(self._has_forces, in_line_with(model, between_hinges(model))))

    def has_strains(self, element: Element) -> bool:
        return has_sections(element) or element.tag in self._elastic

    def of(self, element: Element) -> dict[str, Sampled]:
        model, recorded = self._model, self._on_elements.get(element.tag, Recorded())
        fields = beam_strains.of_sections(model, element, recorded, self._offsets)
        if self._has_forces(element.tag):
            forces = SectionForces(model, element, recorded)
            fields = forces.fields() | fields
            if element.stiffness and element.tag in self._elastic:
                fields |= beam_strains.of_elastic(model, element.stiffness, forces)
        if (known := beam_class(element.type)) and known.force_based and recorded.moments:
            fields |= beam_strains.section_moments(model, element, recorded)
        if known is WALL and self._on_nodes:
            fields |= beam_strains.of_wall(model, element, self._on_nodes)
        if element.tag in self._hinged:
            fields[HINGE_ROTATION] = self._hinged[element.tag]
        return fields

    def details(self, elements: Sequence[Element], stations: int) -> tuple[BeamDetails, list[int]]:
        """For the mesh's elements; and the force-based ones whose weights are not known."""
        model, row_of = self._model, {element.tag: row for row, element in enumerate(elements)}
        offsets, holds = np.zeros((len(elements), 2)), np.full((len(elements), stations, 2), np.nan)
        unweighted = []
        for row, element in enumerate(elements):
            if shape_of(element).family != "beam" or element.tag not in self._on_elements:
                continue
            if any(rigid := rigid_lengths(model, element, strict=False)):
                offsets[row] = np.divide(rigid, flexible_length(model, element) + sum(rigid))
            known, recorded = beam_class(element.type), self._on_elements[element.tag]
            if known and known.force_based and recorded.positions and is_confirmed(model, element):
                if (own := beam_strains.held_stretches(model, element, recorded)) is None:
                    unweighted.append(element.tag)
                else:
                    holds[row, : len(own)] = own
        hinges = [
            (row_of[one.beam], one.end, row_of[one.spring], row_of[one.link])
            for one in self._hinges
        ]
        details = BeamDetails(
            np.array(hinges, np.int64).reshape(-1, 4),
            holds if np.isfinite(holds).any() else None,
            offsets if offsets.any() else None,
        )
        return details, unweighted

    def _has_forces(self, tag: int) -> bool:
        return not self._on_elements.get(tag, Recorded()).responses.isdisjoint(
            ("localForce", "force")
        )

    def _rotations(self, hinges: list[Hinge]) -> Sampled | None:
        """Of one beam's hinges; None if any of them is not recorded."""
        totals: list[dict[int, float]] = [{}, {}, {}, {}]
        for hinge in hinges:
            parts = rotations(self._model, hinge, self._on_nodes, self._on_elements[hinge.beam])
            for total, part in zip(totals[2 * hinge.end :], parts, strict=False):
                if part is None:
                    return None
                total |= {column: total.get(column, 0.0) + part[column] for column in part}
        # An empty sum would read as missing.
        zero = dict.fromkeys([column for total in totals for column in total][:1], 0.0)
        values: list[Sum] = [total or zero for total in totals]
        return Sampled(ENDS, values) if zero else None
