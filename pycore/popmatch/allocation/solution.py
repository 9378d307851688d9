"""A popular matching that is best by an objective; or why there is none, and what to use instead.

>>> solution = solve(Instance({"a1": ["h1", "h2"], "a2": ["h1"]}))
>>> solution.matching, solution.profile
({'a1': 'h2', 'a2': 'h1'}, (1, 1))
>>> solution = solve(Instance({agent: ["h1", "h2", "h3"] for agent in ("a1", "a2", "a3")}))
>>> solution.matching, solution.obstacle.houses, solution.fallback.margin
(None, ('h1', 'h2'), 1)
>>> solution.extra_seats
{'h1': 1}
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from popmatch.allocation.extra_seats import extra_seats_steps
from popmatch.allocation.measures import margin_steps, most_placed_steps, placed_in, profile_of
from popmatch.allocation.objectives import OBJECTIVES, Objective, optimum_steps
from popmatch.allocation.obstacle import Obstacle, describe_no_levels, describe_shortage
from popmatch.allocation.rank_maximal import rank_maximal_steps
from popmatch.allocation.search import best_popular_steps
from popmatch.base.display import Displayed
from popmatch.base.errors import InputError
from popmatch.base.progress import Progress, Steps, finish, paced
from popmatch.model.instance import Instance, Matching
from popmatch.reduction import Shortage, reduce_steps


@dataclass(frozen=True)
class Fallback(Displayed):
    """A rank-maximal matching, for when none is popular. Its strongest rival wins by `margin`."""

    matching: Matching
    profile: tuple[int, ...]
    margin: int
    popular: bool = False
    """Always False, so that the JSON cannot be mistaken for a popular matching."""


@dataclass(frozen=True)
class Solution(Displayed):
    """What `solve` returns: a `matching` with its `profile`, or an `obstacle` and a `fallback`."""

    matching: Matching | None
    profile: tuple[int, ...] | None
    """See `rank_profile`."""
    obstacle: Obstacle | None
    fallback: Fallback | None
    optimize: Objective
    extra_seats: dict[str, int] | None = field(default=None, compare=False)
    """Where no matching is popular, the houses' extra seats with which one is."""
    extra_group_seats: dict[str, int] | None = field(default=None, compare=False)
    """The groups whose limits must rise with them. `Instance.with_extra_seats` takes both."""
    extra_seats_fewest: bool | None = field(default=None, compare=False)
    """Whether it is proven that no fewer, of both kinds together, would do."""
    placed: int | None = field(default=None, compare=False)
    """How many agents have a house, in the matching or the fallback."""
    most_placed: int | None = field(default=None, compare=False)
    """How many have one in the largest matching that keeps the rules, popular or not."""
    closed: tuple[str, ...] = ()
    """The houses that `close_short` closed. The matching is popular among those left open."""
    off_list: tuple[str, ...] = ()
    """The agents whom ``place="all"`` gave a house that they did not rank."""
    proven_best: bool = True
    """False if the search was cut short, so that another popular matching may be better."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        fields = asdict(self)
        if self.obstacle and not self.obstacle.groups:
            del fields["obstacle"]["groups"]
        return fields


def solve(instance: Instance, optimize: Objective = "size", *, fallback: bool = True) -> Solution:
    """The popular matching that is best by `optimize`."""
    return finish(solve_steps(instance, optimize, fallback=fallback))


def solve_steps(
    instance: Instance, optimize: Objective = "size", *, fallback: bool = True
) -> Steps[Solution]:
    """`solve`, as progress snapshots."""
    if optimize not in OBJECTIVES:
        raise InputError(f"optimize must be one of {', '.join(OBJECTIVES)}, not {optimize!r}")
    return paced(_solution(instance, optimize, fallback=fallback))


def _solution(instance: Instance, optimize: Objective, *, fallback: bool) -> Steps[Solution]:
    yield Progress("finding a popular matching")
    closed = tuple(instance.houses[house] for house in instance.closed)
    solution = Solution(None, None, None, None, optimize, closed=closed)
    best = None
    if instance.rules_beyond_reduction:
        if found := (yield from best_popular_steps(instance, optimize)):
            best, solution = found.assignment, replace(solution, proven_best=found.proven)
        else:
            solution = replace(solution, obstacle=describe_no_levels())
    else:
        reduced = yield from reduce_steps(instance)
        if isinstance(reduced, Shortage):
            extra = yield from extra_seats_steps(instance, reduced)
            solution = replace(
                solution,
                obstacle=describe_shortage(instance, reduced),
                extra_seats=extra.houses,
                extra_group_seats=extra.groups,
                extra_seats_fewest=extra.fewest,
            )
        else:
            best = yield from optimum_steps(instance, reduced, optimize)

    if best is not None:
        matching = instance.name_matching(best)
        solution = replace(solution, matching=matching, profile=profile_of(instance, best))
    elif fallback:
        best = yield from rank_maximal_steps(instance)
        matching, margin = instance.name_matching(best), (yield from margin_steps(instance, best))
        solution = replace(
            solution, fallback=Fallback(matching, profile_of(instance, best), margin)
        )
    else:
        return solution
    return replace(
        solution,
        placed=placed_in(best),
        most_placed=(yield from most_placed_steps(instance, best)),
        off_list=instance.off_list(matching),
    )


def rank_profile(instance: Instance, matching: Mapping[str, str | None]) -> tuple[int, ...]:
    """How many agents have their first choice, their second, and so on to the worst rank in use."""
    return profile_of(instance, instance.index_matching(matching))
