"""A popular matching under any rules, or the knowledge that there is none.

>>> from popmatch import Instance, finish
>>> from popmatch.election.standing import election_steps
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]}, minimums={"h2": 1})
>>> finish(LevelSearch(finish(election_steps(instance))).fit()).face.home
[1, 0]

By duality, a matching is popular exactly if the houses, the groups and the outside have whole
*levels*, which are prices with the sign turned, such that:

- an agent of weight w is at a home o with level(o) ≥ level(p) + w × vote(p against o), for each of
  its options p;
- a house or group is full if it is below the level of the node above it, and at its minimum if it
  is over that level.

All start at level 0. While no matching fits the levels, the nodes that lack agents rise. No node
ever passes its level in a true certificate, since agents who could go to a node that is at its true
level have no option that is not. This follows the algorithm for popular assignments of Kavitha,
Király, Matuschke, Schlotter and Schmidt-Kraepelin.
"""

from collections.abc import Collection, Iterator, Sequence, Set
from dataclasses import dataclass
from typing import Final

from popmatch.base.progress import Progress, Steps, batches
from popmatch.election.face import Face, Fit
from popmatch.election.standing import Election
from popmatch.flows.balance import Balance, least_rise, link_rises
from popmatch.flows.seats import OUTSIDE, Seats
from popmatch.model.instance import UNMATCHED, Preference
from popmatch.model.remainder import within

STAGE: Final = "finding a popular matching"

_FAR_BELOW: Final = -(2**62)
"""A level that no weight makes up for."""
_FIRST_WINDOW: Final = 8
"""After so many rises, the search first tries to leap."""


@dataclass
class _Window:
    """The latest `rises` of a search, which began at the levels `start`."""

    start: list[int]
    length: int
    rises: int = 0


