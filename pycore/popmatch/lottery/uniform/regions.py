"""The uniform lottery of an instance: a region by its share of the matchings, then one of those.

>>> from popmatch import finish
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1", "h2"]}, place="most")
>>> finish(instance_chances(instance, None, seed=0, memory=512)).chances
[{0: 0.5, 1: 0.5}, {0: 0.5, 1: 0.5}]
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import accumulate
from typing import Final

from popmatch.base.errors import CostError
from popmatch.base.progress import Progress, Steps, portion, relay
from popmatch.base.randomness import Chance
from popmatch.counting.regions import Census, census_steps, is_one_graph
from popmatch.election.regions import Region, regions_steps
from popmatch.lottery.uniform.chances import Chances, uniform_chances
from popmatch.lottery.uniform.draws import Drawn, draw_uniformly
from popmatch.model.instance import Instance

_SEED_BITS: Final = 64
_TOO_MANY: Final = (
    "under these rules the popular matchings are too many to count, so they cannot all be given "
    "the same chance. The mixed lottery (--lottery mixed) keeps every rule"
)


def instance_draws(instance: Instance, n: int, seed: int, memory: float) -> Steps[Drawn]:
    """There are none if no matching is popular."""
    found = yield from regions_steps(instance)
    if not found.items:
        return Drawn([], exact=True, warnings=())
    if is_one_graph(found):
        return (yield from _draws_in(found.items[0], n, seed, memory))
    census, chance = (yield from _exact_census(instance, memory)), Chance(seed)
    ends = list(accumulate(census.counts))
    picks = [bisect_right(ends, chance.randrange(ends[-1])) for _ in range(n)]
    drawn: dict[int, Drawn] = {}
    for number, times in Counter(picks).items():
        steps = _draws_in(census.regions[number], times, chance.getrandbits(_SEED_BITS), memory)
        drawn[number] = yield from portion(steps, len(drawn) / n, len(drawn) / n)
    assignments = [drawn[number].assignments.pop() for number in picks]
    warnings = dict.fromkeys(warning for own in drawn.values() for warning in own.warnings)
    return Drawn(assignments, all(own.exact for own in drawn.values()), tuple(warnings))


def instance_chances(
    instance: Instance, samples: int | None, seed: int, memory: float
) -> Steps[Chances | None]:
    """None if no matching is popular."""
    found = yield from regions_steps(instance)
    if not found.items:
        return None
    if is_one_graph(found):
        return (yield from _chances_in(found.items[0], samples, seed, memory))
    census = yield from _exact_census(instance, memory)
    total, regions = census.total, len(census.regions)
    sums: list[defaultdict[int, float]] = [defaultdict(float) for _ in instance.agents]
    for number, (region, ways) in enumerate(zip(census.regions, census.counts, strict=True)):
        steps = _chances_in(region, samples, seed, memory)
        within = yield from portion(steps, number / regions, (number + 1) / regions)
        if not within.exact:
            raise CostError(_TOO_MANY)
        for summed, own in zip(sums, within.chances, strict=True):
            for house, chance in own.items():
                summed[house] += chance * (ways / total)
    # The shares add up to 1 only within rounding, and a sure place should not read as 0.999….
    chances = [dict(own) if len(own) > 1 else dict.fromkeys(own, 1.0) for own in sums]
    return replace(within, chances=chances)


def _exact_census(instance: Instance, memory: float) -> Steps[Census]:
    if (yield from regions_steps(instance)).complete:
        census = yield from relay(census_steps(instance, memory), lambda s: Progress(s.stage))
        if census.exact:
            return census
    raise CostError(_TOO_MANY)


def _draws_in(region: Region, n: int, seed: int, memory: float) -> Steps[Drawn]:
    drawn = yield from draw_uniformly(region.reduced, n, seed, memory)
    for number, solution in enumerate(drawn.assignments):
        drawn.assignments[number] = region.assignment(solution)
    return drawn


def _chances_in(region: Region, samples: int | None, seed: int, memory: float) -> Steps[Chances]:
    found = yield from uniform_chances(region.reduced, samples, seed, memory)
    errors = None if found.errors is None else region.errors(found.chances, found.errors)
    return replace(found, chances=region.chances(found.chances), errors=errors)
