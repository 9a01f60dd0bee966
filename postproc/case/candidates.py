"""The arrays and the sets of scalars that could play each role."""

import re
from typing import NamedTuple

import numpy as np

from postproc.language import tr
from postproc.results.base import LOCATIONS, Location, Results
from postproc.results.components import (
    Order,
    families,
    is_tensor,
    shell_order,
    tensor_order,
    vector_order,
)
from postproc.results.roles import ROLES
from postproc.results.views import Column, View

# The prefixes of scalars, in order of choice. Parts of the strain, such as the elastic or the
# plastic, never stand for it.
_PREFIXES = {
    "displacement": ("disp", "displ", "displacement", "dis"),
    "strain": ("mechanical_strain", "strain", "total_strain"),
    "stress": ("stress", "cauchy_stress", "sig", "sigma"),
}
_MECHANICAL = ("mechanical_strain", "mestrain")
_LOCATED = re.compile(r" \((point|cell)\)$")


class Candidate(NamedTuple):
    name: str  # in the file, where another may have it too
    location: Location
    view: View
    gathered: bool  # from scalars

    @property
    def full_name(self) -> str:
        return f"{self.name} ({self.location})"

    @property
    def label(self) -> str:
        return tr("'{name}' on {location}s", name=self.name, location=LOCATIONS[self.location])

    @property
    def is_mechanical(self) -> bool:
        return self.name.lower() in _MECHANICAL


def is_flat(results: Results) -> bool:
    """Whether the mesh lies in the x-y plane."""
    points = results.mesh.points
    return bool(np.ptp(points[:, 2:], axis=0).sum() <= 1e-6 * np.ptp(points, axis=0).max())


def order_of(role: str, names: tuple[str, ...], flat: bool) -> Order | None:
    match ROLES[role].kind:
        case "tensor":
            return tensor_order(names, flat)
        case "vector":
            return vector_order(names, flat)
        case "shell":
            return shell_order(names, ROLES[role].components)
    return None


def all_candidates(results: Results) -> list[Candidate]:
    found = [
        Candidate(_LOCATED.sub("", name), field.location, View.of(results, name), False)
        for name, field in results.fields.items()
    ]
    flat, known = is_flat(results), {*ROLES, *(p for own in _PREFIXES.values() for p in own)}
    for location in ("cell", "point"):
        scalars = {
            one.name: one.view.fields[0]
            for one in found
            if one.location == location and len(one.view.columns) == 1
        }
        for prefix, names in families(scalars):
            order = (tensor_order if is_tensor(names) else vector_order)(names, flat)
            if prefix in ROLES and ROLES[prefix].kind == "shell":
                order = order_of(prefix, tuple(names), flat)
            # A lone match is likely a word such as "damage_index".
            if order and (len(names) > 1 or prefix.lower() in known):
                view = View(tuple(Column(name, scalars[name]) for name in names))
                found.append(Candidate(prefix, location, view.ordered(order), True))
    return found


def candidates_for(role: str, named: str | None, among: list[Candidate]) -> list[Candidate]:
    """In order of choice. `named` is what the case calls it."""
    prefixes = _PREFIXES.get(role, (role,))
    fitting = [one for one in among if _fits(role, one)]
    if named is not None:
        own = [one for one in fitting if named in (one.name, one.full_name)]
    else:
        own = [one for one in fitting if one.name == role and not one.gathered]
        own += [one for one in fitting if one.gathered and one.name.lower() in prefixes]
        if own and role == "strain":
            own += [one for one in fitting if one.is_mechanical and not one.gathered]

    def rank(one: Candidate) -> tuple[object, ...]:
        by_prefix = prefixes.index(one.name.lower()) if one.name.lower() in prefixes else 0
        exact = one.name == (named or role) and not one.gathered
        # A reader gives the bare name to the one that it means.
        place = one.view.fields != [one.name], one.location != "cell"
        return not exact, not one.gathered, len(one.view.absent), by_prefix * one.gathered, place

    return sorted(own, key=rank)


def _fits(role: str, one: Candidate) -> bool:
    kind = ROLES[role].kind
    if one.location != {"vector": "point", "tensor": one.location}.get(kind, "cell"):
        return False
    rank = {"vector": 1, "tensor": 2, "shell": 2}.get(kind)
    if one.gathered:
        return len(one.view.components[0]) == rank
    return kind != "tensor" or len(one.view.columns) > 1