class LevelSearch:
    """The minimums of the election must be possible."""

    def __init__(self, election: Election) -> None:
        self.election = election
        self._seats = election.seats if election.face else _without_filled_groups(election.seats)
        self._links = self._seats.links()
        self._lists = election.lists
        if len(self._seats.below) < len(election.seats.below):
            # In a filled group, a house without a minimum has no seat to be voted for.
            homes = {UNMATCHED, *(h for h, seats in enumerate(self._seats.capacities) if seats)}
            self._lists = [within(ties, homes) for ties in election.lists]
        nodes = len(self._seats.above) + 1
        self._admirers: list[list[int]] = [[] for _ in range(nodes)]
        for agent, ties in enumerate(self._lists):
            for tie in ties:
                for house in tie:
                    self._admirers[house].append(agent)
        parts: dict[int, list[int]] = {}
        for node, part in enumerate(election.face.part_of if election.face else ()):
            parts.setdefault(part, []).append(node)
        self._parts = list(parts.values())

    def fit(
        self, permitted: Sequence[Collection[int]] | None = None, start: Fit | None = None
    ) -> Steps[Fit | None]:
        """The lowest levels that a matching fits, if any matching is popular.

        All that fit them are popular. With `permitted`, agents may take only those homes, though
        they still vote for the others. `start` is the result of a search that permitted no less.
        """
        levels = list(start.levels) if start else [0] * len(self._admirers)
        known = start.face if start else self.election.face
        home = known.home if known else [UNMATCHED] * len(self._lists)
        options: list[tuple[int, ...]] = [()] * len(self._lists)
        everyone = range(len(self._lists))
        affected: Sequence[int] = everyone
        window = _Window(list(levels), _FIRST_WINDOW)
        while not self._are_too_high(levels):
            yield from self._update(options, affected, levels, permitted)
            seats = self._seats.at_levels(levels)
            balance = Balance(seats, options, home)
            lacking = set((yield from balance.lacking(STAGE)))
            home = balance.home
            if not lacking:
                return Fit(levels, Face(options, seats, home))

            affected = list({agent for node in lacking for agent in self._admirers[node]})
            elsewhere = [agent for agent in affected if home[agent] not in lacking]
            rise = least_rise(
                link_rises(self._links, levels, lacking),
                self._rises(lacking, levels, elsewhere, permitted),
            )
            if rise is None:
                return None
            for node in lacking:
                levels[node] += min(rise, self.election.heaviest)

            window.rises += 1
            if window.rises == window.length and self.election.heaviest > 1:
                if (leap := self._leap(window.start, levels)) is None:
                    return None
                for node in _risen(window.start, levels):
                    levels[node] += leap
                # A short leap means that the window may have missed some of the turns.
                length = _FIRST_WINDOW if leap > window.length else 2 * window.length
                window, affected = _Window(list(levels), length), everyone
            yield Progress(STAGE)
        return None

    def _update(
        self,
        options: list[tuple[int, ...]],
        agents: Sequence[int],
        levels: Sequence[int],
        permitted: Sequence[Collection[int]] | None,
    ) -> Steps[None]:
        """Set these agents' options to the homes that fit the levels."""
        for batch in batches(agents):
            for agent in batch:
                homes = _fitting(self._lists[agent], self.election.weights[agent], levels)
                if permitted is not None:
                    homes = [home for home in homes if home in permitted[agent]]
                options[agent] = tuple(homes)
            yield Progress(STAGE)

    def _leap(self, earlier: Sequence[int], levels: Sequence[int]) -> int | None:
        """How far all the nodes that have risen since `earlier` can rise together; None for ever.

        Light agents can push a few nodes up by turns, in tiny steps, towards a height that a heavy
        agent sets. The same turns would follow from any higher start, until another node notices.
        """
        risen = _risen(earlier, levels)
        gaps = []
        for link in self._links:
            if any(link_rises([link], earlier, risen)):
                gaps.append(max(link_rises([link], levels, risen), default=0))
        for agent in {agent for node in risen for agent in self._admirers[node]}:
            ties = self._lists[agent]
            staying = [[house for house in tie if house not in risen] for tie in ties]
            against = _needed(staying, self.election.weights[agent], levels)
            for tie, needed in zip(ties, against, strict=True):
                behind = [house for house in tie if house in risen and earlier[house] < needed]
                gaps += [max(0, needed - levels[house]) for house in behind]
        return min(gaps, default=None)

    def _rises(
        self,
        lacking: Set[int],
        levels: Sequence[int],
        agents: Sequence[int],
        permitted: Sequence[Collection[int]] | None,
    ) -> Iterator[int]:
        """The rises of the `lacking` nodes at which one of these agents could move in."""
        for agent in agents:
            ties, weight = self._lists[agent], self.election.weights[agent]
            rising = [[house for house in tie if house in lacking] for tie in ties]
            staying = [[house for house in tie if house not in lacking] for tie in ties]
            among, against = _needed(rising, weight, levels), _needed(staying, weight, levels)
            for tie, kept_pace, caught_up in zip(rising, among, against, strict=True):
                for house in tie:
                    if levels[house] >= kept_pace and (not permitted or house in permitted[agent]):
                        yield caught_up - levels[house]

    def _are_too_high(self, levels: Sequence[int]) -> bool:
        """Whether they have passed the lowest certificate of every matching that has one.

        In that, each independent part has a node at level 0, and no gap between levels is wider
        than the heaviest weight.
        """
        gap = self.election.heaviest
        if self.election.face is None:
            # Any agent may leave, so nothing in use is more than one gap below the outside. Each
            # level over the outside's holds a house with a minimum.
            gaps = 1 + sum(map(bool, self._seats.minimums))
            return levels[OUTSIDE] > gap or max(levels) > gap * gaps
        for part in self._parts:
            own = [levels[node] for node in part]
            if min(own) > 0 or max(own) > gap * len(part):
                return True
        return False


def _risen(earlier: Sequence[int], levels: Sequence[int]) -> set[int]:
    return {node for node in range(OUTSIDE, len(levels) - 1) if levels[node] > earlier[node]}


def _needed(ties: Sequence[Sequence[int]], weight: int, levels: Sequence[int]) -> list[int]:
    """For each tie, the level that a home in it needs against every home of every tie."""
    tops = [max([levels[house] for house in tie], default=_FAR_BELOW) for tie in ties]
    # A tie may count itself and better ones among the worse, as those ask for more anyway.
    against_worse = max(tops) - weight
    needed, against_better = [], _FAR_BELOW
    for top in tops:
        needed.append(max(against_better, top, against_worse))
        against_better = max(against_better, top + weight)
    return needed


def _fitting(ties: Preference, weight: int, levels: Sequence[int]) -> list[int]:
    """The homes that the agent may have at these levels, best first."""
    if len(ties) == 1 and len(ties[0]) == 1:
        return list(ties[0])
    needed = zip(ties, _needed(ties, weight, levels), strict=True)
    return [house for tie, least in needed for house in tie if levels[house] >= least]


def _without_filled_groups(limits: Seats) -> Seats:
    """A group that its minimums fill is no longer a group: each house takes just its minimum."""
    seats = Seats(limits.capacities[: limits.houses], limits.minimums[: limits.houses])
    seats.taken = limits.taken
    for group, houses in limits.below.items():
        least = sum(limits.minimums[house] for house in houses)
        if least < limits.capacities[group]:
            seats.add_group(houses, limits.capacities[group], least)
        else:
            for house in houses:
                seats.pin(house, limits.minimums[house])
    return seats
