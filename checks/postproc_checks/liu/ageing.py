"""Shear and bending with corroded bars and stirrups, under the forces of the sound structure."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from postproc.plugin import CaseError, Check, CheckResult, Finding, Observer, Outcome, Task
from postproc_checks.jsce.bending.check import MemberBending
from postproc_checks.jsce.shear.check import MemberShear
from postproc_checks.liu.aged_member import AgedMember
from postproc_checks.liu.aged_section import AgedSection, AgeingSettings
from postproc_checks.liu.keys import table_of_each_member


class AgeingCheck(Check):
    Settings = AgeingSettings
    named_tables = True
    builds_on = ("shear", "bending")
    settings: Mapping[str, AgeingSettings]

    def tasks(self) -> list[Task]:
        return [task for _, _, task in self._aged]

    def findings(
        self, rows: Sequence[CheckResult], sound: Mapping[Observer, bool]
    ) -> list[Finding]:
        """Adds none. It holds age 0 against the checks themselves, whose settings it cannot see."""
        as_built = {(row.check, row.target): row for row in rows}
        for table, check, task in self._aged:
            if (row := as_built.get((check, task.target))) is None:
                raise CaseError(
                    f"ageing.{table}", f"{task.target} is not in {check}.members. Add it there."
                )
            if task.as_built and not _agree(row, *task.as_built):
                raise CaseError(
                    f"ageing.{table}",
                    f"with no corrosion, it differs from the {check} check of {task.target}. "
                    f"Give [ageing.{table}.{check}] the same keys as [{check}].",
                )
        return []

    @cached_property
    def _aged(self) -> list[tuple[str, str, AgedMember]]:
        """Each task, after the name of its table and that of the check that it repeats."""
        aged = []
        members = self.structure.members
        for name, table in table_of_each_member("ageing", self.settings, members).items():
            member, settings = members[name], self.settings[table]
            section = AgedSection(member.section, settings, f"ageing.{table}", name)
            at_ages = partial(AgedMember, member, section, settings)
            shear = partial(MemberShear, settings=settings.shear)
            bending = partial(MemberBending, settings=settings.bending)
            aged.append((table, "shear", at_ages(shear, (1.0, settings.shear.gamma_cyclic))))
            aged.append((table, "bending", at_ages(bending, (1.0,))))
        return aged


def _agree(row: CheckResult, utilization: float, outcome: Outcome) -> bool:
    factors = [key for key in row.details if key.startswith("gamma_")]
    peak = float(np.fmax.reduce(row.history))
    return math.isclose(peak, utilization, rel_tol=1e-9) and all(
        row.details[key] == outcome.details.get(key) for key in factors
    )
