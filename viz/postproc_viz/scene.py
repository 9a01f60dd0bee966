"""What the picture shows, as plain arrays that need no VTK."""

from dataclasses import dataclass

import numpy as np

from postproc.plugin import Floats, Member, Report, Structure, listed, utilization_text, wording


@dataclass(frozen=True)
class Scene:
    caption: str
    title: str
    verdict: str
    quads: Floats  # (elements, 4, 2) in mm: the members at their true thickness
    utilization: Floats
    other_beams: Floats  # (beams, 2, 2): those in no member
    labels: list[tuple[Floats, str]]


def peak_scene(report: Report) -> Scene:
    structure = report.structure
    mesh, members = structure.mesh, list(structure.members.values())
    cells = np.concatenate([np.empty(0, int), *(member.cells for member in members)])
    rows, nodes = mesh.cells_of_kind("line", 2)
    return Scene(
        caption=f"Peak utilization ({listed(report.settings)}), "
        f"time {report.coverage.first_time:.7g} to {report.coverage.last_time:.7g}",
        title=str(wording.headline(report)),
        verdict=report.verdict,
        quads=np.concatenate([np.empty((0, 4, 2)), *(_quads(structure, m) for m in members)]),
        utilization=cell_peaks(report)[cells],
        other_beams=mesh.points[nodes[~np.isin(rows, cells)], :2] * structure.length_unit,
        labels=[
            ((member.axis.start + member.axis.end)[:2] / 2, _label(report, member))
            for member in members
        ],
    )


def cell_peaks(report: Report) -> Floats:
    """The worst of all checks for each cell. NaN unless it fails or every check on it is whole."""
    ids = report.structure.mesh.element_ids
    order = np.argsort(ids)
    peaks, in_doubt = np.full(len(ids), np.nan), np.zeros(len(ids), bool)
    for row in report.checks:
        cells = order[np.searchsorted(ids, row.elements, sorter=order)]
        np.fmax.at(peaks, cells, row.element_peaks)
        in_doubt[cells] |= not row.complete
    return np.where(in_doubt & ~(peaks > 1), np.nan, peaks)


def _quads(structure: Structure, member: Member) -> Floats:
    extents = member.extents.copy()
    extents[0, 0] -= _past_corner(structure, member, member.axis.start)
    extents[-1, 1] += _past_corner(structure, member, member.axis.end)
    along = member.axis.start + extents[:, [0, 1, 1, 0], None] * member.axis.direction
    return np.asarray(
        along + np.outer([-1, -1, 1, 1], member.axis.towards_top) * member.section.thickness / 2
    )[..., :2]


def _past_corner(structure: Structure, member: Member, joint: Floats) -> float:
    """At a square corner the concrete reaches on to the other member's outer face."""
    others = [arm for arm in structure.arms_at(joint) if arm is not member]
    square = len(others) == 1 and abs(others[0].axis.direction @ member.axis.direction) < 0.01
    return others[0].section.thickness / 2 if square else 0.0


def _label(report: Report, member: Member) -> str:
    own = report.structure.mesh.element_ids[member.cells]
    lines = [member.name]
    for row in report.checks:
        peaks = row.element_peaks[np.isin(row.elements, own)]
        if not len(peaks):
            continue
        peak = float(np.fmax.reduce(peaks))
        if peak > 1:
            lines.append(f"{row.check} {utilization_text(peak)} FAIL")
        elif row.complete and not np.isnan(peak):
            lines.append(f"{row.check} {utilization_text(peak)}")
        else:
            lines.append(f"{row.check} unknown")
    return "\n".join(lines)
