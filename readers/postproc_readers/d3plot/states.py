"""The states, which all have one length, in the files of a d3plot's family."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from postproc.plugin import BadValue, Flags, Floats, Ints, tr
from postproc_readers.d3plot.control import END_MARK, Control, Words
from postproc_readers.d3plot.geometry import Geometry

_FLAGGED = ("solid", "thick shell", "shell", "beam")  # not the order of their values


class States:
    def __init__(self, first: Words, control: Control, geometry: Geometry) -> None:
        self._control, self._geometry = control, geometry
        # A rigid shell has no values. For each element of a family, its place among those that do.
        self._places = {name: np.arange(len(rows)) for name, rows in geometry.rows.items()}
        stored = ~np.isin(geometry.rows["shell"], geometry.rigid)
        self._places["shell"] = np.where(stored, np.cumsum(stored) - 1, -1)
        self._moves_at = 1 + control["nglbv"]
        vectors = sum(control[name] != 0 for name in ("iu", "iv", "ia"))
        at = self._moves_at + control.nodes * (3 * vectors + control.other_nodal_values)
        at += control["nt3d"] * control["nel8"]
        self._values_at = {}
        for name, family in control.families.items():
            self._values_at[name] = at
            at += family.width * int((self._places[name] >= 0).sum())
        self._flags_at = at
        self._flag_rows = np.concatenate([geometry.rows[name] for name in _FLAGGED])
        self._flags = len(self._flag_rows) * control.flags_elements
        self._flags += control.nodes * control.flags_nodes
        self._states: list[tuple[Words, int]] = []
        self.gaps: list[str] = []
        self.files = [first.path]
        self.times: Floats = np.array(self._index(first, at + self._flags))
        if self._states and control["iu"] == 1 and control.other_nodal_values:
            self._find_coordinates()

    def displacements(self, step: int) -> Floats:
        words, start = self._states[step]
        values = words.reals(start + self._moves_at, 3 * self._control.nodes).reshape(-1, 3)
        if self._control["iu"] == 1:  # they are coordinates
            return np.asarray(values - self._geometry.mesh.points)
        return values

    def values(self, step: int, name: str, elements: Ints) -> Floats:
        """Of some elements of a family, as (elements, values). NaN once they are deleted."""
        words, start = self._states[step]
        width, places = self._control.families[name].width, self._places[name][elements]
        kept = (places >= 0) & ~self.deleted(step)[self._geometry.rows[name][elements]]
        if not kept.any():
            return np.full((len(elements), width), np.nan)
        low, count = int(places[kept].min()), int(np.ptp(places[kept])) + 1
        stored = words.reals(start + self._values_at[name] + low * width, count * width)
        values = np.take(stored.reshape(count, width), places - low, axis=0, mode="clip")
        values[~kept] = np.nan
        with np.errstate(invalid="ignore"):
            return np.asarray(values, np.float64)

    def deleted(self, step: int) -> Flags:
        """By row of the mesh. Their values are written as zeros."""
        words, start = self._states[step]
        flags, mesh = words.reals(start + self._flags_at, self._flags), self._geometry.mesh
        if not (np.isfinite(flags).all() and (flags >= 0).all() and (flags % 1 == 0).all()):
            raise BadValue("state {step} is not as its head describes it", step=step + 1)
        deleted = np.zeros(mesh.cell_count, bool)
        if self._control.flags_elements:
            deleted[self._flag_rows] = flags == 0
        elif not flags.all():
            deleted |= (flags[mesh.nodes_of(np.arange(mesh.cell_count))] == 0).any(axis=1)
        return deleted

    def _index(self, first: Words, length: int) -> list[float]:
        numbered = _numbered(first.path)
        for (before, earlier), (number, path) in pairwise({0: first.path, **numbered}.items()):
            if number > before + 1:
                gap = tr(
                    "A file is missing between {before} and {after}. Restore it.",
                    before=earlier.name,
                    after=path.name,
                )
                self.gaps.append(gap)
        self.files += numbered.values()
        starts = [(first.sibling(path), 0) for path in numbered.values()]
        rest = min(first.length - self._geometry.end, length)
        if rest > 1 and first.integers(self._geometry.end, rest).any():  # else it is padding
            starts.insert(0, (first, self._geometry.end))
        times = []
        for words, start in starts:
            while start >= words.length or (time := words.reals(start, 1)[0]) != END_MARK:
                if start + length > words.length:
                    self.gaps.append(
                        tr("{file} has no end mark, so it is cut off.", file=words.path)
                    )
                    break
                times.append(float(str(time)))
                self._states.append((words, start))
                start += length
        return times

    def _find_coordinates(self) -> None:
        """The manual puts the temperatures before them, and other readers after."""
        before = self._moves_at
        misfit = np.abs(self.displacements(0)).sum()
        self._moves_at += self._control.nodes * self._control.other_nodal_values
        if not np.abs(self.displacements(0)).sum() < misfit:
            self._moves_at = before


def _numbered(first: Path) -> dict[int, Path]:
    pattern = re.compile(re.escape(first.name) + r"(\d{2,6})")
    matches = (pattern.fullmatch(path.name) for path in first.parent.iterdir())
    return dict(sorted((int(match[1]), first.with_name(match[0])) for match in matches if match))
