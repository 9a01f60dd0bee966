"""Compares N and M with what the typed section gives at the recorded strains."""

from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np

from postproc.plugin import (
    Block,
    CheckResult,
    Doubt,
    Examiner,
    Floats,
    InputError,
    Inquiry,
    Member,
    Section,
    lanes,
    tr,
)
from postproc_checks.evidence import bounds, summaries
from postproc_checks.evidence.axial_response import AxialResponse
from postproc_checks.evidence.bounds import Bounds
from postproc_checks.evidence.linearity import Linearity
from postproc_checks.evidence.summaries import Faces, Forces
from postproc_checks.mechanics.curvature import faces_of
from postproc_checks.mechanics.layers import prestress

_LEAST_FORCE = 0.4  # of what the strains call for
_LEAST_STRAIN = 0.25  # of that of the uncracked section
_CRUSHING = 0.004  # a strain by which the concrete has surely given its strength
# Below these, shrinkage or rounding may be all there is.
_TELLING_STRAIN, _TELLING_BENDING, _TELLING_USAGE = 5e-6, 2e-5, 0.02
_CREEP = 3.0  # the strain of a lasting prestress, over the elastic one
# A moment alone is judged once its bending is this share of all strain, and by this share.
_OWN_BENDING, _LEAST_MOMENT = 0.2, 0.05


def section_responses(member: Member, inquiry: Inquiry) -> list["SectionResponse"]:
    zones: list[SectionResponse] = []
    zones += (SectionResponse(part, inquiry, zones) for part in member.bending_parts)
    return zones


class SectionResponse(Examiner):
    def __init__(
        self, member: Member, inquiry: Inquiry, zones: Sequence["SectionResponse"]
    ) -> None:
        """`zones` are those of the whole member, this one among them."""
        self.target, self._member, self._zones = member.name, member, zones
        # In such a section, a moment in one plane also bends the other.
        self._is_skew = member.biaxial and _is_skew(member.section)
        self._needs_nonlinear = inquiry.runs("strain", "drift", "rotation")
        self._checks_tension = not inquiry.checks(member, "bending")
        self._planes = [_Plane(view, member.section, inquiry) for view in inquiry.planes(member)]
        self.other_usage = 0.0  # by forces that it does not see, and that strain its bars too
        self._axial = AxialResponse(member.section)
        self.record_needs = [need for plane in self._planes for need in plane.needs]
        self.likeness = tuple(plane.likeness for plane in self._planes)

    def observe(self, block: Block, others: Sequence[Self] = ()) -> None:
        planes = [
            (plane, [one._planes[k] for one in others])
            for k, plane in enumerate(self._planes)
            if plane.needs
        ]
        found = [plane.observe(block, alike) for plane, alike in planes]
        if len(found) == len(self._planes):
            self._axial.observe(found, [one._axial for one in others])
            if len(found) > 1:
                self._planes[0].combine(found[0][0], found[1][0], planes[0][1])

    def take_as_elastic(self) -> None:
        """Where that is known by other means than its own moments and curvatures."""
        for plane in self._planes:
            plane.known_as_elastic = True

    @property
    def usage(self) -> float:
        """The largest forces, as a share of those that yield the bars or crush the concrete."""
        return sum(plane.usage for plane in self._planes)

    @property
    def bends(self) -> bool:
        return any(plane.moment > 0 for plane in self._planes)

    @property
    def compared(self) -> bool:
        return self.usage > 0 and any(plane.compression + plane.bar > 0 for plane in self._planes)

    def doubts(self, rows: Sequence[CheckResult]) -> Iterator[Doubt]:
        for plane in self._planes:
            if self._needs_nonlinear:
                yield from plane.beyond_strength()
            if self.compared:
                yield from () if self._is_skew else plane.wrong_sign()
                yield from plane.strains_too_small()
        if self.compared:
            yield from self._axial.wrong_sign() if self._shows_axial_strain else ()
            yield from self._forces_too_small()
        tension, limit = self._planes[0].tension, bounds.yield_tension(self._member.section)
        if self._checks_tension and tension > limit:
            yield Doubt(
                "axial_tension",
                tr(
                    "Its tension reaches {tension:,.0f} kN, and all its bars yield at "
                    "{limit:,.0f} kN. No check here covers that. Add [bending], type the bars "
                    "that are missing, or correct the sign of axial_force.",
                    tension=tension / 1e3,
                    limit=limit / 1e3,
                ),
            )

    @property
    def _shows_axial_strain(self) -> bool:
        """Tendons add to it, and the faces give it at mid-width, where the centroid may not be."""
        section = self._member.section
        aside = self._member.biaxial and section.shape == "polygon" and section.outline.centroid[0]
        return not (section.tendons or aside)

    def _forces_too_small(self) -> Iterator[Doubt]:
        section = self._member.section
        of_tendons = _CREEP * _prestress_at_face(section) / bounds.stiffest_modulus(section)
        bar = max(plane.bar for plane in self._planes) - of_tendons
        compression = max(plane.compression for plane in self._planes) - of_tendons
        called_for = min(
            max(bar * section.steel_modulus / section.steel, compression / _CRUSHING), 1
        )
        usage = max(zone.usage for zone in self._zones)  # a weaker neighbour's strain may reach in
        usage += self.other_usage
        if max(bar, compression) > _TELLING_STRAIN and usage < _LEAST_FORCE * called_for:
            yield Doubt(
                "forces_too_small",
                tr(
                    "Its strains call for {called_for:.3g} % of the forces that yield the section, "
                    "but its forces never exceed {usage:.2g} %. Check results.force_unit, the "
                    "units of the strains, and that the section is the model's.",
                    called_for=100 * called_for,
                    usage=100 * usage,
                ),
            )
            return
        # Once cracked, so does a moment across a tee.
        coupled = self._is_skew or (self._member.biaxial and section.outline.centroid.any())
        for plane in () if coupled else self._planes:
            yield from plane.moment_too_small(of_tendons + _OWN_BENDING * max(bar, compression))
        # Elsewhere the faces do not tell the mean strain, or the tendons add to it.
        if self._member.kind == "beam" and self._shows_axial_strain:
            yield from self._axial.too_small()


