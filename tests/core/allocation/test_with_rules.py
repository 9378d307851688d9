import itertools
import random
from collections import Counter

import numpy as np
import pytest

import popmatch
from popmatch import UNMATCHED, Instance, MatchingError, check, finish, solve
from popmatch.allocation import MinimumsError
from popmatch.election.minimums import require_minimums
from popmatch.flows.assignment import cheapest_assignment
from popmatch.flows.seats import Seats
from popmatch.model.rules import RULES
from tests.core.allocation.test_solution import assert_optimal, badness
from tests.core.allocation.test_verdict import election
from tests.support.shared import DATA, needs_shared
from tests.support.voting import (
    VARIANTS,
    all_assignments,
    crowded_instance,
    margins,
    popular_assignments,
    ranks,
    tiny_ruled_instance,
)


@pytest.mark.parametrize("variant", VARIANTS)
def test_rivals_keep_every_rule(variant, seeds=60):
    for seed in range(seeds):
        instance = tiny_ruled_instance(seed, variant, RULES)
        truth = margins(instance)
        for assignment in random.Random(seed).sample(sorted(truth), min(4, len(truth))):
            verdict = check(instance, instance.name_matching(assignment))
            assert verdict.margin == truth[assignment]
            if not verdict.popular:
                pro, contra = election(instance, assignment, instance.index_matching(verdict.rival))
                assert len(pro) - len(contra) == verdict.margin
                assert {vote.agent for vote in verdict.votes if vote.prefers == "rival"} == pro


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_lottery_is_held_against_every_rival(variant, seeds=50):
    for seed in range(seeds):
        instance = tiny_ruled_instance(seed, variant, RULES[: seed % 4])
        if not (rivals := all_assignments(instance)):
            continue
        draws = random.Random(seed).choices(rivals, k=3)
        table = {
            agent: {instance.house_name(h): n / 3 for h, n in Counter(houses).items()}
            for agent, houses in zip(instance.agents, zip(*draws, strict=True), strict=True)
        }
        drawn = np.array([ranks(instance, draw) for draw in draws])
        leads = {rival: np.sign(drawn - ranks(instance, rival)).sum() / 3 for rival in rivals}
        verdict = check(instance, table)
        assert verdict.margin == pytest.approx(max(leads.values()), abs=1e-9)
        assert verdict.popular == (max(leads.values()) == 0)
        if not verdict.popular:
            assert leads[tuple(instance.index_matching(verdict.rival))] == max(leads.values())


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"p": {"x": 0.7, "y": 0.7}}, "'p': the chances add up to 1.4"),
        ({"p": {"x": 0.5, None: 0.1}}, "'p': the chances add up to 0.6"),
        ({"p": {"x": float("nan")}}, "must be from 0 to 1"),
        ({"p": {"x": "1"}}, "is not a number"),
        ({"p": [("x", 0.5), ("x", 0.5)]}, "two chances of 'x'"),
        ({"p": ["x"]}, "pairs of a house and a chance"),
        ({"q": {"y": 0.5}}, "'q' has a chance of 'y' but did not rank it"),
        ({"r": {"z": 0.5}}, "'r' is fixed to 'z'"),
        ({"p": {"x": 0.6}, "q": {"x": 0.6}}, "house 'x' is given 1.2 agents on average"),
        ({"p": {"y": 0.5}, "q": {"x": 1}}, "group 'g' is given 1.5 agents on average"),
        ({"p": {"x": 0.5}}, "house 'x' .* a minimum of 1"),
    ],
)
def test_odds_that_no_lottery_has_are_refused(table, message):
    instance = Instance(
        {"p": ["x", "y"], "q": ["x"], "r": []},
        groups={"g": {"capacity": 1, "houses": ["x", "y"]}},
        minimums={"x": 1},
        fixed={"r": "z"},
    )
    with pytest.raises(MatchingError, match=message):
        check(instance, table)


def test_check_takes_what_odds_returns():
    instance = Instance({"p": ["x", "y"], "q": ["x", "y"]})
    assert check(instance, popmatch.odds(instance)).to_dict() == {
        "popular": True,
        "margin": 0,
        "rival": None,
    }


