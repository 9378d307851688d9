"""The `fpras` method: build G′, learn the hole weights, and report as the runs come in."""

import math
from dataclasses import dataclass, replace

import numpy as np

from popmatch.base.errors import CostError
from popmatch.base.processes import usable_jobs
from popmatch.base.progress import Progress, Steps, portion, relay
from popmatch.counting.fpras.annealing import anneal, steps_per_sample
from popmatch.counting.fpras.budget import SOURCE, log10_steps_needed
from popmatch.counting.fpras.cost import LARGEST_GRAPH, Outlook, outlook
from popmatch.counting.fpras.graphs import ChainGraph
from popmatch.counting.fpras.learning import Cooling, learn
from popmatch.counting.report import Known, Unknown, estimated, none_popular, warned
from popmatch.counting.request import Request
from popmatch.counting.result import Budget, Count, Phase
from popmatch.counting.runs import FEWEST_RUNS, Tally, independent_runs, run_sizes
from popmatch.counting.weights import generator
from popmatch.model.instance import Instance
from popmatch.reduction import Shortage, reduce
from popmatch.wording import duration, plural, scientific

DEFAULT_EPSILON = 0.1
DEFAULT_DELTA = 0.05


@dataclass(frozen=True)
class _Batch:
    """Several independent runs that walk side by side, on each component in turn."""

    graphs: tuple[ChainGraph, ...]
    cooling: Cooling
    largest_run: int
    fewest_runs: int
    seed: int

    def steps(self) -> list[int]:
        """One sample's steps in each component."""
        return [steps_per_sample(one, len(self.cooling.levels[one])) for one in self.graphs]

    def __call__(self, number: int, size: int) -> Steps[list[tuple[list[float], int]]]:
        """For each run, its logarithm for each component, and its size."""
        rng = generator(self.seed, number, 1)
        sizes = list(run_sizes(size, self.largest_run, self.fewest_runs))
        steps, logs = self.steps(), []
        marks = (np.cumsum([0, *steps], dtype=float) / sum(steps)).tolist()
        for graph, start, stop in zip(self.graphs, marks, marks[1:], strict=False):
            work = anneal(graph, self.cooling.levels[graph], sizes, rng)
            logs.append((yield from portion(work, start, stop)))
        return list(zip(np.transpose(logs).tolist(), sizes, strict=True))


def fpras(instance: Instance, request: Request) -> Steps[Count]:
    ahead = yield from outlook(instance)
    reduced = reduce(instance)
    if isinstance(reduced, Shortage):
        note = "G′ has no perfect matching, so there was nothing for the chain to sample."
        return warned(none_popular(instance.variant), note)
    if not ahead.graphs:
        return Known(instance.variant).result()
    samples, graphs = request.samples or ahead.default_samples(), ahead.graphs
    epsilon, delta = request.epsilon or DEFAULT_EPSILON, request.delta or DEFAULT_DELTA
    needed = log10_steps_needed(sum(graph.whole for graph in graphs), epsilon, delta)
    _refuse_if_too_long(ahead, samples, request, needed)

    learning = ahead.learning_seconds()
    learnt = learning / (learning + ahead.counting_seconds(samples))
    expected = max(ahead.levels.values()) + 1

    def placed(snapshot: Progress) -> Progress:
        return replace(snapshot, fraction=learnt * min(1, (len(snapshot.phases) + 1) / expected))

    cooling = yield from relay(learn(graphs, generator(request.seed, 0, 0)), placed)
    parts = [Unknown.of([part]) for part in reduced.components] or [Unknown.of([])]
    unknown = [
        replace(part, agents=graph.whole - graph.dummies, houses=graph.whole)
        for part, graph in zip(parts, graphs, strict=True)
    ]
    fewest = math.ceil(FEWEST_RUNS / -(-samples // ahead.largest_batch))
    batch = _Batch(graphs, cooling, ahead.largest_island, fewest, request.seed)
    size, steps = next(run_sizes(samples, ahead.largest_batch, 1)), sum(batch.steps())
    tally, result = Tally(len(graphs)), None

    def snapshot(stage: str, within: float) -> Progress:
        done = min(1.0, (tally.samples + size * within) / samples)
        return Progress(stage, learnt + (1 - learnt) * done, result, cooling.phases)

    for item in independent_runs(batch, run_sizes(samples, ahead.largest_batch, 1), request.jobs):
        if isinstance(item, Progress):
            yield snapshot(item.stage, item.fraction or 0)
            continue
        reached = snapshot("running the chain", 1)
        for logs, chains in item:
            tally.add(logs, chains)
            used = cooling.steps + tally.samples * steps
            budget = Budget(epsilon, delta, needed, used, math.log10(used) >= needed, SOURCE)
            result = estimated(
                Known(instance.variant), unknown, tally, "fpras", _guarantee(budget), request.seed
            )
            last = () if result.lower_bound else (Phase(0.0, result.log10 or 0.0),)
            result = replace(result, budget=budget, phases=(*cooling.phases, *last))
            yield replace(reached, partial=result)
    assert result is not None
    return replace(result, complete=True)


def _refuse_if_too_long(ahead: Outlook, samples: int, request: Request, needed: float) -> None:
    seconds = ahead.seconds(samples, usable_jobs(request.jobs))
    if ahead.widest > LARGEST_GRAPH:
        limit = f"it handles at most {LARGEST_GRAPH} vertices a side in one component"
        remedy = ""
    elif seconds > request.allowance:
        limit, remedy = f"the limit is {duration(request.allowance)}", ", or fewer samples"
    else:
        return
    raise CostError(
        f"the FPRAS on a G′ of {sum(graph.whole for graph in ahead.graphs):,} vertices a side in "
        f"{plural(len(ahead.graphs), 'component')}, with {samples:,} samples, would take about "
        f"{duration(seconds)}, and {limit}. Its proof asks for {scientific(needed, 2)} steps. "
        f"Use the method auto or estimate{remedy}"
    )


def _guarantee(budget: Budget) -> str:
    return (
        f"An estimate from the Jerrum–Sinclair–Vigoda chain, with a 95% interval from independent "
        f"runs. The proof's budget for ε = {budget.epsilon:g}, δ = {budget.delta:g} was "
        f"{'met' if budget.met else 'not met, so those bounds are not proven'}: it asks for "
        f"{scientific(budget.log10_steps_needed, 2)} steps, and this run took "
        f"{scientific(math.log10(budget.steps_used), 2)}."
    )
