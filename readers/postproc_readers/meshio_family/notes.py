"""What a file says of its arrays' components, and meshio does not pass on."""

from pathlib import Path
from typing import NamedTuple

from postproc_readers.guards.hdf5 import open_hdf5
from postproc_readers.guards.safe_xml import xml_events
from postproc_readers.indexing.tensor6 import is_tensor6

_MED_NAME = 16  # bytes


class Notes(NamedTuple):
    components: dict[str, tuple[str, ...]]
    tensor6: set[str]


def notes_on(path: Path) -> Notes:
    notes, suffix = Notes({}, set()), path.suffix.lower()
    if suffix == ".med":
        with open_hdf5(path) as file:
            for name, field in file.get("CHA", {}).items():
                text = bytes(field.attrs.get("NOM", b"")).decode("latin-1")
                words = (text[n : n + _MED_NAME].strip() for n in range(0, len(text), _MED_NAME))
                notes.components[name] = tuple(words)
    if suffix in (".xdmf", ".xmf"):
        for event, element in xml_events(path):
            if event == "end" and element.tag == "Attribute" and is_tensor6(element):
                notes.tensor6.add(element.get("Name", ""))
    return notes
