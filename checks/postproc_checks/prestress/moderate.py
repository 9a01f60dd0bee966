"""The moderate earthquake (2.3): tendons and concrete stay elastic on the cracked section."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from postproc.plugin import UTILIZATION, Block, Floats, Member, Outcome, Task, Working, tr, tr_in
from postproc_checks.jsce import labels, materials
from postproc_checks.jsce.bending.formulas import ultimate_moment
from postproc_checks.jsce.labels import MPA
from postproc_checks.jsce.sections import cracked_strains, tendon_layers
from postproc_checks.mechanics.cracked import Cracked
from postproc_checks.mechanics.stations import MemberForces, Stations, prestress_notes
from postproc_checks.prestress import formulas
from postproc_checks.prestress.figures import against_moment
from postproc_checks.prestress.lateral import LateralBending

CLAUSE = "Inomata 2.3"


class _OnCrackedSection(Task):
    names: ClassVar[tuple[str, str, str]]  # check, unit and title

    def __init__(self, member: Member, shear_from: str) -> None:
        self._member, self._section = member, member.section
        self._modulus = materials.concrete_modulus(member.section)
        self._forces, self._lateral = MemberForces(member, shear_from), LateralBending(member)
        check, unit, title = self.names
        needs = self._forces.needs
        super().__init__(check, member.name, unit, CLAUSE, member.cells, needs, title=title)

    @abstractmethod
    def _ratio(self, strains: Cracked) -> Floats: ...

    @abstractmethod
    def _explain(self, strains: Cracked, working: Working) -> tuple[float, float]:
        """Finish the working, and give the demand and the capacity."""

    def evaluate(self, block: Block) -> Floats:
        self._lateral.watch(block)
        stations = self._forces.stations(block, watch=True)
        return stations.on_cells(self._member, self._assess(stations))

    def _assess(self, stations: Stations) -> Floats:
        compression, moment = stations.compression, stations.moments[0]
        ratio = self._ratio(cracked_strains(self._section, compression, moment))
        # Known forces for which no equilibrium is found must not be passed over.
        ratio[np.isnan(ratio) & ~np.isnan(compression + moment)] = np.inf
        return ratio

    def conclude(self, worst: Block, record_is_sound: bool) -> Outcome:
        stations, section = self._forces.stations(worst), self._section
        at, cell = stations.worst(self._member, self._assess(stations))
        compression, moment = float(stations.compression[at]), float(stations.moments[0][at])
        strains = cracked_strains(section, compression, moment)
        working = Working()
        working.given(labels.SECTION, "", stations.x[at], "mm")
        working.given(tr("Compression from the loads"), "N'", compression / 1e3, "kN")
        working.given(tr("Moment from the loads"), "M", moment / 1e6, "kN·m")
        working.given(labels.WIDTH, "b", section.width, "mm")
        working.given(labels.THICKNESS, "h", section.thickness, "mm")
        working.given(labels.CONCRETE_MODULUS, "Ec", self._modulus, MPA)
        working.given(tr("Compressive strain at the top, by equilibrium"), "ε'1", strains.top)
        working.given(tr("That at the bottom"), "ε'2", strains.bottom)
        demand, capacity = self._explain(strains, working)
        moments = np.linspace(0, 1.5 * moment or float(ultimate_moment(section)), 60)
        curve = capacity * self._ratio(cracked_strains(section, compression, moments))
        return Outcome(
            demand,
            capacity,
            CLAUSE,
            cell,
            {
                "section_mm": float(stations.x[at]),
                "N_kN": -compression / 1e3,
                "M_kNm": moment / 1e6,
                "E_c_MPa": self._modulus,
                "top_compressive_strain": float(strains.top),
                "bottom_compressive_strain": float(strains.bottom),
                "tendon_strains": strains.tendons.tolist(),
            },
            notes=[*self._forces.notes(), *prestress_notes(section, compression)],
            doubts=[*self._forces.doubts(), *self._lateral.doubts()],
            working=working,
            figures=[against_moment(self.title, self.unit, moments, curve, capacity, moment)],
        )


class TendonStrain(_OnCrackedSection):
    names = "prestress_tendon", "%", tr("Tendon strain")

    def _limits(self) -> Floats:
        stresses = [
            (tendon.initial_stress, tendon.proportional_limit or 0.0, tendon.modulus)
            for tendon in self._section.tendons
        ]
        return formulas.tendon_strain_limit(*np.transpose(stresses))

    def _ratio(self, strains: Cracked) -> Floats:
        return np.asarray((strains.tendons / self._limits()).max(axis=-1, initial=0))

    def _explain(self, strains: Cracked, working: Working) -> tuple[float, float]:
        k = int((strains.tendons / self._limits()).argmax())
        tendon, layer = self._section.tendons[k], tendon_layers(self._section)[k]
        strain, limit = float(strains.tendons[k]), float(self._limits()[k])
        depth = self._section.to_face("top") - layer.level
        working.given(tr("Tendon, from the top"), "dp", depth, "mm")
        working.given(tr("Its modulus"), "Ep", tendon.modulus, MPA)
        working.given(tr("Effective stress"), "σpe", tendon.effective_stress, MPA)
        label = tr("Concrete's strain there, from prestress")
        working.given(label, "ε'cp", layer.prestrain - tendon.effective_stress / tendon.modulus)
        formula = "{σpe}/{Ep} + {ε'cp} - {ε'1} - ({ε'2} - {ε'1}) × {dp}/{h}"
        working.step(self.title, "εp", formula, strain, clause=CLAUSE)
        working.given(tr("Stress at prestressing"), "σpi", tendon.initial_stress, MPA)
        formula = "{σpi} / {Ep}"
        if tendon.proportional_limit:
            working.given(tr("Proportional limit"), "σpl", tendon.proportional_limit, MPA)
            formula = "max({σpi}, {σpl}) / {Ep}"
        working.step(tr_in("strain", "Limit"), "εlim", formula, limit, clause=CLAUSE)
        working.step(UTILIZATION, "U", "max({εp}, 0) / {εlim}", self._ratio(strains))
        return 100 * strain, 100 * limit


class ConcreteStress(_OnCrackedSection):
    names = "prestress_concrete", "MPa", tr("Concrete stress")

    def _ratio(self, strains: Cracked) -> Floats:
        strain = np.maximum(np.maximum(strains.top, strains.bottom), 0)
        limit = formulas.CONCRETE_STRESS_SHARE * self._section.concrete
        return np.asarray(self._modulus * strain / limit)

    def _explain(self, strains: Cracked, working: Working) -> tuple[float, float]:
        ratio = float(self._ratio(strains))
        limit = formulas.CONCRETE_STRESS_SHARE * self._section.concrete
        working.step(self.title, "σ'c", "{Ec} × max({ε'1}, {ε'2}, 0)", ratio * limit, MPA)
        working.given(labels.F_CK, "f'ck", self._section.concrete, MPA)
        working.step(tr_in("stress", "Limit"), "σlim", "{f'ck} / 2", limit, MPA, CLAUSE)
        working.step(UTILIZATION, "U", "{σ'c} / {σlim}", ratio)
        return ratio * limit, limit
