"""Samples of rows, and random numbers for kernels (SplitMix64), whose state is one uint64."""

import numpy as np

from robustmp.core.jit import kernel
from robustmp.core.types import Ints


def stream(rng: np.random.Generator) -> Ints:
    """A new state for `uniform` and `below`, seeded from ``rng``."""
    return np.asarray(rng.bit_generator.random_raw(1))


@kernel
def uniform(state: Ints) -> float:
    """A draw from [0, 1)."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return (bits >> np.uint64(11)) * 2.0**-53


@kernel
def below(state: Ints, count: int) -> int:
    """A draw from 0, ..., count - 1."""
    return int(uniform(state) * count)


def sample(n: int, size: int, rng: np.random.Generator) -> Ints:
    """Ascending positions: one at random from each of ``size`` nearly equal runs of ``n``."""
    edges = np.arange(size + 1) * n // size
    return edges[:-1] + (rng.random(size) * (edges[1:] - edges[:-1])).astype(np.int64)
