"""All the popular matchings of an election, as disjoint faces.

>>> from popmatch import Instance, finish
>>> from popmatch.election.standing import election_steps
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1", "h2"], "a3": ["h1"]}, place="most")
>>> election = finish(election_steps(instance))
>>> found = finish(within_budget(popular_fits(election), election))
>>> len(found.items), found.complete
(1, True)

The matchings that fit one set of levels form a face. Any other popular matching gives some agent a
home that does not fit those levels, so the rest is split by the first such agent, and each part is
searched from those levels upwards. Few parts need a search, since two popular matchings tie in the
vote: each is a strongest rival of the other, and the levels are the prices of those rivals.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Final, Generic, TypeAlias, TypeVar

from popmatch.base.progress import Progress, Steps
from popmatch.election.face import Face, Fit, pruned
from popmatch.election.levels import LevelSearch
from popmatch.election.standing import Election
from popmatch.flows.balance import Balance

T = TypeVar("T")
Options: TypeAlias = Sequence[tuple[int, ...]]

STAGE: Final = "listing the popular matchings"

_BUDGET: Final = 12_000_000
"""Steps times the size of the election: a budget of work, so that every machine has one result."""
_SIZE_OF_A_STEP: Final = 100
"""What a step costs even in the smallest election."""


@dataclass(frozen=True)
class Found(Generic[T]):
    items: list[T]
    complete: bool


def popular_fits(election: Election) -> Iterator[Fit | Progress]:
    """The faces and their levels, with snapshots between them. The minimums must be possible."""
    search = LevelSearch(election)
    first = yield from search.fit()
    if first is None:
        return
    yield first
    pending = [_Rest(election, first, permitted=None)]
    while pending:
        rest = pending[-1]
        permitted = yield from rest.next_part()
        if permitted is None:
            pending.pop()
        elif fit := (yield from search.fit(permitted, rest.fit)):
            yield fit
            pending.append(_Rest(election, fit, permitted))


def within_budget(
    stream: Iterator[T | Progress], election: Election, *, more_options: int = 0
) -> Steps[Found[T]]:
    """What the stream gives within a fixed amount of work. The way to the first item is free.

    Each step is taken to read the election's options, and `more_options`. A snapshot's `partial`
    is the number of items so far.
    """
    size = _SIZE_OF_A_STEP + more_options + len(election.seats.above)
    size += sum(len(tie) for ties in election.lists for tie in ties)
    items: list[T] = []
    work = 0
    for item in stream:
        if isinstance(item, Progress):
            yield Progress(item.stage, partial=len(items))
        else:
            items.append(item)
        work += size if items else 0
        if work > _BUDGET:
            return Found(items, complete=False)
    return Found(items, complete=True)


class _Rest:
    """The popular matchings within `permitted` that do not fit the levels of `fit`, in parts."""

    def __init__(self, election: Election, fit: Fit, permitted: Options | None) -> None:
        self.fit = fit
        self._candidates = candidates(election, fit, permitted)
        self._options = list(self._candidates.options)
        self._agents = iter(range(len(self._options)))

    def next_part(self) -> Steps[Options | None]:
        """The options of the matchings in which the next agent is the first that does not fit."""
        seats, home = self._candidates.seats, self._candidates.home
        for agent in self._agents:
            own, fitting = self._options[agent], self.fit.face.options[agent]
            if not (others := tuple([house for house in own if house not in fitting])):
                continue
            part = list(self._options)
            part[agent] = others
            self._options[agent] = tuple([house for house in own if house in fitting])
            balance = Balance(seats, part, home)
            yield Progress(STAGE)
            if not (yield from balance.lacking(STAGE)):
                return pruned(Face(part, seats, balance.home)).options
        return None


def candidates(election: Election, fit: Fit, permitted: Options | None = None) -> Face:
    """The strongest rivals of the matching of `fit`. Every popular matching is one of them."""
    rivals = []
    for agent, (ties, home) in enumerate(zip(election.lists, fit.face.home, strict=True)):
        own = next(position for position, tie in enumerate(ties) if home in tie)
        houses = []
        for position, tie in enumerate(ties):
            vote = (position < own) - (position > own)
            level = fit.levels[home] - election.weights[agent] * vote
            houses += [house for house in tie if fit.levels[house] == level]
        if permitted is not None:
            houses = [house for house in houses if house in permitted[agent]]
        rivals.append(tuple(houses))
    return pruned(Face(rivals, fit.face.seats, fit.face.home))
