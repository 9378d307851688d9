"""The count and the odds of a component, each from its plan."""

import math
from collections import defaultdict

import numpy as np

from popmatch.base.progress import Progress, Steps, portion
from popmatch.counting.exact.network import AgentClass, HouseClass
from popmatch.counting.exact.pooling import Pooling, completions, odds_from_pools
from popmatch.counting.exact.refusals import Refusals, count_from_refusals
from popmatch.counting.exact.rings import FLOATS, choose_rings, recover
from popmatch.counting.exact.sweep import Sweep
from popmatch.counting.exact.triage import CountingPlan, ExactPlan


def count_exactly(plan: CountingPlan) -> Steps[int]:
    """The number of solutions of the plan's component."""
    if isinstance(plan, Refusals):
        return (yield from count_from_refusals(plan))
    if isinstance(plan, Pooling):
        return (yield from completions(plan))[0][0]
    sweep = Sweep(plan)
    yield from sweep.fold()
    if not plan.operations:
        return sweep.weights[sweep.root][0]
    rings = choose_rings(plan.bits, plan.roundings)
    first = 1 / len(rings)
    tables = yield from portion(sweep.total(rings[:1]), 0, first)
    if rings[0] is FLOATS:
        # The first pass tells the true size, which often spares some residues.
        rings = choose_rings(min(plan.bits, math.log2(tables[0][0]) + 1e-3), plan.roundings)
        tables += yield from portion(sweep.total(rings[1:]), first, 1)
    return recover(rings, [table[0] for table in tables])


def exact_odds(plan: ExactPlan, memory: float) -> Steps[list[dict[int, float]]]:
    """For each agent, the share of the solutions that give it each of its options."""
    if isinstance(plan, Pooling):
        return (yield from odds_from_pools(plan))
    sweep = Sweep(plan)
    yield from sweep.fold()
    flows: dict[tuple[int, int], float] = defaultdict(float)
    loads: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    if plan.operations:
        yield from _table_odds(sweep, memory, flows, loads)
    else:
        loads[sweep.root][0] = 1.0

    for fold, before in zip(plan.core.folds[::-1], sweep.unfolded[::-1], strict=True):
        chances = loads.pop(fold.parent)
        for load, least, row in fold.rows(sweep.weights[fold.leaf], before):
            total = sum(row) or 1
            for flow, ways in enumerate(row, least):
                chance = chances[load] * (ways / total)
                loads[fold.parent][load + flow] += chance
                loads[fold.leaf][flow] += chance
                flows[min(fold.leaf, fold.parent), max(fold.leaf, fold.parent)] += flow * chance
            yield Progress("working out the odds")

    network = plan.network
    odds: list[dict[int, float]] = [{} for _ in network.spare]
    for number, node in enumerate(network.nodes):
        if not isinstance(node, AgentClass):
            break
        size = len(node.members)
        shared = {}
        for other in network.edges[number]:
            home = network.nodes[other]
            assert isinstance(home, HouseClass)
            houses = home.members
            shared.update(dict.fromkeys(houses, flows[number, other] / size / len(houses)))
        elsewhere = math.fsum((size - load) * chance for load, chance in loads[number].items())
        for agent in node.members:
            spare = network.spare[agent]
            odds[agent] = shared | {house: elsewhere / size / len(spare) for house in spare}
    return odds


def _table_odds(
    sweep: Sweep,
    memory: float,
    flows: dict[tuple[int, int], float],
    loads: dict[int, dict[int, float]],
) -> Steps[None]:
    """Fill in each edge's mean flow and each node's chance of each load.

    A second table, swept backwards, counts the ways to finish from each cell. Its product with
    the forward table counts the solutions that pass through that cell.
    """
    plan = sweep.plan
    ring = choose_rings(plan.bits, plan.roundings)[0]
    ahead = ring.array([1])
    done = 0.0
    for item in sweep.backwards((ring,), memory - plan.memory / 2):
        if not isinstance(item, Progress):
            step, (table,) = item
            operation = plan.operations[step]
            behind = table.reshape(operation.shape(operation.before))
            later = ahead.reshape(operation.shape(operation.after))
            ahead = np.zeros_like(behind)
            through = {}
            for term in operation.terms(sweep.weights):
                onward = operation.scaled(later[term.target], term, ring)
                ahead[term.source] += onward
                through[term.amount] = (behind[term.source] * onward).sum()
            total = sum(through.values())
            chances = {amount: float(ways / total) for amount, ways in through.items()}
            if operation.closes:
                loads[operation.nodes[0]].update(chances)
            else:
                edge = (min(operation.nodes), max(operation.nodes))
                flows[edge] = math.fsum(flow * chance for flow, chance in chances.items())
            done = 1 - step / len(plan.operations)
        yield Progress("working out the odds", done)
