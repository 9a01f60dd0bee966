"""Arrays as compressed text, which assets/unpack.js reads back."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

_LEVEL = 4  # on a noisy record the default saves a fifth of the bytes, in four times as long
_SAMPLE = 2**18  # bytes


def packed_bytes(values: NDArray[Any]) -> str:
    data, strategy = np.ascontiguousarray(values, np.uint8).ravel().data, zlib.Z_DEFAULT_STRATEGY
    if len(data) > 16 * _SAMPLE:
        # A search for repeats takes twice as long as counting runs, and may find no more.
        sample = data[len(data) // 2 :][:_SAMPLE]
        strategy = min(zlib.Z_RLE, strategy, key=lambda one: len(_deflated(sample, one)))
    return base64.b64encode(_deflated(data, strategy)).decode("ascii")


def _deflated(data: memoryview, strategy: int) -> bytes:
    packer = zlib.compressobj(_LEVEL, strategy=strategy)
    return packer.compress(data) + packer.flush()


def packed_integers(values: NDArray[Any]) -> str:
    """As differences down each column, a byte at a time: a mesh's regularity then compresses."""
    steps = np.diff(values.astype(np.int64).T.ravel(), prepend=0).astype("<i4")
    return packed_bytes(steps.view(np.uint8).reshape(-1, 4).T)
