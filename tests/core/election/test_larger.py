"""Instances past the reach of brute force, where one method is held against another."""

import random

import pytest

import popmatch
from popmatch import CostError, Instance, finish
from popmatch.election import popular
from popmatch.election.cheapest import cheapest_fit
from popmatch.election.levels import LevelSearch
from popmatch.election.standing import election_steps
from popmatch.flows.assignment import cheapest_assignment
from popmatch.flows.hub import deal
from popmatch.flows.seats import Seats
from tests.support.voting import VARIANTS, tiny_instance


def ruled(seed, place):
    rng = random.Random(seed)
    plain = popmatch.generate(40, 12, length=3, ties=0.1, capacity=(3, 5), skew=1, seed=seed)
    return plain.replace(
        groups=[(f"g{group}", 11, range(group, 12, 4)) for group in range(3)],
        minimums=dict.fromkeys(range(12 if place == "all" else 3), 2),
        weights={agent: rng.choice([1, 1, 1, 2, 40]) for agent in range(40 * (seed % 2))},
        place=place,
    )


@pytest.mark.parametrize("spread", [2, 10**6])
def test_both_solvers_find_the_same_cost_through_a_hub(monkeypatch, spread):
    monkeypatch.setattr("popmatch.flows.assignment._PATIENCE", 0)
    for seed in range(20):
        rng, instance = random.Random(seed), ruled(seed, "all")
        seats = Seats.left_in(instance)
        costs = [
            {home: rng.randint(-spread, spread) for home in (*sum(ties, ()), seats.hub, -1)}
            for ties in instance.preferences
        ]
        one_by_one = finish(cheapest_assignment(costs, seats, ""))
        in_bulk = finish(cheapest_fit(costs, seats, [-1] * 40, "")).face.home
        assert sum(map(dict.get, costs, one_by_one)) == sum(map(dict.get, costs, in_bulk))
        for homes in (one_by_one, in_bulk):
            instance.index_matching(instance.name_matching(deal(seats, homes)))


def test_equal_weights_change_no_count():
    counts = set()
    for seed in range(15):
        instance = popmatch.generate(40, 30, length=4, ties=0.2, capacity=(1, 3), seed=seed)
        instance = instance.replace(groups=[(f"g{g}", 5, range(g, 30, 10)) for g in range(8)])
        counts.add(count := int(popmatch.count(instance)))
        assert int(popmatch.count(instance.replace(weights=dict.fromkeys(range(40), 3)))) == count
    assert max(counts) > 1000


@pytest.mark.parametrize("place", popmatch.PLACES)
def test_what_is_listed_is_unbeaten_and_so_is_the_mixed_lottery(monkeypatch, place):
    monkeypatch.setattr("popmatch.allocation.expectation._MANY_OFF_LIST", 0)
    listed = 0
    for seed in range(8):
        instance = ruled(seed, place)
        for matching in popmatch.list(instance, 30).matchings[::10]:
            assert popmatch.check(instance, matching).popular
            listed += 1
        assert not popmatch.odds(instance, lottery="mixed").warnings
    assert listed


def test_light_agents_do_not_climb_to_a_heavy_one_step_by_step():
    lists = {agent: ["x", "y", "z"] for agent in "pqr"} | {"s": ["w", "x"]}
    election, snapshots = finish(election_steps(Instance(lists, weights={"s": 10**6}))), []
    assert finish(LevelSearch(election).fit(), snapshots.append) is None
    assert len(snapshots) < 500


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_house_without_seats_is_as_good_as_absent(variant):
    for seed in range(25):
        plain = tiny_instance(seed, variant)
        lists = {agent: ["shut", *own] for agent, own in plain.rankings().items()}
        seats = dict(zip(plain.houses, plain.capacities, strict=True))
        instance = Instance(lists, seats | {"shut": 0})
        assert popmatch.list(instance) == popmatch.list(plain)
        assert popmatch.count(instance).count == popmatch.count(plain).count
        solution, before = popmatch.solve(instance), popmatch.solve(plain)
        assert (solution.matching, solution.extra_seats) == (before.matching, before.extra_seats)
        assert solution.extra_seats_fewest == before.extra_seats_fewest
        assert popmatch.explain(instance).allowed == popmatch.explain(plain).allowed
        if before.matching:
            assert popmatch.switch(instance).edges == popmatch.switch(plain).edges
        if not plain.has_capacities:
            graph = popmatch.perfect_matching_graph(instance)
            assert graph == popmatch.perfect_matching_graph(plain)


def indifferent():
    """Every way to give three houses two of ten agents each, or more, is popular."""
    lists = {f"a{agent}": [["x", "y", "z"]] for agent in range(10)}
    return Instance(lists, dict.fromkeys("xyz", 10), minimums=dict.fromkeys("xyz", 2))


def test_a_count_that_does_not_finish_is_a_lower_bound(monkeypatch):
    ways = 40950  # 3! times the 6,825 partitions of 10 into three sets of at least two
    assert int(popmatch.count(indifferent())) == ways
    monkeypatch.setattr(popular, "_BUDGET", 2000)
    bound = popmatch.count(indifferent())
    assert bound.lower_bound and not bound.exact and 1 < int(bound.count) < ways
    with pytest.raises(CostError, match=f"at least {bound.count}"):
        popmatch.count(indifferent(), "exact")
    for command in (popmatch.odds, popmatch.sample):
        with pytest.raises(CostError, match="--lottery mixed"):
            command(indifferent())


def test_a_part_that_is_too_hard_is_counted_in_part():
    plain = popmatch.generate(24, 10, length=5, ties=1, capacity=3, seed=1)
    instance = plain.replace(minimums={0: 2})
    bound = popmatch.count(instance, memory=0.001)
    assert bound.lower_bound and 1 < 10**bound.log10 < int(popmatch.count(instance))


def test_an_objective_that_is_not_proven_best_says_so(monkeypatch):
    def glasgow_like(seed):
        return popmatch.generate(30, 45, length=5, skew=0.7, seed=seed).replace(place="most")

    proven = [popmatch.solve(glasgow_like(seed), "min-cost") for seed in range(30)]
    monkeypatch.setattr(popular, "_BUDGET", 0)
    hasty = [popmatch.solve(glasgow_like(seed), "min-cost") for seed in range(30)]
    assert all(solution.proven_best for solution in proven)
    assert not all(solution.proven_best for solution in hasty)
    for best, found in zip(proven, hasty, strict=True):
        if found.matching and found.proven_best:
            costs = [sum(r * n for r, n in enumerate(s.profile)) for s in (best, found)]
            assert costs[0] == costs[1]
