"""Writes ultimate_moments.json: the sections of tests/shapes.py, by concreteproperties 0.7.0.

That library holds rich to an old release, so run this in an environment of its own. The sections
are typed again here. As in postproc, the bars do not displace concrete.
"""

import json
import warnings
from pathlib import Path

import numpy as np
from concreteproperties import stress_strain_profile as laws
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar
from sectionproperties.pre import CompoundGeometry, Geometry
from sectionproperties.pre.library import circular_section_by_area
from shapely import Point, Polygon, box

CONCRETE = Concrete(
    "concrete",
    2.4e-6,
    laws.ConcreteLinear(28e3),
    "grey",
    laws.EurocodeParabolicUltimate(0.85 * 30, 0.002, 0.0035, n=2, n_points=20),
    3.0,
)
STEEL = SteelBar("steel", 7.85e-6, laws.SteelElasticPlastic(345, 200e3, 10.0), "black")


def row(area, count, reach, level):
    return [(area, x, level) for x in np.linspace(-reach, reach, count)]


DISC = Point(0, 0).buffer(500, 24)
RING = [(506.7, 400 * np.sin(a), 400 * np.cos(a)) for a in np.arange(20) * np.pi / 10]
ELL = [(60, 60), (740, 60), (740, 240), (240, 240), (240, 740), (60, 740)]
SECTIONS = {
    "circle": (DISC, RING),
    "hollow": (DISC - Point(0, 0).buffer(300, 24), RING),
    "tee": (
        box(-200, 0, 200, 700) | box(-750, 700, 750, 900),
        row(286.5, 10, 690, 840) + row(642.4, 4, 130, 70) + row(642.4, 2, 130, 140),
    ),
    "i": (
        box(-300, 0, 300, 200) | box(-100, 0, 100, 1200) | box(-300, 1000, 300, 1200),
        row(506.7, 4, 220, 80) + row(506.7, 4, 220, 1120),
    ),
    "box": (
        box(-1000, 0, 1000, 1000) - box(-800, 200, 800, 800),
        row(506.7, 10, 920, 80) + row(506.7, 10, 920, 920),
    ),
    "ell": (
        Polygon([(0, 0), (800, 0), (800, 300), (300, 300), (300, 800), (0, 800)]),
        [(506.7, *at) for at in ELL] + [(286.5, 400, 60), (286.5, 60, 400)],
    ),
    "column": (
        box(-200, -300, 200, 300),
        row(642.4, 2, 140, 240) + row(387, 2, 140, 0) + row(642.4, 2, 140, -240),
    ),
    "wall": (
        box(-100, -2000, 100, 2000),
        [bar for level in np.linspace(-1900, 1900, 11) for bar in row(198.6, 2, 50, level)],
    ),
}


def moments(outline, bars):
    """Rows of the neutral axis's angle in degrees, N' in kN, and the two moments in kN m."""
    parts = [Geometry(outline, CONCRETE)]
    parts += [circular_section_by_area(a, 4, STEEL).shift_section(x, y) for a, x, y in bars]
    section = ConcreteSection(CompoundGeometry(parts), outline.centroid.coords[0])
    tension = -0.4 * 345 * sum(bar[0] for bar in bars)
    for force in (tension, 0.0, 6 * outline.area, 15 * outline.area):
        for angle in (0, 180, 25, 91, -50, -88, 140):  # at just 90 its circle comes out 3 % weaker
            found = section.ultimate_bending_capacity(np.radians(angle), force)
            yield [angle, *np.round([force / 1e3, found.m_x / 1e6, found.m_y / 1e6], 1).tolist()]


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # that bars and concrete overlap
    lines = (f'"{name}": {json.dumps(list(moments(*own)))}' for name, own in SECTIONS.items())
    Path(__file__).with_name("ultimate_moments.json").write_text("{" + ",\n".join(lines) + "}\n")
