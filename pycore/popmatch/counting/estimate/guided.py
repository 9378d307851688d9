"""A run of the guided sampler: many partial solutions, advanced together one agent at a time."""

import math
import sys
from functools import partial
from typing import Final, TypeAlias

import numpy as np

from popmatch.base.progress import Progress, Steps
from popmatch.counting.estimate.beliefs import limits
from popmatch.counting.estimate.guide import Guide
from popmatch.counting.estimate.particles import Particles
from popmatch.counting.weights import Floats, Indices, effective_size, normalised, renew

FEWEST_EFFECTIVE: Final = 10
"""A run that falls below this many effective particles has degenerated, unless it lost none."""
_ONE = np.uint8(1)
_RESAMPLE_BELOW = 0.7
_CELLS_PER_SNAPSHOT = 400_000

_History: TypeAlias = list[tuple[int, np.ndarray, Indices | None]]
"""For each turn: its agent, each particle's choice, and then the survivors of any resampling."""


def run_guided(
    guide: Guide, size: int, rng: np.random.Generator, *, keep: bool = False
) -> Steps[tuple[Particles, float]]:
    """The run, and its *strain*: the variance of log weights that resampling had to undo."""
    seats, full = limits(guide.component)
    loads = np.zeros((len(seats), size), dtype=np.min_scalar_type(seats.max(initial=1)))
    logs, weights = np.zeros(size), np.ones(size)
    log_count, narrowest, strain = guide.log_start, float(size), 0.0
    history: _History = []
    choices = partial(_trace, history)
    work = 0
    for number, turn in enumerate(guide.turns, 1):
        here = loads[turn.houses]
        entries = (here if turn.floors is None else np.maximum(here, turn.floors)).astype(np.intp)
        entries += turn.shifts
        sums = _look_up(turn.pull, entries)
        for row, group in turn.within:
            sums[row] *= sums[group]
        sums = sums[: turn.options]
        for row in range(1, len(sums)):
            sums[row] += sums[row - 1]
        total = sums[-1] + turn.spare if len(sums) else np.full(size, turn.spare)
        passed = (sums <= rng.random(size) * total).view(np.uint8)
        # The chosen house is the first whose running sum was not passed.
        came = passed ^ _ONE
        came[1:] &= passed[:-1]
        here[: turn.options] += came
        for row, group in turn.within:
            here[group] += came[row]
        loads[turn.houses] = here
        with np.errstate(divide="ignore"):
            logs += np.log(total) + np.add.reduce(_look_up(turn.drift, entries))

        last = number == len(guide.turns)
        if last:
            logs[(loads[full] < seats[full, None]).any(axis=0)] = -np.inf
        log_mean, weights = normalised(logs)
        if log_mean == -math.inf:
            return Particles(log_mean, weights, True, choices), math.inf
        effective = effective_size(weights)
        narrowest = min(narrowest, effective)
        survivors = None
        if last or effective < _RESAMPLE_BELOW * size:
            log_count += log_mean
            strain += math.log(size / effective)
            if not last:
                survivors = renew(loads, weights, rng)
                logs = np.zeros(size)
        if keep:
            choice = passed.sum(axis=0, dtype=np.min_scalar_type(len(sums)))
            history.append((turn.agent, choice, survivors))
        work += (len(sums) + 4) * (size + 500)
        if work > _CELLS_PER_SNAPSHOT:
            work = 0
            yield Progress("sampling", number / len(guide.turns))
    degenerate = narrowest < min(FEWEST_EFFECTIVE, 0.999 * size)
    return Particles(log_count, weights, degenerate, choices), strain


def _look_up(table: Floats, entries: Indices) -> Floats:
    # Indexing is three times as fast as `take` under Pyodide, and slower everywhere else.
    return table[entries] if sys.platform == "emscripten" else table.take(entries, mode="clip")


def _trace(history: _History, particles: Indices) -> dict[int, np.ndarray]:
    """For each agent in turn, what these particles' ancestors chose."""
    chosen = {}
    for agent, choice, survivors in reversed(history):
        if survivors is not None:
            particles = survivors[particles]
        chosen[agent] = choice[particles]
    return dict(reversed(chosen.items()))
