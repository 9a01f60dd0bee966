"""The named parts of a structure: what a view labels, hides, and shows flat."""

from dataclasses import dataclass

import numpy as np

from postproc.plugin import Floats, Ints, Panel, Structure

_LEVEL = np.cos(np.radians(45))


@dataclass(frozen=True, eq=False)
class Part:
    """A member, a panel or a region."""

    name: str
    cells: Ints
    to_face: Floats  # from its axis or mid-plane to its top face, in mm; zero for a region
    # For a panel: the directions that are right, up and towards the reader when it is seen flat.
    flat: Floats | None = None


def parts_of(structure: Structure) -> tuple[Part, ...]:
    parts = [
        Part(name, member.cells, member.axis.towards_top * member.section.thickness / 2)
        for name, member in structure.members.items()
    ]
    parts += [
        Part(name, panel.cells, panel.axes[0, 2] * panel.thickness / 2, flat_axes(panel))
        for name, panel in structure.panels.items()
    ]
    parts += [Part(name, region.cells, np.zeros(3)) for name, region in structure.regions.items()]
    return tuple(parts)


def flat_axes(panel: Panel) -> Floats:
    """A wall upright, from its top face. A slab from above, with its edges square."""
    along, _, top = panel.axes[0]
    if abs(top[2]) < _LEVEL:
        right = np.cross([0, 0, 1.0], top)
        right /= np.linalg.norm(right)
    else:
        top = top * np.sign(top[2])
        ways = np.array([along, -along, np.cross(top, along), -np.cross(top, along)])
        right = ways[ways[:, 0].argmax()]
    return np.array([right, np.cross(top, right), top])
