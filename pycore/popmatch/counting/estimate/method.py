"""The `estimate` method: repeat the sampler on some components, and report as the runs come in."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from popmatch.base.errors import CostError
from popmatch.base.progress import Progress, Steps, portion
from popmatch.counting.estimate.effort import FEWEST_RUNS, Effort
from popmatch.counting.estimate.samplers import Sampler, choose_sampler
from popmatch.counting.report import DEGENERATE, Known, Unknown, estimated, warned
from popmatch.counting.request import Request
from popmatch.counting.result import Count
from popmatch.counting.runs import Tally, independent_runs
from popmatch.counting.weights import generator
from popmatch.reduction import Component
from popmatch.wording import duration

_OPEN_ENDED_ROUND = 2048
"""The most particles in a round when `epsilon` decides how many there are."""
_FEWEST_GUIDED = 512
"""The size of a guided run beside one by decimation, whose runs are far smaller."""
_GUARANTEE = "An unbiased estimate. Its 95% interval is from independent runs, and is not proven."


def sampling_effort(components: Sequence[Component]) -> Steps[Effort]:
    """What estimating these components will take."""
    effort = Effort()
    for component in components:
        effort += (yield from choose_sampler(component)).effort
    return effort


@dataclass(frozen=True)
class _Round:
    """One run or several, on every component."""

    samplers: list[Sampler]
    effort: Effort
    samples: int | None
    seed: int

    def __call__(self, number: int, size: int) -> Steps[list[tuple[list[float], bool, int]]]:
        """For each run: each component's log, whether any degenerated, and its size."""
        sizes = self.effort.runs(size, self.samples)
        columns, done = [], 0.0
        for place, sampler in enumerate(self.samplers):
            own = sizes
            if self.effort.independent and not sampler.effort.independent:
                own = [_FEWEST_GUIDED] * len(sizes)
            share = sampler.effort.particle_seconds / self.effort.particle_seconds
            steps = sampler.run(own, generator(self.seed, number, place))
            runs = yield from portion(steps, done, done := done + share)
            columns.append([(run.log_count, run.degenerate) for run in runs])
            yield Progress("sampling", min(1.0, done))
        return [
            ([log for log, _ in row], any(degenerate for _, degenerate in row), own_size)
            for own_size, *row in zip(sizes, *columns, strict=True)
        ]


def estimate(known: Known, components: Sequence[Component], request: Request) -> Steps[Count]:
    """Estimate `components`, and multiply by what is known."""
    samplers = []
    for component in components:
        samplers.append((yield from choose_sampler(component)))
    effort = sum((sampler.effort for sampler in samplers), Effort())
    epsilon = request.epsilon
    if epsilon:
        effort = replace(effort, largest=min(effort.largest, _OPEN_ENDED_ROUND))
    samples = request.samples or (None if epsilon else effort.default_samples())
    if samples and not epsilon:
        _refuse_if_endless(effort, samples, request)
    sizes = effort.rounds(samples) if samples else itertools.repeat(effort.largest)
    unknown = [Unknown.of([component]) for component in components]
    tally, degenerate, result = Tally(len(samplers)), 0, None
    size = next(effort.rounds(samples)) if samples else effort.largest
    goal = samples or max(size, FEWEST_RUNS * effort.runs(size, None)[0])
    task = _Round(samplers, effort, samples, request.seed)
    for item in independent_runs(task, sizes, request.jobs):
        if isinstance(item, Progress):
            done = tally.samples + size * (item.fraction or 0)
            yield Progress(item.stage, min(1.0, done / goal), result)
            continue
        for logs, degenerated, particles in item:
            tally.add(logs, particles)
            degenerate += degenerated
        result = estimated(known, unknown, tally, "estimate", _GUARANTEE, request.seed)
        if degenerate > tally.runs / 4:
            result = warned(result, DEGENERATE)
        if epsilon and result.interval and tally.runs >= FEWEST_RUNS:
            # Where every run has failed, the tally cannot say how much more is needed.
            excess = 2.0 if result.lower_bound else _excess(result.interval, epsilon)
            if excess <= 1:
                return replace(result, complete=True)
            needed = math.ceil(tally.samples * min(excess, 1e12) ** 2)
            goal = min(needed, samples or needed)
            _refuse_if_endless(effort, goal, request)
        yield Progress("sampling", min(1.0, tally.samples / goal), result)
    assert result is not None
    if epsilon:
        result = warned(result, f"The samples ran out before the interval reached ±{epsilon:.2%}.")
    return replace(result, complete=True)


def _excess(interval: tuple[float, float], epsilon: float) -> float:
    """How many times too wide the interval is."""
    return (interval[1] - interval[0]) / 2 * math.log(10) / math.log1p(epsilon)


def _refuse_if_endless(effort: Effort, samples: int, request: Request) -> None:
    # Under a time limit the run is useful even if it cannot finish.
    if request.time_limit is not None:
        return
    seconds = effort.seconds(min(samples, 10**100)) / request.jobs
    if seconds > request.allowance:
        raise CostError(
            f"the estimate needs {samples:,} samples, which would take about "
            f"{duration(seconds)}. Ask for less precision, or set a time limit"
        )
