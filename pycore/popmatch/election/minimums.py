"""Can every minimum be met? If not, which houses are short, and of whom.

>>> from popmatch import finish
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h3"]}, minimums={"h1": 1, "h2": 1})
>>> finish(shortfall_steps(instance))
(Shortfall(houses=('h1', 'h2'), needed=2, available=1, agents=('a1',), group=None),)

A group whose minimums fit its limit is no further obstacle, since no house need go past its
minimum. So the minimums can be met exactly if a matching fills them, taken as capacities.
"""

from dataclasses import dataclass

from popmatch.base.errors import InputError
from popmatch.base.progress import Steps
from popmatch.flows.seating import Seating
from popmatch.model.instance import Instance
from popmatch.reduction.cache import per_instance
from popmatch.wording import plural, some

_STAGE = "meeting the minimums"
_MOST_REASONS = 4


@dataclass(frozen=True)
class Shortfall:
    """Beyond their fixed places, `houses` have `needed` seats to fill, with fewer `available`."""

    houses: tuple[str, ...]
    needed: int
    available: int
    agents: tuple[str, ...]
    """All who may be given one of the houses and have no fixed place."""
    group: str | None = None
    """The group whose limit leaves only `available` seats, if it is not agents that are short."""

    def describe(self) -> str:
        one = len(self.houses) == 1
        # "4 needs 5 agents" would read as a sum.
        houses = some(f"house {name}" if name.isdigit() else name for name in self.houses)
        need = f"{houses} {'needs' if one else 'need'} {plural(self.needed, 'agent')}"
        need += "" if one else " together"
        them = "it" if one else "them"
        if self.group is not None:
            return f"{need}, but the limit of {self.group} leaves {plural(self.available, 'seat')}"
        if not self.agents:
            return f"{need}, but no agent who is free to go there ranks {them}"
        return f"{need}, but only {some(self.agents)} can go there"


class MinimumsError(InputError):
    """No matching meets every minimum. Each of the `shortfalls` is enough to show it."""

    def __init__(self, message: str, shortfalls: tuple[Shortfall, ...] = ()) -> None:
        super().__init__(message)
        self.shortfalls = shortfalls
        self.houses = tuple(dict.fromkeys(h for short in shortfalls for h in short.houses))
        """The houses of which one or more must close, or have a lower minimum."""


def require_minimums(instance: Instance) -> Steps[None]:
    """Raise `MinimumsError` unless some matching keeps all the rules."""
    if shortfalls := (yield from shortfall_steps(instance)):
        reasons = [shortfall.describe() for shortfall in shortfalls[:_MOST_REASONS]]
        if len(shortfalls) > _MOST_REASONS:
            reasons.append(f"and {len(shortfalls) - _MOST_REASONS:,} more such")
        raise MinimumsError(
            f"the minimums cannot all be met: {'; '.join(reasons)}. Let --close-short choose which "
            "houses to close, or lower a minimum, or set minimums aside with --ignore minimums",
            shortfalls,
        )


@per_instance
def shortfall_steps(instance: Instance) -> Steps[tuple[Shortfall, ...]]:
    if not instance.minimums:
        return ()
    minimums = instance.remainder.minimums
    limits = zip(instance.groups, instance.remainder.group_capacities, strict=True)
    overfull = [
        (group, limit)
        for group, limit in limits
        if sum(minimums[house] for house in group.houses) > limit
    ]
    fixed, vetoes = dict(instance.fixed), dict(instance.vetoes)
    unfussy = len(instance.agents) - len(fixed.keys() | vetoes.keys())
    if instance.place == "all" and unfussy >= sum(minimums) and not overfull:
        return ()
    needy = [house for house, least in enumerate(minimums) if least]
    seating = Seating(minimums, len(instance.agents))
    applicants: list[list[int]] = [[] for _ in minimums]
    for agent, ties in enumerate(instance.preferences):
        if agent in fixed:
            continue
        if instance.place == "all":
            seating.offer(agent, [house for house in needy if house not in vetoes.get(agent, ())])
        else:
            seating.offer(agent, [house for tie in ties for house in tie if minimums[house]])
        for house in seating.options[agent]:
            applicants[house].append(agent)
    yield from seating.grow(_STAGE)

    def shortfall(houses: list[int], available: int | None, group: str | None) -> Shortfall:
        agents = sorted({agent for house in houses for agent in applicants[house]})
        return Shortfall(
            houses=tuple(instance.houses[house] for house in sorted(houses)),
            needed=sum(minimums[house] for house in houses),
            available=len(agents) if available is None else available,
            agents=tuple(instance.agents[agent] for agent in agents),
            group=group,
        )

    found = [
        shortfall([house for house in group.houses if minimums[house]], limit, group.name)
        for group, limit in overfull
    ]
    return (*found, *(shortfall(houses, None, None) for houses in _short(seating, applicants)))


def _short(seating: Seating, applicants: list[list[int]]) -> list[list[int]]:
    """The houses that some maximum matching leaves short, in sets that vie for the same agents."""
    queue = [house for house in range(len(applicants)) if seating.room[house]]
    short = set(queue)
    for house in queue:
        fresh = {seating.house[agent] for agent in applicants[house]} - short
        short |= fresh
        queue += fresh
    parts = []
    for start in sorted(short):
        if start in short:
            short.remove(start)
            parts.append(part := [start])
            for house in part:
                for agent in applicants[house]:
                    part += (fresh := short.intersection(seating.options[agent]))
                    short -= fresh
    return parts
