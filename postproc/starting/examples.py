"""Copies a sample case, with its results, to where the user can change it."""

import re
from pathlib import Path

from postproc.errors import InputError, at, reason, unknown

_PACKAGE = Path(__file__).parents[1]
# A case that borrows another sample's results, as in "../culvert/results.xdmf".
_BORROWED = re.compile(r'"\.\./(\w+)/(\w+)(\.\w+)"')


def samples() -> dict[str, Path]:
    """The wheel carries them inside the package; an editable install finds them in the clone."""
    packed = _PACKAGE / "samples"
    home = packed if packed.is_dir() else _PACKAGE.parent / "sample_results"
    return {case.parent.name: case.parent for case in sorted(home.glob("*/case.toml"))}


def write_example(name: str, folder: Path) -> list[Path]:
    """Returns the case files, case.toml first. Writes every file or none, and replaces none."""
    if name not in (known := samples()):
        problem = unknown("sample", name, known)
        raise InputError(at("--sample", problem))
    files = {folder / file: content for file, content in _files_of(known[name]).items()}
    written = []
    try:
        for path in files:
            if path.exists():
                raise InputError(
                    "{path} exists, and is not overwritten. Give a new folder.", path=path
                )
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            with path.open("xb") as file:
                written.append(path)
                file.write(content)
    except BaseException as error:
        for path in written:
            path.unlink()
        if isinstance(error, OSError):
            raise InputError(
                "{folder}: cannot write the sample ({error}). Give another folder.",
                folder=folder,
                error=reason(error),
            ) from None
        raise
    cases = [path for path in files if path.suffix == ".toml"]
    return sorted(cases, key=lambda path: (path.name != "case.toml", path))


def _files_of(sample: Path) -> dict[str, bytes]:
    files = {path.name: path.read_bytes() for path in sample.iterdir() if path.is_file()}
    for case in sample.glob("*.toml"):
        text = case.read_text(encoding="utf-8")
        for lender, stem, _ in _BORROWED.findall(text):
            files |= {p.name: p.read_bytes() for p in (sample.parent / lender).glob(f"{stem}.*")}
        files[case.name] = _BORROWED.sub(r'"\2\3"', text).encode()
    return files
