"""Ways to damage a result file. Each returns a note of what it did."""

import re
import zipfile

import h5py
import netCDF4
import numpy as np

_NUMBER = re.compile(rb"(?<![\w.+/])-?\d+(\.\d+)?([eE][-+]?\d+)?(?![\w.+/=])")


def damage(path, random):
    data = path.read_bytes()
    if random.random() < 0.15:
        size = random.randrange(len(data))
        path.write_bytes(data[:size])
        return f"cut at {size}"
    if random.random() < 0.02:
        path.unlink()
        return "deleted"
    if data.startswith(b"PK"):
        return _workbook(path, random)
    if path.suffix == ".e":
        return _netcdf(path, random)
    if h5py.is_hdf5(path):
        return _hdf5(path, random)
    data, note = _text(data, random)
    path.write_bytes(data)
    return note


def _text(data, random):
    numbers = list(_NUMBER.finditer(data))
    if not numbers or random.random() < 0.4:
        lines = data.splitlines(keepends=True)
        first, copies = random.randrange(len(lines)), random.choice([0, 0, 2])
        part = slice(first, first + random.choice([1, 1, 2, 3]))
        note = f"{copies} copies of {lines[part]}"
        lines[part] *= copies
        return b"".join(lines), note
    found = random.choice(numbers)
    between = b"," if b"," in data else b" "
    choices = [b"", b"NaN", b"*****", b"inf", b"1e999", found[0] + between + found[0]]
    if found[0].isdigit():  # a count, or the number of an element
        choices += [
            b"%d" % max(int(found[0]) - 1, 0),
            b"%d" % (int(found[0]) + 1),
            b"-1",
            b"9" * 12,
        ]
    new = random.choice(choices)
    new = new.rjust(len(found[0])) if random.random() < 0.5 else new
    note = f"{new} for {found[0]} after {data[max(found.start() - 40, 0) : found.start()]}"
    return data[: found.start()] + new + data[found.end() :], note


def _workbook(path, random):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = random.choice([name for name in parts if re.search("sheet|Strings", name)])
    parts[name], note = _text(re.sub(rb"(?=<(row|c|si)\b)", b"\n", parts[name]), random)
    with zipfile.ZipFile(path, "w") as archive:
        for part, data in parts.items():
            archive.writestr(part, data)
    return f"{name}: {note}"


def _array(values, random):
    values = np.atleast_1d(values).copy()
    axis = random.randrange(values.ndim)
    place = random.randrange(values.shape[axis])
    how = random.choice(["drop", "repeat", "cut", "spoil", "spoil"])
    if how == "drop":
        values = np.delete(values, place, axis)
    elif how == "repeat":
        values = np.insert(values, place, values.take(place, axis), axis)
    elif how == "cut":
        values = values.take(range(place), axis)
    elif values.dtype.kind in "if":
        at = random.randrange(values.size)
        spoilt = [np.nan, np.inf] if values.dtype.kind == "f" else [values.flat[at - 1], -1, 2**30]
        values.flat[at] = how = random.choice(spoilt)
    return values, f"{how} at {place} of axis {axis}"


def _hdf5(path, random):
    with h5py.File(path, "a") as file:
        names = []
        file.visit(names.append)
        found = file[name := random.choice(names)]
        attributes, chance = dict(found.attrs), random.random()
        if attributes and chance < 0.25:
            del found.attrs[key := random.choice(sorted(attributes))]
            return f"{name} lost {key}"
        values = found[()] if isinstance(found, h5py.Dataset) else None
        del file[name]
        if values is None or chance > 0.85:
            return f"{name} deleted"
        if chance > 0.7:
            file.create_dataset(name, values.shape, values.dtype).attrs.update(attributes)
            return f"{name} never written"
        file[name], note = _array(values, random)
        file[name].attrs.update(attributes)
        return f"{name}: {note}"


def _netcdf(path, random):
    with netCDF4.Dataset(path) as data:
        data.set_auto_mask(False)
        form, sizes = data.data_model, {name: len(d) for name, d in data.dimensions.items()}
        variables = {n: (v.dimensions, v[:], v.__dict__) for n, v in data.variables.items()}
    dimensions, values, attributes = variables.pop(name := random.choice(sorted(variables)))
    note = "deleted"
    if random.random() < 0.85:
        values, note = _array(values, random)
        dimensions = [
            old if old == "time_step" or sizes[old] == size else f"other{size}"
            for old, size in zip(dimensions, values.shape, strict=True)
        ]
        sizes = dict(zip(dimensions, values.shape, strict=True)) | sizes
        if values.size:
            variables[name] = dimensions, values, attributes
    with netCDF4.Dataset(path, "w", format=form) as data:
        for dimension, size in sizes.items():
            if size:
                data.createDimension(dimension, None if dimension == "time_step" else size)
        for key, (dimensions, values, attributes) in variables.items():
            data.createVariable(key, values.dtype, dimensions)[: len(values)] = values
            data[key].setncatts(attributes)
    return f"{name}: {note}"
