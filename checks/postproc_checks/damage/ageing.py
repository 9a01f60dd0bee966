"""Shear and bending with corroded bars and stirrups, under the forces of the sound structure."""

from collections.abc import Mapping
from functools import partial

from postproc.plugin import Case, CaseError, Check, Doubt, Section, Task, listed, tr
from postproc_checks.common.members_key import left_out, table_of_each_member
from postproc_checks.damage.aged_member import AgedMember
from postproc_checks.damage.aged_section import AgedSection, AgeingSettings
from postproc_checks.jsce.bending.members import member_bending
from postproc_checks.jsce.factors import MAY_CORRODE
from postproc_checks.jsce.shear.check import MemberShear


class AgeingCheck(Check):
    Settings = AgeingSettings
    named_tables = True
    takes_any_section = True
    settings: Mapping[str, AgeingSettings]

    @classmethod
    def amend(cls, settings: Mapping[str, AgeingSettings], case: Case) -> Case:
        """Bars that corrode lower the strain and drift limits (6.2.3)."""
        members, panels = dict(case.members), dict(case.panels)
        for table in settings.values():
            for name in members.keys() & (table.members or members):
                if any(_corrodes(case.sections[own], table) for own in members[name].sections):
                    members[name] = members[name].model_copy(update=MAY_CORRODE)
            for name, panel in () if table.members else case.panels.items():
                if any(_corrodes(case.sections[own], table) for own in panel.sections):
                    panels[name] = panel.model_copy(update=MAY_CORRODE)
        return case.model_copy(update={"members": members, "panels": panels})

    def tasks(self) -> list[Task]:
        shear, bending = self.settings_of("shear"), self.settings_of("bending")
        tasks: list[AgedMember] = []
        members, panels = self.structure.members, self.structure.panels
        for table, own in self.settings.items():
            if panels.keys() & (own.members or (() if members else panels)):
                raise CaseError(
                    f"ageing.{table}",
                    "it checks members, and not panels. For a panel, type the corroded bars in its "
                    "section, in a case of its own.",
                )
        for name, table in table_of_each_member("ageing", self.settings, members).items():
            member, settings = members[name], self.settings[table]
            sections = (part.section for part in member.parts)
            aged = {one: AgedSection(one, settings, f"ageing.{table}", name) for one in sections}
            at_ages = partial(AgedMember, member, aged, settings)
            if "shear" in settings.checks:
                scales = 1.0, shear.gamma_cyclic
                tasks.append(at_ages(partial(MemberShear, settings=shear, when_new=member), scales))
            if "bending" in settings.checks:
                tasks.append(at_ages(partial(member_bending, settings=bending), (1.0,)))
        return list(tasks)

    def doubts(self) -> list[Doubt]:
        if not self.structure.panels or all(table.members for table in self.settings.values()):
            return []
        message = tr(
            "[ageing] names no `members`, but it does not check the panels {names}. Name the "
            "members, and check the panels with their corroded bars in a case of their own.",
            names=listed(self.structure.panels),
        )
        return [Doubt("panels_not_aged", message)]

    def warnings(self) -> list[str]:
        lists = (table.members for table in self.settings.values())
        return left_out("ageing", [*self.structure.members, *self.structure.panels], lists)


def _corrodes(section: Section, table: AgeingSettings) -> bool:
    """By the last age, which stands for the service life."""
    try:
        onset = AgedSection(section, table, "", "").onset
    except CaseError:  # its covers are not known. The check says why, if it runs.
        onset = table.onset or 0.0
    return onset < max(table.ages)
