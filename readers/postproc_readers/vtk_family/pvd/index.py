"""Lists the steps of a PVD file and the pieces of a PVTU file, in file order."""

from dataclasses import dataclass
from pathlib import Path

from postproc.plugin import tr
from postproc_readers.faults import damaged_file, file_error
from postproc_readers.guards.reading import beside
from postproc_readers.guards.safe_xml import CutXml, xml_events


@dataclass
class Listed:
    time: float | None
    parts: dict[str, Path]


def listed_steps(path: Path) -> tuple[list[Listed], list[str]]:
    """The steps, and a gap if the index is cut off."""
    steps: list[Listed] = []
    try:
        for event, element in xml_events(path):
            if event == "end" and element.tag == "DataSet":
                time = _time(element.get("timestep"), path)
                part = "/".join(element.get(key, "") for key in ("group", "name", "part"))
                # A time may repeat, so a part that comes again also begins a step.
                if not steps or steps[-1].time != time or part in steps[-1].parts:
                    steps.append(Listed(time, {}))
                steps[-1].parts[part] = beside(path, element.get("file"))
                element.clear()
    except CutXml:
        if len(steps) > 1 and len(steps[-1].parts) < len(steps[-2].parts):
            steps.pop()
        if not steps:
            raise
        return steps, [tr("{file} is cut off after step {step}.", file=path.name, step=len(steps))]
    if not steps:
        raise file_error(path, "it lists no DataSet. Check that the analysis ran.")
    return steps, []


def vtu_files(path: Path) -> list[Path]:
    """The file itself, or the pieces that it lists."""
    if path.suffix.lower() == ".vtu":
        return [path]
    if path.suffix.lower() != ".pvtu":
        raise file_error(path, "only .vtu and .pvtu files are read here. Write one of those.")
    files = [
        beside(path, element.get("Source"))
        for event, element in xml_events(path)
        if event == "end" and element.tag == "Piece"
    ]
    if not files:
        raise damaged_file(path, "it lists no Piece")
    return files


def _time(text: str | None, path: Path) -> float | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        raise file_error(
            path, 'timestep="{text}" is not a number. Correct it.', text=text
        ) from None
