"""The header of an XML recorder file, which names its columns."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from postproc_readers.faults import odd_line

# OpenSees leaves tags unbalanced where an element does not answer, so XML parsers refuse
# sound files. It writes one tag to a line.
_TAG = re.compile(r"<(\w+)([^<>]*)>([^<]*)")
_ATTRIBUTE = re.compile(r'(\w+)\s*=\s*"([^"]*)"')


@dataclass
class Owner:
    """A node or an element, and the names of its columns."""

    tag: int | None  # SSP elements write none
    on_nodes: bool = False
    type: str = ""  # an element's class
    nodes: tuple[int, ...] = ()
    coordinates: tuple[float, ...] = ()
    names: list[tuple[int, str]] = field(default_factory=list)  # Gauss point, or 0, and name
    etas: dict[int, float] = field(default_factory=dict)


@dataclass
class Header:
    owners: list[Owner]
    time_columns: int
    time_first: bool
    data_start: int | None  # None where the file ends before its data


def read_header(path: Path) -> Header:
    header = Header([], 0, False, None)
    position, point, inside_element, previous = 0, 0, False, ""
    with path.open("rb") as file:
        for number, line in enumerate(file, start=1):
            position += len(line)
            text = line.decode(errors="replace")
            inside_element &= "</ElementOutput>" not in text
            for name, attributes, content in _TAG.findall(text):
                values = dict(_ATTRIBUTE.findall(attributes))
                try:
                    if name == "Data":
                        header.data_start = position
                        return header
                    if name == "TimeOutput":
                        header.time_columns += 1
                        header.time_first = not header.owners
                    elif name in ("NodeOutput", "ElementOutput"):
                        header.owners.append(_owner(name, values))
                        point, inside_element = 0, not attributes.endswith("/")
                    elif name == "NdMaterialOutput" and not inside_element:
                        header.owners.append(Owner(None))
                    elif name.startswith("GaussPoint"):
                        point = int(values["number"])
                        if "eta" in values:
                            header.owners[-1].etas[point] = float(values["eta"])
                    elif name == "ResponseType" and previous != "TimeOutput":
                        header.owners[-1].names.append((point, content.strip()))
                except (KeyError, ValueError, IndexError):
                    raise odd_line(path, number, "OpenSees") from None
                previous = name
    return header


def _owner(name: str, values: dict[str, str]) -> Owner:
    if name == "NodeOutput":
        coordinates = tuple(float(v) for key, v in values.items() if key.startswith("coord"))
        return Owner(int(values["nodeTag"]), on_nodes=True, coordinates=coordinates)
    nodes = tuple(int(v) for key, v in values.items() if re.fullmatch(r"node\d+", key))
    return Owner(int(values["eleTag"]), type=values.get("eleType", ""), nodes=nodes)
