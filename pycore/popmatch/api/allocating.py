"""One matching: finding it, checking it, and holding it against the usual allocations."""

from typing import Any, Unpack, overload

from popmatch import allocation, comparison
from popmatch.allocation import Objective, OddsVerdict, Placement, Shortfall, Solution, Verdict
from popmatch.api.inputs.instances import about_steps, as_instance, steps_on
from popmatch.api.inputs.kinds import (
    FileLike,
    InstanceLike,
    MatchingLike,
    OddsLike,
    OneMatching,
    Options,
    plain,
)
from popmatch.api.inputs.matchings import as_matching
from popmatch.api.inputs.origins import as_closed_for, as_ruled_for
from popmatch.base.display import about
from popmatch.base.progress import Steps, finish
from popmatch.comparison import Compared, Comparison
from popmatch.lottery import Odds
from popmatch.model.instance import Instance


def solve(
    instance: InstanceLike,
    optimize: Objective = "size",
    *,
    fallback: bool = True,
    **options: Unpack[Options],
) -> Solution:
    """Find the popular matching that is best by `optimize`:

    - ``size``: the most agents matched.
    - ``rank-maximal``: the most first choices, then the most second choices, and so on.
    - ``fair``: the fewest unmatched, then the fewest at the worst rank, and so on upwards.
    - ``min-cost``: the fewest unmatched, then the least sum of ranks.
    - ``balanced``: the fewest unmatched, then the most even numbers of agents in the houses.

    ``fallback=False`` saves the work of a fallback where no matching is popular. `options` are
    those of `read`. Raises `MinimumsError` if the minimums cannot all be met.
    """
    return finish(solve_steps(instance, optimize, fallback=fallback, **options))


def solve_steps(
    instance: InstanceLike,
    optimize: Objective = "size",
    *,
    fallback: bool = True,
    **options: Unpack[Options],
) -> Steps[Solution]:
    """`solve`, as progress snapshots."""

    def work(instance: Instance) -> Steps[Solution]:
        return allocation.solve_steps(instance, plain(optimize), fallback=plain(fallback))

    return steps_on(instance, options, work)


@overload
def check(instance: InstanceLike, matching: OneMatching, **options: Unpack[Options]) -> Verdict: ...
@overload
def check(
    instance: InstanceLike, matching: OddsLike, **options: Unpack[Options]
) -> OddsVerdict: ...
@overload
def check(
    instance: InstanceLike, matching: FileLike, **options: Unpack[Options]
) -> Verdict | OddsVerdict: ...
def check(
    instance: InstanceLike, matching: Any, **options: Unpack[Options]
) -> Verdict | OddsVerdict:
    """Hold `matching` against every matching that keeps the rules.

    Agents that it leaves out are unmatched, or in their fixed place. Of what `sample` returns, the
    one draw is judged. To judge a lottery on average, pass what `odds` returns, or a mapping of
    each agent to its houses and their chances.

    `options` are those of `read`. The vote is under the rules given here, whichever gave the
    matching, except that houses which were closed for a result stay closed.

    Raises `MatchingError`, naming the agent, house or group, if it is infeasible or breaks a rule,
    as by placing fewer agents than `place` asks.
    """
    instance = as_closed_for(matching, as_instance(instance, options), options)
    matching = as_matching(matching, instance)
    verdict: Verdict | OddsVerdict = finish(check_steps(instance, matching))
    return about(instance, verdict, judged=matching)


@overload
def check_steps(
    instance: InstanceLike, matching: OneMatching, **options: Unpack[Options]
) -> Steps[Verdict]: ...
@overload
def check_steps(
    instance: InstanceLike, matching: OddsLike, **options: Unpack[Options]
) -> Steps[OddsVerdict]: ...
@overload
def check_steps(
    instance: InstanceLike, matching: FileLike, **options: Unpack[Options]
) -> Steps[Verdict | OddsVerdict]: ...
def check_steps(
    instance: InstanceLike, matching: Any, **options: Unpack[Options]
) -> Steps[Verdict | OddsVerdict]:
    """`check`, as progress snapshots."""

    def work(instance: Instance) -> Steps[Verdict | OddsVerdict]:
        steps: Steps[Verdict | OddsVerdict]
        instance = as_closed_for(matching, instance, options)
        steps = allocation.check_steps(instance, as_matching(matching, instance))
        return about_steps(instance, steps)

    return steps_on(instance, options, work)


