import itertools
import math
from collections import Counter

import pytest

from popmatch import InputError, generate


def flat(ties):
    return tuple(house for tie in ties for house in tie)


def test_a_seed_keeps_giving_the_same_instance():
    instance = generate(3, 6, length=(2, 4), ties=0.4, capacity=(1, 9), skew=1, seed=7)
    assert instance.rankings() == {
        "a1": [["h1", "h4"]],
        "a2": [["h3", "h6"], "h2"],
        "a3": ["h5", "h2"],
    }
    assert instance.capacities == (2, 3, 6, 9, 6, 4)
    assert generate(20, 20, seed=1) != generate(20, 20, seed=2)
    assert generate(20, 20) != generate(20, 20)


def test_sizes_lengths_and_capacities_cover_their_ranges():
    instance = generate(500, 200, length=(0, 4), capacity=(2, 5), seed=0)
    assert (len(instance.agents), len(instance.houses), instance.variant) == (500, 200, "CHA")
    assert {len(ties) for ties in instance.preferences} == {0, 1, 2, 3, 4}
    assert set(instance.capacities) == {2, 3, 4, 5}
    assert [len(generate(1, houses).preferences[0]) for houses in (3, 9)] == [3, 5]
    assert generate(1, 1, capacity=10**9).capacities == (10**9,)


@pytest.mark.parametrize("probability", [0, 0.3, 1])
def test_ties_come_at_the_given_rate(probability):
    lists = generate(2000, 9, length=6, ties=probability, seed=0).preferences
    assert sum(6 - len(ties) for ties in lists) / 10_000 == pytest.approx(probability, abs=0.02)


@pytest.mark.parametrize("skew", [0, 1, 2])
def test_each_choice_is_drawn_in_proportion_to_its_weight(skew):
    agents, weights = 12_000, [number**-skew for number in (1, 2, 3, 4)]
    seen = Counter(map(flat, generate(agents, 4, length=3, skew=skew, seed=0).preferences))
    statistic = 0
    for order in itertools.permutations(range(4)):
        chances = (weights[order[i]] / sum(weights[h] for h in order[i:]) for i in range(3))
        expected = agents * math.prod(chances)
        statistic += (seen[order[:3]] - expected) ** 2 / expected
    assert statistic < 49.7  # the 99.9% point of chi-square with 23 degrees of freedom


def test_complete_lists_finish_at_the_steepest_skew():
    (ties,) = generate(1, 2000, length=2000, skew=20, seed=0).preferences
    assert sorted(flat(ties)) == list(range(2000))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"agents": -1}, "number of agents"),
        ({"agents": 10**12}, "agents"),
        ({"houses": 10**12}, "houses"),
        ({"agents": 10**5, "houses": 10**5, "length": 10**5}, "entries"),
        ({"houses": 0}, "number of houses"),
        ({"length": 4}, "cannot hold 4 houses"),
        ({"length": (3, 1)}, "from low to high"),
        ({"length": 1.5}, "list length"),
        ({"capacity": (0, 2)}, "capacity"),
        ({"ties": 1.5}, "tie probability"),
        ({"skew": math.nan}, "skew"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        generate(**{"agents": 3, "houses": 3} | arguments)
