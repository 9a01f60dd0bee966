"""utilization.xdmf: tells ParaView where each step lies in utilization.h5."""

import re
from collections.abc import Iterator
from pathlib import Path
from xml.sax.saxutils import quoteattr

from postproc.plugin import Language, Report, wording
from postproc_viz.model.scene import rising_clock
from postproc_viz.model.topology import mixed_topology
from postproc_viz.model.utilization import check_titles, has_steps
from postproc_viz.stored.hdf5 import FILE, SCHEMA

# ParaView's Xdmf3 readers abort on an item of values that leaves its Format to the default.
_ONE_NUMBER = '<DataItem Dimensions="1" NumberType="Float" Precision="8" Format="XML">'
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write(report: Report, path: Path, language: Language) -> None:
    if not report.structure.mesh.cell_count:
        return
    with path.open("w", encoding="utf-8") as file:
        file.write('<?xml version="1.0" encoding="utf-8"?>\n<Xdmf Version="2.0">\n<Domain>\n')
        file.write(f'<Information Name="postproc_schema" Value="{SCHEMA}"/>\n')
        file.writelines(_verdict(report))
        file.writelines(_series(report) if has_steps(report) else _peaks(report))
        file.write("</Domain>\n</Xdmf>\n")


def _verdict(report: Report) -> Iterator[str]:
    for name, texts in (
        ("verdict", [wording.headline(report)]),
        ("accepted", wording.acceptances(report)),
        ("doubt", wording.doubts_in_brief(report)),
    ):
        for text in texts:
            value = quoteattr(_NOT_IN_XML.sub(" ", text))
            yield f'<Information Name="postproc_{name}" Value={value}/>\n'


def _peaks(report: Report) -> Iterator[str]:
    cells = (report.structure.mesh.cell_count,)
    yield f'<Grid Name="utilization" GridType="Uniform">\n{_unchanging(report)}'
    for number, check in enumerate(check_titles(report)):
        yield _attribute(f"peak_utilization_{check}", _item(f"checks/{number}/peaks", cells))
    yield "</Grid>\n"


def _series(report: Report) -> Iterator[str]:
    mesh, count = report.structure.mesh, len(report.times)
    unchanging, datasets = _unchanging(report), {"utilization": "utilization"}
    for number, check in enumerate(check_titles(report)):
        datasets[f"utilization_{check}"] = f"checks/{number}/utilization"
    yield '<Grid Name="utilization" GridType="Collection" CollectionType="Temporal">\n'
    # ParaView sorts steps by time, so a clock that resets would shuffle them.
    for step, clock in enumerate(rising_clock(report.times).tolist()):
        yield f'<Grid Name="mesh" GridType="Uniform">\n<Time Value="{clock!r}"/>\n'
        for name, dataset in datasets.items():
            yield _attribute(name, _slab(dataset, (count, mesh.cell_count), step))
        if report.displacements is not None:
            slab = _slab("displacement", (count, len(mesh.points), 3), step)
            yield _attribute("displacement", slab, "Node", "Vector")
        time = f"{_ONE_NUMBER}{float(report.times[step])!r}</DataItem>"
        yield _attribute("solver_time", time, "Grid")
        yield f"{unchanging}</Grid>\n"
    yield "</Grid>\n"


def _unchanging(report: Report) -> str:
    mesh = report.structure.mesh
    cells, points = (mesh.cell_count,), (len(mesh.points),)
    topology = _item("topology", mixed_topology(mesh).shape, "Int")
    return (
        f'<Topology TopologyType="Mixed" NumberOfElements="{cells[0]}">{topology}</Topology>\n'
        f'<Geometry GeometryType="XYZ">{_item("points", (*points, 3))}</Geometry>\n'
        + _attribute("peak_utilization", _item("peaks", cells))
        + _attribute("element_id", _item("element_ids", cells, "Int"))
        + _attribute("node_id", _item("node_ids", points, "Int"), "Node")
    )


def _attribute(name: str, item: str, centre: str = "Cell", kind: str = "Scalar") -> str:
    return (
        f'<Attribute Name={quoteattr(name)} Center="{centre}" AttributeType="{kind}">'
        f"{item}</Attribute>\n"
    )


def _item(dataset: str, shape: tuple[int, ...], kind: str = "Float", size: int = 8) -> str:
    return (
        f'<DataItem Dimensions="{_spaced(*shape)}" NumberType="{kind}" Precision="{size}" '
        f'Format="HDF">{FILE}:/{dataset}</DataItem>'
    )


def _slab(dataset: str, shape: tuple[int, ...], step: int) -> str:
    """One step, said twice, since ParaView's readers have no way of saying it in common.

    The Xdmf3 readers drop an item whose ItemType is HyperSlab. They do not know `Type`, its older
    name, and so read the text. The XDMF Reader knows it, and reads the two items inside.
    """
    rank, rest = len(shape), shape[1:]
    selection = _spaced(step, *[0] * (rank - 1)), _spaced(*[1] * rank), _spaced(1, *rest)
    return (
        f'<DataItem Type="HyperSlab" Dimensions="{_spaced(*rest)}" NumberType="Float" '
        f'Precision="4" Format="HDF">{FILE}:/{dataset}|{":".join(selection)}:{_spaced(*shape)}'
        f'<DataItem Dimensions="3 {rank}" NumberType="Int" Format="XML">{" ".join(selection)}'
        f"</DataItem>{_item(dataset, shape, size=4)}</DataItem>"
    )


def _spaced(*numbers: int) -> str:
    return " ".join(map(str, numbers))
