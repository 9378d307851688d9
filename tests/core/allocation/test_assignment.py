import itertools
import random

import pytest

import popmatch
from popmatch import UNMATCHED, finish
from popmatch.allocation.rank_maximal import rank_maximal_steps
from popmatch.flows.assignment import cheapest_assignment
from popmatch.flows.auction import auction
from popmatch.flows.seats import Seats


@pytest.mark.parametrize("spread", [1, 20, 10**30])
def test_the_cheapest_assignment_is_that_of_a_full_search(spread):
    for seed in range(300):
        rng = random.Random(seed)
        capacities = [rng.randint(1, 2) for _ in range(4)]
        costs = [
            {h: rng.randint(-spread, spread) for h in rng.sample(range(UNMATCHED, 4), 3)}
            for _ in range(rng.randint(1, 6))
        ]
        totals = {
            houses: sum(row[house] for row, house in zip(costs, houses, strict=True))
            for houses in itertools.product(*costs)
            if all(houses.count(house) <= seats for house, seats in enumerate(capacities))
        }
        if totals:
            found = finish(cheapest_assignment(costs, Seats(capacities), "testing"))
            assert totals[tuple(found)] == min(totals.values())
            found = finish(auction(costs, capacities, "testing"))
            assert totals[tuple(found)] == min(totals.values())


@pytest.mark.parametrize("spread", [3, 10**20])
def test_larger_problems_cost_what_the_network_simplex_finds(spread):
    networkx = pytest.importorskip("networkx", reason="the browser has no networkx")
    for seed in range(20):
        rng = random.Random(seed)
        capacities = [rng.randint(1, 4) for _ in range(40)]
        costs = [
            {h: rng.randint(-spread, spread) for h in rng.sample(range(40), rng.randint(1, 4))}
            | {UNMATCHED: rng.randint(0, 5 * spread)}
            for _ in range(120)
        ]
        network = networkx.DiGraph()
        network.add_node(UNMATCHED, demand=len(costs))
        network.add_edges_from((h, UNMATCHED, {"capacity": c}) for h, c in enumerate(capacities))
        for agent, row in enumerate(costs):
            network.add_node(f"a{agent}", demand=-1)
            network.add_weighted_edges_from((f"a{agent}", h, cost) for h, cost in row.items())
        found = finish(cheapest_assignment(costs, Seats(capacities), "testing"))
        assert all(found.count(house) <= seats for house, seats in enumerate(capacities))
        total = sum(row[house] for row, house in zip(costs, found, strict=True))
        assert total == networkx.min_cost_flow_cost(network)
        found = finish(auction(costs, capacities, "testing"))
        assert total == sum(row[house] for row, house in zip(costs, found, strict=True))


def test_a_house_whose_tenant_cannot_move_is_priced_out_of_reach():
    assert finish(auction([{0: 0}, {0: 0, 1: 5}], [1, 1], "testing")) == [0, 1]


def test_growing_rank_by_rank_agrees_with_lexicographic_costs():
    for seed in range(150):
        instance = popmatch.generate(
            40, 25, length=(0, 8), ties=seed % 3 / 5, capacity=(1, 1 + seed % 2), skew=1, seed=seed
        )
        costs = [
            {house: -(41 ** (8 - rank)) for rank, tie in enumerate(ties) for house in tie}
            | {UNMATCHED: 0}
            for ties in instance.preferences
        ]
        grown, cheapest = (
            popmatch.rank_profile(instance, instance.name_matching(finish(steps)))
            for steps in (
                rank_maximal_steps(instance),
                cheapest_assignment(costs, Seats(instance.capacities), "testing"),
            )
        )
        assert grown == cheapest
