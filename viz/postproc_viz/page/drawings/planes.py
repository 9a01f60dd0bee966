"""The plane frames of which a structure of members is made."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from postproc.plugin import Flags, Floats, Member, Structure, tr

_MOST_CANDIDATES = 200


@dataclass(frozen=True, eq=False)
class Frame:
    axes: Floats  # (2, 3): the global directions of right and up
    members: list[Member]
    title: str  # none where it is the whole structure

    @property
    def is_large(self) -> bool:
        return len(self.members) > 15

    @cached_property
    def usual_length(self) -> float:
        return float(np.median([member.length for member in self.members]))

    def height_to_draw(self, least: int) -> int:
        """A tall frame takes up to a page, so that its members have room for their labels."""
        return int(np.clip(100 + 110 * np.ptp(self.extent[:, 1]) / self.usual_length, least, 1000))

    def ends(self, member: Member) -> Floats:
        return np.asarray(np.array([member.axis.start, member.axis.end]) @ self.axes.T)

    @cached_property
    def extent(self) -> Floats:
        return np.concatenate([self.ends(member) for member in self.members])

    def left_of(self, member: Member) -> Floats:
        """The global direction that is on the left hand, going along it on the drawing."""
        right, up = self.axes @ member.axis.direction
        return np.asarray(np.array([-up, right]) @ self.axes / np.hypot(right, up))


class Frames:
    def __init__(self, structure: Structure) -> None:
        self._members = list(structure.members.values())
        axes = [member.axis for member in self._members]
        self._ends = np.array([(axis.start, axis.end) for axis in axes]).reshape(-1, 2, 3)
        self._reach = np.array([min(m.section.thickness / 4, m.length / 20) for m in self._members])
        walls = [wall.axis.direction for own in structure.storeys.values() for wall in own]
        self.up = np.eye(3)[np.abs(walls).sum(axis=0).argmax() if walls else 2]

    @cached_property
    def is_plane(self) -> bool:
        first = self._members[0]
        return bool(self._within(first, first.axis.across).all())

    def through(self, member: Member, normal: Floats) -> Frame:
        """The members that lie in a plane through this one."""
        within = self._within(member, normal)
        members = list(compress(self._members, within))
        if within.all() and not any(one.biaxial for one in members):
            return Frame(self._axes(normal), members, "")
        axis = int(np.abs(normal).argmax())
        title = tr("In a plane through {member}", member=member.name)
        if abs(normal[axis]) > 0.9999:
            place = round(member.axis.start[axis]) / 1000 + 0.0
            title = tr("In the plane {axis} = {place:g} m", axis="xyz"[axis], place=place)
        return Frame(self._axes(normal), members, title)

    def around(self, member: Member) -> list[Frame]:
        """The planes in which it bends. If both do, they are turned to hold the most members."""
        axis = member.axis
        if not member.biaxial:
            return [self.through(member, axis.across)]
        others = np.cross(axis.direction, np.diff(self._ends, axis=1)[:, 0])
        others = others[np.linalg.norm(others, axis=1) > self._reach][:_MOST_CANDIDATES]
        normals = [axis.across, *(others / np.linalg.norm(others, axis=1, keepdims=True))]
        best = max(normals, key=lambda normal: int(self._within(member, normal).sum()))
        return [self.through(member, normal) for normal in (best, np.cross(axis.direction, best))]

    def elevations(self, most: int) -> list[Frame]:
        """A few upright planes that between them hold the members."""
        if self.is_plane:
            return [self.through(self._members[0], self._members[0].axis.across)]
        planes: dict[tuple[float, ...], tuple[Member, Floats]] = {}
        counts: Counter[tuple[float, ...]] = Counter()
        for member in self._members:
            for normal in self._upright_planes(member):
                key = (*normal.round(3).tolist(), round(float(normal @ member.axis.start) / 50))
                planes.setdefault(key, (member, normal))
                counts[key] += 1
        keys = [key for key, _ in counts.most_common(_MOST_CANDIDATES)]
        within = np.array([self._within(*planes[key]) for key in keys])
        chosen: list[tuple[float, ...]] = []
        while within.any() and len(chosen) < most:
            best = int(within.sum(axis=1).argmax())
            chosen.append(keys[best])
            within &= ~within[best]
        return [self.through(*planes[key]) for key in sorted(chosen)]

    def _upright_planes(self, member: Member) -> list[Floats]:
        axis = member.axis
        is_upright = abs(axis.direction @ self.up) > 0.9999
        normals = (
            (axis.across, axis.towards_top) if is_upright else [np.cross(axis.direction, self.up)]
        )
        return [_forwards(normal) for normal in normals]

    def _within(self, member: Member, normal: Floats) -> Flags:
        apart = np.abs((self._ends - member.axis.start) @ normal)
        return np.asarray(apart.max(axis=1) <= self._reach)

    def _axes(self, normal: Floats) -> Floats:
        """Upright where it can be, and with the nearest global axis to the right."""
        up = self.up if abs(normal @ self.up) < 0.9 else np.eye(3)[1 if self.up[2] else 2]
        right = _forwards(np.cross(up, normal))
        up = up - (up @ normal) * normal
        return np.array([right, up / np.linalg.norm(up)])


def _forwards(way: Floats) -> Floats:
    return np.asarray(way / np.linalg.norm(way) * np.sign(way[np.abs(way).round(6).argmax()]))
