"""Seating as many agents as possible, by Hopcroft and Karp's phases, with capacities as numbers.

>>> from popmatch.base.progress import finish
>>> seating = Seating([1, 1], agents=3)
>>> for agent, houses in enumerate([[0, 1], [0], [0]]):
...     seating.offer(agent, houses)
>>> finish(seating.grow("seating"))
[0]
>>> seating.house[:2], seating.waiting
([1, 0], [2])
"""

from collections.abc import Sequence, Set
from typing import Final

from popmatch.base.progress import BATCH, Progress, Steps, batches

WAITING: Final = -2
"""The house of an agent that has no seat yet."""

_MOST_BITS: Final = 4096


class Seating:
    """A partial assignment that only grows: a seated agent stays seated, and no house empties.

    The caller may change `options` between calls of `grow`, as long as each seated agent keeps its
    house among them. Lists by house have one more entry, at index `UNMATCHED`, that never fills.
    With `sieve`, options must change through `offer` and `withdraw`, and long lists cost less.
    """

    def __init__(self, capacities: Sequence[int], agents: int, *, sieve: bool = False) -> None:
        self.options: list[list[int]] = [[] for _ in range(agents)]
        self.house = [WAITING] * agents
        self.waiting = list(range(agents))
        self.room = [*capacities, agents + 1]
        self.tenants: list[list[int]] = [[] for _ in self.room]
        # Sets of houses as bits let a search pass over a long list that has nothing for it. Without
        # a sieve, or with too many houses for one, every set is -1, which rules nothing out.
        few = sieve and len(capacities) <= _MOST_BITS
        self._bit = [1 << house for house in range(len(self.room))] if few else [0] * len(self.room)
        self._none = 0 if few else -1
        self._offered = [self._none] * agents

    def offer(self, agent: int, houses: Sequence[int]) -> None:
        self.options[agent] += houses
        for house in () if self._none else houses:
            self._offered[agent] |= self._bit[house]

    def withdraw(self, agents: Sequence[int], houses: Set[int]) -> None:
        bits = self._none | sum(map(self._bit.__getitem__, houses))
        for agent in agents:
            if len(self.options[agent]) > 1 and self._offered[agent] & bits:
                self.options[agent] = [h for h in self.options[agent] if h not in houses]
                self._offered[agent] = self._none | self._offered[agent] & ~bits

    def grow(self, stage: str) -> Steps[list[int]]:
        """Seat all who can be seated. Return the houses that the others reach; all are full."""
        while True:
            depth, untried = [-1] * len(self.room), [0] * len(self.room)
            reached = yield from self._layers(depth, untried, stage)
            if not any(map(self.room.__getitem__, reached)):
                return reached
            usable = [self._none] * (depth[reached[-1]] + 2)
            for house in reached:
                usable[depth[house]] |= self._bit[house]
            for batch in batches(self.waiting):
                for agent in batch:
                    self._augment(agent, depth, untried, usable)
                yield Progress(stage)
            self.waiting = [agent for agent in self.waiting if self.house[agent] == WAITING]

    def _layers(self, depth: list[int], untried: list[int], stage: str) -> Steps[list[int]]:
        """The houses within reach. Notes their distance, and how many could make way in each."""
        options, room, tenants = self.options, self.room, self.tenants
        offered, bit, unseen = self._offered, self._bit, -1
        reached = []
        frontier, level, unreported = self.waiting, 0, 0
        while frontier:
            following: list[int] = []
            for batch in batches(frontier):
                for agent in batch:
                    for house in options[agent] if offered[agent] & unseen else ():
                        if depth[house] < 0:
                            unseen ^= bit[house]
                            depth[house] = level
                            reached.append(house)
                            if not room[house]:
                                untried[house] = len(tenants[house])
                                following += tenants[house]
                if (unreported := unreported + len(batch)) >= BATCH:
                    unreported = 0
                    yield Progress(stage)
            frontier, level = following, level + 1
        return reached

    def _augment(self, root: int, depth: list[int], untried: list[int], usable: list[int]) -> None:
        """Seat `root` by a chain of moves down the layers. A phase tries each agent only once."""
        room, tenants = self.room, self.tenants
        agent, position = root, 0
        chain: list[tuple[int, int]] = []
        while True:
            options = self.options[agent] if self._offered[agent] & usable[len(chain)] else ()
            while position < len(options):
                house = options[position]
                if depth[house] == len(chain):
                    if room[house] or untried[house]:
                        break
                    usable[len(chain)] &= ~self._bit[house]
                position += 1
            else:
                if not chain:
                    return
                agent, position = chain.pop()
                continue
            if room[house]:
                break
            chain.append((agent, position))
            untried[house] -= 1
            agent, position = tenants[house][untried[house]], 0
        room[house] -= 1
        tenants[house].append(agent)
        self.house[agent] = house
        # Each agent of the chain takes the very seat that the next one has left.
        for agent, position in chain:
            self.house[agent] = house = self.options[agent][position]
            tenants[house][untried[house]] = agent
