"""Small models whose forces are known in closed form. Units are m and kN."""

import contextlib
import copy
import json
from dataclasses import dataclass, field
from pathlib import Path

import meshio
import numpy as np

import postproc

ROOT = Path(__file__).parents[1]
SAMPLE = ROOT / "sample_results" / "culvert"

WALL = {
    "thickness": "800 mm",
    "width": "1 m",
    "concrete": "24 MPa",
    "steel": "345 MPa",
    "top": {"area": "3380 mm2", "depth": "100 mm"},
    "bottom": {"area": "2570 mm2", "depth": "100 mm"},
    "stirrups": {"area": "397 mm2", "spacing": "200 mm"},
}
NO_STIRRUPS = {key: value for key, value in WALL.items() if key != "stirrups"}
SIDES = {**WALL["top"], "stirrups": WALL["stirrups"]}


@dataclass
class Model:
    case: dict
    points: np.ndarray
    lines: np.ndarray
    fields: dict
    times: np.ndarray
    extras: dict = field(default_factory=dict)

    def results(self):
        on_points = {k: v for k, v in self.fields.items() if k == "displacement"}
        return postproc.ArrayResults(
            points=self.points,
            cells={"line": self.lines},
            times=self.times,
            point_fields=on_points,
            cell_fields={k: v for k, v in self.fields.items() if k not in on_points},
            **self.extras,
        )

    def check(self, **options):
        return postproc.check(self.case, self.results(), **options)

    def row(self, check, **settings):
        """The first row of one check, run with these settings."""
        case = {**self.case, check: settings}
        return postproc.check(case, self.results(), checks=[check]).checks[0]

    def copy(self):
        return copy.deepcopy(self)

    def step_data(self, step):
        data = {name: values[step] for name, values in self.fields.items()}
        point_data = {name: data.pop(name) for name in ["displacement"] if name in data}
        if "element_ids" in self.extras:
            data["element_id"] = np.asarray(self.extras["element_ids"])
        return {"point_data": point_data, "cell_data": {k: [v] for k, v in data.items()}}

    def save(self, folder, data_format="HDF"):
        """Write an XDMF series and its case file, and return the latter."""
        with (
            contextlib.chdir(folder),
            meshio.xdmf.TimeSeriesWriter("results.xdmf", data_format=data_format) as writer,
        ):
            writer.write_points_cells(self.points, [("line", self.lines)])
            for step, time in enumerate(self.times):
                writer.write_data(time, **self.step_data(step))
        return self.save_case(folder, path="results.xdmf")

    def save_case(self, folder, **results):
        case = {**self.case, "results": {**self.case["results"], **results}}
        text = "\n".join(f"{key} = {_toml(value)}" for key, value in case.items())
        (folder / "case.toml").write_text(text, encoding="utf-8")
        return folder / "case.toml"


