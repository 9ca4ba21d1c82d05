"""Names for the array types that kernels take."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
# Job numbers. Unsigned, so that compiled indexing needs no test for negative positions.
Order = NDArray[np.uint16]
Flags = NDArray[np.bool_]
# An array with named fields, and one of its elements. `tasks[line, job]["due"]` works alike in
# kernels and in Python, and writing to an element writes to the array.
Records = NDArray[np.void]
Row = Any

CACHE_LINE_BYTES = 128


def record_type(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def thread_zeros(shape: int | tuple[int, ...], kind: DTypeLike = np.float64) -> NDArray[Any]:
    """For a small array that one thread writes often. Unused room follows it, as threads that
    write to the same cache line slow each other down."""
    count = int(np.prod(shape))
    spare = CACHE_LINE_BYTES // np.dtype(kind).itemsize + 1
    return np.zeros(count + spare, kind)[:count].reshape(shape)


def read_only(values: ArrayLike, kind: type = np.float64) -> NDArray[Any]:
    array: NDArray[Any] = np.array(values, dtype=kind, order="C")
    array.flags.writeable = False
    return array


def as_bytes(values: ArrayLike) -> bytes:
    """For hashing. Adding 0.0 turns -0 into 0."""
    return bytes((np.asarray(values) + 0.0).astype("<f8", copy=False).tobytes())
