"""[thrust]: axial compression as a share of the concrete's squash load."""

from typing import Annotated

from pydantic import Field

from postproc.plugin import Check, Doubt, Outcome, Table, Task, Working


class ThrustSettings(Table):
    share: Annotated[float, Field(gt=0, le=1)] = 0.3


class Thrust(Task):
    def __init__(self, member, share):
        super().__init__(
            check="thrust",
            target=member.name,
            unit="kN",
            clause="office rule 1",
            cells=member.cells,
            needs=member.needs("axial"),
            mode=None,  # or the failure that it verifies: "bending" or "shear"
        )
        self.member = member
        section = member.section  # in N, mm and MPa
        self.capacity = share * section.concrete * section.area

    def evaluate(self, block):
        axial = self.member.diagram(block, "axial")  # values are (steps, segments, 2 ends)
        compression = (-axial.values).max(axis=2).clip(min=0)
        return self.member.on_cells(axial.edges, compression) / self.capacity

    def conclude(self, worst, record_is_sound):
        utilization = self.evaluate(worst)[0]
        capacity = self.capacity / 1000
        demand = utilization.max() * capacity
        working = Working()
        working.given("Compression", "N", demand, "kN")
        working.given("Its limit", "Nu", capacity, "kN")
        working.step("Utilization", "U", "{N}/{Nu}", utilization.max())
        cell = self.cells[utilization.argmax()]
        doubts = []
        if demand == 0:
            doubts.append(Doubt("thrust_sign", "It is never in compression. Check the sign of N."))
        return Outcome(demand, capacity, self.clause, cell, {}, doubts=doubts, working=working)


class ThrustCheck(Check):
    Settings = ThrustSettings

    def tasks(self):
        return [Thrust(member, self.settings.share) for member in self.structure.members.values()]

    def doubts(self):
        return [
            Doubt("thrust_slender", f"L/h is {ratio:.1f}, above 15. Check it for buckling.", name)
            for name, member in self.structure.members.items()
            if (ratio := member.length / member.section.thickness) > 15
        ]
