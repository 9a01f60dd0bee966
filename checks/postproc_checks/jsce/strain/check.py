"""Compressive-edge strain against its limit, in members and in regions."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from postproc.plugin import Task, tr
from postproc_checks.common.zoned import by_zone
from postproc_checks.jsce.factors import FactoredCheck
from postproc_checks.jsce.strain.members import MemberStrain
from postproc_checks.jsce.strain.regions import RegionStrain
from postproc_checks.jsce.strain.settings import MANUAL_LIMIT, StrainSettings
from postproc_checks.jsce.strain_or_drift import left_to_drift


class StrainCheck(FactoredCheck):
    name = "strain"
    Settings = StrainSettings
    takes_any_section = True
    settings: StrainSettings

    def tasks(self) -> list[Task]:
        structure, settings = self.structure, self.settings
        excused = left_to_drift(structure) if "drift" in self.running and not self.selected else []
        members = (m for m in structure.members.values() if m.name not in excused)
        return [
            *(by_zone(m.parts, partial(MemberStrain, settings=settings)) for m in members),
            *(RegionStrain(region, structure, settings) for region in structure.regions.values()),
        ]

    def warnings(self) -> list[str]:
        return [*super().warnings(), *self._leniencies()]

    def _leniencies(self) -> Iterator[str]:
        limit, length = self.settings.limit, self.settings.averaging_length
        if limit > MANUAL_LIMIT:
            yield tr("strain.limit is {limit:.2%}, above the 1 % of 6.3.1.", limit=limit)
        for member in self.structure.members.values():
            thinnest = min(part.section.thickness for part in member.parts)
            if isinstance(length, float) and length > thinnest:
                yield tr(
                    "strain.averaging_length is longer than {member} is thick, which lowers its "
                    "strain below that of 6.2.3.",
                    member=member.name,
                )

    def settings_shown(self) -> dict[str, Any]:
        shown = super().settings_shown()
        if isinstance(length := self.settings.averaging_length, float):
            shown["averaging_length"] = f"{length:g} mm"
        return shown
