"""The sampler for tight components, in which each particle keeps beliefs of its own.

Where seats are tight, one choice forces others far away, and a guide that was fixed beforehand
cannot foresee that. So belief propagation runs again before each decision, given the particle's
choices so far. A particle's weight is the exact count of what was folded, over the chance of its
decisions. Particles are independent, and a wrong belief costs variance only.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from popmatch.base.progress import Progress, Steps
from popmatch.counting.estimate.layout import Layout
from popmatch.counting.estimate.messages import Messages
from popmatch.counting.estimate.schedule import Graph, Step, steps
from popmatch.counting.weights import Floats

_FIRST_SWEEPS = 60
_LAY_OUT_BELOW = 0.8
"""The rows of removed edges are dropped when only this share is left."""
_CELLS_PER_SNAPSHOT = 3_000_000

_Record: TypeAlias = list[np.ndarray]
"""For a decision, each particle's choice. For a fold, its running sums."""


@dataclass(frozen=True)
class Schedule:
    graph: Graph
    agents: int
    steps: list[Step]
    layouts: dict[int, Layout]
    """The layout that some steps begin with."""
    sweeps: int
    """Before each decision."""
    cells: list[int]
    """For each step, the work of its sweeps for each particle."""
    calls: int
    """The numpy calls of all the sweeps."""


def make_schedule(graph: Graph, agents: int, most_cells: float) -> Steps[Schedule | None]:
    """The schedule, or None if a particle would need more than `most_cells`."""
    listed: list[Step] = []
    layouts: dict[int, Layout] = {}
    cells, calls = [], 0
    layout, work = None, (0, 0)
    left = sum(map(len, graph.edges.values())) // 2
    # A sweep carries news further where agents have more edges.
    sweeps = max(2, min(6, 22 * agents // max(left, 1)))
    for step, edges in steps(graph, agents):
        if len(step.neighbours) < 2:
            cells.append(0)
        else:
            if layout is None or left < _LAY_OUT_BELOW * layout.edges:
                layout = layouts[len(listed)] = Layout.of(edges, graph, layout)
                work = layout.work(graph)
                yield Progress("preparing the sampler")
            calls += sweeps * work[0]
            cells.append(sweeps * work[1])
            most_cells -= cells[-1]
            if most_cells < 0:
                return None
        left -= len(step.neighbours)
        listed.append(step)
        if len(listed) % 1024 == 0:
            yield Progress("preparing the sampler")
    return Schedule(graph, agents, listed, layouts, sweeps, cells, calls)


def decimate(
    schedule: Schedule, size: int, rng: np.random.Generator, *, keep: bool = False
) -> Steps[tuple[Floats, list[np.ndarray]]]:
    """The natural log of each particle's unbiased estimate and, if kept, each agent's choices."""
    weights = [
        np.broadcast_to(np.array(own, dtype=np.float64)[:, None], (len(own), size))
        for own in schedule.graph.weights
    ]
    logs = np.zeros(size)
    record: _Record = []
    messages = None
    total, done, work = sum(schedule.cells) + len(schedule.cells), 0, 0
    for number, (node, neighbours) in enumerate(schedule.steps):
        if layout := schedule.layouts.get(number):
            earlier = messages or (yield from _first(layout, weights))
            messages = Messages(layout, weights, earlier)
        if len(neighbours) > 1:
            assert messages is not None
            for _ in range(schedule.sweeps):
                messages.sweep()
            factor, outcome = _decide(node, neighbours, weights, messages, rng)
        else:
            factor, outcome = _fold(node, neighbours, weights)
        with np.errstate(divide="ignore"):
            logs += np.log(factor)
        if messages:
            messages.remove(node)
            for other in neighbours:
                messages.reweigh(other, weights[other])
        if keep:
            record.append(outcome)
        done += schedule.cells[number] + 1
        work += schedule.cells[number] * size + 20_000
        if work > _CELLS_PER_SNAPSHOT:
            work = 0
            yield Progress("sampling", done / total)
    if not keep:
        return logs, []
    return logs, (yield from _unfold(schedule, record, size, rng))


def _first(layout: Layout, weights: list[Floats]) -> Steps[Messages]:
    """The messages before any decision, which all particles share."""
    messages = Messages(layout, [own[:, :1] for own in weights], None)
    for _ in range(_FIRST_SWEEPS):
        messages.sweep()
        yield Progress("sampling", 0.0)
    return messages


def _decide(
    agent: int,
    houses: tuple[int, ...],
    weights: list[Floats],
    messages: Messages,
    rng: np.random.Generator,
) -> tuple[Floats, np.ndarray]:
    """Give the agent one of these houses or none. Returns the weight's factor and the choice."""
    stays, goes = weights[agent]
    rows = messages.layout.senders.rows
    odds = np.ones((len(houses) + 1, len(goes)))
    odds[:-1] = messages.welcome[[rows[agent, house] for house in houses]]
    sums = np.cumsum(odds, axis=0) * goes
    sums[-1] = sums[-2] + stays
    choice = (sums[:-1] <= rng.random(len(goes)) * sums[-1]).sum(axis=0)
    for place, house in enumerate(houses):
        before = weights[house]
        after = np.zeros(before.shape)
        after[:-1] = before[1:]
        weights[house] = np.where(choice == place, after, before)
    return sums[-1] / odds[choice, np.arange(len(goes))], choice


def _fold(leaf: int, neighbours: tuple[int, ...], weights: list[Floats]) -> tuple[Floats, Floats]:
    """Sum over the flow on the leaf's edge, if any. Returns the weight's factor, and the running
    sums over that flow at each load of the neighbour."""
    own = weights[leaf]
    if not neighbours:
        return own[0], own
    before = weights[neighbours[0]]
    sums = np.empty((min(len(own), len(before)), *before.shape))
    sums[:] = before * own[0]
    for flow in range(1, len(sums)):
        sums[flow:, :-flow] += before[flow:] * own[flow]
    scale = np.add.reduce(sums[-1])
    weights[neighbours[0]] = sums[-1] / (scale + 1e-300)
    return scale, sums


def _unfold(
    schedule: Schedule, record: _Record, size: int, rng: np.random.Generator
) -> Steps[list[np.ndarray]]:
    """Go back through the steps, drawing each folded edge given those removed after it."""
    edges, everyone = schedule.graph.edges, np.arange(size)
    loads = np.zeros((len(edges), size), dtype=np.intp)
    choices = [np.full(size, len(edges[agent])) for agent in range(schedule.agents)]
    for node, neighbours in reversed(schedule.steps):
        outcome = record.pop()
        for place, other in enumerate(neighbours):
            if len(neighbours) > 1:
                taken = outcome == place
            else:
                # Only a particle of weight 0 can overload a node.
                sums = outcome[:, np.minimum(loads[other], outcome.shape[1] - 1), everyone]
                taken = (sums[:-1] <= rng.random(size) * sums[-1]).sum(axis=0)
            loads[node] += taken
            loads[other] += taken
            if (agent := min(node, other)) < schedule.agents:
                choices[agent][taken > 0] = list(edges[agent]).index(max(node, other))
        if len(record) % 256 == 0:
            yield Progress("sampling", 1.0)
    return choices
