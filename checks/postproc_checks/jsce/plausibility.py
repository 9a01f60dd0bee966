"""Magnitudes and signs that suggest a wrong unit or convention in the results."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from postproc.plugin import Block, InputError, Member, Task, listed, tr

# Shares of the section's strength. A wrong force unit moves them a thousandfold.
_LEAST_FORCE, _MOST_FORCE = 0.005, 30.0
_LEAST_STRAIN, _MOST_STRAIN = 2e-6, 0.05
_LEAST_DRIFT, _MOST_DRIFT = 2e-5, 0.2
# Curvature over that of the uncracked section. Cracking makes it about 5, and a hinge about 50.
_STIFFEST, _SOFTEST = 0.03, 300.0
_CONCRETE_MODULUS = 28e3  # near enough for that


class Signs(NamedTuple):
    """Of one member at one step. NaN where there is nothing to tell by."""

    force: float  # the largest share of a strength
    softness: float
    agreement: float  # of moment and curvature: 1 if alike, -1 if opposed


def signs_at(member: Member, step: Block) -> Signs:
    section = member.section
    moment, axial = member.diagram(step, "moment"), member.diagram(step, "axial")
    largest = float(np.abs(moment.values).max())
    steel = max(section.top.area, section.bottom.area) * section.steel
    steel += sum(tendon.area * tendon.yield_strength for tendon in section.tendons)
    strength = steel * section.thickness
    squash = section.concrete * section.width * section.thickness
    force = max(largest / strength, float(np.abs(axial.values).max()) / squash)
    # A member with hardly any moment tells nothing of curvature.
    if not step.has(member.needs("strains")) or largest <= 0.01 * force * strength:
        return Signs(force, np.nan, np.nan)
    try:
        strains = member.face_strains(step)
    except InputError:  # a check that needs them says why
        return Signs(force, np.nan, np.nan)
    curvature = (strains.bottom - strains.top)[:, 0].mean(axis=(0, 2)) / section.thickness
    middles = (strains.edges[:-1] + strains.edges[1:]) / 2
    centres = (moment.edges[:-1] + moment.edges[1:]) / 2
    rigidity = _CONCRETE_MODULUS * section.width * section.thickness**3 / 12
    elastic = np.interp(middles, centres, moment.values[0].mean(axis=1)) / rigidity
    sizes = float(np.linalg.norm(curvature)), float(np.linalg.norm(elastic))
    if not (sizes[0] > 0 and sizes[1] > 0.01 * largest / rigidity):
        return Signs(force, np.nan, np.nan)
    return Signs(force, sizes[0] / sizes[1], float(curvature @ elastic) / (sizes[0] * sizes[1]))


def force_warnings(tasks: Iterable[Task]) -> list[str]:
    """From the `signs` that tasks keep of their worst step. Checks that agree word it alike."""
    by_member = {task.target: signs for task in tasks if (signs := getattr(task, "signs", None))}
    warnings = []
    force = max((signs.force for signs in by_member.values()), default=0.0)
    if force > _MOST_FORCE or 0 < force < _LEAST_FORCE:
        size = tr("under {factor:g} times", factor=_LEAST_FORCE)
        if force > _MOST_FORCE:
            size = tr("over {factor:g} times", factor=_MOST_FORCE)
        warnings.append(
            tr(
                "The largest forces are {size} the sections' strength. Check results.force_unit.",
                size=size,
            )
        )
    elif odd := [
        n for n, s in by_member.items() if s.softness < _STIFFEST or s.softness > _SOFTEST
    ]:
        warnings.append(
            tr(
                "The curvature of {members} is far from what the moment would cause. Check the "
                "units of the strains and the moments.",
                members=listed(odd),
            )
        )
    if opposed := [name for name, signs in by_member.items() if signs.agreement < -0.5]:
        warnings.append(
            tr(
                "In {members}, the moment's sign is against the curvature's, so the wrong bars may "
                "be taken to be in tension. Check both signs.",
                members=listed(opposed),
            )
        )
    return warnings


def strain_warnings(peaks: Iterable[float]) -> list[str]:
    peak = max(peaks, default=0.0)
    if peak > _MOST_STRAIN:
        return [
            tr(
                "The compressive strain reaches {peak:.3g}, as if it were in percent or "
                "microstrain. If so, say so in results.units.",
                peak=peak,
            )
        ]
    if 0 < peak < _LEAST_STRAIN:
        return [
            tr(
                "The compressive strain never exceeds {peak:.2g}. Check its unit, and that these "
                "are the results that you mean.",
                peak=peak,
            )
        ]
    return []


def drift_warnings(drifts: Iterable[float]) -> list[str]:
    peak = max(drifts, default=0.0)
    if not peak or _LEAST_DRIFT <= peak <= _MOST_DRIFT:
        return []
    return [
        tr(
            "The largest drift angle is {peak:.2g}. If the displacements are not in the unit of "
            "the coordinates, say so in results.units.",
            peak=peak,
        )
    ]
