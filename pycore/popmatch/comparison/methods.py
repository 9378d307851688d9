"""The allocations that `compare` sets side by side.

>>> from popmatch import allocate, compare
>>> comparison = compare(Instance({"a1": ["h1", "h2"], "a2": ["h1"]}), seed=1)
>>> comparison["greedy"].matching, comparison["greedy"].margin
({'a1': 'h2', 'a2': 'h1'}, 0)
>>> allocate(Instance({agent: ["h1", "h2"] for agent in ("a1", "a2", "a3")}), "popular") is None
True
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Final

import numpy as np

from popmatch.allocation.measures import margin_steps, placed_in, profile_of
from popmatch.allocation.objectives import Aim, best_overall_steps
from popmatch.allocation.rank_maximal import rank_maximal_steps
from popmatch.allocation.search import any_popular_steps, best_popular_steps
from popmatch.base.arguments import choose_seed
from popmatch.base.display import Displayed
from popmatch.base.errors import InputError
from popmatch.base.progress import Progress, Steps, paced, portion
from popmatch.base.randomness import Chance
from popmatch.comparison.dictatorship import dictatorship_steps
from popmatch.comparison.low_margin import low_margin_steps
from popmatch.election.minimums import require_minimums
from popmatch.model.instance import UNMATCHED, Instance, Matching
from popmatch.reduction import Shortage, reduce_steps

COMPARED: Final = {
    "popular": "No other allocation wins a vote against it.",
    "low-margin": "Loses a vote by as little as the search could find.",
    "rank-maximal": "The most first choices, then the most second choices, and so on.",
    "greedy": "Places as many as possible, then gives the most first choices, second, and so on.",
    "generous": "Places as many as possible, then gives the fewest the worst rank, and so on up.",
    "min-cost": "Places as many as possible, then has the least sum of ranks.",
    "serial-dictatorship": "In a random order, each takes the best that is left.",
}
"""Each method's name and what it does, in the order in which they are shown."""

_AIMS: Final[dict[str, Aim]] = {"greedy": "greedy", "generous": "fair", "min-cost": "min-cost"}


