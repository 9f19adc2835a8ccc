"""Random numbers for kernels: SplitMix64, several times cheaper than a call into NumPy."""

import numpy as np
from numpy.typing import NDArray

from byway.support.arrays import Ints
from byway.support.jit import step

Rng = NDArray[np.uint64]  # (1,) the state, advanced in place by every draw


def new_rng(rng: np.random.Generator) -> Rng:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@step
def uniform(rng: Rng) -> float:
    """Return a number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@step
def shuffle(rng: Rng, items: Ints) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]


@step
def below(rng: Rng, bound: int) -> int:
    """Return a whole number in [0, bound)."""
    return int(uniform(rng) * bound)
