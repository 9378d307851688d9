"""Count nearly full ties from the few pairs that are refused, by inclusion and exclusion.

Say that each of `fewer` agents takes a different one of `more` houses, or the other way round, and
that k refused pairs with no agent or house in common can be picked in r(k) ways. Then the
solutions number the sum of (-1)^k r(k) perm(more - k, fewer - k). The r(k) are the rook numbers of
the refused pairs, and are cheap where those fall into small or narrow clusters.
"""

import math
from collections import Counter
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from popmatch.base.progress import Progress, Steps
from popmatch.model.instance import UNMATCHED
from popmatch.reduction import Component

_MOST_OPEN_HOUSES = 16
_SECONDS_PER_SUM, _SECONDS_PER_BYTE = 3e-7, 1e-9
_BYTES_PER_SNAPSHOT = 10_000_000


class Refuser(NamedTuple):
    """One agent. Sets of houses are bit masks."""

    houses: list[int]
    """Each house that it refuses."""
    still_open: int
    """The houses that both an agent so far and a later one refuse."""


@dataclass(frozen=True)
class Refusals:
    method: ClassVar[str] = "refusals"

    fewer: int
    more: int
    refusers: list[Refuser]
    slot_bytes: int
    """Enough for any rook number. They are packed into one integer, which adds them all at once."""
    seconds: float


def make_refusals(component: Component, memory: float) -> Refusals | None:
    """The plan, or None unless most pairs are allowed and the refused ones are simple enough."""
    agents, houses = len(component.agents), len(component.houses)
    if 2 * sum(map(len, component.options)) < agents * houses or not _is_one_to_one(component):
        return None
    everything = set(range(houses))
    refused = _in_clusters([everything.difference(own) for own in component.options])
    slot_bytes = math.ceil(sum(math.log2(len(own) + 1) for own in refused) / 8) + 1
    to_come = Counter(house for own in refused for house in own)
    refusers, still_open, seconds = [], 0, 0.0
    for number, own in enumerate(refused, 1):
        states, size = 2 ** still_open.bit_count(), number * slot_bytes
        seconds += states * (len(own) + 1) * (_SECONDS_PER_SUM + size * _SECONDS_PER_BYTE)
        for house in own:
            to_come[house] -= 1
            still_open = still_open | 1 << house if to_come[house] else still_open & ~(1 << house)
        width = still_open.bit_count()
        if width > _MOST_OPEN_HOUSES or (states + 2**width) * size > memory:
            return None
        refusers.append(Refuser([1 << house for house in own], still_open))
    return Refusals(min(agents, houses), max(agents, houses), refusers, slot_bytes, seconds + 1e-3)


def _is_one_to_one(component: Component) -> bool:
    """Whether the solutions are the ways to pair off all of the smaller side."""
    if component.groups or set(component.capacities) != {1}:
        return False
    may_go_without = {UNMATCHED in own for own in component.options}
    agents, houses = len(component.agents), len(component.houses)
    if agents > houses:
        return may_go_without == {True} and all(component.full)
    return may_go_without == {False} and (agents == houses or not any(component.full))


def _in_clusters(refused: list[set[int]]) -> list[set[int]]:
    """The sets that are not empty, in an order that keeps those with a house in common close."""
    refusers: dict[int, list[int]] = {}
    for agent, houses in enumerate(refused):
        for house in houses:
            refusers.setdefault(house, []).append(agent)
    order: list[int] = []
    seen: set[int] = set()
    for start, own in enumerate(refused):
        if start in seen or not own:
            continue
        seen.add(start)
        cluster = [start]
        for agent in cluster:
            for house in sorted(refused[agent]):
                new = [other for other in refusers.pop(house, ()) if other not in seen]
                seen.update(new)
                cluster += new
        order += cluster
    return [refused[agent] for agent in order]


def count_from_refusals(plan: Refusals) -> Steps[int]:
    # For each set of open houses that are in a pair already, the rook numbers so far.
    packed = {0: 1}
    work = 0
    for number, (houses, still_open) in enumerate(plan.refusers):
        following: Counter[int] = Counter()
        for paired, rooks in packed.items():
            following[paired & still_open] += rooks
            one_more = rooks << 8 * plan.slot_bytes
            for house in houses:
                if not paired & house:
                    following[(paired | house) & still_open] += one_more
            work += (len(houses) + 1) * (number * plan.slot_bytes + 300)
            if work > _BYTES_PER_SNAPSHOT:
                work = 0
                yield Progress("counting exactly", number / len(plan.refusers))
        packed = following
    slots = packed[0].to_bytes((plan.fewer + 1) * plan.slot_bytes, "little")
    total, completions = 0, math.perm(plan.more, plan.fewer)
    for pairs in range(plan.fewer + 1):
        slot = slots[pairs * plan.slot_bytes : (pairs + 1) * plan.slot_bytes]
        total += (-1) ** pairs * int.from_bytes(slot, "little") * completions
        completions //= max(1, plan.more - pairs)
    return total
