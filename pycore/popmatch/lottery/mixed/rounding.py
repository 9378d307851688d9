"""Draw matchings that have the given odds, by dependent rounding in whole numbers.

A node that has one fractional edge has two, so a walk along them closes a cycle. Pushing flow
round it, one way or the other with chances that cancel in expectation, makes an edge whole. Every
load ends at its expectation rounded up or down, so every limit is kept.

Published draws must stay repeatable: nothing here may change what a seed gives. The procedure is
written out in docs/methods/lotteries.md.

>>> from popmatch.base.progress import finish
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]})
>>> finish(draw_from(instance, [{0: 0.25, 1: 0.75}, {0: 0.75, -1: 0.25}], 1, seed=1))
[[1, 0]]
"""

from collections.abc import Mapping, Sequence
from typing import Final

from popmatch.base.errors import MatchingError
from popmatch.base.progress import Progress, Steps, batches
from popmatch.base.randomness import Chance
from popmatch.lottery.mixed.flow import Class, Flow
from popmatch.model.instance import UNMATCHED, Instance

_STAGE: Final = "drawing"
_EDGES_PER_STEP: Final = 10_000
_ADVICE: Final = "A draw needs the mixed lottery's odds as they were published, with every digit"


def draw_from(
    instance: Instance, chances: Sequence[Mapping[int, float]], n: int, seed: int
) -> Steps[list[list[int]]]:
    """`n` assignments. Raises `MatchingError` unless the chances keep every limit exactly."""
    alike: dict[frozenset[tuple[int, float]], list[int]] = {}
    for batch in batches(sorted(range(len(chances)), key=instance.agents.__getitem__)):
        for agent in batch:
            row = frozenset([(house, p) for house, p in chances[agent].items() if p])
            alike.setdefault(row, []).append(agent)
        yield Progress(_STAGE)
    flow = Flow(instance, [Class(agents, dict(row)) for row, agents in alike.items()])
    yield Progress(_STAGE)
    _check_exact(flow)
    chance, exact, assignments = Chance(seed), flow.amounts, []
    for number in range(n):
        flow.amounts = list(exact)
        yield from _round(flow, chance, Progress(_STAGE, number / n))
        assignments.append(_deal(flow, chance))
        yield Progress(_STAGE, (number + 1) / n)
    return assignments


def _check_exact(flow: Flow) -> None:
    for (agents, _), surplus in zip(flow.classes, flow.surpluses(), strict=False):
        if surplus:
            agent = flow.instance.agents[agents[0]]
            raise MatchingError(f"the chances of {agent!r} do not add up to exactly 1. {_ADVICE}")
    for edge, name, least, most in flow.limits():
        if not least <= flow.amounts[edge] <= most:
            fault = "falls short of its minimum" if flow.amounts[edge] < least else "is overfull"
            raise MatchingError(f"by these odds, {name} {fault}. {_ADVICE}")


def _round(flow: Flow, chance: Chance, snapshot: Progress) -> Steps[None]:
    amounts, ends, unit = flow.amounts, flow.ends, flow.unit
    stacks = [edges[::-1] for edges in flow.fractional()]
    work = 0
    for first, (start, _) in enumerate(ends):
        # A walk that began afresh would retrace this one up to its last cycle, so that is kept.
        node, visited = start, {start: 0}
        path: list[tuple[int, int]] = []
        while amounts[first] % unit:
            edge = _way_out(stacks[node], path[-1][0] if path else None, amounts, unit)
            tail, head = ends[edge]
            path.append((edge, 1 if node == tail else -1))
            node = tail + head - node
            if (since := visited.setdefault(node, len(path))) == len(path):
                continue
            cycle = path[since:]
            del path[since:]
            for _ in cycle[1:]:
                visited.popitem()
            rooms = [-sign * amounts[edge] % unit for edge, sign in cycle]
            forward, backward = min(rooms), unit - max(rooms)
            push = forward if chance.randrange(forward + backward) < backward else -backward
            for edge, sign in cycle:
                amounts[edge] += sign * push
            if (work := work + len(cycle)) > _EDGES_PER_STEP:
                work = 0
                yield snapshot


def _way_out(stack: list[int], arrival: int | None, amounts: Sequence[int], unit: int) -> int:
    """A node's first fractional edge other than `arrival`. Whole ones are dropped on the way."""
    while not amounts[stack[-1]] % unit:
        stack.pop()
    if stack[-1] != arrival:
        return stack[-1]
    while not amounts[stack[-2]] % unit:
        del stack[-2]
    return stack[-2]


def _deal(flow: Flow, chance: Chance) -> list[int]:
    """Shuffle each class's seats among its agents."""
    assignment = [UNMATCHED] * len(flow.instance.agents)
    for (agents, _), share in zip(flow.classes, flow.shares(), strict=True):
        seats = [house for house, amount in share.items() for _ in range(amount // flow.unit)]
        if len(share) > 1:
            chance.shuffle(seats)
        for agent, house in zip(agents, seats, strict=True):
            assignment[agent] = house
    return assignment
