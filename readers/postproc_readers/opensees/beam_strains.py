"""A beam's strains: from its sections, from its forces if it is elastic, or from a wall's nodes."""

from collections.abc import Mapping

import numpy as np

from postproc.plugin import Floats
from postproc_readers.faults import file_error
from postproc_readers.opensees import rules
from postproc_readers.opensees.beams import (
    SectionForces,
    flexible_length,
    is_confirmed,
    rigid_lengths,
)
from postproc_readers.opensees.elements import beam_axes
from postproc_readers.opensees.linear import ENDS, Recorded, Sampled, combined
from postproc_readers.opensees.model import Element, Model, Stiffness
from postproc_readers.opensees_shared.end_forces import PLANES
from postproc_readers.opensees_shared.spans import QUARTERS


def of_sections(
    model: Model, element: Element, recorded: Recorded, offsets: Mapping[str, Floats]
) -> dict[str, Sampled]:
    """`offsets` run from each fibre section's reference axis to its middle, as (y, z)."""
    if not recorded.positions:
        return {}
    points, shares = _sections(model, element, recorded)
    read = recorded if is_confirmed(model, element) else Recorded()
    strain, curvature, lateral = [], [], []
    for point in points:
        eps, about_z, about_y = (
            read.one("deformation", name, point) for name in ("eps", "kappaZ", "kappaY")
        )
        y, z = offsets.get(element.sections[point - 1], (0.0, 0.0))
        strain.append(combined((1, eps), (-y, about_z), (z * (model.dimensions - 2), about_y)))
        curvature.append(about_z)
        lateral.append(combined((-1, about_y)))
    places = [(x, 0.0, 0.0) for x in _natural(model, element, shares).tolist()]
    fields = {"axial_strain": Sampled(places, strain), "curvature": Sampled(places, curvature)}
    if model.dimensions == 3:
        fields["lateral_curvature"] = Sampled(places, lateral)
    return fields


def section_moments(model: Model, element: Element, recorded: Recorded) -> dict[str, Sampled]:
    """Of a force-based element, in which they are those of statics."""
    flexible = flexible_length(model, element)
    by_rule, count = rules.positions_of(element, flexible), len(element.sections)
    shares = {
        point: (distance or 0.0) / flexible if by_rule is None else by_rule[point - 1]
        for point, distance in recorded.moments.items()
        if 0 < point <= count
    }
    natural = _natural(model, element, np.array(list(shares.values()))).tolist()
    planes = zip(PLANES[: model.dimensions - 1], (("Mz", 1), ("My", -1)), strict=False)
    return {
        plane[2]: Sampled(
            [(x, 0.0, 0.0) for x in natural],
            [combined((sign, recorded.one("other_on_elements", name, n))) for n in shares],
        )
        for plane, (name, sign) in planes
        if shares
    }


def held_stretches(model: Model, element: Element, recorded: Recorded) -> Floats | None:
    """(points of `of_sections`, 2): the length of each one's weight; None if it is not known."""
    points, shares = _sections(model, element, recorded)
    if element.integration.get("type") == rules.CONCENTRATED:
        return np.full((len(points), 2), np.nan)
    length = flexible_length(model, element)
    places = shares if len(points) == len(element.sections) else rules.positions_of(element, length)
    if places is None or (weights := rules.weights_of(element, places, length)) is None:
        return None
    return _natural(model, element, rules.stretches(places, weights)[np.array(points) - 1])


def of_elastic(model: Model, stiffness: Stiffness, forces: SectionForces) -> dict[str, Sampled]:
    stations = [(0, 0.0), *(forces.inner or [(0, place) for place in QUARTERS]), (0, 1.0)]
    places = [(forces.natural(place), 0.0, 0.0) for _, place in stations]
    pairs = [("axial_strain", "axial_force"), ("curvature", "bending_moment")]
    pairs += [("lateral_curvature", "lateral_bending_moment")] * (model.dimensions - 2)
    fields = {}
    for (name, force), size in zip(pairs, stiffness.sizes, strict=False):
        factor = 1 / (stiffness.modulus * size or np.nan)
        values = [combined((factor, forces.at(force, place, point))) for point, place in stations]
        fields[name] = Sampled(places, values)
    return fields


def of_wall(model: Model, element: Element, on_nodes: Mapping[int, Recorded]) -> dict[str, Sampled]:
    """Its fibres strain evenly over its height, as the rigid beams at its two nodes move."""
    height, along = flexible_length(model, element), beam_axes(model, element)[0]
    nodes = [on_nodes.get(node, Recorded()) for node in element.nodes]
    fields = {}
    for name, factors in (("axial_strain", {0: along[0], 1: along[1]}), ("curvature", {2: 1.0})):
        value = combined(
            *(
                (sign * factor / height, node.one("disp", dof))
                for node, sign in zip(nodes, (-1, 1), strict=True)
                for dof, factor in factors.items()
            )
        )
        fields[name] = Sampled(ENDS, [value, value])
    return fields


def _sections(model: Model, element: Element, recorded: Recorded) -> tuple[list[int], Floats]:
    """Their numbers, and their places as shares of the flexible length."""
    count = len(element.sections)
    if max(recorded.positions) > count or min(recorded.positions) < 1:
        raise file_error(
            model.source,
            "element {tag} has {count} sections, but section {recorded} is recorded. Give the "
            "model of the same run.",
            tag=element.tag,
            count=count,
            recorded=max(recorded.positions),
        )
    # The outermost sections strain most, so they count as missing where they are not recorded.
    first, last = 1, count
    if element.integration.get("type") == rules.CONCENTRATED and count > 2:
        first, last = 2, count - 1
    points = sorted({first, last, *(n for n in recorded.positions if first <= n <= last)})
    flexible = flexible_length(model, element)
    by_rule, shares = rules.positions_of(element, flexible), []
    for point in points:
        distance = recorded.positions.get(point, 0.0 if point == first else flexible)
        if by_rule is not None:
            distance = by_rule[point - 1] * flexible
        if distance is None or not -1e-4 <= distance / flexible <= 1 + 1e-4:
            raise file_error(
                model.source,
                "the place of section {point} of element {tag} is not known. Record `section "
                "deformation`, with no section number, as XML.",
                point=point,
                tag=element.tag,
            )
        shares.append(distance / flexible)
    return points, np.array(shares)


def _natural(model: Model, element: Element, shares: Floats) -> Floats:
    rigid, flexible = rigid_lengths(model, element), flexible_length(model, element)
    natural = 2 * (rigid[0] + shares * flexible) / (flexible + sum(rigid)) - 1
    return np.asarray(np.clip(natural.round(9), -1, 1))
