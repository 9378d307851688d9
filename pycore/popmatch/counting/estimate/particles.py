"""What a run of either sampler gives."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from popmatch.counting.weights import Floats, Indices


@dataclass(frozen=True)
class Particles:
    log_count: float
    """The natural log of an unbiased estimate; -inf if no particle reached a solution."""
    weights: Floats
    """With a mean of 1, unless all are 0."""
    degenerate: bool
    """Whether too few particles carried the weight for the run to be trusted."""
    choices: Callable[[Indices], dict[int, np.ndarray]]
    """For each agent, what the given particles chose: a place among its contested options, or one
    past them for a spare option. The run must have been asked to keep its choices."""
    kinship: Callable[[], Floats]
    """For each agent, the chance that two particles picked by weight descend from one choice of
    it. This too needs the choices kept."""
    strain: float = 0.0
    """The variance of log weights that resampling had to undo."""
