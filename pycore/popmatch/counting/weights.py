"""Weighted populations, in logarithms: what the sampler and the FPRAS share."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]


def normalised(logs: Floats) -> tuple[float, Floats]:
    """The log of the mean weight, and the weights scaled to a mean of 1; or -inf and zeros."""
    top = float(np.maximum.reduce(logs))
    if top == -math.inf:
        return top, np.zeros_like(logs)
    weights = np.exp(logs - top)
    mean = float(np.add.reduce(weights)) / len(weights)
    return top + math.log(mean), weights / mean


def effective_size(weights: Floats) -> float:
    """How many equally weighted members would be as informative, given weights of mean 1."""
    squares = float(np.add.reduce(weights * weights)) / len(weights)
    return len(weights) / squares if squares else 0.0


def resample(weights: Floats, size: int, rng: np.random.Generator) -> Indices:
    """Systematic resampling: each index is copied, on average, in proportion to its weight."""
    sums = np.cumsum(weights)
    points: Floats = (np.arange(1, size + 1) - rng.random()) / size * sums[-1]
    return np.searchsorted(sums, points)


def survivors(weights: Floats, rng: np.random.Generator) -> Indices:
    """For each member, the one that it becomes a copy of: itself, if it survives."""
    size = len(weights)
    chosen = resample(weights, size, rng)
    extra = chosen[1:][chosen[1:] == chosen[:-1]]
    vacant = np.flatnonzero(np.bincount(chosen, minlength=size) == 0)
    origins = np.arange(size)
    origins[vacant] = extra
    return origins


def generator(*key: int) -> np.random.Generator:
    """An independent stream for each key, whichever process asks for it."""
    # numpy's default multiplies 128-bit integers, which WebAssembly does slowly.
    return np.random.Generator(np.random.SFC64(list(key)))
