"""The best popular matching by an objective, where they need not form one reduced graph.

>>> from popmatch import finish
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]}, weights={"a1": 2})
>>> finish(best_popular_steps(instance, "size"))
Best(assignment=[0, -1], proven=True)

That is NP-hard. Each face of popular matchings has a cheapest assignment, and faces are tried
within a fixed budget. The result is proven best if all were tried, or if it is as good as the best
of the candidates, among which every popular matching is.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from popmatch.allocation.measures import placed_in, profile_of
from popmatch.allocation.objectives import Objective, face_optimum_steps
from popmatch.base.progress import Progress, Steps, relay
from popmatch.election.face import Face
from popmatch.election.levels import LevelSearch
from popmatch.election.minimums import require_minimums
from popmatch.election.popular import candidates, popular_fits, within_budget
from popmatch.election.standing import Election, election_steps
from popmatch.model.instance import UNMATCHED, Instance


class Best(NamedTuple):
    assignment: list[int]
    proven: bool


class _Judged(NamedTuple):
    badness: tuple[int, ...]
    assignment: list[int]


def any_popular_steps(instance: Instance) -> Steps[list[int] | None]:
    yield from require_minimums(instance)
    election = yield from election_steps(instance)
    fit = yield from LevelSearch(election).fit()
    return None if fit is None else election.assignment(fit.face.home, seats=fit.face.seats)


def best_popular_steps(instance: Instance, objective: Objective) -> Steps[Best | None]:
    """None if no matching is popular. Raises `MinimumsError` if none stands."""
    if objective == "size" and instance.place != "any":
        assignment = yield from any_popular_steps(instance)
        return None if assignment is None else Best(assignment, proven=True)
    yield from require_minimums(instance)
    election = yield from election_steps(instance)
    steps = within_budget(_improvements(instance, election, objective), election)
    found = yield from relay(steps, lambda snapshot: Progress(snapshot.stage))
    return Best(found.items[-1], found.complete) if found.items else None


def _improvements(
    instance: Instance, election: Election, objective: Objective
) -> Iterator[list[int] | Progress]:
    """Ever better popular matchings. It ends when the last is known to be the best."""

    def optimum(face: Face) -> Steps[_Judged]:
        homes = yield from face_optimum_steps(instance, face, objective)
        assignment = election.assignment(homes, seats=face.seats)
        return _Judged(_badness(instance, assignment, objective), assignment)

    best = bound = None
    for fit in popular_fits(election):
        if isinstance(fit, Progress):
            yield fit
            continue
        if bound is None:
            bound = yield from optimum(candidates(election, fit))
        found = yield from optimum(fit.face)
        if best is None or found.badness < best.badness:
            best = found
            yield best.assignment
        if best.badness == bound.badness:
            return


def _badness(
    instance: Instance, assignment: Sequence[int], objective: Objective
) -> tuple[int, ...]:
    left_out = len(assignment) - placed_in(assignment)
    profile = profile_of(instance, assignment)
    profile += (0,) * (len(instance.houses) - len(profile))
    ranks = sum(rank * agents for rank, agents in enumerate(profile, 1))
    match objective:
        case "size":
            return (left_out,)
        case "rank-maximal":
            return tuple(-agents for agents in profile)
        case "fair":
            return (left_out, *reversed(profile))
        case "min-cost":
            return left_out, ranks
        case "balanced":
            loads = Counter(house for house in assignment if house != UNMATCHED)
            return left_out, sum(load**2 for load in loads.values()), ranks