@dataclass(frozen=True)
class Compared(Displayed):
    """The matching of one method. Its strongest rival wins the vote by `margin`."""

    name: str
    matching: Matching
    placed: int
    profile: tuple[int, ...]
    margin: int
    popular: bool
    seed: int | None = None
    """What repeats the order of choosing, if the matching came from a serial dictatorship."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        return asdict(self)


@dataclass(frozen=True)
class Comparison(Displayed):
    """What `compare` returns. ``comparison["greedy"]`` is the method of that name.

    As with a dict, ``in`` and iteration go by the methods' names.
    """

    methods: tuple[Compared, ...]
    """In the order of `COMPARED`, without ``popular`` if no matching is."""
    votes: tuple[tuple[int, ...], ...]
    """``votes[i][j]`` agents prefer ``methods[i]`` to ``methods[j]``, counted by weight."""
    seed: int
    least_margin_proven: bool
    """Whether it is certain that no matching has a lower margin than ``low-margin``."""

    def __getitem__(self, name: str) -> Compared:
        return {method.name: method for method in self.methods}[name]

    def __contains__(self, name: object) -> bool:
        return any(method.name == name for method in self.methods)

    def __iter__(self) -> Iterator[str]:
        return (method.name for method in self.methods)

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        return asdict(self)


def compare_steps(instance: Instance, *, seed: int | None = None) -> Steps[Comparison]:
    """The work behind `popmatch.compare`."""
    return paced(_comparison(_Methods(instance, choose_seed(seed))))


def allocate_steps(
    instance: Instance, method: str, *, seed: int | None = None
) -> Steps[Compared | None]:
    """The work behind `popmatch.allocate`."""
    if method not in COMPARED:
        raise InputError(f"method must be one of {', '.join(COMPARED)}, not {method!r}")
    return paced(_Methods(instance, choose_seed(seed)).compared(method))


class _Methods:
    """Runs each method once, as some build on others."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance, self.seed = instance, seed
        self.found: dict[str, list[int] | None] = {}

    def compared(self, name: str) -> Steps[Compared | None]:
        instance = self.instance
        if (assignment := (yield from self.assignment(name))) is None:
            return None
        margin = yield from margin_steps(instance, assignment)
        return Compared(
            name=name,
            matching=instance.name_matching(assignment),
            placed=placed_in(assignment),
            profile=profile_of(instance, assignment),
            margin=margin,
            popular=margin == 0,
            seed=self.seed if assignment is self.found.get("serial-dictatorship") else None,
        )

    def assignment(self, name: str) -> Steps[list[int] | None]:
        if not self.found:
            yield Progress("comparing")
            yield from require_minimums(self.instance)
        if name not in self.found:
            self.found[name] = yield from self._run(name)
        return self.found[name]

    def _run(self, name: str) -> Steps[list[int] | None]:
        instance = self.instance
        if name in _AIMS:
            return (
                yield from best_overall_steps(instance, _AIMS[name], f"finding the {name} matching")
            )
        if name == "rank-maximal":
            return (yield from rank_maximal_steps(instance))
        if name == "serial-dictatorship":
            order = list(range(len(instance.agents)))
            Chance(self.seed).shuffle(order)
            weights = dict(instance.weights)
            order.sort(key=lambda agent: -weights.get(agent, 1))
            return (yield from dictatorship_steps(instance, order))
        if name == "low-margin":
            if (popular := (yield from self.assignment("popular"))) is not None:
                return popular
            known = []
            for other in ("rank-maximal", *_AIMS):
                known.append((yield from self.assignment(other)))
            margin, best = yield from low_margin_steps(instance, list(filter(None, known)))
            # As no start of the search, the seed changes its result only by beating it outright.
            drawn = (yield from self.assignment("serial-dictatorship")) or best
            return drawn if (yield from margin_steps(instance, drawn)) < margin else best
        # Under minimums alone, people have kept the first that is found.
        if instance.rules_beyond_reduction == ("minimums",):
            return (yield from any_popular_steps(instance))
        if instance.rules_beyond_reduction:
            largest = yield from best_popular_steps(instance, "size")
            return largest.assignment if largest else None
        reduced = yield from reduce_steps(instance)
        return None if isinstance(reduced, Shortage) else list(reduced.assignment)


def _comparison(methods: _Methods) -> Steps[Comparison]:
    rows: dict[str, Compared | None] = dict.fromkeys(COMPARED)
    # The search for a low margin goes last, as it starts from the others.
    order = [*(name for name in COMPARED if name != "low-margin"), "low-margin"]
    for done, name in enumerate(order):
        share = done / len(COMPARED)
        rows[name] = yield from portion(methods.compared(name), share, share)
    shown = [row for row in rows.values() if row is not None]
    votes = yield from _votes(methods.instance, [methods.found[row.name] or [] for row in shown])
    # Whether any matching is popular is decided exactly, so where none is, 1 is the least.
    proven = min(row.margin for row in shown) <= 1
    return Comparison(tuple(shown), votes, methods.seed, proven)


def _votes(
    instance: Instance, assignments: Sequence[list[int]]
) -> Steps[tuple[tuple[int, ...], ...]]:
    off_list, no_house = len(instance.houses) + 1, len(instance.houses) + 2
    weights = np.ones(len(instance.agents), np.int64)
    for agent, weight in instance.weights:
        weights[agent] = weight
    ranks = []
    for assignment in assignments:
        own = [
            no_house if house == UNMATCHED else instance.rank(agent, house) or off_list
            for agent, house in enumerate(assignment)
        ]
        ranks.append(np.array(own))
        yield Progress("comparing", 1)
    return tuple(tuple(int(weights[own < other].sum()) for other in ranks) for own in ranks)