def test_minimums_are_called_impossible_exactly_if_they_are(seeds=300):
    impossible = 0
    for seed in range(seeds):
        instance = tiny_ruled_instance(seed, "CHAT", RULES)
        if all_assignments(instance):
            finish(require_minimums(instance))
            continue
        impossible += 1
        with pytest.raises(MinimumsError) as caught:
            finish(require_minimums(instance))
        for short in caught.value.shortfalls:
            own = {h: least for h, least in instance.minimums if instance.houses[h] in short.houses}
            assert short.available < short.needed
            assert not all_assignments(instance.replace(minimums=own))
        assert caught.value.shortfalls[0].describe() in str(caught.value)
    assert impossible > seeds / 10


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("tiny", [tiny_ruled_instance, crowded_instance])
def test_solve_keeps_groups_and_fixed_places(tiny, variant, seeds=40):
    for seed in range(seeds):
        instance = tiny(seed, variant)
        truth, solution = margins(instance), solve(instance)
        found = tuple(instance.index_matching((solution.fallback or solution).matching))
        assert solution.placed == len(found) - found.count(UNMATCHED)
        assert solution.most_placed == len(found) - min(m.count(UNMATCHED) for m in truth)
        if popular := {assignment for assignment, margin in truth.items() if margin == 0}:
            assert_optimal(instance, popular)
            assert solution.extra_seats is None
            continue
        assert solution.fallback.margin == truth[found]
        best = min(badness(instance, assignment, "rank-maximal") for assignment in truth)
        assert badness(instance, found, "rank-maximal") == best
        obstacle, allowed = solution.obstacle, popmatch.explain(instance).allowed
        assert {h for agent in obstacle.agents for h in allowed[agent]} == set(obstacle.houses)
        larger = instance.with_extra_seats(solution.extra_seats, solution.extra_group_seats)
        assert popular_assignments(larger)


@pytest.mark.parametrize("rules", [(), ("fixed",), ("groups", "fixed")])
def test_extra_seats_are_the_fewest_where_that_is_claimed(rules, seeds=60):
    claims = 0
    for seed in range(seeds):
        instance = crowded_instance(seed, VARIANTS[seed % 4], rules, agents=4 + seed % 5)
        solution = solve(instance, fallback=False)
        if solution.matching is not None:
            continue
        houses, groups = solution.extra_seats, solution.extra_group_seats
        assert solve(instance.with_extra_seats(houses, groups)).matching is not None
        assert solution.extra_seats_fewest or instance.rules
        if solution.extra_seats_fewest:
            claims += 1
            places = [*instance.houses, *(group.name for group in instance.groups)]
            for size in range(sum(houses.values()) + sum(groups.values())):
                for fewer in itertools.combinations_with_replacement(places, size):
                    seats = (Counter(p for p in fewer if p[0] == kind) for kind in "hg")
                    assert solve(instance.with_extra_seats(*seats), fallback=False).matching is None
    assert claims > 0


@needs_shared
@pytest.mark.parametrize(("seats", "extra"), [(17, 38), (22, 22)])
def test_known_numbers_of_extra_seats(seats, extra):
    instance = popmatch.read(DATA / "preflib" / "00009-00000001.soc", capacity=seats)
    solution = solve(instance, fallback=False)
    assert (sum(solution.extra_seats.values()), solution.extra_seats_fewest) == (extra, True)
    assert solve(instance.with_extra_seats(solution.extra_seats)).matching is not None


def test_indifferent_agents_are_spread_evenly():
    instance = Instance({f"a{a}": [["x", "y"]] for a in range(6)}, capacity=6)
    assert Counter(solve(instance, "balanced").matching.values()) == {"x": 3, "y": 3}


@pytest.mark.parametrize("patience", [0, 100])
def test_crowded_houses_cost_what_the_network_simplex_finds(monkeypatch, patience, seeds=4):
    monkeypatch.setattr("popmatch.flows.assignment._PATIENCE", patience)
    networkx = pytest.importorskip("networkx", reason="the browser has no networkx")
    for seed in range(seeds):
        rng = random.Random(seed)
        capacities = [rng.choice([3, 20, 30]) for _ in range(15)]
        floors = [rng.choice([0, 0, 2]) for _ in capacities]
        rows = [{h: rng.randint(0, 50) for h in range(UNMATCHED, 15)} for _ in range(60)]
        costs = [row | {UNMATCHED: 30} if seed % 2 else row for row in rng.choices(rows, k=200)]
        seats, network = Seats(capacities, floors), networkx.DiGraph()
        network.add_node(UNMATCHED, demand=len(costs) - sum(floors))
        for first in range(0, 15, 3):
            seats.add_group(houses := range(first, first + 3), limit := rng.randint(6, 40))
            network.add_edge(
                f"g{first}", UNMATCHED, capacity=limit - sum(floors[first : first + 3])
            )
            for house in houses:
                network.add_node(house, demand=floors[house])
                network.add_edge(house, f"g{first}", capacity=capacities[house] - floors[house])
        for agent, row in enumerate(costs):
            network.add_node(f"a{agent}", demand=-1)
            network.add_weighted_edges_from((f"a{agent}", h, cost) for h, cost in row.items())
        found = finish(cheapest_assignment(costs, seats, "testing"))
        total = sum(row[house] for row, house in zip(costs, found, strict=True))
        assert total == networkx.min_cost_flow_cost(network)
