"""Arrays as compressed text, which assets/unpack.js reads back."""

import base64
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray


def packed_bytes(values: NDArray[Any]) -> str:
    return base64.b64encode(zlib.compress(values.astype(np.uint8).tobytes())).decode("ascii")


def packed_integers(values: NDArray[Any]) -> str:
    """As differences down each column, a byte at a time: a mesh's regularity then compresses."""
    steps = np.diff(values.astype(np.int64).T.ravel(), prepend=0).astype("<i4")
    return packed_bytes(steps.view(np.uint8).reshape(-1, 4).T)
