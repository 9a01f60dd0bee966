"""XDMF defines Tensor6 as xx xy xz yy yz zz. meshio calls any six values that, in any order."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

_ORDERS = (("xx", "xy", "xz", "yy", "yz", "zz"), ("xx", "yy", "zz", "xy", "yz", "zx"))
_BY_MESHIO = re.compile(rb'<Domain>\s*<Grid Name="(TimeSeries_meshio"|Grid">)')


def is_tensor6(attribute: Element) -> bool:
    return (attribute.get("AttributeType") or attribute.get("Type", "")).lower() == "tensor6"


def tensor6_orders(path: Path) -> tuple[tuple[str, ...], ...]:
    with path.open("rb") as file:
        return _ORDERS[1:] if _BY_MESHIO.search(file.read(1024)) else _ORDERS
