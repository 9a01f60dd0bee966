"""Compares a panel's forces with its strains and with each other, as a member's are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Diagram,
    Doubt,
    Examiner,
    FaceStrains,
    Floats,
    Force,
    InputError,
    Inquiry,
    Ints,
    Need,
    Panel,
    PanelPart,
    PanelStrip,
    Section,
    StripForce,
    tr,
)
from postproc_checks.evidence import bounds
from postproc_checks.evidence.panel_peaks import PanelPeaks
from postproc_checks.evidence.section_response import SectionResponse, section_responses

_MOST_BENT = 24  # tiles at each step
_SAME, _TELLING_SHARE, _VARIED = 1.01, 0.2, 0.7  # as `Linearity` has them
_TELLING_STRESS, _LEAST_STRAIN = 0.01, 0.25  # of f'c, and of the uncracked section's strain
_OF_UNITS = "forces_too_small", "strains_too_small", "moment_sign"


@dataclass(frozen=True, eq=False)
class _Tiles(PanelPart):
    """Some tiles end to end, each in one way, as the segments of a member."""

    ways: Ints
    tiles: Ints

    def needs(self, *quantities: str) -> list[Need]:
        own = (one for one in ("axial", "moment", "strains") if one in quantities)
        return self.panel.needs(*own)

    def _diagram(self, block: Block, force: Force) -> Diagram:
        both = _both_ways(self.panel, block, "axial" if force == "axial" else "moment")
        return Diagram(self._edges, self._on_segments(both) * self.section.width)

    def _face_strains(self, block: Block, sense: str) -> FaceStrains:
        top, bottom = map(self._on_segments, _surfaces(self.panel, block))
        return FaceStrains(self._edges, top[None], bottom[None])

    def _on_segments(self, both: Floats) -> Floats:
        return np.repeat(both[self.ways, self.tiles][None, :, None], 2, axis=2)

    @property
    def _edges(self) -> Floats:
        return np.linspace(*self.clear_span, len(self.tiles) + 1)


class PanelResponse(Examiner):
    def __init__(self, peaks: PanelPeaks, inquiry: Inquiry) -> None:
        self.target, self._panel, self._peaks = peaks.target, peaks.panel, peaks
        self._inquiry = inquiry
        # Those of a `SectionResponse`, once its doubts have been asked for.
        self.usage, self.bends, self.compared = 0.0, False, False

    def doubts(self, rows: Sequence[CheckResult]) -> list[Doubt]:
        steps = [replace(block, memory={}) for block in self._peaks.steps()]
        try:
            return list(self._found(steps, rows)) if steps else []
        except InputError as error:
            self._inquiry.set_aside(error)
            return []

    def _found(self, steps: list[Block], rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        sections, (ways, tiles) = self._panel.sections, self._telling(steps)
        # Poisson's ratio brings force with no strain into the other way, so the two count as one.
        weaker = int(np.argmin([bounds.yield_tension(one) / one.width for one in sections]))
        both = self._response(steps, weaker, ways, tiles)
        self.usage, self.bends, self.compared = both.usage, both.bends, both.compared
        both.other_usage = max(self._usage_in_shear(block, sections[weaker]) for block in steps)
        yield from (doubt for doubt in both.doubts(rows) if doubt.code in _OF_UNITS)
        elastic = self._peaks.has_strains and self._is_elastic(steps)
        beyond = [
            doubt
            for way in set(ways.tolist())
            for doubt in self._response(
                steps, way, ways[ways == way], tiles[ways == way], elastic
            ).doubts(rows)
            if doubt.code == "beyond_strength"
        ]
        yield from (beyond or list(self._pulled_apart()))[:1]
        if self._peaks.has_strains:
            yield from self._axial_sign(steps)

    def _telling(self, steps: list[Block]) -> tuple[Ints, Ints]:
        """Ways and tiles: the most bent first, and then the most pulled, pushed and strained."""
        bent: dict[int, float] = {}
        others: list[np.intp] = []
        for block in steps:
            moments = np.nan_to_num(np.abs(_both_ways(self._panel, block, "moment")))
            for place in moments.ravel().argsort()[-_MOST_BENT:].tolist():
                bent[place] = max(bent.get(place, 0.0), moments.flat[place])
            others += [moments[0].argmax(), moments[1].argmax() + moments.shape[1]]
            values = [_both_ways(self._panel, block, "axial")]
            if self._peaks.has_strains:
                top, bottom = _surfaces(self._panel, block)
                values += [top, bottom, top - bottom]
            others += (np.nan_to_num(sign * one).argmax() for one in values for sign in (1, -1))
        places = list(dict.fromkeys([*sorted(bent, key=lambda place: -bent[place]), *others]))
        ways, tiles = np.divmod(np.array(places), moments.shape[1])
        return ways, tiles

    def _response(
        self, steps: list[Block], way: int, ways: Ints, tiles: Ints, elastic: bool = False
    ) -> SectionResponse:
        like = PanelStrip.of(self._panel, way, 0)
        keys = {key.name: getattr(like, key.name) for key in fields(PanelPart)}
        (response,) = section_responses(_Tiles(**keys, ways=ways, tiles=tiles), self._inquiry)
        if elastic:
            response.take_as_elastic()
        for block in steps:
            response.observe(block)
        return response

    def _usage_in_shear(self, block: Block, section: Section) -> float:
        """Once they crack it, shear in the plane and twist stretch the bars of both ways."""
        shear, twist = (self._panel.at_tiles(block, 0, f) for f in ("sideways_shear", "twist"))
        pull = np.abs(shear) + 2 * np.abs(twist) / section.between_bars
        return (
            float(np.fmax.reduce(pull, axis=None, initial=0))
            * section.width
            / bounds.yield_tension(section)
        )

    def _is_elastic(self, steps: list[Block]) -> bool:
        """An elastic plate has Mx + My in one proportion to the sum of its curvatures."""
        moments = np.array([_both_ways(self._panel, b, "moment").sum(axis=0) for b in steps])
        bends = np.array(
            [np.diff(_surfaces(self._panel, b), axis=0).sum(axis=(0, 1)) for b in steps]
        )
        sizes = np.nan_to_num(np.abs(moments))
        telling = sizes > _TELLING_SHARE * sizes.max()
        if not telling.any() or sizes[telling].min() > _VARIED * sizes.max():
            return False
        ratios = np.abs(bends[telling] / moments[telling])
        return bool(ratios.max() < _SAME * ratios.min())

    def _pulled_apart(self) -> Iterator[Doubt]:
        """A wall's edge may yield as it bends in its plane, but can pull only so much."""
        for way, section in enumerate(self._panel.sections):
            tension, most = self._peaks.peak("axial", way, 1), bounds.most_tension(section)
            if tension > most and self._inquiry.runs("strain", "drift"):
                message = tr(
                    "Its tension reaches {tension:,.0f} kN/m, and its bars yield at "
                    "{limit:,.0f} kN/m. Hardening does not explain that. Strain and drift hold "
                    "only after a nonlinear analysis (6.2.3): run one, or check the units and the "
                    "typed section.",
                    tension=tension / section.width,
                    limit=bounds.yield_tension(section) / section.width,
                )
                yield Doubt("beyond_strength", message)

    def _axial_sign(self, steps: list[Block]) -> Iterator[Doubt]:
        """Cracks lengthen what is in compression, but nothing shortens what is most in tension."""
        section = self._panel.sections[0]
        for block in steps if not any(one.tendons for one in self._panel.sections) else ():
            stresses = np.nan_to_num(_both_ways(self._panel, block, "axial")) / section.thickness
            pulled = stresses > max(stresses.max() / 2, _TELLING_STRESS * section.concrete)
            if not pulled.any() or stresses.max() < -stresses.min():
                continue
            stress, strain = (
                stresses[pulled].mean(),
                _surfaces(self._panel, block)[:, pulled].mean(),
            )
            if strain < -_LEAST_STRAIN * stress / bounds.stiffest_modulus(section):
                message = tr(
                    "Where it is most in tension, at {stress:.2g} MPa, it shortens by "
                    "{strain:.2g}. Tension must be positive: a minus before a name in "
                    "[results.fields] negates that field.",
                    stress=stress,
                    strain=-strain,
                )
                yield Doubt("axial_sign", message)
                return


def _both_ways(panel: Panel, block: Block, force: StripForce) -> Floats:
    """(ways, tiles), at a block's only step."""
    return np.vstack([panel.at_tiles(block, way, force) for way in (0, 1)])


def _surfaces(panel: Panel, block: Block) -> Floats:
    """(faces, ways, tiles)."""
    return panel.surface_strains(block, at_tiles=True)[0, 0, :, :2]
