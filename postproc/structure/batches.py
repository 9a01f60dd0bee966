"""Like members go through each compiled call together, so that Python's share does not grow."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar, cast

import numpy as np

from postproc.results.block import Alike, Block
from postproc.structure.beams import BeamMember
from postproc.structure.member import Member

Item = TypeVar("Item")

# Members times elements times steps. With more, what is worked out outgrows the processor's cache.
_MOST_IN_A_BATCH = 160_000


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())


def cut_up(alike: Sequence[Item], cells: int, block: Block) -> Iterator[Sequence[Item]]:
    """Into even batches, as many for each thread, of things that have so many cells each."""
    most = max(_MOST_IN_A_BATCH // (cells * len(block.steps)), 1)
    count = min(math.ceil(len(alike) / most / block.threads) * block.threads, len(alike))
    return (alike[len(alike) * k // count : len(alike) * (k + 1) // count] for k in range(count))


def block_of(alike: Sequence[Member], block: Block) -> Block:
    """In which the first of them, in any zone and plane, gives the steps of each in turn."""
    if len(alike) < 2:
        return replace(block, memory={}, alike=None)
    beams = cast(Sequence[BeamMember], alike)  # no other kind is like another
    cells, nodes = np.array([one.cells for one in beams]), np.array([one.nodes for one in beams])
    return replace(block, memory={}, only_read=True, alike=Alike(beams[0].cells, cells, nodes))


def in_batches(members: Iterable[Member], block: Block) -> list[tuple[Sequence[Member], Block]]:
    """For what looks at many members. It must change nothing that it is given."""
    batches = (
        batch
        for alike in grouped(members, lambda one: one.likeness)
        for batch in cut_up(alike, len(alike[0].cells), block)
    )
    return [(batch, block_of(batch, block.lent)) for batch in batches]
