"""The values of one increment, by record key."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from postproc.plugin import BadValue, Floats, Ints
from postproc_readers.fil.index import END, START
from postproc_readers.fil.records import Records

HEADER, DIRECTIONS, DISPLACEMENT = 1, 85, 101
STRESS, FORCES, STRAIN, SECTION_STRAINS, LOGARITHMIC = 11, 13, 21, 29, 89
AT_POINTS, AT_CENTRE = 0, 1


class Rows(NamedTuple):
    """Records of one key and one length."""

    numbers: Ints  # of the element or the node
    points: Ints  # the integration point, from 0
    located: Ints  # AT_POINTS, AT_CENTRE, or at nodes or in bars
    values: Floats


def read_increment(records: Records, start: int, keys: Collection[int]) -> dict[int, list[Rows]]:
    found: dict[tuple[int, int], list[tuple[float, ...]]] = defaultdict(list)
    header: tuple[int, ...] | None = None
    begun, seen = False, set[int]()
    for key, values, _ in records.records({HEADER, *keys}, start):
        if key == START:
            begun = True
        elif not begun:
            continue
        elif key == END:
            break
        elif key == HEADER:
            header, seen = (values[0], max(values[1] - 1, 0), values[3]), set()
        elif key == DISPLACEMENT and key in keys:
            found[key, len(values)].append((values[0], 0, 0, *values[1:]))
        elif key in keys:
            if header is None or key in seen:
                raise BadValue("a record of it is not as Abaqus writes it")
            seen.add(key)
            found[key, len(values)].append((*header, *values))
    else:
        raise BadValue("it changed while it was read")
    by_key: dict[int, list[Rows]] = defaultdict(list)
    for (key, _), rows in found.items():
        table = np.array(rows, np.float64)
        numbers, points, located = table[:, :3].astype(np.int64).T
        by_key[key].append(Rows(numbers, points, located, table[:, 3:]))
    return by_key
