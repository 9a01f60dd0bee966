"""The shear in one plane of a member once its ends are hinges (2.5), and its capacity."""

from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from postproc.plugin import Floats, Member, Table
from postproc_checks.common.value_kinds import Names
from postproc_checks.jsce.bending.capacity import ratio
from postproc_checks.jsce.factors import Factor
from postproc_checks.jsce.sections import Branch
from postproc_checks.jsce.shear.capacity import FaceCapacity
from postproc_checks.jsce.shear.formulas import beta_n
from postproc_checks.jsce.shear.settings import ShearSettings
from postproc_checks.mechanics.layers import FACES, SIGN, Face, no_force
from postproc_checks.mechanics.stations import Stations
from postproc_checks.prestress import formulas

# The faces in tension at the start and at the end, in each direction of sway.
SWAYS: tuple[tuple[Face, Face], ...] = (("top", "bottom"), ("bottom", "top"))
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


class Hinges:
    def __init__(self, view: Member, side_area: float, settings: CapacityDesignSettings) -> None:
        self.view, self.settings, section = view, settings, view.section
        self.length = view.clear_span[1] - view.clear_span[0]
        self._no_force = no_force(section)
        self.branches = {face: Branch(section, face, side_area=side_area) for face in FACES}
        factors = {key: getattr(settings, key) for key in ("gamma_c", "gamma_s", "gamma_bc")}
        shear = ShearSettings(gamma_bs=settings.gamma_bs, **factors)
        self.faces = {
            face: FaceCapacity(section, face, shear, settings.gamma_cyclic) for face in FACES
        }

    def sway(self, stations: Stations, plane: int, faces: tuple[Face, Face]) -> Sway:
        force, sign = stations.compression, SIGN[faces[1]]
        recorded = _at_ends(stations.moments[plane])
        simple = sign * (stations.shears[plane] - (recorded[1] - recorded[0]) / self.length)
        # A free end forms no hinge and keeps its moment.
        moments = [
            SIGN[face] * moment / self.settings.overstrength
            if joint is None
            else self.branches[face].moment(compression)
            for face, joint, compression, moment in zip(
                faces, self.view.faces, _at_ends(force), recorded, strict=True
            )
        ]
        total = moments[0] + moments[1]
        demand = formulas.hinge_shear(total, self.length, simple, self.settings.overstrength)
        is_free = [joint is None for joint in self.view.faces]
        hinge = ((stations.x > np.mean(self.view.clear_span)) | is_free[0]) & (not is_free[1])
        ends = (self.faces[face].strengths for face in faces)
        concrete, crushing, *stirrups = (
            np.where(hinge, at_end, at_start)
            for at_start, at_end in zip(
                *((end.concrete, end.crushing, *end.stirrups) for end in ends), strict=True
            )
        )
        moment = self.settings.overstrength * np.where(hinge, moments[1], moments[0])
        axial = beta_n(force, moment, self.view.section.thickness)
        concrete = concrete * axial * self.settings.concrete_share
        capacity, at_rest = (
            np.minimum(concrete + np.where(sign * shear >= 0, *stirrups), crushing)
            for shear in (demand, simple)
        )
        utilization = ratio(np.abs(demand), capacity)
        # An axial force beyond the N-M curve leaves no hinge moment, and fails.
        utilization[np.isnan(utilization)] = np.inf
        utilization[np.isnan(simple + force + sum(_at_ends(force)))] = np.nan
        terms = moments[0], moments[1], simple, demand, hinge, axial, concrete, capacity
        unswayed = ratio(np.abs(simple) * (np.abs(simple) >= self._no_force), at_rest)
        return Sway._make(np.broadcast_arrays(*terms, sign * demand, unswayed, utilization))


def _at_ends(values: Floats) -> tuple[Floats, Floats]:
    return values[:, :1, :1], values[:, -1:, 1:2]
