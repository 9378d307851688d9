"""What the chain needs in practice: its phases, its variance, and so its samples and its time.

All of it is predicted before any sampling, by cooling the balanced chances of `learning` alone.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from popmatch.base.progress import Progress, Steps
from popmatch.counting.fpras.annealing import steps_per_sample
from popmatch.counting.fpras.graphs import ChainGraph, chain_graphs
from popmatch.counting.fpras.learning import RAREST, REAL_ENOUGH, balanced, learners, next_activity
from popmatch.counting.speed import slowness
from popmatch.model.instance import Instance
from popmatch.reduction.cache import per_instance

LARGEST_GRAPH = 300
"""Vertices a side. Each phase keeps a weight for each pair of them."""

_NEEDED_ERROR = 0.035
"""A standard error that leaves the count within 10% in over 99 runs of 100."""
_WELCOME_ERROR = 0.02
_CHEAP_STEPS = 8e6
_FEWEST_DEFAULT = 2000
_CORRELATION = 1.7
"""By this factor, the chains' memory from phase to phase raises the variance."""

_STEP_SECONDS = 50e-9
_CALL_STEPS = 800
"""A vectorised step's fixed cost, in chain steps."""
_PHASE_STEPS = 12_000
"""Likewise for a change of level, with `_PAIR_STEPS` more for each pair of vertices."""
_PAIR_STEPS = 3
_ASIDE_COST = 1.3


@dataclass(frozen=True)
class Outlook:
    """The components of G′, and what to expect of them."""

    graphs: tuple[ChainGraph, ...]
    levels: dict[ChainGraph, int]
    variances: dict[ChainGraph, float]
    """The relative variance of a component's estimate, times the number of samples."""

    @property
    def widest(self) -> int:
        return max((graph.n for graph in self.levels), default=1)

    @property
    def largest_batch(self) -> int:
        """The chains that walk at once: enough to hide numpy's overhead, in steps of 100 ms."""
        return max(self.largest_island, min(4096, 200_000 // self.widest))

    @property
    def largest_island(self) -> int:
        """The chains of one independent run: enough for its estimate to be nearly normal."""
        return max(200, math.ceil(20 * max(self.variances.values(), default=0)))

    def default_samples(self) -> int:
        """Enough for ±10%, and more while that is cheap."""
        variance = sum(self.variances[graph] for graph in self.graphs)
        steps = sum(steps_per_sample(graph, self.levels[graph]) for graph in self.graphs)
        cheap = min(variance / _WELCOME_ERROR**2, _CHEAP_STEPS / max(steps, 1))
        samples = max(variance / _NEEDED_ERROR**2, cheap, _FEWEST_DEFAULT)
        to_two_digits = f"{samples:.2g}"
        return int(float(to_two_digits))

    def learning_seconds(self) -> float:
        return sum(
            _seconds(graph, levels + 1, learners(graph), 1) for graph, levels in self.levels.items()
        )

    def counting_seconds(self, samples: int) -> float:
        samples = min(samples, 10**100)
        batches = -(-samples // self.largest_batch)
        return sum(
            copies * _seconds(graph, self.levels[graph] + 2, samples, batches)
            for graph, copies in Counter(self.graphs).items()
        )

    def seconds(self, samples: int, jobs: int = 1) -> float:
        """On this machine."""
        return (self.learning_seconds() + self.counting_seconds(samples) / jobs) * slowness()


def _seconds(graph: ChainGraph, walks: int, chains: int, batches: int) -> float:
    steps = 2 * graph.n * (chains + batches * _CALL_STEPS) * (_ASIDE_COST if graph.aside else 1)
    changes_of_level = batches * (_PHASE_STEPS + _PAIR_STEPS * graph.n**2)
    return walks * (steps + changes_of_level) * _STEP_SECONDS


@per_instance
def outlook(instance: Instance) -> Steps[Outlook]:
    """Raises `MethodError` where G′ is not defined."""
    graphs = yield from chain_graphs(instance)
    schedules, variances = {}, {}
    for graph in dict.fromkeys(graphs):
        schedules[graph], variances[graph] = yield from _dry_run(graph)
    # All components follow the finest schedule, each for as long as it needs.
    finest: list[float] = max(schedules.values(), key=len, default=[])
    levels = {
        graph: max(len(own), sum(activity >= own[-1] for activity in finest)) - 1
        for graph, own in schedules.items()
    }
    return Outlook(tuple(graphs), levels, variances)


def _dry_run(graph: ChainGraph) -> Steps[tuple[list[float], float]]:
    """The activities that cooling will pass through, and the variance that they add up to."""
    n = graph.n
    if n > LARGEST_GRAPH:
        # As for a sparse graph. It is only for the refusal to quote.
        phases = math.ceil(5 * math.sqrt(n))
        return np.geomspace(1, n**-2.0, phases).tolist(), _CORRELATION * phases / 4
    missing, chances = graph.missing[:n, :n], np.ones((n, n))
    if graph.aside:
        rows, columns = (sizes[0] for sizes in graph.sizes)
        chances[:rows, :columns] = n / graph.whole / 4
    chances = balanced(chances)
    activities, variance = [1.0], 0.0
    mean = float(chances[missing].sum())
    spread = math.sqrt(mean * (1 - mean / n))
    while mean > -math.log(REAL_ENOUGH) and activities[-1] > RAREST:
        activities.append(next_activity(activities[-1], spread))
        fading = activities[-1] / activities[-2]
        chances = balanced(np.where(missing, chances * fading, chances))
        # The mean number of non-edges falls, against the log of the activity, by their variance.
        before, mean = mean, float(chances[missing].sum())
        fall = max(0.0, before - mean)
        spread = math.sqrt(fall / -math.log(fading))
        variance -= fall * math.log(fading)
        yield Progress("planning the phases", 0.0)
    return activities, _CORRELATION * variance + (0.7 if missing.any() else 0.1)
