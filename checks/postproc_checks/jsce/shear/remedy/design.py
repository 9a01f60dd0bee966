"""From the sections that fail to the bars or the size that pass, in words and as terms."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from postproc.plugin import Measure, Section, joined, tr
from postproc_checks.jsce.shear.remedy import bars
from postproc_checks.jsce.shear.remedy.bars import Kind
from postproc_checks.jsce.shear.remedy.search import Search, Trial, to_three_digits

AMPLE = 0.1  # a ratio at which the web crushes first
# Of all shear bars. A very short span's phi V_sd peaks between these (6.4-13).
_HUMPS = (0.00282, 0.003, 0.00315, 0.0033)
_CRUSHED = tr("The web crushes (6.4-1), so stirrups cannot help.")


@dataclass(frozen=True)
class Design:
    """One zone of a member, or a panel.

    Args:
        sections: As it bends in each of its planes, or in each direction of a panel.
        raised: Those of the planes that are given more bars.
    """

    sections: Sequence[Section]
    trial: Callable[[Sequence[Section]], Trial]
    search: Search
    is_panel: bool
    in_a_plate: bool
    raised: tuple[int, ...] = (0,)

    @classmethod
    def of(cls, *fields: Any) -> "Design":
        """A member's plane that is used little keeps the bars that it has."""
        design = cls(*fields)
        every = replace(design, raised=tuple(range(len(design.sections))))
        if design.is_panel or len(design.sections) == 1:
            return every
        peaks = design.search.by_plane(design.trial(design.sections))
        most_used = replace(design, raised=tuple(np.flatnonzero(peaks**2 >= 0.5).tolist()))
        return most_used if most_used.ratio is not None else every

    @cached_property
    def ratio(self) -> float | None:
        return self._least("stirrups")

    @cached_property
    def present(self) -> float:
        return min(bars.ratio_of(self.sections[plane], "stirrups") for plane in self.raised)

    def with_ratio(self, ratio: float, kind: Kind = "stirrups") -> list[Section]:
        return [
            bars.with_ratio(section, kind, ratio) if plane in self.raised else section
            for plane, section in enumerate(self.sections)
        ]

    def measure(self, zone: str = "") -> Measure:
        if self.ratio is None:
            return self._larger(zone)
        terms, ordered = self._ordered("stirrups", self.ratio)
        texts = [
            tr(
                "Stirrups of {ratio:.3g} % in place of {present:.3g} %{bars}.",
                ratio=100 * self.ratio,
                present=100 * self.present,
                bars=ordered,
            )
        ]
        terms = {"stirrup_ratio": self.ratio, "present_ratio": self.present, **terms}
        terms["post_installed"] = self._post_installed(texts)
        return Measure(zone, self.ratio, tuple(texts), terms)

    def _least(self, kind: Kind) -> float | None:
        own = min((self.sections[p] for p in self.raised), key=partial(bars.ratio_of, kind=kind))
        present = bars.ratio_of(own, kind)
        return self.search.least(
            lambda ratio: self.trial(self.with_ratio(ratio, kind)),
            present,
            AMPLE,
            to_three_digits,
            [hump - (own.stirrup_ratio - present) for hump in _HUMPS],
        )

    def _ordered(self, kind: Kind, ratio: float) -> tuple[dict[str, Any], str]:
        """The lightest bars that pass, for each key of the section, and what to say of them."""
        planes = [p for p in self.raised if bars.ratio_of(self.sections[p], kind) < ratio]
        planes = planes[:1] if self.is_panel else planes
        offers = (bars.orders(self.sections[p], kind, ratio, self.in_a_plate) for p in planes)
        for chosen in zip(*offers, strict=False):
            sections = self.with_ratio(chosen[0].ratio, kind) if self.is_panel else [*self.sections]
            for plane, order in zip(planes, chosen, strict=True):
                sections[plane] = bars.with_ratio(self.sections[plane], kind, order.ratio)
            if (peak := self.search.peak(self.trial(sections))) <= 1:
                break
        else:
            return {"planes": self._names(planes), "bars": None, "utilization": None}, ""
        texts = [
            tr("{bars} across the width (`sides`)", bars=order.text)
            if name == "lateral"
            else order.text
            for name, order in zip(self._names(planes), chosen, strict=True)
        ]
        keys = dict(zip(self._names(planes), (order.keys for order in chosen), strict=True))
        text = tr(": {bars}", bars=joined(texts, "; and ", "、"))
        return {"planes": list(keys), "bars": keys, "utilization": peak}, text

    def _names(self, planes: Sequence[int]) -> list[str]:
        return ["lateral" if plane and not self.is_panel else "main" for plane in planes]

    def _post_installed(self, texts: list[str]) -> dict[str, Any] | None:
        """A case has no key for such bars across the width."""
        own = self.sections[0].post_installed
        if (1 in self.raised and not self.is_panel) or (
            not own and self.sections[0].between_bars < bars.ANCHORAGE
        ):
            return None
        if (ratio := self._least("post_installed")) is None:
            return None
        terms, ordered = self._ordered("post_installed", ratio)
        assumed = {} if own else {"steel": "SD345", "anchorage": f"{bars.ANCHORAGE:g} mm"}
        basis = (
            tr("in place of those typed")
            if own
            else tr("{steel}, anchorage {anchorage}", **assumed)
        )
        texts.append(
            tr(
                "Or post-installed bars of {ratio:.3g} %{bars} ({basis}).",
                ratio=100 * ratio,
                bars=ordered,
                basis=basis,
            )
        )
        return {"ratio": ratio, **terms, **assumed}

    def _larger(self, zone: str) -> Measure:
        section, ample = self.sections[0], self.with_ratio(AMPLE)
        crushing = self.search.peak(self.trial(ample))
        terms: dict[str, Any] = {"stirrup_ratio": None, "present_ratio": self.present}
        if section.is_plain and (thickness := self._thickness(ample, crushing)):
            thicker = replace(self, sections=self._thickened(self.sections, thickness))
            ratio = max(thicker.ratio or AMPLE, thicker.present)
            terms |= {"thickness_mm": thickness, "stirrup_ratio_when_thicker": ratio}
            text = tr(
                "A thickness of {size:g} mm in place of {present:g} mm would, with stirrups of "
                "{ratio:.3g} %.",
                size=thickness,
                present=section.thickness,
                ratio=100 * ratio,
            )
        elif section.is_round:
            terms["diameter_mm"] = size = _to_ten(section.thickness * math.sqrt(crushing))
            text = tr("A diameter of {size:g} mm would, with enough hoops.", size=size)
        else:
            terms["web_mm"] = webs = [_to_ten(bars.web_of(one) * crushing) for one in self.sections]
            sizes = joined((f"{web:g}" for web in webs), " and ", "、")
            text = tr("A web {sizes} mm wide would, with enough stirrups.", sizes=sizes)
        return Measure(zone, crushing, (_CRUSHED, text), terms)

    def _thickness(self, sections: Sequence[Section], crushing: float) -> float | None:
        present = sections[0].thickness
        return self.search.least(
            lambda size: self.trial(self._thickened(sections, size)),
            present,
            2 * crushing * present,
            _to_ten,
        )

    def _thickened(self, sections: Sequence[Section], size: float) -> list[Section]:
        """In a member's other plane that is the width, over which the ratio stays."""
        return [
            bars.with_ratio(
                one.model_copy(update={"width": size}), "stirrups", bars.ratio_of(one, "stirrups")
            )
            if plane and not self.is_panel
            else one.model_copy(update={"thickness": size})
            for plane, one in enumerate(sections)
        ]


def _to_ten(size: float) -> float:
    return 10.0 * math.ceil(size / 10)
