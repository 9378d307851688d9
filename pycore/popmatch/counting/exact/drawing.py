"""Exactly uniform solutions of a component, by undoing its count one step at a time.

Every choice is made with integer weights and integer random numbers, so nothing is rounded.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from popmatch.base.progress import Progress, Steps
from popmatch.base.randomness import Chance
from popmatch.counting.exact.folding import binomials
from popmatch.counting.exact.network import AgentClass, HouseClass, Network
from popmatch.counting.exact.pooling import Pooling, draw_from_pools
from popmatch.counting.exact.rings import Cells, Ring, choose_rings, recover
from popmatch.counting.exact.sweep import Sweep
from popmatch.counting.exact.table import Operation, Term
from popmatch.counting.exact.triage import ExactPlan
from popmatch.model.instance import UNMATCHED

_DRAWING = Progress("drawing")


@dataclass
class _Draw:
    """One solution in the making: its cell of the table, and the flows chosen so far."""

    cell: int = 0
    loads: Counter[int] = field(default_factory=Counter)
    flows: dict[int, list[tuple[int, int]]] = field(default_factory=dict)

    def settle(self, ends: Sequence[int], flow: int) -> None:
        if flow:
            self.flows.setdefault(min(ends), []).append((max(ends), flow))
            for end in ends:
                self.loads[end] += flow


def draw_exactly(plan: ExactPlan, n: int, rng: Chance, memory: float) -> Steps[list[list[int]]]:
    """`n` independent, uniform solutions, each giving every agent's option."""
    if isinstance(plan, Pooling):
        return (yield from draw_from_pools(plan, n, rng))
    sweep = Sweep(plan)
    yield from sweep.fold()
    draws = [_Draw() for _ in range(n)]
    rings = choose_rings(plan.bits, plan.roundings)
    for item in sweep.backwards(rings, memory):
        if not isinstance(item, Progress):
            step, tables = item
            operation = plan.operations[step]
            terms = list(operation.terms(sweep.weights))
            known: dict[int, tuple[list[tuple[int, int]], list[int]]] = {}
            for draw in draws:
                if draw.cell not in known:
                    known[draw.cell] = _origins(operation, terms, draw.cell, rings, tables)
                origins, sums = known[draw.cell]
                amount, draw.cell = origins[_pick(sums, rng)]
                if not operation.closes:
                    draw.settle(operation.nodes, amount)
        yield _DRAWING

    for fold, before in zip(plan.core.folds[::-1], sweep.unfolded[::-1], strict=True):
        waiting: dict[int, list[_Draw]] = {}
        for draw in draws:
            waiting.setdefault(draw.loads[fold.parent], []).append(draw)
        for load, least, row in fold.rows(sweep.weights[fold.leaf], before, sorted(waiting)):
            sums = list(accumulate(row))
            for draw in waiting[load]:
                draw.settle((fold.leaf, fold.parent), least + _pick(sums, rng))
            yield _DRAWING

    seat = _Seating(plan.network, rng)
    solutions = []
    for draw in draws:
        solutions.append(seat(draw))
        yield _DRAWING
    return solutions


def _pick(sums: Sequence[int], rng: Chance) -> int:
    """An index, with a chance in proportion to its step in the running `sums`."""
    return bisect_right(sums, rng.randrange(sums[-1])) if len(sums) > 1 else 0


def _origins(
    operation: Operation, terms: list[Term], cell: int, rings: Sequence[Ring], tables: list[Cells]
) -> tuple[list[tuple[int, int]], list[int]]:
    """The (amount, earlier cell) pairs that add to `cell`, and the running sum of what they add."""
    place = []
    for size in reversed(operation.shape(operation.after)):
        cell, position = divmod(cell, size)
        place.append(position)
    place.reverse()
    origins, ways = [], []
    shape = operation.shape(operation.before)
    for term in terms:
        offsets = [at - (cut.start or 0) for at, cut in zip(place, term.target, strict=True)]
        if min(offsets) < 0 or any(
            cut.stop is not None and at >= cut.stop
            for at, cut in zip(place, term.target, strict=True)
        ):
            continue
        origin = 0
        for size, offset, cut in zip(shape, offsets, term.source, strict=True):
            origin = origin * size + offset + (cut.start or 0)
        factor = 1 if term.factors is None else term.factors[offsets[operation.factor_axis]]
        origins.append((term.amount, origin))
        ways.append(factor * recover(rings, [table[origin] for table in tables]))
    return origins, list(accumulate(ways))


class _Seating:
    """Turns the flows between classes into a house for each agent, uniformly."""

    def __init__(self, network: Network, rng: Chance) -> None:
        self.network, self.rng = network, rng
        self.seatings = {
            number: node.seatings()
            for number, node in enumerate(network.nodes)
            if isinstance(node, HouseClass)
        }

    def __call__(self, draw: _Draw) -> list[int]:
        network, rng = self.network, self.rng
        solution = [UNMATCHED] * len(network.spare)
        arrivals: dict[int, list[int]] = {}
        for number, node in enumerate(network.nodes):
            if isinstance(node, AgentClass):
                agents = list(node.members)
                rng.shuffle(agents)
                for other, flow in draw.flows.get(number, ()):
                    arrivals.setdefault(other, []).extend(agents[-flow:])
                    del agents[-flow:]
                for agent in agents:
                    solution[agent] = rng.choice(network.spare[agent])
            if not isinstance(node, HouseClass):
                continue
            agents, ways = arrivals.get(number, []), self.seatings[number]
            rng.shuffle(agents)
            for others in reversed(range(len(node.members))):
                if not agents:
                    break
                taken = load = len(agents)
                if others:
                    picks = enumerate(binomials(load, 0, min(load, node.seats)))
                    sums = list(accumulate(who * ways(others, load - t) for t, who in picks))
                    taken = _pick(sums, rng)
                for _ in range(taken):
                    solution[agents.pop()] = node.members[others]
        return solution
