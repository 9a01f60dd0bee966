"""The `[ageing.NAME]` tables, and a section whose bars and stirrups corrode."""

from collections.abc import Iterator
from itertools import compress
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from postproc.plugin import (
    Bars,
    CaseError,
    Layers,
    PlacedBars,
    Section,
    Stirrups,
    Working,
    joined,
    like,
    tr,
    tr_in,
)
from postproc_checks.common.value_kinds import Names
from postproc_checks.damage.corrosion import AGE, Age, CorrodingBars, Diameter, Exposure

# As a heading, and within a sentence.
_LABELS = {
    "top": (tr("Top bars"), tr("top bars")),
    "bottom": (tr("Bottom bars"), tr("bottom bars")),
    "sides": (tr("Side bars"), tr("side bars")),
    "ring": (tr("Bars of the ring"), tr("bars of the ring")),
    "bars": (tr("Main bars"), tr("main bars")),
    "bent_bars": (tr("Bent bars"), tr("bent bars")),
    "post_installed": (tr("Post-installed bars"), tr("post-installed bars")),
    "stirrups": (tr("Stirrups"), tr_in("steel", "stirrups")),
    "side_stirrups": (tr("Stirrups across the width"), tr("stirrups across the width")),
}
_TRACE = 1e-12  # of bars that have corroded away: every check relies on a section having bars
_MAIN = "top", "bottom", "sides", "ring", "bars"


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
    """Every surface is exposed. The shear bars lie just outside the outermost main bars."""

    def __init__(self, section: Section, settings: AgeingSettings, place: str, member: str) -> None:
        self._section, self._settings = section, settings
        self._place, self._member = place, member
        self._layers: dict[str, CorrodingBars] = {}
        self._words: dict[str, str] = {}
        self._main = {key: list(_main_bars(section, key)) for key in _MAIN}
        for key, layers in self._main.items():
            for number, (bars, depth) in enumerate(layers, 1):
                if bars.area:
                    diameter = self._diameter(bars, "bar_diameter")
                    self._add(key, number, diameter, depth - diameter / 2)
        cover = min(layer.cover for layer in self._layers.values())
        across = section.sides.stirrups if section.sides else None
        for key, steel in {**section.shear_bars, "side_stirrups": across}.items():
            if steel and steel.area:
                # Bent bars are main bars.
                is_bent = key == "bent_bars"
                diameter = self._diameter(steel, "bar_diameter" if is_bent else "stirrup_diameter")
                self._add(key, 1, diameter, cover if is_bent else cover - diameter)

    @property
    def onset(self) -> float:
        """The age at which any of its steel starts to corrode."""
        return min(layer.onset for layer in self._layers.values())

    def at(self, age: int) -> Section:
        def left(steel: Any, key: str, number: int = 1) -> Any:
            layer = self._layers.get(_name(key, number))
            share = float(layer.remaining(age)) if layer else 1.0
            update = {"area": steel.area * (max(share, _TRACE) if key in _MAIN else share)}
            if isinstance(steel, Bars) and steel.bars:  # they grow thinner, and not fewer
                update["bars"] = steel.bars._replace(number=steel.count)
            return steel.model_copy(update=update)

        section = self._section
        update = {key: left(steel, key) for key, steel in section.shear_bars.items()}
        for key, layers in self._main.items():
            if own := [left(bars, key, number) for number, (bars, _) in enumerate(layers, 1)]:
                update[key] = tuple(own) if key == "bars" else Layers.of(own)
        if (sides := section.sides) and sides.stirrups:
            across = left(sides.stirrups, "side_stirrups")
            update["sides"] = update.get("sides", sides).model_copy(update={"stirrups": across})
        return section.model_copy(update=update)

    def notes(self, age: int) -> list[str]:
        gone = [self._words[name] for name, bars in self._layers.items() if not bars.remaining(age)]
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

    def _diameter(self, steel: Bars | PlacedBars | Stirrups, key: str) -> float:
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

    def _add(self, key: str, number: int, diameter: float, cover: float) -> None:
        heading, words = (
            joined([text, str(number)], " ", " ") if number > 1 else text for text in _LABELS[key]
        )
        if cover <= 0:
            raise CaseError(
                self._place,
                "in {member}, the {steel} would have no cover. Check the diameters, and the depth "
                "of the section's bars.",
                member=self._member,
                steel=words,
            )
        self._words[_name(key, number)] = words
        self._layers[_name(key, number)] = CorrodingBars(heading, diameter, cover, self._settings)


def _name(key: str, number: int) -> str:
    return f"{key}_{number}" if number > 1 else key


def _main_bars(section: Section, key: str) -> Iterator[tuple[Bars | PlacedBars, float]]:
    """Those that were given under a key, by their depth from the nearest surface."""
    if key == "bars":
        for group in section.bars:
            depths = np.floor(section.outline.covers(np.array(group.at)) + 1e-6)
            for depth in np.unique(depths):
                at = tuple(compress(group.at, depths == depth))
                yield group.model_copy(update={"at": at}), float(depth)
    elif key == "sides":
        if section.sides and section.sides.depth:
            yield section.sides, section.sides.depth
    elif key == "ring":
        wall = (section.thickness - section.bore) / 2 if section.bore else np.inf
        for ring in section.ring.layers if section.ring else ():
            yield ring, min(ring.depth, wall - ring.depth)
    elif not (section.bars or section.ring):
        outermost, *inner = getattr(section, key).layers
        yield outermost, _from_a_surface(section, key, outermost)
        # The end bars of an inner layer are as near a side as any.
        side = section.sides.depth if section.sides and section.sides.depth else np.inf
        yield from ((layer, min(_from_a_surface(section, key, layer), side)) for layer in inner)


def _from_a_surface(section: Section, face: str, layer: Bars) -> float:
    """A rectangle may be a strip of a wall, whose sides are no surfaces."""
    if section.is_plain:
        return layer.depth
    points, level = section.places.points, section.thickness / 2 - layer.depth
    own = np.isclose(points[:, 1], level if face == "top" else -level)
    return float(section.outline.covers(points[own]).min(initial=layer.depth))
