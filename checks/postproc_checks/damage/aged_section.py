"""The `[ageing.NAME]` tables, and a section whose bars and stirrups corrode."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from postproc.plugin import Bars, CaseError, Section, Stirrups, Working, joined, like, tr, tr_in
from postproc_checks.common.value_kinds import Names
from postproc_checks.damage.corrosion import AGE, Age, CorrodingBars, Diameter, Exposure

# As a heading, and within a sentence.
_LABELS = {
    "top": (tr("Top bars"), tr("top bars")),
    "bottom": (tr("Bottom bars"), tr("bottom bars")),
    "sides": (tr("Side bars"), tr("side bars")),
    "stirrups": (tr("Stirrups"), tr_in("steel", "stirrups")),
    "side_stirrups": (tr("Stirrups across the width"), tr("stirrups across the width")),
}
_TRACE = 1e-12  # of bars that have corroded away: every check relies on a section having bars
Steel = TypeVar("Steel", bound=Bars | Stirrups)


class AgeingSettings(Exposure):
    ages: Annotated[tuple[Age, ...], Field(min_length=1, max_length=20)] = like(
        '["50 year", "100 year"]'
    )
    members: Names | None = None
    # For steel that its section gives as an area, not by name.
    bar_diameter: Diameter | None = None
    stirrup_diameter: Diameter | None = None
    checks: Annotated[tuple[Literal["shear", "bending"], ...], Field(min_length=1)] = (
        "shear",
        "bending",
    )


class AgedSection:
    """Every face is exposed. The stirrups lie just outside the outermost main bars."""

    def __init__(self, section: Section, settings: AgeingSettings, place: str, member: str) -> None:
        self._section, self._settings = section, settings
        self._place, self._member = place, member
        self._layers: dict[str, CorrodingBars] = {}
        sides = section.sides
        for name, bars in (("top", section.top), ("bottom", section.bottom), ("sides", sides)):
            if bars and bars.area:
                diameter = self._diameter(bars, "bar_diameter")
                self._add(name, diameter, bars.depth - diameter / 2)
        cover = min(layer.cover for layer in self._layers.values())
        across = sides.stirrups if sides else None
        for name, stirrups in (("stirrups", section.stirrups), ("side_stirrups", across)):
            if stirrups and stirrups.area:
                diameter = self._diameter(stirrups, "stirrup_diameter")
                self._add(name, diameter, cover - diameter)

    @property
    def onset(self) -> float:
        """The age at which any of its steel starts to corrode."""
        return min(layer.onset for layer in self._layers.values())

    def at(self, age: int) -> Section:
        def left(name: str, steel: Steel, **more: object) -> Steel:
            share = float(self._layers[name].remaining(age)) if name in self._layers else 1.0
            share = max(share, _TRACE) if isinstance(steel, Bars) else share
            return steel.model_copy(update={"area": steel.area * share, **more})  # type: ignore[return-value]

        section = self._section
        update: dict[str, object] = {
            name: left(name, steel)
            for name in ("top", "bottom", "stirrups")
            if (steel := getattr(section, name))
        }
        if sides := section.sides:
            across = left("side_stirrups", sides.stirrups) if sides.stirrups else None
            update["sides"] = left("sides", sides, stirrups=across)
        return section.model_copy(update=update)

    def notes(self, age: int) -> list[str]:
        gone = [_LABELS[name][1] for name, bars in self._layers.items() if not bars.remaining(age)]
        note = tr("Corroded away by year {age}: {steel}.", age=age, steel=joined(gone, ", ", "、"))
        return [note] if gone else []

    def terms(self, age: int) -> dict[str, Any]:
        return {
            name: {
                "diameter_mm": layer.diameter,
                "cover_mm": layer.cover,
                "onset_year": layer.onset,
                "area_left": float(layer.remaining(age)),
            }
            for name, layer in self._layers.items()
        }

    def working(self, age: int) -> Working:
        working = Working()
        working.given(AGE, "t", age, "year")
        self._settings.explain(working)
        for layer in self._layers.values():
            layer.explain(working, age)
        return working

    def _diameter(self, steel: Bars | Stirrups, key: str) -> float:
        diameter: float | None = steel.diameter or getattr(self._settings, key)
        if diameter is None:
            raise CaseError(
                self._place,
                "the section of {member} gives its steel as an area, and corrosion needs a "
                'diameter. Add {key} = "13 mm" or the like, or name the section\'s bars.',
                member=self._member,
                key=key,
            )
        return diameter

    def _add(self, name: str, diameter: float, cover: float) -> None:
        if cover <= 0:
            raise CaseError(
                self._place,
                "in {member}, the {steel} would have no cover. Check the diameters, and the depth "
                "of the section's bars.",
                member=self._member,
                steel=_LABELS[name][1],
            )
        self._layers[name] = CorrodingBars(_LABELS[name][0], diameter, cover, self._settings)
