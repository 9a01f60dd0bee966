"""A member's moment and axial force against its section's N-M curve."""

from functools import partial
from typing import Protocol

import numpy as np

from postproc.plugin import Block, Doubt, Figure, Floats, Member, Need, Outcome, Task, tr
from postproc_checks.common.thinned_path import ThinnedPath
from postproc_checks.common.zoned import by_zone
from postproc_checks.jsce.bending.planes import ByPlanes
from postproc_checks.jsce.bending.settings import BendingSettings
from postproc_checks.jsce.bending.two_axes import TrueSection
from postproc_checks.jsce.bending.working import CLAUSE, TITLE, bending_working
from postproc_checks.mechanics.stations import MemberForces, Stations, prestress_notes

_BEYOND = tr("The axial force lies beyond the end of the N-M curve, so no moment can be carried.")
_UNDER_PRESTRESS = tr(
    "With no load, the section fails under the prestress alone. Check the tendons' depth, and the "
    "bars of the other face."
)


class Forces(Protocol):
    """What it takes of `MemberForces`."""

    needs: list[Need]

    def stations(self, block: Block, watch: bool = False) -> Stations: ...

    def notes(self) -> list[str]: ...

    def doubts(self) -> list[Doubt]: ...


def member_bending(member: Member, settings: BendingSettings) -> Task:
    return by_zone(member.clear_parts, partial(MemberBending, settings=settings))


class MemberBending(Task):
    def __init__(
        self, member: Member, settings: BendingSettings, forces: Forces | None = None
    ) -> None:
        self._member, self._settings = member, settings
        self._forces = forces or MemberForces(member, settings.shear_from)
        is_true = member.biaxial and settings.biaxial_exponent == "true_section"
        self._rule = TrueSection(member, settings) if is_true else ByPlanes(member, settings)
        # Which section governs is known only at the end, so three paths are kept: at the two
        # ends of the clear length, and at whichever section is worst at each step.
        self._paths = [ThinnedPath(2 + len(member.planes())) for _ in range(3)]
        super().__init__(
            "bending",
            member.name,
            "kN·m",
            CLAUSE,
            member.cells,
            self._forces.needs,
            title=TITLE,
            mode="bending",
        )

    def evaluate(self, block: Block) -> Floats:
        stations = self._forces.stations(block, watch=True)
        utilization = assess(self._rule, stations)[2]
        columns = [stations.compression, *stations.moments, utilization]
        steps = np.arange(len(utilization))
        worst = np.fmax(utilization, -1).reshape(len(steps), -1).argmax(axis=1)
        places = (0, 0), (-1, 1), np.divmod(worst, utilization.shape[2])
        for path, (segment, station) in zip(self._paths, places, strict=True):
            path.extend(np.column_stack([column[steps, segment, station] for column in columns]))
        return stations.on_cells(self._member, utilization)

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        stations, settings = self._forces.stations(worst), self._settings
        axial, bending, utilization = assess(self._rule, stations)
        at, cell = stations.worst(self._member, utilization)
        compression = float(stations.compression[at])
        moments = [float(moment[at]) for moment in stations.moments]
        n_ud = min(float(curve.axial_capacity(compression)) for curve in self._rule.curves)
        details = {
            "section_mm": float(stations.x[at]),
            "N_kN": -compression / 1e3,
            "N_u_kN": n_ud * settings.gamma_b_axial / 1e3,
            **self._rule.terms(compression, moments),
            "axial_ratio": float(axial[at]),
            "moment_ratio": float(bending[at]),
            **settings.model_dump(include={f"gamma_{x}" for x in (*"iacs", "b_axial")}),
        }
        demand, capacity = self._rule.demand(details), details["M_ud_kNm"]
        by_axial_force = utilization[at] > bending[at] or axial[at] > 1
        stands = all(curve.stands_unloaded for curve in self._rule.curves)
        self.unit = "kN" if by_axial_force else "kN·m"
        if by_axial_force:
            demand, capacity = settings.on_response * abs(compression) / 1e3, n_ud / 1e3
        return Outcome(
            float(demand),
            capacity,
            CLAUSE,
            cell,
            details,
            notes=[
                *([_BEYOND if stands else _UNDER_PRESTRESS] if axial[at] > 1 else []),
                *self._forces.notes(),
                *prestress_notes(self._member.section, compression),
            ],
            doubts=self._forces.doubts(),
            working=bending_working(details, self._rule.explain),
            figures=self._figures(details["section_mm"], np.array([compression, *moments])),
        )

    def _figures(self, x: float, forces: Floats) -> list[Figure]:
        place = [*np.isclose(x, self._member.checked_span, atol=0.01), True].index(True)
        return self._rule.figures(self._paths[place].points(), place < 2, forces)


def assess(rule: ByPlanes | TrueSection, stations: Stations) -> tuple[Floats, Floats, Floats]:
    """The axial ratio, the moment ratio and the utilization."""
    force = stations.compression
    axial = np.maximum.reduce([curve.axial_ratio(force) for curve in rule.curves])
    bending = rule.moment_ratio(force, stations.moments)
    return axial, bending, np.where(axial > 1, axial, np.maximum(axial, bending))
