"""Uniform draws: exact for each component that can be counted, and by particles for the rest."""

import math
from dataclasses import dataclass

import numpy as np

from popmatch.base.errors import CostError
from popmatch.base.progress import Progress, Steps, portion
from popmatch.base.randomness import Chance
from popmatch.counting.estimate import Particles, choose_sampler
from popmatch.counting.exact import AUTO_SECONDS, MEGABYTE, affordable_plan, draw_exactly
from popmatch.counting.weights import generator, resample
from popmatch.reduction import Component, Reduced

_PARTICLES = 1024
_INDEPENDENT_PARTICLES = 32
"""Decimation's particles are each nearly uniform, and cost far more."""
_TRIES = 20
_DEGENERATE = "The weights degenerated, so the draw may be far from uniform."


@dataclass(frozen=True)
class Drawn:
    assignments: list[list[int]]
    exact: bool
    warnings: tuple[str, ...]


def draw_uniformly(reduced: Reduced, n: int, seed: int, memory: float) -> Steps[Drawn]:
    assignments = [list(reduced.assignment) for _ in range(n)]
    rng = Chance(seed)
    exact, degenerate, parts = True, False, len(reduced.components)
    for place, part in enumerate(reduced.components):
        span = (place / parts, (place + 1) / parts)
        plan = yield from affordable_plan(part, memory, AUTO_SECONDS, prefer_table=True)
        if not isinstance(plan, str):
            solutions = yield from portion(draw_exactly(plan, n, rng, memory * MEGABYTE), *span)
        else:
            solutions, poor = yield from portion(_draw_roughly(part, n, seed, place), *span)
            exact, degenerate = False, degenerate or poor
        for solution, assignment in zip(solutions, assignments, strict=True):
            part.write(solution, assignment)
    return Drawn(assignments, exact, warnings=(_DEGENERATE,) if degenerate else ())


def _draw_roughly(
    part: Component, n: int, seed: int, place: int
) -> Steps[tuple[list[list[int]], bool]]:
    """One particle, picked by weight, from each of `n` runs; and whether the runs degenerated."""
    sampler = yield from choose_sampler(part)
    effort, spare = sampler.effort, part.spare_options()
    size = min(_INDEPENDENT_PARTICLES if effort.independent else _PARTICLES, effort.largest)
    together = effort.largest // size if effort.independent else 1
    solutions: list[list[int]] = []
    degenerate = False
    while (done := len(solutions)) < n:
        rng, sizes = generator(seed, done, place), [size] * min(together, n - done)
        for _ in range(_TRIES):
            steps = sampler.run(sizes, rng, keep=True)
            runs = yield from portion(steps, done / n, (done + len(sizes)) / n)
            degenerate = degenerate or any(run.degenerate for run in runs)
            if runs := [run for run in runs if run.log_count > -math.inf]:
                break
        else:
            raise CostError("the sampler reached no popular matching, so it cannot draw fairly")
        for run in runs:
            solutions.append(_pick(part, spare, run, rng))
            yield Progress("sampling", (done + len(sizes)) / n)
    return solutions, degenerate


def _pick(
    part: Component, spare: list[list[int]], run: Particles, rng: np.random.Generator
) -> list[int]:
    solution = list(part.solution)
    for agent, choice in run.choices(resample(run.weights, 1, rng)).items():
        contested = [house for house in part.options[agent] if house not in spare[agent]]
        houses = contested[int(choice[0]) :][:1] or spare[agent]
        solution[agent] = houses[int(rng.random() * len(houses))]
    return solution
