"""Finds the members of a frame, with their names, directions, sections and storeys."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from postproc.array_types import Floats, Ints
from postproc.results.mesh import Mesh
from postproc.results.roles import ROLES
from postproc.starting.beams import carry_bending
from postproc.starting.opened import Opened
from postproc.starting.runs import Run, straight_runs
from postproc.structure.joints import ENDS
from postproc.structure.member import in_space

_UPRIGHT = np.cos(np.radians(15.0))
_LEVEL = np.sin(np.radians(15.0))
_SAME_LEVEL = 1e-4  # as a share of the frame's size
_ORDER = ("left_wall", "middle", "right_wall", "wall", "column", "roof", "slab", "floor", "beam")


@dataclass(frozen=True)
class FoundMember:
    name: str
    section: str
    start: list[float]
    end: list[float]
    elements: list[int] | None  # only where the ends alone would take in other elements
    top: list[float] | None  # in 3D: the local y that its beams share, if the results give one
    loose_ends: list[str]  # "start" or "end", where no other member adjoins
    is_mixed: bool  # its elements are not all in the same groups


@dataclass(frozen=True)
class Frame:
    members: list[FoundMember]
    storeys: list[list[str]]  # from the lowest up
    is_plane: bool  # it lies in an x-y plane, and bends only there
    left_out: Ints  # the numbers of line elements that are in no member


def find_frame(found: Opened) -> Frame:
    mesh = found.mesh
    rows, nodes = mesh.cells_of_kind("line", 2)
    corners = in_space(mesh.points.astype(float))[nodes]
    beams = np.flatnonzero(carry_bending(found, rows))
    runs = [Run(beams[run.beams], run.ends) for run in straight_runs(corners[beams])]
    if not runs:
        return Frame([], [], True, mesh.element_ids[rows])
    ends = np.array([run.ends for run in runs])
    extent = np.ptp(ends, axis=(0, 1))
    reach = _SAME_LEVEL * extent.max()
    up = 1 if extent[2] <= reach else 2
    is_plane = up == 1 and not any(found.name_of(r) for r in ROLES if r.startswith("lateral_"))
    named = _named([_placed(run, ends, up) for run in runs], up, reach)
    in_members = np.concatenate([run.beams for run in runs])
    sections = _sections(named, rows, mesh)
    dimensions = 2 if is_plane else 3
    members = []
    for name, run in named.items():
        start, end = ([float(f"{x:.9g}") + 0.0 for x in _tidy(point, reach)] for point in run.ends)
        on_line = run.holds(corners).all(axis=1) & (corners[:, 0] != corners[:, 1]).any(axis=1)
        numbers = sorted(mesh.element_ids[rows[run.beams]].tolist())
        arms = (np.linalg.norm(ends[:, :, None] - run.ends, axis=3) <= reach).sum(axis=(0, 1))
        member = FoundMember(
            name,
            sections[name][0],
            start[:dimensions],
            end[:dimensions],
            numbers if on_line.sum() > len(run.beams) else None,
            None if is_plane else _local_y(mesh, rows[run.beams]),
            [word for word, count in zip(ENDS, arms, strict=True) if count == 1],
            sections[name][1],
        )
        members.append(member)
    left_out = mesh.element_ids[np.delete(rows, in_members)]
    return Frame(members, _storeys(named, up, reach), is_plane, left_out)


def _local_y(mesh: Mesh, cells: Ints) -> list[float] | None:
    if mesh.local_axes is None or not mesh.local_axes[cells].any(axis=1).all():
        return None
    axes = mesh.local_axes[cells] / np.linalg.norm(mesh.local_axes[cells], axis=1, keepdims=True)
    return (axes[0].round(6) + 0.0).tolist() if np.allclose(axes, axes[0], atol=1e-3) else None


def _tidy(point: Floats, reach: float) -> Floats:
    """Without the rounding noise around zero."""
    return np.where(np.abs(point) < 1e-6 * reach, 0.0, point)


def _placed(run: Run, ends: Floats, up: int) -> tuple[str, Run]:
    """A run's role, and the run turned so that its left hand is the outside, where it has one."""
    rise = abs(run.direction[up])
    axis = up if rise > np.sqrt(0.5) else int(np.abs(run.direction[:up]).argmax())
    run = run if run.direction[axis] > 0 else run.reversed()
    if up == 2:
        return "column" if rise > _UPRIGHT else "beam" if rise < _LEVEL else "member", run
    left, right = _open_sides(run, ends)
    run = run.reversed() if right and not left else run
    if rise > _UPRIGHT:
        roles = "middle", "right_wall", "left_wall", "wall"
    elif rise < _LEVEL:
        roles = "slab", "floor", "roof", "beam"
    else:
        return "member", run
    return roles[2 * left + right], run


