"""Random numbers for kernels, by SplitMix64. Each thread owns its state, so runs are repeatable."""

import numpy as np
from numpy.typing import NDArray

from sched_core.jit import inline_kernel
from sched_core.model.arrays import Order

RandomState = NDArray[np.uint64]
# An anneal accepts a move that costs no more than its threshold: the temperature times an
# exponentially distributed number. A table of quantiles spares it a logarithm for each move.
QUANTILE_BITS = 8
QUANTILES = 1 << QUANTILE_BITS
_EXPONENTIAL = -np.log((np.arange(QUANTILES) + 0.5) / QUANTILES)
_QUANTILE_STRIDE = 157  # Near the golden ratio of the table, so that draws spread evenly.


def make_random(seed: int, stream: int = 0) -> RandomState:
    # One word is used; the others keep two threads' states out of one cache line.
    return np.random.SeedSequence([seed, stream]).generate_state(16, np.uint64).astype(np.uint64)


@inline_kernel
def random_bits(state: RandomState) -> np.uint64:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits: np.uint64 = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inline_kernel
def uniform(state: RandomState) -> float:
    """A number in [0, 1)."""
    return float(np.int64(random_bits(state) >> np.uint64(11))) * 2.0**-53


@inline_kernel
def below(state: RandomState, limit: int) -> int:
    """A whole number from 0 to limit − 1."""
    return int(np.int64(random_bits(state) >> np.uint64(33))) * limit >> 31


@inline_kernel
def shuffle(state: RandomState, order: Order) -> None:
    for last in range(len(order) - 1, 0, -1):
        other = below(state, last + 1)
        order[last], order[other] = order[other], order[last]


@inline_kernel
def log_uniform(state: RandomState, low: float, high: float) -> float:
    """Evenly spread on a logarithmic scale."""
    return float(low * (high / low) ** uniform(state))


@inline_kernel
def next_threshold(quantile: int, temperature: float) -> tuple[int, float]:
    """The quantile after this one, and the acceptance threshold that it gives."""
    quantile = (quantile + _QUANTILE_STRIDE) & (QUANTILES - 1)
    return quantile, temperature * _EXPONENTIAL[np.uint64(quantile)]


@inline_kernel
def bits_at(bits: np.uint64, shift: int, width: int) -> int:
    """A number below 2^width from a part of `bits`. One draw so serves several choices."""
    return int(np.int64((bits >> np.uint64(shift)) & np.uint64((1 << width) - 1)))
