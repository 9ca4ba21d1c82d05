"""Names for the array types that kernels take."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
# Job numbers. Unsigned, so that compiled indexing needs no test for negative positions.
Order = NDArray[np.uint16]
