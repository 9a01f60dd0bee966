"""Shear and bending with corroded bars and stirrups, under the forces of the sound structure."""

from collections.abc import Mapping
from functools import partial

from postproc.plugin import Check, Task
from postproc_checks.common.members_key import left_out, table_of_each_member
from postproc_checks.damage.aged_member import AgedMember
from postproc_checks.damage.aged_section import AgedSection, AgeingSettings
from postproc_checks.jsce.bending.check import MemberBending
from postproc_checks.jsce.shear.check import MemberShear


class AgeingCheck(Check):
    Settings = AgeingSettings
    named_tables = True
    settings: Mapping[str, AgeingSettings]

    def tasks(self) -> list[Task]:
        shear, bending = self.settings_of("shear"), self.settings_of("bending")
        tasks: list[AgedMember] = []
        members = self.structure.members
        for name, table in table_of_each_member("ageing", self.settings, members).items():
            member, settings = members[name], self.settings[table]
            section = AgedSection(member.section, settings, f"ageing.{table}", name)
            at_ages = partial(AgedMember, member, section, settings)
            if "shear" in settings.checks:
                scales = 1.0, shear.gamma_cyclic
                tasks.append(at_ages(partial(MemberShear, settings=shear), scales))
            if "bending" in settings.checks:
                tasks.append(at_ages(partial(MemberBending, settings=bending), (1.0,)))
        return list(tasks)

    def warnings(self) -> list[str]:
        lists = (table.members for table in self.settings.values())
        return left_out("ageing", self.structure.members, lists)
