"""Integration rules: where a beam's sections are, and what length each stands for.

Both are shares of the element's flexible length, from end i.
"""

import numpy as np

from postproc.plugin import Doubt, Floats, Ints, tr
from postproc_readers.opensees.conventions import GAUSS, legendre_points, lobatto_points
from postproc_readers.opensees.model import Element

# Its end sections are hinges: what they call curvature is a rotation.
CONCENTRATED = "ConcentratedPlasticity"
_PRINTED = 2e-5  # places have six digits


def positions_of(element: Element, length: float) -> Floats | None:
    """None for a rule that is not known here."""
    count, rule = len(element.sections), element.integration
    kind = rule.get("type")
    if kind == "Legendre":
        return (legendre_points(count) + 1) / 2
    if kind == "Lobatto" and count > 1:
        return (lobatto_points(count) + 1) / 2
    if kind in ("NewtonCotes", "Trapezoidal") and count > 1:
        return np.linspace(0.0, 1.0, count)
    if (hinges := _numbers([rule.get("lpI"), rule.get("lpJ")], 2)) is None:
        return _numbers(rule.get("points"), count)
    i, j = hinges / length
    if kind == "ConcentratedCurvature" and count == 5:
        return np.array([0, i, (1 + i - j) / 2, 1 - j, 1])
    places, _ = _hinge_rules(i, j).get(str(kind), (None, None))
    return places if places is not None and len(places) == count else None


def weights_of(element: Element, places: Floats, length: float) -> Floats | None:
    """`places` are those of all its sections."""
    count, rule = len(element.sections), element.integration
    if (lengths := _numbers(rule.get("lengths"), count)) is not None:
        return lengths / length
    if (weights := _numbers(rule.get("weights"), count)) is not None:
        return weights
    if rule.get("type") in ("Radau", "NewtonCotes"):
        return _exact_weights(places)
    i, j = (_numbers(rule.get(key), None) for key in ("weightsI", "weightsJ"))
    if i is not None and j is not None and len(i) + len(j) == count - 2:
        return np.concatenate([i, j, [(1 - i.sum() - j.sum()) / 2] * 2])
    if rule.get("type") == "ConcentratedCurvature" and count == 5:
        i, j = places[[1]], 1 - places[[3]]
        return np.concatenate([i, (1 - i - j) * np.array([1, 4, 1]) / 6, j])
    return weights_at(places)


def weights_at(places: Floats) -> Floats | None:
    """Of the rule that has its sections at these places; None if no known rule has."""
    count = len(places)
    if count < 2 or not np.isfinite(places).all():
        return np.ones(1) if count == 1 else None
    for points in (legendre_points(count), lobatto_points(count)):
        if np.allclose(places, (points + 1) / 2, 0, _PRINTED):
            return _exact_weights((points + 1) / 2)
    if np.allclose(places, np.linspace(0, 1, count), 0, _PRINTED):
        # The trapezoidal rule's, whose ends weigh more than Newton-Cotes's.
        return np.asarray(np.array([0.5, *[1.0] * (count - 2), 0.5]) / (count - 1))
    # Every hinge rule has two Gauss points between its hinges.
    near, far = places[count // 2 - 1 : count // 2 + 1]
    middle, half = (near + far) / 2, (far - near) / 2 / GAUSS
    for own, weights in _hinge_rules(middle - half, 1 - middle - half).values():
        if len(own) == count and np.allclose(own, places, 0, 5 * _PRINTED):
            return weights
    return None


def stretches(places: Floats, weights: Floats) -> Floats:
    """(sections, 2): the weights laid end to end.

    Long hinges leave negative weights between them. They are then laid from both ends until they
    meet, and the sections between hold nothing.
    """
    own = weights[order := _from_end_i(places, weights)] / (weights.sum() or np.nan)
    bounds = np.cumsum([0, *own])
    found = np.column_stack([bounds[:-1], bounds[1:]])
    if len(negative := np.flatnonzero(own < 0)):
        first, last = negative[0], negative[-1] + 1
        meeting = (bounds[first] + bounds[last]) / 2
        found[:first], found[last:] = found[:first].clip(0, meeting), found[last:].clip(meeting, 1)
        found[first:last] = np.nan
    return found[np.argsort(order)]


def _from_end_i(places: Floats, weights: Floats) -> Ints:
    """Hinges that overlap keep the order in which they are given."""
    return np.arange(len(places)) if (weights < 0).any() else np.argsort(places, kind="stable")


def unknown_weights(tags: list[int]) -> list[Doubt]:
    message = tr(
        "Their integration weights are not known, so the strain of a hinge may be too low. Use "
        "the Recorder, or another rule."
    )
    return [Doubt("unknown_weights", message, elements=tuple(tags))] if tags else []


def _hinge_rules(i: float, j: float) -> dict[str, tuple[Floats, Floats]]:
    def rule(i: float, j: float, at: list[float], weights: list[float]) -> tuple[Floats, Floats]:
        middle, half, own, shares = (
            (1 + i - j) / 2,
            (1 - i - j) / 2,
            np.array(at),
            np.array(weights),
        )
        inner = [middle - half * GAUSS, middle + half * GAUSS]
        return (
            np.concatenate([i * own, inner, 1 - j * own[::-1]]),
            np.concatenate([i * shares, [half, half], j * shares[::-1]]),
        )

    radau = [0, 2 / 3], [0.25, 0.75]
    return {
        "HingeEndpoint": rule(i, j, [0], [1]),
        "HingeMidpoint": rule(i, j, [0.5], [1]),
        "HingeRadauTwo": rule(i, j, *radau),
        "HingeRadau": rule(4 * i, 4 * j, *radau),
    }


def _exact_weights(places: Floats) -> Floats:
    """Those that integrate a polynomial through the places."""
    powers = np.polynomial.legendre.legvander(2 * places - 1, len(places) - 1)
    return np.asarray(np.linalg.lstsq(powers.T, np.eye(len(places))[0], rcond=None)[0])


def _numbers(values: object, count: int | None) -> Floats | None:
    if not isinstance(values, list) or count not in (None, len(values)):
        return None
    usable = all(isinstance(one, int | float) and abs(one) < 1e30 for one in values)
    return np.array(values, np.float64) if usable else None
