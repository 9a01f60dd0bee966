"""Moment and axial force against the section's N-M curve."""

from postproc.plugin import Member, Panel, Task
from postproc_checks.common.members_key import left_out, named_members
from postproc_checks.jsce.bending.members import member_bending
from postproc_checks.jsce.bending.panels import PanelBending
from postproc_checks.jsce.bending.settings import BendingSettings
from postproc_checks.jsce.factors import FactoredCheck


class BendingCheck(FactoredCheck):
    name = "bending"
    Settings = BendingSettings
    takes_any_section = True
    settings: BendingSettings

    def tasks(self) -> list[Task]:
        settings = self.settings
        return [
            PanelBending(one, settings) if isinstance(one, Panel) else member_bending(one, settings)
            for one in named_members(self._targets, settings.members, self.name)
        ]

    def warnings(self) -> list[str]:
        return [*super().warnings(), *left_out(self.name, self._targets, [self.settings.members])]

    @property
    def _targets(self) -> dict[str, Member | Panel]:
        return {**self.structure.members, **self.structure.panels}
