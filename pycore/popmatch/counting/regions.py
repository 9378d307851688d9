"""Counting where the popular matchings form several reduced graphs.

>>> from popmatch import finish
>>> lists = {agent: ["h1", "h2"] for agent in ("a1", "a2", "a3")}
>>> instance = Instance(lists, {"h1": 3, "h2": 3}, minimums={"h2": 1})
>>> finish(census_steps(instance, memory=512)).total
3

The graphs are disjoint, so their exact counts add up. Where they cannot all be found and counted
within a fixed budget, the sum so far is a proven lower bound.
"""

import math
from dataclasses import dataclass, replace
from typing import Final, TypeVar

from popmatch.base.errors import CostError
from popmatch.base.progress import Progress, Steps, relay
from popmatch.counting.exact import AUTO_SECONDS, count_exactly, counting_plan
from popmatch.counting.report import Known
from popmatch.counting.request import Request
from popmatch.counting.result import Count
from popmatch.election.popular import Found
from popmatch.election.regions import Region, numbered_regions_steps, regions_steps
from popmatch.model.instance import Instance, Variant
from popmatch.reduction import Component
from popmatch.reduction.components import split
from popmatch.wording import digits

T = TypeVar("T")

_STAGE: Final = "counting exactly"
_SECONDS_TO_PLAN: Final = 0.002
"""Beside a plan's own prediction. All times here are predicted, so every machine has one result."""
_SECONDS_FOR_A_BOUND: Final = 0.5
"""Of one component. A bound is not worth the wait that an exact count is."""
_MOST_AGENTS_FOR_A_BOUND: Final = 200
_LONGEST_BOUND: Final = 15
"""A bound with more digits is rounded down."""


@dataclass(frozen=True)
class Census:
    """Regions with the number of matchings in each; unless `exact`, with at least that number."""

    regions: list[Region]
    counts: list[int]
    exact: bool

    @property
    def total(self) -> int:
        return sum(self.counts)


def is_one_graph(found: Found[Region]) -> bool:
    """Whether there is one reduced graph at most, as under the paper's rules."""
    return found.complete and len(found.items) <= 1


def find_regions(instance: Instance, request: Request) -> Steps[Found[Region]]:
    """Snapshots carry a bound once there are several, since each holds a matching."""
    return _with_bounds(numbered_regions_steps(instance), instance.variant, request)


def _with_bounds(steps: Steps[T], variant: Variant, request: Request) -> Steps[T]:
    """Turn the numbers that snapshots carry into counts, for a time limit to return."""
    bounds: dict[int, Count] = {}

    def as_count(snapshot: Progress) -> Progress:
        number = snapshot.partial or 0
        if number < 2 or request.method == "exact":
            return Progress(snapshot.stage, snapshot.fraction)
        if number not in bounds:
            bounds.clear()
            bounds[number] = replace(_at_least(variant, number), complete=False)
        return replace(snapshot, partial=bounds[number])

    return relay(steps, as_count)


def count_regions(instance: Instance, request: Request) -> Steps[Count]:
    """Snapshots carry the bound so far. Raises `CostError` if only an exact count will do."""
    steps = census_steps(instance, request.memory)
    census = yield from _with_bounds(steps, instance.variant, request)
    bound = _at_least(instance.variant, census.total)
    if census.exact:
        return _exactly(instance.variant, census.total)
    if request.method == "exact":
        raise CostError(
            f"under these rules the popular matchings are too many to count exactly: there are at "
            f"least {bound.count}. The method auto gives that bound"
        )
    return bound


def census_steps(instance: Instance, memory: float) -> Steps[Census]:
    """A snapshot's `partial` is a lower bound."""
    found = yield from regions_steps(instance)
    counter = _Counter(memory, exact=found.complete)
    counts: list[int] = []
    total = 0
    for region in found.items:
        ways = 1
        for part in region.reduced.components:
            ways *= yield from counter.ways(part)
        counts.append(ways)
        total += ways
        uncounted = len(found.items) - len(counts)
        yield Progress(_STAGE, len(counts) / len(found.items), total + uncounted)
        if counter.is_spent and uncounted:
            return Census(found.items, [*counts, *[1] * uncounted], exact=False)
    return Census(found.items, counts, counter.exact)


class _Counter:
    """Counts each kind of component once: exactly while that may still matter, and else in part."""

    def __init__(self, memory: float, *, exact: bool) -> None:
        self.exact = exact
        self._memory, self._seconds = memory, 0.0
        self._known: dict[object, int] = {}

    @property
    def is_spent(self) -> bool:
        return self._seconds > (AUTO_SECONDS if self.exact else _SECONDS_FOR_A_BOUND)

    def ways(self, component: Component) -> Steps[int]:
        ways, pending = 1, [component]
        while pending:
            part = pending.pop()
            if (own := (yield from self._whole(part))) is None:
                self.exact = False
                pending += _with_half_held(part)
            else:
                ways *= own
        return ways

    def _whole(self, part: Component) -> Steps[int | None]:
        key = (part.options, part.capacities, part.full, part.groups)
        if key in self._known:
            return self._known[key]
        if not self.exact and len(part.agents) > _MOST_AGENTS_FOR_A_BOUND:
            return None
        seconds = AUTO_SECONDS if self.exact else _SECONDS_FOR_A_BOUND
        plan = yield from relay(counting_plan(part, self._memory, seconds), _unnumbered)
        self._seconds += _SECONDS_TO_PLAN
        if isinstance(plan, str):
            return None
        self._seconds += plan.seconds
        self._known[key] = yield from relay(count_exactly(plan), _unnumbered)
        return self._known[key]


def _unnumbered(_: Progress) -> Progress:
    return Progress(_STAGE)


def _with_half_held(part: Component) -> list[Component]:
    """The components that are left when the later agents stay where they are."""
    half = len(part.agents) // 2
    options = [*part.options[:half], *((house,) for house in part.solution[half:])]
    return split(options, part.capacities, part.full, part.solution, part.groups)


def _exactly(variant: Variant, number: int) -> Count:
    known = Known(variant)
    known.factors[number] = 1
    return known.result()


def _at_least(variant: Variant, number: int) -> Count:
    text = digits(number)
    if len(text) > _LONGEST_BOUND:
        text = f"{text[0]}.{text[1:3]}e+{len(text) - 1}"
    return Count(
        variant=variant,
        method="exact",
        exact=False,
        count=text,
        log10=math.log10(number),
        interval=None,
        guarantee=(
            "Not an estimate: a proven lower bound. Under these rules the popular matchings form "
            "no single reduced graph, and there were too many to count them all."
        ),
        samples=None,
        seed=None,
        seconds=0.0,
        lower_bound=True,
    )
