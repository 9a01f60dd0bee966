"""The sections and restraints in a Recorder's file. Files of version 1 lack most of them."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from postproc.plugin import (
    BadValue,
    BeamDetails,
    Doubt,
    ElasticSection,
    Fibres,
    Floats,
    Ints,
    Mesh,
    Plate,
    Restraints,
    listed,
    tr,
)
from postproc_readers.guards.hdf5_storage import whole

_OFF_MIDDLE = 0.005  # of the depth


def write_facts(
    group: Any, facts: BeamDetails | Fibres | ElasticSection | Plate | Restraints
) -> None:
    for key, value in asdict(facts).items():
        if value is not None:
            array = np.asarray(value)
            group[key] = array.astype("u1") if array.dtype == bool else array


def rows_in(dataset: Any, count: int, *width: int) -> Ints:
    rows = whole(dataset)
    if rows.shape[1:] != width or rows.ndim == 0 or not np.isin(rows, np.arange(count)).all():
        raise BadValue("'{name}' names cells or points that the mesh lacks", name=dataset.name)
    return np.asarray(rows, np.int64)


def read_fibres(file: Any, mesh: Mesh) -> list[Fibres]:
    found = []
    for group in _numbered(file, "fibres"):
        places = _numbers(group["places"], -1, 2)
        found.append(
            Fibres(
                rows_in(group["cells"], mesh.cell_count),
                places,
                _numbers(group["areas"], len(places)),
                _numbers(group["is_bar"], len(places)) != 0,
                _numbers(group["strengths"], len(places), may_lack=True),
                _numbers(group["uses"], -1, 2) if "uses" in group else None,
                "about_origin" in group and bool(_numbers(group["about_origin"])),
                int(_numbers(group["tag"])) if "tag" in group else None,
            )
        )
    return found


def read_elastic_sections(file: Any, mesh: Mesh) -> list[ElasticSection]:
    return [
        ElasticSection(
            rows_in(group["cells"], mesh.cell_count),
            float(_numbers(group["modulus"])),
            float(_numbers(group["area"])),
            tuple(_numbers(group["inertias"], 2).tolist()),
        )
        for group in _numbered(file, "elastic_sections")
    ]


def read_plates(file: Any, mesh: Mesh) -> list[Plate]:
    return [
        Plate(
            rows_in(group["cells"], mesh.cell_count),
            abs(float(_numbers(group["thickness"]))),
            *(float(_numbers(group[key], may_lack=True)) for key in ("concrete", "steel")),
        )
        for group in _numbered(file, "plates")
    ]


def read_restraints(file: Any, mesh: Mesh) -> Restraints | None:
    if (group := file.get("restraints")) is None:
        return None
    ties = rows_in(group["ties"], len(mesh.points), 2)
    fixed, tied = (
        _numbers(group["fixed"], len(mesh.points), 6),
        _numbers(group["tied"], len(ties), 6),
    )
    return Restraints(fixed != 0, ties, tied != 0)


def read_beams(file: Any, mesh: Mesh, stations: int) -> BeamDetails:
    """`stations` is the width of the curvature."""
    if (group := file.get("beams")) is None:
        return BeamDetails()
    count = mesh.cell_count
    hinges = rows_in(group["hinges"], max(count, 2), 4)
    if hinges[:, 1].max(initial=0) > 1 or hinges[:, [0, 2, 3]].max(initial=0) >= count:
        raise BadValue("'{name}' names cells or points that the mesh lacks", name=group.name)
    return BeamDetails(
        hinges,
        _numbers(group["holds"], count, stations, 2, may_lack=True) if "holds" in group else None,
        _numbers(group["offsets"], count, 2) if "offsets" in group else None,
    )


def strains_off_the_middle(sections: Sequence[Fibres], mesh: Mesh) -> list[Doubt]:
    """Version 1 gave the axial strain halfway between the centres of the outermost fibres."""
    cells = set()
    for fibres in sections:
        if len(places := fibres.places[~fibres.is_bar]):
            between = (places.min(axis=0) + places.max(axis=0)) / 2
            if np.abs(between - fibres.middle).max() > _OFF_MIDDLE * np.ptp(places, axis=0).max():
                cells |= set(fibres.cells.tolist())
    elements = tuple(mesh.element_ids[sorted(cells)].tolist())
    message = tr(
        "An earlier release recorded the strain of elements {elements} away from mid-depth, since "
        "their outermost fibres differ in size. Record the analysis again.",
        elements=listed(elements, 5),
    )
    return [Doubt("strain_off_middle", message, elements=elements)] if cells else []


def _numbered(file: Any, name: str) -> list[Any]:
    return [file[name][number] for number in sorted(file.get(name, ()), key=int)]


def _numbers(dataset: Any, *shape: int, may_lack: bool = False) -> Floats:
    """-1 stands for any length."""
    values = np.asarray(whole(dataset), np.float64)
    fits = values.ndim == len(shape) and all(
        due in (-1, size) for due, size in zip(shape, values.shape, strict=True)
    )
    if not fits or not (may_lack or np.isfinite(values).all()):
        raise BadValue("'{name}' has shape {shape}", name=dataset.name, shape=values.shape)
    return values
