"""Restores from V = dM/dx what is lost when stresses are averaged, at nodes or over cells.

Each loss is a share of a force all along the member, so one factor is fitted at each step.
Forces are only ever raised, and only as far as averaging explains: the rest is doubted.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from postproc.array_types import Floats

_FAINT = 0.01  # a change of M over one thickness, as a share of M, that tells nothing
_SMOOTHED_OVER = 7
_AT_ENDS = 4  # with this many pairs of slices, the two beside the supports are left out


@dataclass(frozen=True)
class Balance:
    most_shear_lost: float  # as a share of dM/dx
    most_moment_gain: float
    # Elements with straight edges carry a part of M by spurious shear. Averaging at their nodes
    # hides that part, and takes three times its slope from V.
    locks: bool = False

    def factors(
        self, edges: Floats, shear: Floats, moment: Floats, couples: Floats, thickness: float
    ) -> tuple[Floats, Floats]:
        """On V and on M at each step, from their (slices, steps) means.

        `couples` is how far M may change from slice to slice with no shear.
        """
        lengths = np.diff(edges)[:, None]
        inner = slice(1, -1) if len(shear) > _AT_ENDS else slice(None)
        rise, carried = np.diff(moment, axis=0)[inner], between(shear * lengths)[inner]
        held = between(np.abs(moment) * lengths)[inner] / thickness
        return self.fitted(rise, carried, couples[inner], held)

    def fitted(
        self, rise: Floats, carried: Floats, couples: Floats, held: Floats
    ) -> tuple[Floats, Floats]:
        """As `factors`, from dM/dx, V, the couples and M over the thickness, in any one unit."""
        apart = rise - carried
        apart = np.sign(apart) * np.maximum(np.abs(apart) - couples, 0)
        size = (rise * (rise + carried) + (_FAINT * held) ** 2).sum(axis=0)
        lost = np.divide((apart * (rise + carried)).sum(axis=0), size, 0 * size, where=size > 0)
        of_shear = np.clip(lost, 0, self.most_shear_lost)
        hidden = of_shear / 2 if self.locks else 0.0
        on_moment = np.clip(1 - lost, 1, self.most_moment_gain) + hidden
        return (1 + hidden) / (1 - of_shear), on_moment


def between(means: Floats) -> Floats:
    return (means[:-1] + means[1:]) / 2


def smoothed(values: Floats) -> Floats:
    """Along the member, so that the scatter of an irregular mesh cancels."""
    return np.asarray(uniform_filter1d(values, _SMOOTHED_OVER, axis=0)) if len(values) else values


def balance_for(kinds: set[str], on_points: bool, samples: int) -> Balance | None:
    """By the kinds of a member's cells, and where their stress is given."""
    if not on_points:
        return Balance(0.0, 1.5) if samples == 1 else None
    if kinds <= {"quad", "hexahedron"}:
        return Balance(0.5, 1.6, locks=True)
    # Coarse triangles and tetrahedra lose both forces, and then neither tells the other.
    return Balance(0.15, 1.15 if all(kind.isalpha() for kind in kinds) else 1.0)
