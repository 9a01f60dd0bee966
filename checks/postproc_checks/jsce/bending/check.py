"""Moment and axial force against the section's N-M curve."""

from typing import Any

import numpy as np

from postproc.plugin import Block, Figure, Floats, Member, Outcome, Task, tr
from postproc_checks.common.members_key import left_out, named_members
from postproc_checks.common.thinned_path import ThinnedPath
from postproc_checks.jsce import labels
from postproc_checks.jsce.bending.capacity import DesignCurve, ratio
from postproc_checks.jsce.bending.figures import interaction_figure
from postproc_checks.jsce.bending.settings import BendingSettings
from postproc_checks.jsce.bending.working import TITLE, bending_working
from postproc_checks.jsce.factors import FactoredCheck
from postproc_checks.mechanics.layers import Face
from postproc_checks.mechanics.stations import MemberForces, Stations, prestress_notes

_CLAUSE = "6.1.3"
_BEYOND = tr("The axial force lies beyond the end of the N-M curve, so no moment can be carried.")
_UNDER_PRESTRESS = tr(
    "With no load, the section fails under the prestress alone. Check the tendons' depth, and the "
    "bars of the other face."
)


class BendingCheck(FactoredCheck):
    name = "bending"
    Settings = BendingSettings
    settings: BendingSettings

    def tasks(self) -> list[Task]:
        members = named_members(self.structure.members, self.settings.members, self.name)
        return [MemberBending(member, self.settings) for member in members]

    def warnings(self) -> list[str]:
        others = left_out(self.name, self.structure.members, [self.settings.members])
        return [*super().warnings(), *others]


class MemberBending(Task):
    def __init__(self, member: Member, settings: BendingSettings) -> None:
        self._member, self._settings = member, settings
        self._forces = MemberForces(member, settings.shear_from)
        self._curves = {
            name: DesignCurve(view.section, settings) for name, view in member.planes().items()
        }
        # Which section governs is known only at the end, so three paths are kept: at the two
        # ends of the clear length, and at whichever section is worst at each step.
        self._paths = [ThinnedPath(2 + len(self._curves)) for _ in range(3)]
        super().__init__(
            "bending",
            member.name,
            "kN·m",
            _CLAUSE,
            member.cells,
            self._forces.needs,
            title=TITLE,
            mode="bending",
        )

    def evaluate(self, block: Block) -> Floats:
        stations = self._forces.stations(block, watch=True)
        utilization = self._assess(stations)[2]
        columns = [stations.compression, *stations.moments, utilization]
        steps = np.arange(len(utilization))
        worst = np.fmax(utilization, -1).reshape(len(steps), -1).argmax(axis=1)
        places = (0, 0), (-1, 1), np.divmod(worst, utilization.shape[2])
        for path, (segment, station) in zip(self._paths, places, strict=True):
            path.extend(np.column_stack([column[steps, segment, station] for column in columns]))
        return stations.on_cells(self._member, utilization)

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        stations, settings = self._forces.stations(worst), self._settings
        axial, bending, utilization = self._assess(stations)
        at, cell = stations.worst(self._member, utilization)
        compression = float(stations.compression[at])
        moments = [float(moment[at]) for moment in stations.moments]
        planes = {
            name: _plane_terms(curve, compression, moment)
            for (name, curve), moment in zip(self._curves.items(), moments, strict=True)
        }
        plane = max(planes, key=lambda name: planes[name]["moment_ratio"])
        n_ud = min(float(curve.axial_capacity(compression)) for curve in self._curves.values())
        details = {
            "section_mm": float(stations.x[at]),
            "N_kN": -compression / 1e3,
            "N_u_kN": n_ud * settings.gamma_b_axial / 1e3,
            **planes[plane],
            "axial_ratio": float(axial[at]),
            "moment_ratio": float(bending[at]),
            **settings.model_dump(include={f"gamma_{x}" for x in (*"iacs", "b_axial")}),
        }
        demand, capacity = details["M_d_kNm"], details["M_ud_kNm"]
        if len(planes) > 1:
            details |= {"plane": plane, "planes": planes}
            details["biaxial_exponent"] = settings.biaxial_exponent
            # The moment in one plane that is as severe as the two together.
            demand = bending[at] * capacity if np.isfinite(bending[at]) else demand
        by_axial_force = utilization[at] > bending[at] or axial[at] > 1
        stands = all(curve.stands_unloaded for curve in self._curves.values())
        self.unit = "kN" if by_axial_force else "kN·m"
        if by_axial_force:
            demand, capacity = settings.on_response * abs(compression) / 1e3, n_ud / 1e3
        return Outcome(
            float(demand),
            capacity,
            _CLAUSE,
            cell,
            details,
            notes=[
                *([_BEYOND if stands else _UNDER_PRESTRESS] if axial[at] > 1 else []),
                *self._forces.notes(),
                *prestress_notes(self._member.section, compression),
            ],
            doubts=self._forces.doubts(),
            working=bending_working(details, self._curves),
            figures=self._figures(details["section_mm"], np.array([compression, *moments])),
        )

    def _assess(self, stations: Stations) -> tuple[Floats, Floats, Floats]:
        """The axial ratio, the moment ratio and the utilization."""
        curves, force = self._curves.values(), stations.compression
        axial = np.maximum.reduce([curve.axial_ratio(force) for curve in curves])
        bending, *lateral = (
            curve.moment_ratio(force, moment)
            for curve, moment in zip(curves, stations.moments, strict=True)
        )
        if lateral:
            power = self._settings.biaxial_exponent
            bending = (bending**power + lateral[0] ** power) ** (1 / power)
        return axial, bending, np.where(axial > 1, axial, np.maximum(axial, bending))

    def _figures(self, x: float, forces: Floats) -> list[Figure]:
        place = [*np.isclose(x, self._member.clear_span, atol=0.01), True].index(True)
        path = self._paths[place].points()
        planes = [labels.PLANES[name] if self._member.biaxial else "" for name in self._curves]
        return [
            interaction_figure(curve, path[:, [0, k]], place < 2, forces[[0, k]], planes[k - 1])
            for k, curve in enumerate(self._curves.values(), 1)
        ]


def _plane_terms(curve: DesignCurve, compression: float, moment: float) -> dict[str, Any]:
    face: Face = "top" if moment < 0 else "bottom"
    capacity, demand = curve.capacity(compression, face), curve.settings.on_response * abs(moment)
    return {
        "M_kNm": moment / 1e6,
        "M_d_kNm": demand / 1e6,
        "tension_face": face,
        "balanced_compression_kN": curve.branches[face].balanced / 1e3,
        "compression_at_failure_kN": float(capacity.compression) / 1e3,
        "M_u_kNm": float(capacity.moment * capacity.gamma_b) / 1e6,
        "gamma_b": float(capacity.gamma_b),
        "M_ud_kNm": float(capacity.moment) / 1e6,
        "moment_ratio": float(ratio(demand, capacity.moment)),
    }
