"""Ways to lose one given value from result files, which damage at random would seldom hit."""

import re
import zipfile

import h5py
import numpy as np

_NUMBER = re.compile(r"(?<![\w.+-])-?\d+\.\d+(?:[eE][-+]?\d+)?")
WAYS = (
    "blank", "stars", "repeat", "cut inside", "cut before",
    "drop row", "repeat row", "drop column", "drop step", "drop element",
)  # fmt: skip


def lose(folder, value, way):
    """Damage the one place that holds `value` or its opposite. False if the way does not apply."""
    for path in sorted(folder.iterdir()):
        if h5py.is_hdf5(path):
            return _hdf5(path, value, way)
        if path.suffix == ".xlsx":
            return _workbook(path, value, way)
        if found := _find(text := path.read_text(), value):
            path.write_text(changed := _text(text, found, way))
            return changed != text
    raise LookupError(value)


def _find(text, value):
    return next((found for found in _NUMBER.finditer(text) if abs(float(found[0])) == value), None)


def _text(text, found, way):
    before, number, after = text[: found.start()], found[0], text[found.end() :]
    lines, row = text.splitlines(), before.count("\n")
    between = "," if "," in lines[row] else " "
    cells = [line.split(between) for line in lines]
    alike = [len(line) == len(cells[row]) > 1 for line in cells]
    match way:
        case "blank" | "stars":
            return before + "*****" * (way == "stars") + after
        case "repeat":  # the number before it, so that it is pushed on
            previous = list(_NUMBER.finditer(before))[-1][0]
            return before + previous + between + number + after
        case "cut inside":
            return before + number[:3]
        case "cut before":
            del cells[row:]
        case "drop row":
            del cells[row]
        case "repeat row":
            cells.insert(row, cells[row - 1])
        case "drop column":
            column = before.rpartition("\n")[2].count(between)
            cells = [c[:column] + c[column + a :] for c, a in zip(cells, alike, strict=True)]
        case "drop step" | "drop element":  # every row with the same first, or second, cell
            key = slice(0, 1) if way == "drop step" else slice(1, 2)
            pairs = zip(cells, alike, strict=True)
            cells = [c for c, a in pairs if not (a and c[key] == cells[row][key])]
    return "".join(between.join(line) + "\n" for line in cells)


def _workbook(path, value, way):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    name = next(name for name, text in parts.items() if f">{value}<" in text)
    text = parts[name]
    column, row = re.search(rf'<c r="(\D+)(\d+)"><v>{value}<', text).groups()
    cell = rf'<c r="{column}{row}">.*?</c>'
    edits = {
        "blank": (cell, ""),
        "stars": (cell, f'<c r="{column}{row}" t="str"><v>*****</v></c>'),
        "cut inside": (rf"(?<={str(value)[:3]}){str(value)[3:]}<.*", ""),
        "cut before": (rf'<row r="{row}".*', ""),
        "drop row": (rf'<row r="{row}".*?</row>', ""),
        "drop column": (rf'<c r="{column}\d+".*?</c>', ""),
    }
    if way not in edits:
        return False
    parts[name] = re.sub(*edits[way], text)
    with zipfile.ZipFile(path, "w") as archive:
        for part, data in parts.items():
            archive.writestr(part, data)
    return parts[name] != text


def _hdf5(path, value, way):
    with h5py.File(path, "a") as file:
        names = []
        file.visit(names.append)
        floats = (n for n in names if getattr(file[n], "dtype", None) == np.float64)
        name = next(n for n in floats if (abs(file[n][()]) == value).any())
        values, attributes = file[name][()], dict(file[name].attrs)
        *step, row, column = np.argwhere(abs(values) == value)[0]
        changes = {
            "blank": None,
            "cut before": values[: (*step, row)[0]],
            "drop row": np.delete(values, row, -2),
            "repeat row": np.insert(values, row, values.take(row - 1, -2), -2),
            "repeat": np.insert(values, column, values.take(column - 1, -1), -1),
            "drop column": np.delete(values, column, -1),
            "drop step": np.delete(values, step, 0) if step else None,
        }
        if way not in changes:
            return False
        del file[name]
        if changes[way] is not None:
            file.create_dataset(name, data=changes[way]).attrs.update(attributes)
        elif way == "blank":  # declared, and never written
            file.create_dataset(name, values.shape, values.dtype).attrs.update(attributes)
    return True
