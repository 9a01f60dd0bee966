"""What the names of components say: xx, 11, SIXZ, U2, or strain_xx as a scalar of its own."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

TENSOR = ("xx", "yy", "zz", "xy", "yz", "zx")
MATRIX = tuple(row + column for row in "xyz" for column in "xyz")
PLANE_MATRIX = ("xx", "xy", "yx", "yy")

_SUFFIX = re.compile(r"(.*?)_?([xyz]{1,2}|(?<!\d)[0-3]{1,2})", re.IGNORECASE)
_MARKS = re.compile(r"[\s()\[\],]")
_MIRRORED = {"yx": "xy", "zy": "yz", "xz": "zx"}

# For each value of a point or cell as we hold it: its component, and its place in the file.
# With no place it was not recorded.
Order = list[tuple[str, int | None]]


def tensor_order(names: Sequence[str], flat: bool) -> Order | None:
    """None if the names are not a tensor's. Names that repeat are those of several points.

    Args:
        flat: The mesh is of plane cells in the x-y plane.
    """
    places = _tensor_places(names)
    if not places:
        return None
    if places.keys() in (set(MATRIX), set(PLANE_MATRIX)):
        return _order(MATRIX, places)
    places = {_MIRRORED.get(axes, axes): own for axes, own in places.items()}
    if not flat or places.keys() >= set(TENSOR):
        return _order(TENSOR, places)
    return _order(TENSOR[:4] if "zz" in places else ("xx", "yy", "xy"), places)


def shell_order(names: Sequence[str], components: int) -> Order | None:
    places = {_MIRRORED.get(axes, axes): own for axes, own in _tensor_places(names).items()}
    wanted = ("xx", "yy", "xy") if components == 3 else ("zx", "yz")
    return _order(wanted, places) if places.keys() >= set(wanted) else None


def vector_order(names: Sequence[str], flat: bool) -> Order | None:
    """Without the rotations that may stand beside the translations, like DRX or UR1."""
    by_prefix: dict[str, dict[str, list[int]]] = defaultdict(dict)
    for place, (prefix, axes) in enumerate(_parsed(names)):
        if len(axes) == 1:
            by_prefix[prefix.lower()][axes] = [place]
    if not by_prefix:
        return None
    places = by_prefix[min(by_prefix, key=lambda prefix: "r" in prefix)]
    return _order("xy" if flat and "z" not in places else "xyz", places)


def families(scalars: Iterable[str]) -> list[tuple[str, list[str]]]:
    """Scalars that may be components of one vector or tensor, under their prefix."""
    found: dict[tuple[str, bool], dict[str, str]] = defaultdict(dict)
    for name in scalars:
        if (match := _SUFFIX.fullmatch(name)) and match[1]:
            found[match[1], match[2].isdigit()][name] = match[2].lower()
    gathered = []
    for (prefix, in_digits), suffixes in found.items():
        single, double = ([n for n, s in suffixes.items() if len(s) == size] for size in (1, 2))
        if in_digits and single:
            continue  # they may only count the values, or be principal ones
        # Ansys writes SX, SY, SXY.
        normal = any(suffixes[name][0] == suffixes[name][1] for name in double)
        parts = [single, double] if normal else [single + double]
        gathered += [(prefix, names) for names in parts if names]
    return gathered


def names_by_shape(shape: Sequence[int]) -> tuple[str, ...]:
    """Those of 2 x 2 matrices, if that is the shape of each point's or cell's values."""
    return PLANE_MATRIX * math.prod(shape[:-2]) if tuple(shape[-2:]) == (2, 2) else ()


def is_tensor(names: Sequence[str]) -> bool:
    return bool(_tensor_places(names))


def says_nothing(names: Sequence[str]) -> bool:
    """Whether the names are blank, or only count the values."""
    return len({re.sub(r"\d+", "", name) for name in names}) == 1


def _parsed(names: Sequence[str]) -> list[tuple[str, str]]:
    """Each name's prefix and its axes in letters, if it has any."""
    matches = [_SUFFIX.fullmatch(_MARKS.sub("", name)) for name in names]
    parts = [(match[1], match[2].lower()) if match else ("", "") for match in matches]
    from_zero = any("0" in axes for _, axes in parts)
    letters = str.maketrans("0123", "xyz?" if from_zero else "?xyz")
    lettered = [(prefix, axes.translate(letters)) for prefix, axes in parts]
    return [(prefix, "" if "?" in axes else axes) for prefix, axes in lettered]


def _tensor_places(names: Sequence[str]) -> dict[str, list[int]]:
    found = [axes for _, axes in _parsed(names)]
    counts = {int(match[0]) for name in names if (match := re.search(r"\d+$", name))}
    if all(len(axes) < 2 for axes in found) or counts >= {8, 9}:  # as from C1 to C12
        return {}
    if all(axes[0] != axes[1] for axes in found if len(axes) == 2):
        found = [axes * 2 if len(axes) == 1 else axes for axes in found]
    if "" in found and all(len(set(axes)) < 2 for axes in found):
        return {}  # as in RR TT ZZ RT RZ TZ
    places = defaultdict(list)
    for place, axes in enumerate(found):
        if len(axes) == 2:
            places[axes].append(place)
    return places if len({len(own) for own in places.values()}) == 1 else {}


def _order(wanted: Collection[str], places: dict[str, list[int]]) -> Order:
    points = len(next(iter(places.values())))
    return [
        (axes, places[axes][point] if axes in places else None)
        for point in range(points)
        for axes in wanted
    ]
