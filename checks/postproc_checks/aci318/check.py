"""Shear of members and panels, from face to face."""

from functools import partial

from postproc.plugin import Member, Panel, Task
from postproc_checks.aci318 import terms
from postproc_checks.aci318.panels import InPlaneShear, PanelShear
from postproc_checks.codes_shared.check import CodeCheck
from postproc_checks.codes_shared.history import History
from postproc_checks.codes_shared.members import MemberShear
from postproc_checks.codes_shared.sections import prestressed


class Aci318Check(CodeCheck):
    name = "aci318"
    Settings = terms.Settings
    settings: terms.Settings

    def candidates(self) -> dict[str, Member | Panel]:
        return {**self.structure.members, **self.structure.panels}

    def tasks(self) -> list[Task]:
        settings, terms_of = self.settings, partial(terms.shear_terms, self.settings)
        tasks: list[Task] = []
        for one in self.targets():
            if isinstance(one, Panel):
                tasks.append(PanelShear(one, settings))
                tasks += [] if one.is_curved else [InPlaneShear(one, settings)]
            else:
                history = History(one, self.structure, settings.shear_from)
                breach = prestressed([part.section for part in history.parts])
                tasks.append(MemberShear(history, terms.ONE_WAY, terms_of, breach))
        return tasks
