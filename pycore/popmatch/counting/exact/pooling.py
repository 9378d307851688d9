"""Count by placing agents one at a time, and pooling houses as they become interchangeable.

Houses that the same agents have yet to choose from form a *pool*, whatever their past. A state
only says how many houses of each pool have each number of free seats. Nested lists keep all their
open houses in one pool, so they have few states where the table needs an axis for every house.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, islice
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np

from popmatch.base.progress import Progress, Steps
from popmatch.base.randomness import Chance
from popmatch.counting.weights import Floats
from popmatch.reduction import Component

_MOST_MOVES = 400_000
_TRIAL_MOVES = 20_000
_MOVE_BYTES = 200
_FEW_POOLS = 4
_WORK_PER_SNAPSHOT = 2000

Kind: TypeAlias = tuple[int, int]
"""A pool and a number of free seats."""
State: TypeAlias = tuple[tuple[Kind, int], ...]


class Pool(NamedTuple):
    applicants: int
    """How many are still to come."""
    full: bool
    turn: int
    """That of the next applicant."""
    following: int
    """The pool that its houses are in after that turn."""


class Move(NamedTuple):
    """The agent takes one of `houses` houses of a `kind`, or of its spare options if None."""

    kind: Kind | None
    houses: int
    state: int
    """Its place among the next turn's states."""


@dataclass(frozen=True)
class Turn:
    agent: int
    pools: dict[int, list[int]]
    """The agent's contested options, by their pool."""
    spare: list[int]
    moves: list[list[Move]]
    """From each state."""


@dataclass(frozen=True)
class Pooling:
    method: ClassVar[str] = "pools"

    component: Component
    turns: list[Turn]
    seconds: float


def make_pooling(
    component: Component, memory: float, *, patient: bool = True
) -> Steps[Pooling | None]:
    """Lay out the states, or give None as soon as they prove too many.

    If not `patient`, it is enough that they look set to.
    """
    if component.groups:
        return None
    contested, spare = component.contested(), component.spare_options()
    order = sorted(range(len(spare)), key=lambda a: len(component.options[a]) - len(spare[a]))
    # Pools 0 and 1 have no applicant left. `current` ends as each house's first pool.
    pools = [Pool(0, False, -1, 0), Pool(0, True, -1, 1)]
    current = list(map(int, component.full))
    turns = []
    for turn, agent in reversed(list(enumerate(order))):
        by_later: dict[int, list[int]] = {}
        for house in component.options[agent]:
            if contested[house]:
                by_later.setdefault(current[house], []).append(house)
        turns.append(Turn(agent, dict(enumerate(by_later.values(), len(pools))), spare[agent], []))
        for later, houses in by_later.items():
            for house in houses:
                current[house] = len(pools)
            pools.append(Pool(pools[later].applicants + 1, pools[later].full, turn, later))
        if turn % 64 == 63:
            yield Progress("choosing an order")
    turns.reverse()

    states: dict[State, int] = {(): 0}
    moves, cell_bytes = 0, 16 * len(current) * (max(component.capacities, default=0) + 1)
    for turn, own in enumerate(turns):
        opening = Counter(
            (pool, component.capacities[house])
            for pool, houses in own.pools.items()
            for house in houses
            if current[house] == pool
        )
        following: dict[State, int] = {}
        in_use: set[int] = set()
        inspected = 0
        for state in states:
            own.moves.append(
                [
                    Move(kind, houses, following.setdefault(after, len(following)))
                    for kind, houses, after in _moves(state, opening, len(own.spare), turn, pools)
                ]
            )
            moves += len(own.moves[-1])
            if moves > _MOST_MOVES or moves * _MOVE_BYTES + len(following) * cell_bytes > memory:
                return None
            # With many pools, states that outgrow the agents are growing exponentially.
            if len(following) > min(2 * len(turns), 1000):
                newest = islice(reversed(following), len(following) - inspected)
                in_use.update(pool for after in newest for (pool, _), _ in after)
                inspected = len(following)
                if len(in_use) > _FEW_POOLS:
                    return None
            if len(own.moves) % 64 == 1:
                yield Progress("choosing an order")
        states = following
        if not patient and moves > _TRIAL_MOVES and moves + _foreseen(turns, turn) > _MOST_MOVES:
            return None
    return Pooling(component, turns, 1e-6 * moves)


def _foreseen(turns: list[Turn], turn: int) -> float:
    """The moves after `turn` if they keep their trend, halved since they often dwindle late."""
    span, left = turn // 4 + 1, len(turns) - turn - 1
    earlier, now = (sum(map(len, turns[own].moves)) for own in (max(0, turn - span), turn))
    midway = now + (now - earlier) / span * left / 2
    return midway * left / 2


