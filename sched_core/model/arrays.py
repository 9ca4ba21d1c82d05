"""Names for the array types that kernels take."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
# Job numbers. Unsigned, so that compiled indexing needs no test for negative positions.
Order = NDArray[np.uint16]
Flags = NDArray[np.bool_]


def read_only(values: ArrayLike, kind: type = np.float64) -> NDArray[Any]:
    array: NDArray[Any] = np.array(values, dtype=kind, order="C")
    array.flags.writeable = False
    return array


def as_bytes(values: ArrayLike) -> bytes:
    """For hashing. Adding 0.0 turns -0 into 0."""
    return bytes((np.asarray(values) + 0.0).astype("<f8", copy=False).tobytes())
