"""Count by the telescoping product of the phases' total weights.

The runs replay levels that were learnt beforehand, so they are independent and unbiased.
"""

from collections.abc import Sequence

import numpy as np

from popmatch.base.progress import Progress, Steps
from popmatch.counting.fpras.chain import Chains, Level
from popmatch.counting.fpras.graphs import ChainGraph
from popmatch.counting.weights import Floats

_LAST_WALKS = 2


def anneal(
    graph: ChainGraph, levels: Sequence[Level], sizes: Sequence[int], rng: np.random.Generator
) -> Steps[Floats]:
    """For each island of chains, the natural log of an unbiased estimate of the count."""
    chains, ratios = Chains(graph, sizes, rng), []
    for level in levels:
        ratios.append(chains.cool(level))
        chains.walk(graph.n)
        yield Progress("running the chain", len(ratios) / (len(levels) + _LAST_WALKS))
    # At activity 0 only G′ is left, and the last ratio is its perfect matchings' share.
    ratios.append(chains.cool(Level(0.0, chains.level.holes)))
    shares = np.zeros(chains.size)
    for done in range(1, _LAST_WALKS + 1):
        shares += chains.perfect_shares(chains.watched_walk(graph.n)).mean(axis=0)
        yield Progress("running the chain", (len(levels) + done) / (len(levels) + _LAST_WALKS))
    ratios.append(chains.island_means(shares) / _LAST_WALKS)
    with np.errstate(divide="ignore"):
        return np.asarray(graph.log_start + np.log(ratios).sum(axis=0))


def steps_per_sample(graph: ChainGraph, levels: int) -> int:
    return (levels + _LAST_WALKS) * 2 * graph.n