def warnings_of(report):
    """But for those of scope, which a small model of schema 1 nearly always has, and for the
    advice to add another code, which the sample's walls get."""
    usual = "Under schema = 2", "Add [en1998_3]"
    return tuple(text for text in report.warnings if not any(part in text for part in usual))


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(k)} = {_toml(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def beam(length=6.0, elements=6, faces=("400 mm", "400 mm"), section=WALL, scales=(1.0,), **along):
    """One member along x. Each field is a number or a function of x, scaled at each step."""
    nodes = np.linspace(0, length, elements + 1) if np.isscalar(elements) else np.array(elements)
    lines = np.column_stack([np.arange(len(nodes) - 1), np.arange(1, len(nodes))])
    # Just inside each element, so that a function may jump at a node.
    x = nodes[lines] + [1e-12, -1e-12]
    fields = {
        name: np.multiply.outer(scales, (value(x) if callable(value) else value) + 0 * x)
        for name, value in along.items()
    }
    member = {"section": "s", "start": [0, 0], "end": [length, 0], "faces": list(faces)}
    case = {
        "results": {"length_unit": "m", "force_unit": "kN"},
        "sections": {"s": copy.deepcopy(section)},
        "members": {"beam": member},
    }
    points = np.column_stack([nodes, 0 * nodes])
    return Model(case, points, lines, fields, 0.1 * np.arange(1, len(scales) + 1))


def fixed_beam(**options):
    """6 m between fixed ends, under 200 kN/m down and 500 kN of compression."""
    forces = {
        "axial_force": -500.0,
        "shear_force": lambda x: 600 - 200 * x,
        "bending_moment": lambda x: -600 + 600 * x - 100 * x**2,
    }
    return beam(**{**forces, **options})


def strained_beam(**options):
    """The fixed beam with small elastic strains too, so that strain and shear both pass."""
    strains = {"axial_strain": -3e-5, "curvature": lambda x: (-600 + 600 * x - 100 * x**2) / 1e6}
    return fixed_beam(**{**strains, "scales": (0.5, 1.0, 0.8), **options})


def overloaded_beam(scales):
    """The strained beam, softening a little as a nonlinear one does, to be loaded past yield."""
    model = strained_beam(scales=scales)
    model.fields["curvature"] *= 1 + 0.1 * (np.abs(model.fields["bending_moment"]) > 1000)
    return model


def uniform_beam(compression, moment, section, **options):
    """The same forces all along, with no shear. Any of its fields may truly be zero."""
    forces = {"axial_force": -compression, "bending_moment": moment, "shear_force": 0.0}
    model = beam(section=section, **forces, **options)
    model.case["results"]["zero_fields"] = list(model.fields)
    return model


def in_space(model, **lateral):
    """A `beam` in three dimensions, with these fields in its lateral plane."""
    model = model.copy()
    model.points = np.pad(model.points, ((0, 0), (0, 1)))
    member = model.case["members"]["beam"]
    member |= {"start": [0, 0, 0], "end": [*member["end"], 0], "top": [0, 1, 0]}
    model.fields |= {f"lateral_{name}": np.array(values) for name, values in lateral.items()}
    model.fields["local_axis"] = np.tile([0.0, 1, 0], (len(model.times), len(model.lines), 1))
    return model


def zoned(model, *zones, member="beam"):
    """Each zone is its bounds in m and its section."""
    model = model.copy()
    model.case["sections"] |= {f"z{n}": zone[2] for n, zone in enumerate(zones)}
    model.case["members"][member]["zones"] = [
        {"from": f"{begins} m", "to": f"{ends} m", "section": f"z{n}"}
        for n, (begins, ends, _) in enumerate(zones)
    ]
    return model


def on_its_side(model):
    """A `beam` of the WALL section, turned so that its forces are lateral. The rest are a tenth."""
    bending = {name: model.fields[name] for name in ("shear_force", "bending_moment")}
    model = in_space(model, **bending)
    model.fields |= {name: values / 10 for name, values in bending.items()}
    model.case["sections"]["s"] |= {"thickness": "1 m", "width": "800 mm", "sides": SIDES}
    return model


def walls(sway, compression=500.0, sections=(WALL, WALL), height=4.8):
    """Walls 5 m apart, of two elements each. `sway` moves their tops, as (steps, walls) in m."""
    sway = np.array(sway, float)
    points = np.array([(5.0 * n, height * k / 2) for n in range(len(sections)) for k in range(3)])
    lines = np.array([(3 * n + k, 3 * n + k + 1) for n in range(len(sections)) for k in range(2)])
    displacement = np.zeros((len(sway), len(points), 2))
    displacement[..., 0] = np.repeat(sway, 3, axis=1) * points[:, 1] / height
    axial = -np.broadcast_to(np.reshape(compression, (-1, 1, 1)), (len(sway), len(lines), 2))
    members = {
        f"w{n}": {
            "section": f"s{n}",
            "start": [5.0 * n, 0],
            "end": [5.0 * n, height],
            "faces": ["400 mm", "400 mm"],
        }
        for n in range(len(sections))
    }
    case = {
        "results": {"length_unit": "m", "force_unit": "kN"},
        "sections": {f"s{n}": copy.deepcopy(section) for n, section in enumerate(sections)},
        "members": members,
        "storeys": {"box": {"walls": list(members)}},
    }
    fields = {"displacement": displacement, "axial_force": axial.astype(float)}
    return Model(case, points, lines, fields, 0.1 * np.arange(1, len(sway) + 1))


def random_frame(seed, steps=5):
    """A portal whose members are each in equilibrium under random end, point and line loads."""
    rng = np.random.default_rng(seed)
    width, height = rng.uniform(4, 8), rng.uniform(3.5, 6)
    corners = np.array([(0, 0), (0, height), (width, height), (width, 0)], float)
    points, lines, parts, members = [corners[0]], [], [], {}
    for name, start, end in zip(("left", "roof", "right"), corners, corners[1:], strict=False):
        count = rng.integers(1, 8)
        shares = np.cumsum(rng.uniform(0.5, 1.5, count))
        shares = np.append(0, shares / shares[-1])
        lines += [(len(points) - 1 + k, len(points) + k) for k in range(count)]
        points += list(start + np.outer(shares[1:], end - start))
        parts.append(_random_fields(rng, steps, shares * np.linalg.norm(end - start)))
        faces = [f"{rng.integers(0, 500)} mm" if rng.random() < 0.9 else "free" for _ in range(2)]
        members[name] = {"section": "s", "start": list(start), "end": list(end), "faces": faces}
    fields = {name: np.concatenate([part[name] for part in parts], axis=1) for name in parts[0]}
    fields["displacement"] = rng.normal(0, 0.01, (steps, len(points), 2))
    case = {
        "results": {"length_unit": "m", "force_unit": "kN"},
        "sections": {"s": copy.deepcopy(WALL if rng.random() < 0.7 else NO_STIRRUPS)},
        "members": members,
        "storeys": {"box": {"walls": ["left", "right"]}},
    }
    extras = {"element_ids": 100 + np.arange(len(lines))}
    return Model(case, np.array(points), np.array(lines), fields, 0.1 * np.arange(steps), extras)


def _random_fields(rng, steps, nodes):
    lengths = np.diff(nodes)
    shape = (steps, len(lengths))
    line_load = rng.normal(0, 120, (steps, 1)) * lengths
    point_load = rng.normal(0, 150, shape) * (rng.random(shape) < 0.3)
    far = np.cumsum(point_load + line_load, axis=1)
    far += rng.normal(0, 150, (steps, 1)) - far.mean(axis=1, keepdims=True)
    shear = np.stack([far - line_load, far], axis=2)
    rise = shear.mean(axis=2) * lengths
    moment = np.cumsum(rise, axis=1)
    moment += rng.normal(0, 150, (steps, 1)) - moment.mean(axis=1, keepdims=True)
    return {
        "axial_force": rng.normal(-400, 300, (steps, 1, 1)) + rng.normal(0, 30, (*shape, 2)),
        "shear_force": shear,
        "bending_moment": np.stack([moment - rise, moment], axis=2),
        "axial_strain": rng.normal(0, 4e-4, (*shape, 2)),
        "curvature": rng.normal(0, 3e-3, (*shape, 2)),
    }
