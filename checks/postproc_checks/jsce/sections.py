"""Section mechanics with the materials of chapter 3 and their factors, in N, mm and MPa."""

from functools import lru_cache

from postproc.plugin import Section, Values
from postproc_checks.jsce import materials
from postproc_checks.mechanics import cracked, layers
from postproc_checks.mechanics.layers import Face, Layer, TendonLayer
from postproc_checks.mechanics.surface import Surface
from postproc_checks.mechanics.ultimate import Ultimate


class Branch(Ultimate):
    """One branch of the N-M curve, by 3.2.2(5) and 3.3.2(3)."""

    def __init__(
        self,
        section: Section,
        tension_face: Face,
        gamma_c: float = 1.0,
        gamma_s: float = 1.0,
        side_area: float = 0.0,
    ) -> None:
        self.gamma_c, self.gamma_s = gamma_c, gamma_s
        self.characteristic_layers: list[Layer | TendonLayer] = [
            *layers.bar_layers(section, side_area),
            *tendon_layers(section),
        ]
        steel = [layer.weakened(gamma_s) for layer in self.characteristic_layers]
        concrete = materials.concrete_law(section.concrete, gamma_c)
        super().__init__(section, (0.0, layers.SIGN[tension_face]), concrete, steel)


# Many members share a section. Their threads may too, since a branch is only ever read.
branch = lru_cache(maxsize=256)(Branch)


@lru_cache(maxsize=64)
def surface(section: Section, gamma_c: float = 1.0, gamma_s: float = 1.0) -> Surface:
    """The strength about both axes, with every bar."""
    steel: list[Layer | TendonLayer] = [*layers.every_bar(section), *tendon_layers(section)]
    concrete = materials.concrete_law(section.concrete, gamma_c)
    return Surface(section, concrete, [layer.weakened(gamma_s) for layer in steel])


def tendon_layers(section: Section) -> list[TendonLayer]:
    if not section.tendons:
        return []  # and so no modulus is needed
    return layers.tendon_layers(section, materials.concrete_modulus(section))


def cracked_strains(section: Section, compression: Values, moment: Values) -> cracked.Cracked:
    """Under forces from the loads alone, with sagging positive about the centroid."""
    modulus = materials.concrete_modulus(section)
    return cracked.cracked_strains(section, modulus, compression, moment)
