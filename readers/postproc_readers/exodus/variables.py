"""Exodus stores scalars only. This gathers them into vectors and tensors, by their names."""

import re
from collections import defaultdict
from typing import NamedTuple

from postproc.plugin import Location

_COMPONENT = re.compile(r"(.+?)_?([xyz]{1,2})", re.IGNORECASE)
_SYNONYMS = {"yx": "xy", "zy": "yz", "xz": "zx"}
_TENSOR = ("xx", "yy", "zz", "xy", "yz", "zx")
# In order of choice. Parts of the strain, such as the elastic or the plastic, never stand for it.
_DEFAULT_NAMES = {
    "displacement": ("disp", "displ", "displacement", "dis"),
    "strain": ("mechanical_strain", "strain", "total_strain"),
    "stress": ("stress", "cauchy_stress", "sig", "sigma"),
}


class Gathered(NamedTuple):
    name: str
    location: Location
    # Each component's name, and its variable's place from 1, or None where it was not recorded.
    components: dict[str, int | None]

    @property
    def absent(self) -> list[str]:
        return [name for name, place in self.components.items() if place is None]


def gather(names: dict[Location, list[str]], dimensions: int) -> dict[str, Gathered]:
    scalars = [
        Gathered(name, location, {"": place})
        for location, stored in names.items()
        for place, name in enumerate(stored, start=1)
    ]
    families = _families(scalars, dimensions)
    fields = {}
    for role, prefixes in _DEFAULT_NAMES.items():
        fitting = [
            family
            for prefix in prefixes
            for family in families
            if family.name.lower() == prefix
            and (
                "x" in family.components and family.location == "point"
                if role == "displacement"
                else "xx" in family.components
            )
        ]
        if fitting:
            fields[role] = min(fitting, key=lambda family: len(family.absent))
    for field in [*scalars, *families]:
        if fields.get(field.name) is not field:
            taken = field.name in fields or field.name in _DEFAULT_NAMES
            fields[f"{field.name} ({field.location})" if taken else field.name] = field
    return fields


def _families(scalars: list[Gathered], dimensions: int) -> list[Gathered]:
    found: dict[tuple[str, Location, int], dict[str, int | None]] = defaultdict(dict)
    for scalar in scalars:
        if match := _COMPONENT.fullmatch(scalar.name):
            suffix = match[2].lower()
            found[match[1], scalar.location, len(suffix)][suffix] = scalar.components[""]
    families = []
    for (name, location, rank), places in found.items():
        places = {_SYNONYMS.get(suffix, suffix): place for suffix, place in places.items()}
        # A lone match is likely a word such as "damage_index".
        if len(places) > 1 or any(name.lower() in known for known in _DEFAULT_NAMES.values()):
            layout = _layout(rank, dimensions, set(places))
            families.append(Gathered(name, location, {c: places.get(c) for c in layout}))
    return families


def _layout(rank: int, dimensions: int, recorded: set[str]) -> tuple[str, ...]:
    if rank == 1:
        return ("x", "y", "z")[:dimensions]
    if dimensions == 3 or recorded >= set(_TENSOR):
        return _TENSOR
    return _TENSOR[:4] if "zz" in recorded else ("xx", "yy", "xy")
