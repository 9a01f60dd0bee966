"""What the three codes' checks do alike."""

from typing import Any

from postproc.plugin import Check, Member, Panel
from postproc_checks.common.members_key import left_out, named_members


class CodeCheck(Check):
    name: str
    takes_any_section = True

    def candidates(self) -> dict[str, Member | Panel]:
        return dict(self.structure.members)

    def targets(self) -> list[Any]:
        return named_members(self.candidates(), self.settings.members, self.name)

    def warnings(self) -> list[str]:
        return left_out(self.name, self.candidates(), [self.settings.members])

    def settings_shown(self) -> dict[str, Any]:
        shown = self.settings.model_dump(exclude={"members"}, exclude_none=True)
        lengths = shown.keys() & {"bar_diameter", "wall_height"}
        return dict(shown) | {key: f"{shown[key]:g} mm" for key in lengths}
