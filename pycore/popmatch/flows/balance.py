"""Any assignment within the limits, found from one that need not keep them; or what is lacking.

>>> from popmatch.base.progress import finish
>>> balance = Balance(Seats([1, 1], [0, 1]), [(0, 1), (0,)], [0, 0])
>>> finish(balance.lacking("seating")), balance.home
([], [1, 0])

Every link carries a flow within its limits from the start, so a node may receive more or less than
it passes on. The outside is owed every agent. Each surplus is pushed towards the nearest lack.
"""

from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import chain
from typing import Final

from popmatch.base.progress import Progress, Steps
from popmatch.flows.seats import NOBODY, OUTSIDE, Link, Seats

NOWHERE: Final = -3
"""The home of an agent who has no option."""
_NO_LINK: Final = -1


class Balance:
    """Agents in their `options`. Each starts where it is in `start`, if that is one of them."""

    def __init__(
        self, seats: Seats, options: Sequence[Sequence[int]], start: Sequence[int]
    ) -> None:
        self.home = [
            house if house in own else own[0] if own else NOWHERE
            for house, own in zip(start, options, strict=True)
        ]
        nodes = range(len(seats.above) + 1)
        self._hub, self._links = seats.hub, seats.links()
        self._surplus = [0 for _ in nodes]
        self._surplus[OUTSIDE] = -len(options)
        self._applicants: list[list[int]] = [[] for _ in nodes]
        for agent, houses in enumerate(options):
            if houses:
                self._surplus[self.home[agent]] += 1
            if len(houses) > 1:
                for house in houses:
                    self._applicants[house].append(agent)

        self._incoming: list[list[int]] = [[] for _ in nodes]
        self._outgoing: list[list[int]] = [[] for _ in nodes]
        self._more: list[int] = []
        """How far the flow on each link can rise."""
        self._less: list[int] = []
        """How far it can fall."""
        for number, (tail, head, least, most) in enumerate(self._links):
            flow = 0 if tail == self._hub else min(max(self._surplus[tail], least), most)
            self._more.append(most - flow)
            self._less.append(flow - least)
            self._surplus[tail] -= flow
            self._surplus[head] += flow
            self._incoming[head].append(number)
            self._outgoing[tail].append(number)

    def lacking(self, stage: str) -> Steps[list[int]]:
        """The nodes that still lead to a lack when all is pushed. With none, `home` fits."""
        surplus = self._surplus
        while True:
            order = [node for node in range(OUTSIDE, len(surplus) - 1) if surplus[node] < 0]
            depth = dict.fromkeys(order, 0)
            downhill: dict[int, list[tuple[int, int, int]]] = {}
            for node in order:
                for source, mover, link in self._arcs_into(node):
                    if source not in depth:
                        depth[source] = depth[node] + 1
                        order.append(source)
                    if depth[source] > depth[node]:
                        downhill.setdefault(source, []).append((node, mover, link))
            if not any(surplus[node] > 0 for node in order):
                return order
            for source in reversed(order):
                for node, mover, link in downhill.get(source, ()):
                    if surplus[source] <= 0:
                        break
                    if mover == NOBODY:
                        self._push(source, node, link)
                    elif self.home[mover] == source:
                        self.home[mover] = node
                        surplus[source] -= 1
                        surplus[node] += 1
            yield Progress(stage)

    def _arcs_into(self, node: int) -> Iterator[tuple[int, int, int]]:
        """From where more can come: by which agent's move, or else along which link."""
        for agent in self._applicants[node]:
            yield self.home[agent], agent, _NO_LINK
        for link in self._incoming[node]:
            if self._more[link]:
                yield self._links[link].tail, NOBODY, link
        for link in self._outgoing[node]:
            if self._less[link]:
                yield self._links[link].head, NOBODY, link

    def _push(self, source: int, node: int, link: int) -> None:
        forwards = self._links[link].tail == source
        used, freed = (self._more, self._less) if forwards else (self._less, self._more)
        amount = min(self._surplus[source], used[link])
        if source == self._hub:
            # Its links have no limit, and what a house cannot pass on would only have to come back.
            lack = -self._surplus[node]
            amount = min(amount, lack if lack > 0 else max(1, self._more[node]))
        used[link] -= amount
        freed[link] += amount
        self._surplus[source] -= amount
        self._surplus[node] += amount


def link_rises(links: Iterable[Link], levels: Sequence[int], lacking: Set[int]) -> Iterator[int]:
    """The rises in the levels of the `lacking` nodes at which a link would leave them more."""
    for tail, head, least, most in links:
        entering = (head in lacking) - (tail in lacking)
        gap = entering * (levels[tail] - levels[head])
        if gap > 0 and least < most:
            yield gap


def least_rise(*rises: Iterable[int]) -> int | None:
    """None if there is none. No rise is below 1, so the rest is not read after a 1."""
    least = None
    for rise in chain(*rises):
        if rise == 1:
            return rise
        if least is None or rise < least:
            least = rise
    return least