def _moves(
    state: State, opening: Counter[Kind], spare: int, turn: int, pools: list[Pool]
) -> Iterator[tuple[Kind | None, int, State]]:
    """What the agent of this turn can take, in how many ways, and the state that results."""
    kinds = dict(opening)
    for own, houses in state:
        kinds[own] = kinds.get(own, 0) + houses
    choices: list[tuple[Kind | None, int]] = [(None, spare)] if spare else []
    choices += [(kind, houses) for kind, houses in kinds.items() if pools[kind[0]].turn == turn]
    # The houses after this turn, if the agent takes none of them.
    passed: dict[Kind, int] = {}
    for (pool, free), houses in kinds.items():
        later = (pools[pool].following if pools[pool].turn == turn else pool, free)
        passed[later] = passed.get(later, 0) + houses
    for kind, houses in choices:
        after = dict(passed)
        if kind is not None:
            pool, free = pools[kind[0]].following, kind[1]
            after[pool, free] -= 1
            after[pool, free - 1] = after.get((pool, free - 1), 0) + 1
        if (following := _state(after, pools)) is not None:
            yield kind, houses, following


def _state(kinds: dict[Kind, int], pools: list[Pool]) -> State | None:
    """The houses that can still be taken, or None if one that must be full no longer can be."""
    kept = []
    for item in kinds.items():
        (pool, free), houses = item
        if houses and free:
            applicants, full, _, _ = pools[pool]
            if full and free > applicants:
                return None
            if applicants:
                kept.append(item)
    return tuple(sorted(kept))


def completions(pooling: Pooling) -> Steps[list[list[int]]]:
    """The ways to finish from each state, before each turn and after the last."""
    ways, work = [[1]], 0
    for turn in reversed(pooling.turns):
        later = ways[-1]
        ways.append([sum([m.houses * later[m.state] for m in moves]) for moves in turn.moves])
        if (work := work + len(later) + 10) > _WORK_PER_SNAPSHOT:
            work = 0
            yield Progress("counting exactly", (len(ways) - 1) / len(pooling.turns))
    return ways[::-1]


def draw_from_pools(pooling: Pooling, n: int, rng: Chance) -> Steps[list[list[int]]]:
    """`n` independent, uniform solutions."""
    ways = yield from completions(pooling)
    solutions = []
    for _ in range(n):
        solution, free = list(pooling.component.solution), list(pooling.component.capacities)
        state = 0
        for turn, later in zip(pooling.turns, ways[1:], strict=True):
            moves = turn.moves[state]
            sums = list(accumulate(move.houses * later[move.state] for move in moves))
            kind, _, state = moves[bisect_right(sums, rng.randrange(sums[-1]))]
            if kind is None:
                solution[turn.agent] = rng.choice(turn.spare)
            else:
                house = rng.choice([h for h in turn.pools[kind[0]] if free[h] == kind[1]])
                solution[turn.agent] = house
                free[house] -= 1
        solutions.append(solution)
        yield Progress("drawing", len(solutions) / n)
    return solutions


def odds_from_pools(pooling: Pooling) -> Steps[list[dict[int, float]]]:
    """For each agent, the share of the solutions that give it each of its options.

    Houses of a pool differ in their past, so each state carries the chance that it is reached with
    each house having each number of free seats. Any one row adds up to the state's own chance.
    """
    ways = yield from completions(pooling)
    seats = pooling.component.capacities
    start = np.zeros((len(seats) + 1, max(seats, default=0) + 1))
    start[np.arange(len(start)), [*seats, 0]] = 1
    reached: dict[int, Floats] = {0: start}
    odds: list[dict[int, float]] = [{} for _ in pooling.turns]
    for number, turn in enumerate(pooling.turns):
        following: dict[int, Floats] = {}
        taken, elsewhere = np.zeros(len(seats)), 0.0
        for state, chances in reached.items():
            for kind, houses, after in turn.moves[state]:
                onward = chances * (houses * ways[number + 1][after] / ways[number][state])
                if kind is None:
                    elsewhere += float(onward[-1, 0])
                else:
                    members, free = turn.pools[kind[0]], kind[1]
                    moved = onward[members, free] / houses
                    onward[members, free] -= moved
                    onward[members, free - 1] += moved
                    taken[members] += moved
                if ways[number + 1][after]:
                    following[after] = onward + following.get(after, 0)
            yield Progress("working out the odds", number / len(pooling.turns))
        reached = following
        own = {house: float(taken[house]) for houses in turn.pools.values() for house in houses}
        odds[turn.agent] = own | {house: elsewhere / len(turn.spare) for house in turn.spare}
    return odds
