"""Turn what the methods computed into a `Count`."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from popmatch.counting.exact.plan import upper_bound_bits
from popmatch.counting.result import ComponentCount, Count
from popmatch.counting.runs import FEWEST_RUNS, Tally
from popmatch.model.instance import Variant
from popmatch.reduction import Component
from popmatch.wording import digits, scientific


@dataclass
class Known:
    """The parts that have been counted exactly."""

    variant: Variant
    parts: list[ComponentCount] = field(default_factory=list)
    factors: Counter[int] = field(default_factory=Counter)

    def add(self, agents: int, houses: int, method: str, ways: int) -> None:
        self.factors[ways] += 1
        self.parts.append(ComponentCount(agents, houses, method, True, math.log10(ways)))

    def result(self) -> Count:
        number = math.prod(ways**times for ways, times in self.factors.items())
        return Count(
            variant=self.variant,
            method="exact",
            exact=True,
            count=digits(number),
            log10=math.log10(number) if number else None,
            interval=None,
            guarantee="Exact." if number else "Exact: no matching is popular.",
            samples=None,
            seed=None,
            seconds=0.0,
            components=tuple(self.parts),
        )


def none_popular(variant: Variant) -> Count:
    return Known(variant, factors=Counter([0])).result()


@dataclass(frozen=True)
class Unknown:
    """A part that is estimated, with proven bounds on its count's log10."""

    agents: int
    houses: int
    bounds: tuple[float, float]

    @classmethod
    def of(cls, components: Sequence[Component]) -> "Unknown":
        # After pruning, each option of an agent belongs to some solution.
        lower = sum(math.log10(max(map(len, part.options))) for part in components)
        upper = sum(map(upper_bound_bits, components)) * math.log10(2)
        agents = sum(len(part.agents) for part in components)
        return cls(agents, len({h for part in components for h in part.houses}), (lower, upper))


def estimated(
    known: Known, unknown: Sequence[Unknown], tally: Tally, method: str, guarantee: str, seed: int
) -> Count:
    """The estimate so far, not yet marked complete."""
    base = math.fsum(math.log10(ways) * times for ways, times in known.factors.items())
    logs = tally.log10s()
    failed = -math.inf in logs
    logs = [p.bounds[0] if log == -math.inf else log for p, log in zip(unknown, logs, strict=True)]
    log10 = base + math.fsum(logs)
    lower, upper = (base + math.fsum(part.bounds[end] for part in unknown) for end in (0, 1))
    parts = (
        ComponentCount(part.agents, part.houses, method, False, log, own == -math.inf)
        for part, log, own in zip(unknown, logs, tally.log10s(), strict=True)
    )
    result = Count(
        variant=known.variant,
        method=method,
        exact=False,
        count=scientific(log10),
        log10=log10,
        interval=None,
        guarantee=guarantee,
        samples=tally.samples,
        seed=seed,
        seconds=0.0,
        complete=False,
        components=(*parts, *known.parts),
    )
    if failed:
        return replace(
            result,
            count=scientific(lower),
            log10=lower,
            interval=(lower, upper),
            lower_bound=True,
            guarantee="Not an estimate: a proven lower bound, and proven bounds as the interval.",
            warnings=(
                "No sample reached a popular matching, though one exists. Use more samples.",
            ),
        )
    return _with_interval(result, log10, tally, upper) if tally.runs > 1 else result


def _with_interval(result: Count, log10: float, tally: Tally, proven_upper: float) -> Count:
    below, above = (margin / math.log(10) for margin in tally.margins())
    if above == math.inf and tally.runs < FEWEST_RUNS:
        return result
    result = replace(result, interval=(log10 - below, min(log10 + above, max(log10, proven_upper))))
    if above == math.inf:
        return warned(result, _NO_UPPER_END)
    return warned(result, DEGENERATE) if tally.effective_runs() < tally.runs / 2 else result


_NO_UPPER_END = (
    "The runs disagree so much that the estimate may be far too low, so the interval reaches up "
    "to a proven bound. Use more samples."
)
DEGENERATE = (
    "The weights degenerated: a few samples carry most of the result, "
    "so it may be further off than it seems. Use more samples."
)


def warned(result: Count, warning: str) -> Count:
    return replace(result, warnings=tuple(dict.fromkeys((*result.warnings, warning))))
