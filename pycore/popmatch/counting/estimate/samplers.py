"""The two samplers behind one interface, and the choice between them.

The choice rests on short trials with a fixed seed, whose particles are thrown away, and on a model
of time that reads no clock. So it adds no bias, and is the same for every seed and machine.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from popmatch.base.progress import Progress, Steps, portion, relay
from popmatch.counting.estimate.decimation import Schedule, decimate, make_schedule
from popmatch.counting.estimate.effort import Effort
from popmatch.counting.estimate.guide import Guide, make_guide
from popmatch.counting.estimate.guided import run_guided
from popmatch.counting.estimate.particles import Particles
from popmatch.counting.estimate.schedule import graph_of
from popmatch.counting.weights import Floats, Indices, effective_size, generator, normalised
from popmatch.reduction import Component

_FEWEST_AGENTS = 150
"""A smaller component cannot stray far from its guide, unless it has groups."""
_EASY_STRAIN, _EASY_STRAIN_WITH_GROUPS = 13.0, 6.0
_TRIAL_RUNS, _TRIAL_SIZE = 6, 128
_DECIMATION_TRIAL = 12
_MOST_CELLS = 1.5e9
"""About 3 s for each particle. Decimation's time grows with the square of the component."""


@dataclass(frozen=True)
class Guided:
    guide: Guide

    @cached_property
    def effort(self) -> Effort:
        part = self.guide.component
        cells = sum([len(options) + 3 for options in part.options])
        # A round keeps its loads, and its history, to about 100 MB.
        largest = max(64, min(8192, 25_000_000 // (len(part.agents) + len(part.houses))))
        return Effort(8e-9 * cells, 40e-6 * len(part.agents), largest)

    def run(
        self, sizes: Sequence[int], rng: np.random.Generator, *, keep: bool = False
    ) -> Steps[list[Particles]]:
        runs = []
        for number, size in enumerate(sizes):
            steps = run_guided(self.guide, 1, size, rng, keep=keep)
            runs += yield from portion(steps, number / len(sizes), (number + 1) / len(sizes))
        return runs


@dataclass(frozen=True)
class Decimating:
    schedule: Schedule

    @cached_property
    def effort(self) -> Effort:
        schedule = self.schedule
        # A round's messages should fit the processor's cache.
        widest = max(schedule.cells) // schedule.sweeps + 1
        return Effort(
            2e-9 * sum(schedule.cells) + 1e-7 * len(schedule.steps),
            2e-6 * schedule.calls + 40e-6 * len(schedule.steps),
            32 * max(1, min(4, 10_000 // widest)),
            independent=True,
        )

    def run(
        self, sizes: Sequence[int], rng: np.random.Generator, *, keep: bool = False
    ) -> Steps[list[Particles]]:
        logs, choices = yield from decimate(self.schedule, sum(sizes), rng, keep=keep)
        degenerate = effective_size(normalised(logs)[1]) < len(logs) / 10
        runs = []
        for size, stop in zip(sizes, accumulate(sizes), strict=True):
            own = partial(_columns, choices, stop - size)
            runs.append(Particles(*normalised(logs[stop - size : stop]), degenerate, own))
        return runs


def _columns(choices: list[np.ndarray], start: int, particles: Indices) -> dict[int, np.ndarray]:
    columns = particles + start
    return {agent: own[columns] for agent, own in enumerate(choices)}


Sampler: TypeAlias = Guided | Decimating


def choose_sampler(component: Component) -> Steps[Sampler]:
    """The sampler that looks set to reach a given precision sooner."""
    return relay(_choose(component), lambda _: Progress("preparing the sampler"))


def _choose(component: Component) -> Steps[Sampler]:
    guided = Guided((yield from make_guide(component)))
    if len(component.agents) < _FEWEST_AGENTS and not component.groups:
        return guided
    rng = generator(0)
    (first,) = yield from run_guided(guided.guide, 1, _TRIAL_SIZE, rng)
    easy = _EASY_STRAIN_WITH_GROUPS if component.groups else _EASY_STRAIN
    if first.strain < easy or (graph := graph_of(component)) is None:
        return guided
    schedule = yield from make_schedule(graph, len(component.agents), _MOST_CELLS)
    if schedule is None:
        return guided
    decimating = Decimating(schedule)
    runs = [first, *(yield from guided.run([_TRIAL_SIZE] * (_TRIAL_RUNS - 1), rng))]
    spread = _relative_variance(np.array([run.log_count for run in runs]))
    # A small trial misses the rare heavy runs that most of the guided sampler's variance is in.
    to_beat = 3 * _TRIAL_SIZE * spread * guided.effort.particle_seconds
    if to_beat < decimating.effort.particle_seconds / 2:
        return guided
    logs, _ = yield from decimate(schedule, _DECIMATION_TRIAL, rng)
    cost = _relative_variance(logs) * decimating.effort.particle_seconds
    return decimating if cost < to_beat else guided


def _relative_variance(logs: Floats) -> float:
    """Of the estimates with these logs, taking those that are not 0 as log-normal."""
    alive = logs[logs > -math.inf]
    if len(alive) < 2:
        return 1e4
    return math.exp(min(float(alive.var(ddof=1)), 9)) * len(logs) / len(alive) - 1