def _open_sides(run: Run, ends: Floats) -> tuple[bool, bool]:
    """Whether no other member is in sight from its middle, to the left and to the right."""
    direction = run.direction[:2]
    offsets = ends[..., :2] - run.ends.mean(axis=0)[:2]
    along, aside = offsets @ direction, offsets @ [-direction[1], direction[0]]
    crosses = (along.min(axis=1) <= 0) & (along.max(axis=1) > 0)
    along, aside = along[crosses], aside[crosses]
    share = along[:, 0] / (along[:, 0] - along[:, 1])
    hits = (aside[:, 0] + share * (aside[:, 1] - aside[:, 0])) / run.length
    return not (hits > _SAME_LEVEL).any(), not (hits < -_SAME_LEVEL).any()


def _named(placed: list[tuple[str, Run]], up: int, reach: float) -> dict[str, Run]:
    """Numbered within each role from the lowest up, and then from the left."""

    def order(item: tuple[str, Run]) -> tuple[float, ...]:
        middle = np.round(item[1].ends.mean(axis=0) / reach)
        return (*_ORDER, "member").index(item[0]), middle[up], *middle

    totals, counts = Counter(role for role, _ in placed), Counter[str]()
    named = {}
    for role, run in sorted(placed, key=order):
        counts[role] += 1
        alone = totals[role] == 1 and role in ("left_wall", "right_wall")
        named[role if alone else f"{role}_{counts[role]}"] = run
    return named


def _sections(named: dict[str, Run], rows: Ints, mesh: Mesh) -> dict[str, tuple[str, bool]]:
    """For each member: its section's name, and whether its elements differ in their groups."""
    beams = np.concatenate([run.beams for run in named.values()])
    inside = {name: np.isin(rows, cells) for name, cells in mesh.groups.items()}
    # A group of all the beams is their type or their material, and says nothing of sections.
    groups = [
        name
        for name in sorted(inside, key=lambda name: ("section" not in name, inside[name].sum()))
        if inside[name][beams].any() and ("section" in name or not inside[name][beams].all())
    ]
    names: dict[object, str] = {}
    sections = {}
    for member, run in named.items():
        kinds = {tuple(name for name in groups if inside[name][beam]) for beam in run.beams}
        shared = next(iter(kinds)) if len(kinds) == 1 else ()
        if (identity := shared or member) not in names:
            name = shared[0] if shared else member
            name = f"group_{name}" if name.isdecimal() or name in ("", "file") else name
            while name in names.values():
                name += "_"
            names[identity] = name
        sections[member] = names[identity], len(kinds) > 1
    return sections


def _storeys(named: dict[str, Run], up: int, reach: float) -> list[list[str]]:
    """Upright members that span the same two levels."""
    levels: list[float] = []

    def level(height: float) -> float:
        levels.append(next((known for known in levels if abs(known - height) <= reach), height))
        return levels[-1]

    storeys = defaultdict(list)
    for name, run in named.items():
        if abs(run.direction[up]) > _UPRIGHT:
            storeys[tuple(sorted(map(level, run.ends[:, up].tolist())))].append(name)
    return [storeys[span] for span in sorted(storeys)]
