"""The shear in one plane of a member once its ends are hinges (2.5), and its capacity."""

from collections.abc import Mapping
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from postproc.plugin import Doubt, Floats, Member, Section, Table, tr
from postproc_checks.common.value_kinds import Names
from postproc_checks.jsce.bending.capacity import ratio
from postproc_checks.jsce.factors import Factor
from postproc_checks.jsce.sections import branch
from postproc_checks.jsce.shear.capacity import FaceCapacity
from postproc_checks.jsce.shear.formulas import beta_n
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.mechanics.layers import FACES, SIGN, Face, no_force, side_bars
from postproc_checks.mechanics.stations import Stations
from postproc_checks.prestress import formulas

# The faces in tension at the start and at the end, in each direction of sway.
SWAYS: tuple[tuple[Face, Face], ...] = (("top", "bottom"), ("bottom", "top"))
_SLIGHT, _HELD = 0.02, 0.1  # of the strength, and of the largest moment
_SHEAR = ShearSettings.model_fields


class CapacityDesignSettings(Table):
    overstrength: Factor = formulas.OVERSTRENGTH
    gamma_c: Factor = _SHEAR["gamma_c"].default
    gamma_s: Factor = _SHEAR["gamma_s"].default
    gamma_bc: Factor = _SHEAR["gamma_bc"].default
    gamma_bs: Factor = _SHEAR["gamma_bs"].default
    gamma_cyclic: Factor = _SHEAR["gamma_cyclic"].default
    concrete_share: Annotated[bool, Field(strict=True)] = True
    shear_from: Literal["results", "moment"] = "results"
    members: Names | None = None
    pinned: Mapping[str, Literal["start", "end"]] = {}  # by member


class Sway(NamedTuple):
    """In N and mm, each as (steps, segments, stations). Shears are positive with the sway."""

    start_moment: Floats
    end_moment: Floats
    simple_shear: Floats
    demand: Floats
    hinge: Floats  # the end that governs the capacity: 0 or 1
    beta_n: Floats
    concrete: Floats
    capacity: Floats
    shear: Floats  # the demand, with the sign of V = dM/dx
    unswayed: Floats  # the utilization under the simple beam's shear alone
    utilization: Floats


class Pin:
    """Watches that an end which is said to be pinned carries no moment."""

    def __init__(self, member: Member, hinges: "Hinges", end: int) -> None:
        self._end, self._arm = end, (member.faces[end] or 0.0) * (1 if end else -1)
        strengths = (float(one.moment(0.0)) for one in hinges.branches[end].values())
        self._least = _SLIGHT * max(strengths)
        self._own = self._most = 0.0

    def watch(self, whole: Stations) -> None:
        for moment, shear in zip(whole.moments, whole.shears, strict=True):
            own = _at_ends(moment)[self._end] + self._arm * _at_ends(shear)[self._end]
            self._own = float(np.fmax.reduce(np.abs(own), axis=None, initial=self._own))
            self._most = float(np.fmax.reduce(np.abs(moment), axis=None, initial=self._most))

    def doubts(self) -> list[Doubt]:
        message = tr(
            "capacity_design.pinned names an end whose moment reaches {own:.4g} kN m, against "
            "{most:.4g} kN m in the member. A hinge may form there: name the other end, or "
            "neither.",
            own=self._own / 1e6,
            most=self._most / 1e6,
        )
        is_held = self._own > max(self._least, _HELD * self._most)
        return [Doubt("not_pinned", message)] if is_held else []


class Hinges:
    def __init__(self, member: Member, plane: str, settings: CapacityDesignSettings) -> None:
        self.view = view = member.planes()[plane]
        self.settings, section = settings, view.section
        self.length = view.clear_span[1] - view.clear_span[0]
        self._no_force = no_force(section)
        pin = settings.pinned.get(view.name)
        self.pinned = None if pin is None else ("start", "end").index(pin)
        self.hinged = [face is not None and k != self.pinned for k, face in enumerate(view.faces)]
        inside = view.clear_span + np.array([1, -1]) * self.length / 1000
        self.branches = [
            {face: branch(view.section_at(x), face, side_area=area) for face in FACES}
            for x in inside
            for area in [_other_bars(member.section_at(x), plane)]
        ]
        factors = {key: getattr(settings, key) for key in ("gamma_c", "gamma_s", "gamma_bc")}
        shear = ShearSettings(gamma_bs=settings.gamma_bs, **factors)
        self.faces = {
            face: FaceCapacity(section, face, shear, settings.gamma_cyclic) for face in FACES
        }

    def sway(
        self, stations: Stations, whole: Stations, plane: int, faces: tuple[Face, Face]
    ) -> Sway:
        """`whole` are the stations of the whole clear length, of which a zone has only some."""
        force, sign, more = stations.compression, SIGN[faces[1]], self.settings.overstrength
        recorded, at_ends = _at_ends(whole.moments[plane]), _at_ends(whole.compression)
        simple = sign * (stations.shears[plane] - (recorded[1] - recorded[0]) / self.length)
        # An end that forms no hinge keeps its moment.
        kept = [SIGN[face] * moment / more for face, moment in zip(faces, recorded, strict=True)]
        moments = [
            self.branches[k][faces[k]].moment(at_ends[k]) if self.hinged[k] else kept[k]
            for k in range(2)
        ]
        if (pin := self.pinned) is not None:  # it does so at its node, and not at its face
            arm = self.view.faces[pin] or 0.0
            moments[pin] = kept[pin] - (moments[1 - pin] - kept[1 - pin]) * arm / (
                arm + self.length
            )
        total = moments[0] + moments[1]
        demand = formulas.hinge_shear(total, self.length, simple, self.settings.overstrength)
        hinge = ((stations.x > np.mean(self.view.clear_span)) | (not self.hinged[0])) & self.hinged[
            1
        ]
        ends = (self.faces[face].strengths for face in faces)
        concrete, crushing, thickness, *stirrups = (
            np.where(hinge, at_end, at_start)
            for at_start, at_end in zip(
                *((end.concrete, end.crushing, end.thickness, *end.stirrups) for end in ends),
                strict=True,
            )
        )
        moment = self.settings.overstrength * np.where(hinge, moments[1], moments[0])
        axial = beta_n(force, moment, thickness)
        concrete = concrete * axial * self.settings.concrete_share
        capacity, at_rest = (
            np.minimum(concrete + np.where(sign * shear >= 0, *stirrups), crushing)
            for shear in (demand, simple)
        )
        utilization = ratio(np.abs(demand), capacity)
        # An axial force beyond the N-M curve leaves no hinge moment, and fails.
        utilization[np.isnan(utilization)] = np.inf
        utilization[np.isnan(simple + force + sum(at_ends))] = np.nan
        terms = moments[0], moments[1], simple, demand, hinge, axial, concrete, capacity
        unswayed = ratio(np.abs(simple) * (np.abs(simple) >= self._no_force), at_rest)
        return Sway._make(np.broadcast_arrays(*terms, sign * demand, unswayed, utilization))


def _other_bars(section: Section, plane: str) -> float:
    """More steel is more shear, so the bars of the other two faces count."""
    return side_bars(section) if plane == "main" else section.top.area + section.bottom.area


def _at_ends(values: Floats) -> tuple[Floats, Floats]:
    return values[:, :1, :1], values[:, -1:, 1:2]
