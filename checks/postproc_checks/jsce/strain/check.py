"""Compressive-edge strain against its limit, in members and in regions."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from postproc.plugin import Task, tr
from postproc_checks.jsce.factors import FactoredCheck
from postproc_checks.jsce.strain.members import MemberStrain
from postproc_checks.jsce.strain.regions import RegionStrain
from postproc_checks.jsce.strain.settings import MANUAL_LIMIT, StrainSettings


class StrainCheck(FactoredCheck):
    name = "strain"
    Settings = StrainSettings
    settings: StrainSettings

    def tasks(self) -> list[Task]:
        structure, settings = self.structure, self.settings
        members = (m for m in structure.members.values() if m.name not in self._left_to_drift)
        return [
            *(MemberStrain(member, settings) for member in members),
            *(RegionStrain(region, structure, settings) for region in structure.regions.values()),
        ]

    @cached_property
    def _left_to_drift(self) -> list[str]:
        """Bending failure is verified by strain or by drift (6.2.3(1))."""
        if self.selected or "drift" not in self.running:
            return []
        catalog, members = self.structure.catalog, self.structure.members
        return [
            name
            for name in self.structure.swaying
            if not any(catalog.defined(*need).any() for need in members[name].needs("strains"))
        ]

    def warnings(self) -> list[str]:
        return [*super().warnings(), *self._leniencies()]

    def _leniencies(self) -> Iterator[str]:
        limit, length = self.settings.limit, self.settings.averaging_length
        if limit > MANUAL_LIMIT:
            yield tr("strain.limit is {limit:.2%}, above the 1 % of 6.3.1.", limit=limit)
        for member in self.structure.members.values():
            if isinstance(length, float) and length > member.section.thickness:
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
