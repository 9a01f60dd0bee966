"""The damage index: of members from their history, and of piers that have none."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from postproc.plugin import (
    CaseError,
    Check,
    CheckResult,
    Finding,
    Observer,
    Stage,
    Structure,
    Task,
    tr,
)
from postproc_checks.common.members_key import left_out, table_of_each_member
from postproc_checks.damage.formulas import REPAIRABLE
from postproc_checks.damage.history import MemberDamage
from postproc_checks.damage.life import PierLife
from postproc_checks.damage.settings import DamageSettings


class DamageCheck(Check):
    Settings = DamageSettings
    named_tables = True
    takes_any_section = True
    settings: Mapping[str, DamageSettings]

    def __init__(self, settings: Any, structure: Structure, stages: Sequence[Stage]) -> None:
        super().__init__(settings, structure, stages)
        piers = {name: table for name, table in self.settings.items() if table.method == "pier"}
        others = {name: table for name, table in self.settings.items() if name not in piers}
        self._tables = table_of_each_member("damage", others, structure.members)
        for name in piers.keys() & self._tables.keys():
            raise CaseError(f"damage.{name}", "a member has this name too. Rename one.")
        lives = {name: PierLife(table) for name, table in piers.items()}
        self._piers = [life.finding(name) for name, life in lives.items()]
        self._of_files = [warning for life in lives.values() for warning in life.warnings]

    def tasks(self) -> list[Task]:
        tasks: list[Task] = []
        for name, table in self._tables.items():
            member = self.structure.members[name]
            has_shear = all(self.structure.catalog.has(x.field) for x in member.needs("shear"))
            tasks.append(MemberDamage(member, self.settings[table], has_shear))
        return tasks

    def findings(
        self, rows: Sequence[CheckResult], sound: Mapping[Observer, bool]
    ) -> list[Finding]:
        return self._piers

    def warnings(self) -> list[str]:
        lists = (table.members for table in self.settings.values() if table.method != "pier")
        others = left_out("damage", self.structure.members, lists)
        return [*self._of_files, *self._table_warnings(), *others]

    def _table_warnings(self) -> Iterator[str]:
        members = self.structure.members
        for name, table in self.settings.items():
            if table.limit > REPAIRABLE:
                yield tr(
                    "damage.{name}.limit is above 0.36, so damage beyond repair passes.", name=name
                )
            own = (members[m] for m, table_name in self._tables.items() if table_name == name)
            if len({member.section for member in own}) > 1:
                yield tr(
                    "damage.{name} gives one yield point to members whose sections differ. "
                    "Give each section a table.",
                    name=name,
                )