def _in_zone(member: Member, faces: Faces) -> Faces:
    if member.zone is None:
        return faces
    edges, top, bottom = faces
    own = np.flatnonzero(member.in_zone(edges[:-1], edges[1:]))
    return edges[own[0] : own[-1] + 2], top.T.take(own, axis=1).T, bottom.T.take(own, axis=1).T


def _is_skew(section: Section) -> bool:
    if section.shape != "polygon":
        return False
    (across, both), (_, up) = section.outline.second_moments
    return bool(both**2 > 1e-4 * across * up)


def _prestress_at_face(section: Section) -> float:
    """A stress that the forces may or may not include, and so may the strains."""
    force, moment = prestress(section)
    return force / section.area + abs(moment) * section.thickness / 2 / section.inertia


class _Extreme:
    """One of those that a plane keeps, by name."""

    def __init__(self, row: int) -> None:
        self._row = row

    def __get__(self, plane: "_Plane", _: type) -> float:
        return float(plane._extremes.values[self._row])


class _Plane:
    """The extremes of one plane of a member, over the record so far."""

    def __init__(self, member: Member, whole: Section, inquiry: Inquiry) -> None:
        self._member, self._whole, self._inquiry = member, whole, inquiry
        forces, shear = inquiry.needs(member, "axial", "moment"), inquiry.needs(member, "shear")
        strains = inquiry.needs(member, "strains") if forces else []
        # A beam with no strains is elastic or has hinges, and so has no concrete in tension.
        self._bounds = Bounds.of(member.section, whole, bool(strains) or member.kind != "beam")
        self._has_shear, self._has_strains = bool(shear), bool(strains)
        self.needs = [*forces, *shear, *strains] if forces else []
        self.likeness = bool(self.needs), self._has_shear, self._has_strains
        self._extremes = lanes.Tally(np.zeros(summaries.EXTREMES))
        self._reached = lanes.Tally(np.full(1, np.nan))
        self.known_as_elastic = False
        self._linearity = Linearity(member.checked_span)
        spans = member.prismatic_span, member.checked_span
        self._span = max(span[0] for span in spans), min(span[1] for span in spans)
        self._last, self._moment_votes = lanes.Tally(np.zeros(0)), lanes.Tally(np.zeros(2))

    usage, moment = _Extreme(summaries.USAGE), _Extreme(summaries.MOMENT)
    thrust, tension = _Extreme(summaries.THRUST), _Extreme(summaries.TENSION)
    bending = _Extreme(summaries.OF_STRAINS + summaries.BENDING)
    bar = _Extreme(summaries.OF_STRAINS + summaries.BAR)
    compression = _Extreme(summaries.OF_STRAINS + summaries.COMPRESSION)

    def observe(self, block: Block, others: Sequence[Self]) -> tuple[Floats, Floats]:
        """Returns the summaries of the forces and of the strains."""
        member, alike = self._member, (self, *others)
        axial, moment = member.diagram(block, "axial"), member.diagram(block, "moment").values
        shear = member.diagram(block, "shear").values if self._has_shear else np.zeros_like(moment)
        n, v, m = map(lanes.side_by_side, (axial.values, shear, moment))
        forces, faces = (axial.edges, n, v, m), self._faces(block, alike)
        strains = self._strains(forces, faces, alike)
        before = lanes.pooled([one._reached for one in alike])
        reached = summaries.bar_strains(strains, self._bounds, before)
        found = summaries.force_summary(forces, self._span, self._bounds, reached)
        extremes = lanes.pooled([one._extremes for one in alike])
        summaries.keep_extremes(found, strains, extremes)
        if faces is not None and extremes[:, summaries.ELASTIC_EXCESS].any():
            self._linearity.observe(found, forces, faces, [one._linearity for one in others])
        return found, strains

    def combine(self, main: Floats, lateral: Floats, others: Sequence[Self]) -> None:
        """Bending about both axes at one step takes more of the section than either does."""
        for row in (summaries.EXCESS, summaries.ELASTIC_EXCESS):
            if not lateral[row].any():
                continue
            both = np.hypot(main[row], lateral[row])
            by_member = both.reshape(1 + len(others), -1)
            worst = by_member.argmax(axis=1) + by_member.shape[1] * np.arange(len(by_member))
            for one, step in zip((self, *others), worst.tolist(), strict=True):
                if both[step] > one._extremes.values[row]:
                    larger = main if main[row, step] > lateral[row, step] else lateral
                    moment = np.hypot(main[row + 1, step], lateral[row + 1, step])
                    one._extremes.values[row : row + 3] = both[step], moment, larger[row + 2, step]

    def _faces(self, block: Block, alike: Sequence[Self]) -> Faces | None:
        if not self._has_strains:
            return None
        try:
            edges, top, bottom = _in_zone(self._member, faces_of(self._member, block))
        except InputError as error:
            self._inquiry.set_aside(error)
            for one in alike:
                one._has_strains = False
            return None
        return edges, lanes.side_by_side(top), lanes.side_by_side(bottom)

    def _strains(self, forces: Forces, faces: Faces | None, alike: Sequence[Self]) -> Floats:
        if faces is None:
            return np.full((5, forces[1].shape[2]), np.nan)
        for one in alike:
            if not len(one._last.values):
                one._last.values = np.zeros((len(faces[0]), 2))
        last = lanes.pooled([one._last for one in alike])
        summaries.agreement(forces, faces, last, lanes.pooled([one._moment_votes for one in alike]))
        return summaries.strain_summary(faces, self._bounds)

    def beyond_strength(self) -> Iterator[Doubt]:
        elastic = self.known_as_elastic or self._linearity.is_elastic
        row = summaries.ELASTIC_EXCESS if elastic else summaries.EXCESS
        excess, moment, strength = self._extremes.values[row : row + 3]
        if excess > 1:
            evidence = tr(
                "Its moment reaches {moment:,.0f} kN m, and the section yields at about "
                "{strength:,.0f} kN m.",
                moment=moment / 1e6,
                strength=strength / 1e6,
            )
        elif self.thrust > (most := bounds.most_compression(self._whole)):
            evidence = tr(
                "Its compression reaches {thrust:,.0f} kN, and even confined it crushes under "
                "{most:,.0f} kN.",
                thrust=self.thrust / 1e3,
                most=most / 1e3,
            )
        else:
            return
        yield Doubt(
            "beyond_strength",
            tr(
                "{evidence} Hardening does not explain that. Strain and drift hold only after a "
                "nonlinear analysis (6.2.3): run one, or check the units, the typed section and "
                "the mesh.",
                evidence=evidence,
            ),
        )

    def wrong_sign(self) -> Iterator[Doubt]:
        along, against = self._moment_votes.values
        if against > 3 * along and self._stress_of_moment > self._telling_stress:
            yield Doubt(
                "moment_sign",
                tr(
                    "Its moment goes against its curvature in {share:.0%} of its changes, so the "
                    "wrong bars may be taken to be in tension. A minus before a name in "
                    "[results.fields] negates that field.",
                    share=against / (along + against),
                ),
            )

    def moment_too_small(self, least_bending: float) -> Iterator[Doubt]:
        """The axial force or the other plane may be right, and hide it in the sum."""
        section, own = self._member.section, self._bounds
        stress = min(self.bending * section.steel_modulus, section.steel)
        called_for = min(own.areas) * stress * sum(own.levers)
        telling = self.bending > max(least_bending, _TELLING_BENDING)
        if telling and 0 < self.moment < _LEAST_MOMENT * called_for:
            yield Doubt(
                "forces_too_small",
                tr(
                    "Its curvature takes at least about {called_for:,.0f} kN m, but that moment "
                    "never exceeds {moment:.3g} kN m. Check the units of both.",
                    called_for=called_for / 1e6,
                    moment=self.moment / 1e6,
                ),
            )

    def strains_too_small(self) -> Iterator[Doubt]:
        section = self._member.section
        for strain, stress in (
            (self.bending, self._stress_of_moment),
            (self.compression, self.thrust / section.area),
        ):
            uncracked = stress / bounds.stiffest_modulus(section)
            if stress > self._telling_stress and strain < _LEAST_STRAIN * uncracked:
                yield Doubt(
                    "strains_too_small",
                    tr(
                        "Its forces would strain even the uncracked section by {uncracked:.2g}, "
                        "but the results give {strain:.2g}. Check the units of the strains, "
                        "curvatures and forces, and that the section is the model's.",
                        uncracked=uncracked,
                        strain=strain,
                    ),
                )
                return

    @property
    def _stress_of_moment(self) -> float:
        section = self._member.section
        return self.moment * section.thickness / 2 / section.inertia

    @property
    def _telling_stress(self) -> float:
        section = self._member.section
        return _TELLING_USAGE * section.concrete + _CREEP * _prestress_at_face(section)
