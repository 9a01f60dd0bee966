"""The statics of one element between its ends. A place is a share of its flexible length."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from postproc.plugin import Flags, Floats

LOAD_INSIDE = "load_inside_element"  # the code of a doubt
QUARTERS = (0.25, 0.5, 0.75)
_AT_AN_END = 1e-3  # a point load nearer an end is put this far from it


class Load(NamedTuple):
    """Along local x, y and z. It is at a point if it begins where it ends."""

    begins: float
    ends: float
    near: Floats  # its whole force, were it everywhere as where it begins
    far: Floats

    @property
    def bounds(self) -> tuple[float, float]:
        margin = _AT_AN_END * (round(self.begins, 4) >= round(self.ends, 4))
        near, far = np.clip([self.begins, self.ends], margin, 1 - margin).round(4).tolist()
        return near, far

    def fits(self, places: Floats, beyond: Flags) -> bool:
        """Whether these stations show it."""
        near, far = self.bounds
        return near in places[beyond] if near == far else {near, far} <= {0, 1, *places.tolist()}


def stations_for(loads: Sequence[Load]) -> tuple[Floats, Flags]:
    """Their places, and which lie just beyond a point load. Each of those follows its twin."""
    stations = {(place, False) for place in QUARTERS}
    for load in loads:
        near, far = load.bounds
        # Under a load that varies, the shear is a curve.
        places = np.linspace(near, far, 2 if (load.near == load.far).all() else 7).round(4)
        stations |= {(place, False) for place in places.tolist()} | {(far, near == far)}
    ordered = sorted(one for one in stations if 0 < one[0] < 1)
    return np.array([place for place, _ in ordered]), np.array([flag for _, flag in ordered])


def departures(load: Load, places: Floats, beyond: Flags, length: float) -> tuple[Floats, Floats]:
    """(places, 3): how far V and M are from those of a uniform load with the same end forces."""
    near, far = load.bounds
    at = np.append(places, 1.0)[:, None]
    if near == far:
        passed = 1.0 * ((at > near) | ((at == near) & np.append(beyond, True)[:, None]))
    else:
        passed = np.clip((at - near) / (far - near), 0, 1)
    growth = load.far - load.near
    shear = load.near * passed + growth * passed**2 / 2
    moment = (far - near) * (load.near * passed**2 / 2 + growth * passed**3 / 6)
    moment += shear * np.maximum(at - far, 0)
    moment -= at * moment[-1] + shear[-1] * at * (at - 1) / 2
    return (shear - at * shear[-1])[:-1], moment[:-1] * length