def compare(
    instance: InstanceLike, *, seed: int | None = None, **options: Unpack[Options]
) -> Comparison:
    """Allocate by each method of `COMPARED`, within the rules, and hold the votes between them.

    `options` are those of `read`. Raises `MinimumsError` if the minimums cannot all be met.
    """
    return finish(compare_steps(instance, seed=seed, **options))


def compare_steps(
    instance: InstanceLike, *, seed: int | None = None, **options: Unpack[Options]
) -> Steps[Comparison]:
    """`compare`, as progress snapshots."""

    def work(instance: Instance) -> Steps[Comparison]:
        return comparison.compare_steps(instance, seed=plain(seed))

    return steps_on(instance, options, work)


def allocate(
    instance: InstanceLike, method: str, *, seed: int | None = None, **options: Unpack[Options]
) -> Compared | None:
    """One of the allocations of `compare`. None if it is ``popular`` and no matching is."""
    return finish(allocate_steps(instance, method, seed=seed, **options))


def allocate_steps(
    instance: InstanceLike, method: str, *, seed: int | None = None, **options: Unpack[Options]
) -> Steps[Compared | None]:
    """`allocate`, as progress snapshots."""

    def work(instance: Instance) -> Steps[Compared | None]:
        return comparison.allocate_steps(instance, plain(method), seed=plain(seed))

    return steps_on(instance, options, work)


def rank_profile(
    instance: InstanceLike, matching: MatchingLike, **options: Unpack[Options]
) -> tuple[int, ...]:
    """How many agents have their first choice, their second, and so on to the worst rank in use.

    Tied houses share a rank. Agents who are unmatched, or in a house that they did not rank, are
    not counted. Raises `MatchingError` if the matching is infeasible.
    """
    instance = as_ruled_for(matching, as_instance(instance, options), options)
    return allocation.rank_profile(instance, as_matching(matching, instance))


def shortfall_steps(instance: InstanceLike) -> Steps[tuple[Shortfall, ...]]:
    """The sets of houses whose minimums cannot be met together, as progress snapshots."""
    return allocation.shortfall_steps(as_instance(instance))


def close_short(instance: InstanceLike, **options: Unpack[Options]) -> Instance:
    """Choose which houses run, so that each is closed or can have its minimum.

    The closed ones have no seats and no minimum in the instance that comes back, and are its
    `closed`. The search aims at the most agents placed and then the most first choices, but is not
    sure to reach them. Other functions do the same first when given ``close_short=True``.

    A house with a fixed place stays open. Raises `MinimumsError` if that alone is too much.
    """
    return finish(close_short_steps(instance, **options))


def close_short_steps(instance: InstanceLike, **options: Unpack[Options]) -> Steps[Instance]:
    """`close_short`, as progress snapshots."""
    return allocation.close_short_steps(as_instance(instance, options))


def placement(
    instance: InstanceLike, result: MatchingLike | OddsLike, **options: Unpack[Options]
) -> Placement:
    """Whom a matching or a lottery's odds leave out, and which value of `place` would place more.

    `result` is whatever `check` takes. Raises `MatchingError` if it breaks a limit.
    """
    return finish(placement_steps(instance, result, **options))


def placement_steps(
    instance: InstanceLike, result: MatchingLike | OddsLike, **options: Unpack[Options]
) -> Steps[Placement]:
    """`placement`, as progress snapshots."""

    def work(instance: Instance) -> Steps[Placement]:
        instance = as_ruled_for(result, instance, options)
        answer = result.odds if isinstance(result, Odds) else as_matching(result, instance)
        return about_steps(instance, allocation.placement_steps(instance, answer))

    return steps_on(instance, options, work)
