"""Indexes an XDMF file in one pass, without keeping its XML in memory."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from postproc.plugin import InputError, Location
from postproc_readers.safe_xml import xml_events
from postproc_readers.xdmf.items import Item, item_of

_LOCATIONS: dict[str, Location] = {"Node": "point", "Cell": "cell"}


class Topology(NamedTuple):
    kind: str
    nodes_per_cell: str | None
    base_offset: str
    item: Item


@dataclass
class Series:
    """One temporal collection, or a lone grid as a series of one step."""

    times: list[str | None] = field(default_factory=list)
    time_list: Item | None = None
    # By location and name: an item for each step so far, or None where a step lacks it.
    attributes: dict[tuple[Location, str], list[Item | None]] = field(default_factory=dict)


@dataclass
class Index:
    # Steps repeat or include the mesh in many ways, so every definition of it is gathered.
    topologies: dict[Topology, None] = field(default_factory=dict)
    geometry: tuple[str, Item] | None = None
    cell_sets: dict[str, Item] = field(default_factory=dict)
    series: list[Series] = field(default_factory=list)
    outside_time: Series = field(default_factory=Series)


def read_index(path: Path) -> Index:
    index = Index()
    collection: Element | None = None
    for event, element in xml_events(path):
        if event == "start":
            if element.tag == "Grid" and element.get("GridType", "Uniform") != "Uniform":
                _require_temporal(element, collection is not None, path)
                collection = element
                index.series.append(Series())
        elif element is collection:
            if (clock := element.find("Time")) is not None and clock.get("TimeType") == "List":
                index.series[-1].time_list = item_of(clock, path)
            collection = None
        elif element.tag == "Grid":
            _add_step(index.outside_time if collection is None else index.series[-1], element, path)
            element.clear()
        else:
            _note_mesh(index, element, path)
    return index


def _require_temporal(grid: Element, nested: bool, path: Path) -> None:
    if nested or grid.get("CollectionType") != "Temporal":
        raise InputError(
            f"{path}: grid '{grid.get('Name', '')}' is a collection of separate meshes, which is "
            "not supported. Write one temporal collection of uniform grids."
        )


def _note_mesh(index: Index, element: Element, path: Path) -> None:
    if "Reference" in element.attrib:
        return
    if element.tag == "Topology":
        kind = element.get("TopologyType") or element.get("Type", "")
        topology = Topology(
            kind,
            element.get("NodesPerElement"),
            element.get("BaseOffset", "0"),
            item_of(element, path),
        )
        index.topologies[topology] = None
    elif element.tag == "Geometry" and index.geometry is None:
        kind = element.get("GeometryType") or element.get("Type", "XYZ")
        index.geometry = kind, item_of(element, path)
    elif element.tag == "Set" and (element.get("SetType") or element.get("Type")) == "Cell":
        index.cell_sets.setdefault(element.get("Name", ""), item_of(element, path))


def _add_step(series: Series, grid: Element, path: Path) -> None:
    step = len(series.times)
    clock = grid.find("Time")
    series.times.append(None if clock is None else clock.get("Value"))
    for attribute in grid.findall("Attribute"):
        name, location = attribute.get("Name", ""), _LOCATIONS.get(attribute.get("Center", "Node"))
        if location is None:
            continue
        items = series.attributes.setdefault((location, name), [])
        if len(items) > step:
            raise InputError(f"{path}: step {step + 1} has two fields named '{name}'. Keep one.")
        items += [None] * (step - len(items))
        items.append(item_of(attribute, path))
