import itertools
import random

import pytest

import popmatch
from popmatch import UNMATCHED, Instance, MinimumsError, close_short
from tests.support.voting import all_assignments, mixed_rules_instance


def worth(instance):
    """The most placed, then on their lists, then with a first choice; None if nothing stands."""
    free = set(range(len(instance.agents))).difference(dict(instance.fixed))
    scores = []
    for assignment in all_assignments(instance):
        ranks = [instance.rank(agent, assignment[agent]) for agent in free]
        scores.append((-assignment.count(UNMATCHED), -ranks.count(None), ranks.count(1)))
    return max(scores, default=None)


def closing(instance, houses):
    return instance.replace(
        capacities=[0 if h in houses else seats for h, seats in enumerate(instance.capacities)],
        minimums={house: least for house, least in instance.minimums if house not in houses},
    )


def test_tiny_instances_get_the_best_choice_of_houses(seeds=250):
    outcomes = set()
    for instance in map(mixed_rules_instance, range(seeds)):
        optional = sorted(dict(instance.minimums).keys() - dict(instance.fixed).values())
        choices = [c for k in range(len(optional) + 1) for c in itertools.combinations(optional, k)]
        if not instance.minimums:
            assert close_short(instance) == instance
        elif worths := list(filter(None, (worth(closing(instance, c)) for c in choices))):
            running = close_short(instance)
            assert running == closing(instance, running.closed) and worth(running) == max(worths)
            outcomes.add(bool(running.closed))
        else:
            with pytest.raises(MinimumsError, match="a fixed place cannot close"):
                close_short(instance)
    assert outcomes == {True, False}


def shuffled(instance, seed):
    """The same wishes and seats in another order of rows, with the agents numbered afresh."""
    rng = random.Random(seed)
    lists = rng.sample(list(instance.rankings().values()), len(instance.agents))
    seats = rng.sample(list(zip(instance.houses, instance.capacities, strict=True)), 10)
    return Instance(dict(enumerate(lists)), dict(seats), **instance.named_rules())


@pytest.mark.parametrize("place", ["any", "all"])
@pytest.mark.parametrize(("agents", "seats"), [(30, 7), (150, 36)])
def test_the_order_of_the_rows_does_not_matter(place, agents, seats):
    plain = popmatch.generate(agents, 10, length=2, capacity=seats, skew=0.5, seed=agents)
    instance = plain.replace(minimums=dict.fromkeys(range(10), seats * 2 // 3), place=place)
    solutions = [popmatch.solve(close_short(shuffled(instance, seed))) for seed in range(3)]
    assert solutions[0].closed and len({frozenset(s.closed) for s in solutions}) == 1


def test_a_house_with_a_fixed_place_stays_open():
    instance = Instance({"p": ["x"], "q": ["y"]}, capacity=2, minimums={"x": 2}, fixed={"p": "x"})
    with pytest.raises(MinimumsError, match=r"x needs 1 agent.*a fixed place cannot close"):
        close_short(instance)
    assert close_short(instance.with_rules(place="all")).closed == ()
