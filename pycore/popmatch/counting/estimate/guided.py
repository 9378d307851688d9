"""A run of the guided sampler: many partial solutions, advanced together one agent at a time."""

import math
import sys
from functools import partial
from typing import Final, TypeAlias

import numpy as np

from popmatch.base.progress import Progress, Steps
from popmatch.counting.estimate.beliefs import limits
from popmatch.counting.estimate.guide import Guide, Turn
from popmatch.counting.estimate.particles import Particles
from popmatch.counting.weights import Floats, Indices, survivors

FEWEST_EFFECTIVE: Final = 10
"""A run that falls below this many effective particles has degenerated, unless it lost none."""
_ONE = np.uint8(1)
_RESAMPLE_BELOW = 0.7
_CELLS_PER_SNAPSHOT = 400_000

_History: TypeAlias = list[tuple[int, np.ndarray, Indices | None]]
"""For each turn: its agent, each particle's choice, and then the origins of any resampling."""


def run_guided(
    guide: Guide, runs: int, size: int, rng: np.random.Generator, *, keep: bool = False
) -> Steps[list[Particles]]:
    """So many runs of `size` particles each.

    They advance side by side, which spares numpy calls, but no particle passes between them.
    """
    population = _Population(guide, runs * size)
    logs, weights = np.zeros((runs, size)), np.ones((runs, size))
    log_counts, strains = np.full(runs, guide.log_start), np.zeros(runs)
    narrowest = np.full(runs, float(size))
    history: _History = []
    work = 0
    for number, turn in enumerate(guide.turns, 1):
        last = number == len(guide.turns)
        with np.errstate(divide="ignore"):
            passed, log_factors = population.place(turn, rng)
            logs += log_factors.reshape(runs, size)
            if last:
                logs[population.failed(number).reshape(runs, size)] = -np.inf
            log_means, weights, effective = _weigh(logs)
        np.minimum(narrowest, effective, out=narrowest)
        alive = np.flatnonzero(effective)
        if not len(alive):
            log_counts[:] = -np.inf
            break
        origins = None
        if last or np.add.reduce(effective) < _RESAMPLE_BELOW * size * len(alive):
            log_counts += log_means
            strains[alive] += np.log(size / effective[alive])
            if not last:
                origins = np.arange(runs * size)
                for run in alive.tolist():
                    start = run * size
                    origins[start : start + size] = start + survivors(weights[run], rng)
                population.copy(origins, number)
                logs[alive] = 0
        if keep:
            choice = passed.sum(axis=0, dtype=np.min_scalar_type(len(passed)))
            history.append((turn.agent, choice, origins))
        work += (len(passed) + 4) * (runs * size + 500)
        if work > _CELLS_PER_SNAPSHOT:
            work = 0
            yield Progress("sampling", number / len(guide.turns))
    return [
        Particles(
            log_count=float(log_counts[run]),
            weights=weights[run],
            degenerate=bool(narrowest[run] < min(FEWEST_EFFECTIVE, 0.999 * size)),
            choices=partial(_trace, history, run * size),
            kinship=partial(_kinship, history, run * size, weights[run]),
            strain=float(strains[run]) if narrowest[run] else math.inf,
        )
        for run in range(runs)
    ]


def _weigh(logs: Floats) -> tuple[Floats, Floats, Floats]:
    """For each row: the log of its mean weight, its weights over that mean, and its effective size.

    A row of weights that are all 0 gives -inf, zeros and 0.
    """
    size = logs.shape[1]
    top = np.maximum.reduce(logs, axis=1, initial=-1e300, keepdims=True)
    weights = np.exp(logs - top)
    means = np.add.reduce(weights, axis=1, keepdims=True) / size
    weights /= means + 1e-300
    squares = np.add.reduce(weights * weights, axis=1)
    effective = size * size * (squares > 0) / (squares + 1e-300)
    return (top + np.log(means))[:, 0], weights, effective


class _Population:
    """The loads of the houses and groups, with a column for each particle."""

    def __init__(self, guide: Guide, size: int) -> None:
        self._guide, self._size = guide, size
        self._seats, self._full = limits(guide.component)
        kind = np.min_scalar_type(self._seats.max(initial=1))
        self._loads = np.zeros((len(self._seats), size), dtype=kind)
        self._failed = np.zeros(size, dtype=bool)
        self._unchecked = self._full.copy()

    def place(self, turn: Turn, rng: np.random.Generator) -> tuple[np.ndarray, Floats]:
        """Let the agent choose. Gives the options that it passed over, and the weights' change."""
        here = self._loads[turn.houses]
        entries = (here if turn.lowest is None else np.maximum(here, turn.lowest)).astype(np.intp)
        entries += turn.shifts
        sums = _look_up(turn.pull, entries)
        for row, group in turn.within:
            sums[row] *= sums[group]
        sums = sums[: turn.options]
        for row in range(1, len(sums)):
            sums[row] += sums[row - 1]
        total = sums[-1] + turn.spare if len(sums) else np.full(self._size, turn.spare)
        passed = (sums <= rng.random(self._size) * total).view(np.uint8)
        # The chosen house is the first whose running sum was not passed.
        came = passed ^ _ONE
        came[1:] &= passed[:-1]
        here[: turn.options] += came
        for row, group in turn.within:
            here[group] += came[row]
        self._loads[turn.houses] = here
        return passed, np.log(total) + np.add.reduce(_look_up(turn.drift, entries))

    def failed(self, turns: int) -> np.ndarray:
        """Which particles have, in so many turns, left a seat empty for good that must be taken."""
        closed = self._unchecked & (self._guide.last_turns < turns)
        self._failed |= (self._loads[closed] < self._seats[closed, None]).any(axis=0)
        self._unchecked &= ~closed
        return self._failed

    def copy(self, origins: Indices, turns: int) -> None:
        """Make each particle a copy of its origin, in the houses that are still being filled."""
        self._failed = self.failed(turns)[origins]
        rows = np.flatnonzero((self._guide.first_turns < turns) & (turns <= self._guide.last_turns))
        self._loads[rows] = self._loads[rows].take(origins, axis=1)


def _look_up(table: Floats, entries: Indices) -> Floats:
    # Indexing is three times as fast as `take` under Pyodide, and slower everywhere else.
    return table[entries] if sys.platform == "emscripten" else table.take(entries, mode="clip")


def _trace(history: _History, start: int, particles: Indices) -> dict[int, np.ndarray]:
    """For each agent in turn, what these particles' ancestors chose. Their run is at `start`."""
    particles = particles + start
    chosen = {}
    for agent, choice, origins in reversed(history):
        if origins is not None:
            particles = origins[particles]
        chosen[agent] = choice[particles]
    return dict(reversed(chosen.items()))


def _kinship(history: _History, start: int, weights: Floats) -> Floats:
    size = len(weights)
    shares = weights / size
    kinship, chance = np.zeros(len(history)), shares @ shares
    for agent, _, origins in reversed(history):
        if origins is not None:
            shares = np.bincount(origins[start : start + size] - start, shares, size)
            chance = shares @ shares
        kinship[agent] = chance
    return kinship
