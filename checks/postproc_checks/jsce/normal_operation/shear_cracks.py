"""Shear cracks under the normal loads (6.5.2): none need checking below 70 % of V_cd."""

from collections.abc import Sequence
from dataclasses import replace

from postproc.plugin import UTILIZATION, Finding, Stage, Structure, Task, Working, tr
from postproc_checks.jsce.normal_operation.tasks import static_shear
from postproc_checks.jsce.shear.check import ShearCheck
from postproc_checks.jsce.shear.settings import ShearSettings

_SHARE = 0.7
_TITLE = tr("Shear cracks")
_BASIS = tr("The capacity is 70 % of the concrete's share, Eq. 6.4-4, with every factor 1.0.")


def concrete_alone(
    structure: Structure, settings: ShearSettings, stages: Sequence[Stage]
) -> list[Task]:
    """The ordinary shear check of each member and panel, without its shear bars."""
    members = {
        name: replace(
            one,
            section=one.section.without_shear_bars(),
            zones=tuple(z._replace(section=z.section.without_shear_bars()) for z in one.zones),
        )
        for name, one in structure.members.items()
    }
    panels = {
        name: replace(
            one,
            sections=(one.sections[0].without_shear_bars(), one.sections[1].without_shear_bars()),
        )
        for name, one in structure.panels.items()
    }
    ordinary = static_shear(settings).model_copy(update={"method": "ordinary"})
    tasks = ShearCheck(ordinary, replace(structure, members=members, panels=panels), stages).tasks()
    return [task for task in tasks if task.check == "shear"]


def shear_cracks(found: Finding) -> Finding:
    """From the shear check of the concrete alone."""
    outcome, utilization = found.outcome, found.utilization / _SHARE
    working, notes = Working(outcome.working), [_BASIS, *outcome.notes]
    if working:
        working[-1] = replace(working[-1], label=tr("Shear over the concrete's share"), symbol="r")
        working.step(UTILIZATION, "U", "{r} / 0.7", utilization, clause="6.5.2")
    if utilization > 1:
        further = tr(
            "The shear is {share:.3g} of the concrete's share, so shear cracks may form, and the "
            "stress in the stirrups needs checking, which is not done here. Check it apart, and "
            "set shear_cracks = false.",
            share=found.utilization,
        )
        notes.insert(0, further)
    outcome = replace(
        outcome,
        capacity=outcome.capacity and _SHARE * outcome.capacity,
        clause="6.5.2",
        in_range=outcome.in_range and not utilization > 1,
        notes=notes,
        working=working,
    )
    return Finding("shear_crack", _TITLE, found.target, found.unit, utilization, outcome)
