"""The part of the stored format that holds many numbers. The rules of `format` apply."""

import math
import zlib
from typing import Annotated, Any, Literal, Self

import numpy as np
from msgspec import Meta, Struct
from numpy.typing import ArrayLike, NDArray

Count = Annotated[int, Meta(ge=0)]
Kind = Literal["<f8", "<f4", "<i8", "<u2", "|u1", "|b1"]


class Array(Struct):
    """Little-endian numbers in C order, deflated; JSON holds them as base64."""

    kind: Kind
    shape: Annotated[list[Count], Meta(max_length=3)]
    data: bytes

    @classmethod
    def of(cls, values: ArrayLike, kind: Kind = "<f8") -> Self:
        array = np.ascontiguousarray(values, kind)
        return cls(kind, list(array.shape), zlib.compress(array.tobytes(), 1))

    @property
    def size(self) -> int:
        """In bytes, once unpacked."""
        return math.prod(self.shape) * int(self.kind[-1])

    def values(self) -> NDArray[Any]:
        data = zlib.decompressobj().decompress(self.data, self.size + 1)
        return np.frombuffer(data, self.kind).reshape(self.shape)
