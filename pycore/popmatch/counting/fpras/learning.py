"""Cool every component once, to learn the schedule of activities and each phase's hole weights.

The ideal weight of two holes is their pair's activity over its chance to be in a perfect matching.
Those chances add up to 1 at every vertex, and that predicts most of their change from one phase to
the next. Only the rest has to come from counting visits, so a short walk is enough.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from popmatch.base.progress import Progress, Steps
from popmatch.counting.fpras.chain import Chains, Level
from popmatch.counting.fpras.graphs import ChainGraph
from popmatch.counting.result import Phase
from popmatch.counting.weights import Floats

_SPREAD = 0.5
"""The standard deviation of the change in log weight that one phase may cause."""
_LONGEST_DROP = math.log(3)
REAL_ENOUGH = 0.55
"""Cooling ends when this share of the states has no non-edge."""
_PSEUDO_VISITS = 60
_BALANCING_ROUNDS = 10
RAREST = 1e-100
"""A floor for chances and activities, which keeps the products of a step within a float."""


@dataclass(frozen=True)
class Cooling:
    """For each graph, the levels that lead to it from the complete graph."""

    levels: dict[ChainGraph, tuple[Level, ...]]
    phases: tuple[Phase, ...]
    steps: int
    """The chain steps spent on learning."""


def learners(graph: ChainGraph) -> int:
    """Enough chains to see each kind of holes 20 times in a phase, if a step stays short."""
    kinds = len(graph.sizes[0]) * len(graph.sizes[1])
    return max(500, min(10 * kinds, 400_000) // graph.n)


def next_activity(activity: float, spread: float) -> float:
    """Given the standard deviation of the number of non-edges in a matching."""
    return activity * math.exp(-min(_LONGEST_DROP, _SPREAD / (spread + 1e-9)))


def learn(graphs: Sequence[ChainGraph], rng: np.random.Generator) -> Steps[Cooling]:
    """Cool all the graphs by one schedule. Each leaves it once its non-edges are rare."""
    copies = Counter(graphs)
    everyone = [_Learner(graph, rng) for graph in copies]
    warm, activity = everyone, 1.0
    phases: tuple[Phase, ...] = ()
    while True:
        for learner in warm:
            learner.look()
            yield Progress("learning the hole weights", None, phases=phases)
        total = sum(copies[one.graph] * one.log_perfect(activity) for one in everyone)
        phases += (Phase(activity, total / math.log(10)),)
        warm = [learner for learner in warm if not learner.is_cold()]
        if not warm:
            levels = {one.graph: tuple(one.levels) for one in everyone}
            return Cooling(levels, phases, sum(one.steps for one in everyone))
        activity = next_activity(activity, max(learner.spread for learner in warm))
        for learner in warm:
            learner.cool(activity)


class _Learner:
    def __init__(self, graph: ChainGraph, rng: np.random.Generator) -> None:
        self.graph, self.chains = graph, Chains(graph, [learners(graph)], rng)
        self.log_total, self.steps = graph.log_start, 0
        self.levels: list[Level] = []
        # Twins have the same ideal weights, so their visits are counted together.
        self.kinds = graph.kinds(0)[:, None] * len(graph.sizes[1]) + graph.kinds(1)

    def look(self) -> None:
        """Walk at the present level, and note the holes and the non-edges that were seen."""
        n, chains = self.graph.n, self.chains
        seen = chains.watched_walk(n).reshape(-1)
        self.steps += len(seen)
        self.visits = np.bincount(seen, minlength=(n + 1) ** 2).reshape(n + 1, n + 1)
        holes, non_edges = chains.observe()
        self.spread, self.real = float(non_edges.std()), float((non_edges == 0).mean())
        # The perfect matchings' share of the weight, and its split by their number of non-edges.
        self.perfect = float((self.visits * chains.chances).sum()) / len(seen) / (n + 1)
        shares = chains.perfect_shares(holes)
        self.split = np.bincount(non_edges + self.graph.missing.take(holes), shares / shares.sum())

    def log_perfect(self, activity: float) -> float:
        """The perfect matchings' total weight at the present activity, or a lower one."""
        powers = (activity / self.chains.level.activity) ** np.arange(len(self.split))
        return self.log_total + math.log(self.perfect * max((self.split * powers).sum(), RAREST))

    def is_cold(self) -> bool:
        # Below 1/n! the non-edges add less than 1 to the count, so cooling ends there anyway.
        floor = max(-math.lgamma(self.graph.whole + 1), math.log(RAREST))
        mostly_real = bool(min(self.real, 2 * self.split[0]) >= REAL_ENOUGH)
        return mostly_real or math.log(self.chains.level.activity) < floor

    def cool(self, activity: float) -> None:
        """Weigh the holes so that, at this lower activity, each pair would be seen as often."""
        n, chains = self.graph.n, self.chains
        missing, visits = self.graph.missing[:n, :n], self.visits[:n, :n]
        seen = np.bincount(self.kinds.reshape(-1), visits.reshape(-1))
        due = np.bincount(self.kinds.reshape(-1)) * visits.mean()
        # Noise in the weights adds to the count's variance, so each phase mends half the error.
        surplus = np.sqrt((seen + _PSEUDO_VISITS) / (due + _PSEUDO_VISITS))[self.kinds]
        fading = np.where(missing, activity / chains.level.activity, 1.0)
        chances = balanced(chains.chances[:n, :n] * surplus * fading)
        holes = np.ones((n + 1, n + 1))
        holes[:n, :n] = np.where(missing, activity, 1.0) / chances
        self.levels.append(Level(activity, holes))
        self.log_total += math.log(chains.cool(self.levels[-1])[0])


def balanced(chances: Floats) -> Floats:
    """Scaled so that each row and each column adds up to about 1 (Sinkhorn)."""
    for _ in range(_BALANCING_ROUNDS):
        chances /= chances.sum(axis=0)
        chances /= chances.sum(axis=1, keepdims=True)
    return np.maximum(chances, RAREST)
