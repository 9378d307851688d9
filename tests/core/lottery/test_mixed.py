"""The mixed lottery's odds, held against every rival."""

import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import popmatch
from popmatch import CostError, InputError, Instance, generate, odds, sample
from popmatch.election.minimums import MinimumsError
from popmatch.lottery.mixed.elimination import plan_matrix
from popmatch.model.rules import RULES
from tests.support.shared import DATA, needs_shared
from tests.support.voting import (
    VARIANTS,
    all_assignments,
    crowded_instance,
    rank_of,
    ranks,
    tiny_instance,
    tiny_ruled_instance,
)


def mixed(instance, **options):
    return odds(instance, lottery="mixed", **options)


def brute_margin(instance, table):
    """The greatest expected lead of any matching, vote by vote."""
    rivals = np.array([ranks(instance, rival) for rival in all_assignments(instance)])
    lead = np.zeros(len(rivals))
    for a, agent in enumerate(instance.agents):
        for house, chance in table[agent]:
            rank = rank_of(instance, *instance.index_pair(agent, house))
            lead += chance * np.sign(rank - rivals[:, a])
    return lead.max()


def assert_exactly_feasible(instance, table):
    """In fractions: each class of equal rows has a whole number of 10⁻¹² agents in each house."""
    loads = Counter()
    for row, agents in Counter(map(tuple, table.values())).items():
        amounts = {house: round(Fraction(p) * agents * 10**12) for house, p in row}
        assert sum(amounts.values()) == agents * 10**12
        loads.update(amounts)
    load = [Fraction(loads[house], 10**12) for house in instance.houses]
    assert all(own <= seats for own, seats in zip(load, instance.capacities, strict=True))
    assert all(load[house] >= least for house, least in instance.minimums)
    assert all(sum(load[h] for h in group.houses) <= group.capacity for group in instance.groups)


def with_tight_rules(instance, seed):
    """Limits and minimums that one random matching meets exactly, which leaves no interior."""
    rng, loads = random.Random(seed), [0] * len(instance.houses)
    for ties in instance.preferences:
        if free := [h for tie in ties for h in tie if loads[h] < instance.capacities[h]]:
            loads[rng.choice(free)] += 1
    threes = [range(h, h + 3) for h in range(0, len(loads) - 2, 3)]
    return instance.replace(
        groups=[(f"g{own[0]}", sum(loads[h] for h in own), own) for own in threes[seed % 2 :: 2]],
        minimums={h: load for h, load in enumerate(loads) if seed % 3 or h % 2},
    )


@pytest.mark.parametrize("variant", VARIANTS)
def test_no_rival_wins_in_expectation(variant):
    met = Counter()
    for seed in range(25):
        for instance in (
            tiny_instance(seed, variant),
            tiny_ruled_instance(seed, variant, RULES),
            crowded_instance(seed, variant, RULES[: seed % 4]),
        ):
            if not all_assignments(instance):
                met["impossible"] += 1
                with pytest.raises(MinimumsError):
                    mixed(instance)
                continue
            met.update(instance.rules)
            result = mixed(instance)
            assert_exactly_feasible(instance, result.odds)
            assert result.margin == pytest.approx(brute_margin(instance, result.odds), abs=1e-12)
            assert result.margin < 1e-9
            for agent, house in instance.fixed:
                assert result.odds[instance.agents[agent]] == [(instance.houses[house], 1.0)]
    assert met.keys() == {"impossible", "groups", "minimums", "fixed"}


@pytest.mark.parametrize("seed", range(6))
def test_limits_that_leave_no_room(seed):
    loose = generate(50, 12, length=5, ties=seed % 2 / 3, capacity=4, skew=1, seed=seed)
    instance = with_tight_rules(loose, seed)
    lottery = sample(instance, 5, seed=seed, lottery="mixed")
    assert_exactly_feasible(instance, lottery.odds)
    assert lottery.margin < 1e-8
    for matching in lottery.matchings:
        instance.index_matching(matching)


def test_equal_lists_share_equally_where_no_decimal_could():
    houses = ["h1", "h2", "h3"]
    instance = Instance(dict.fromkeys("abc", houses), minimums=dict.fromkeys(houses, 1))
    assert mixed(instance).odds == {agent: [(house, 1 / 3) for house in houses] for agent in "abc"}


def test_the_order_of_rows_and_houses_changes_nothing():
    instance = with_tight_rules(generate(60, 9, length=3, ties=0.3, capacity=6, skew=1, seed=2), 3)
    rules = {kind: dict(reversed(rule.items())) for kind, rule in instance.named_rules().items()}
    turned = Instance(
        dict(reversed(instance.rankings().items())), instance.houses[::-1], capacity=6, **rules
    )
    drawn = sample(instance, 3, seed=5, lottery="mixed")
    assert sample(turned, 3, seed=5, lottery="mixed") == drawn
    by_list = {ties: drawn.odds[a] for a, ties in zip(instance.agents, instance.preferences)}  # noqa: B905
    assert len(by_list) < 60
    assert list(drawn.odds.values()) == [by_list[ties] for ties in instance.preferences]


@pytest.mark.parametrize(
    "shape",
    [
        {"agents": 400, "houses": 400, "length": 3},
        {"agents": 130, "houses": 110, "length": 100, "ties": 0.97},
        {"agents": 20, "houses": 20, "length": 20, "skew": 1},
    ],
    ids=["sparse", "long ties", "long lists"],
)
def test_shapes_that_take_other_paths(shape):
    instance = generate(**shape, seed=1)
    result = mixed(instance)
    assert_exactly_feasible(instance, result.odds)
    assert result.margin < 1e-7


@pytest.mark.parametrize(("size", "dense"), [(5, 5), (120, 0), (400, 300)])
def test_elimination_solves_what_numpy_solves(size, dense):
    rng = np.random.default_rng(size)
    cliques = [rng.choice(size, 3, replace=False).tolist() for _ in range(size)]
    matrix = popmatch.finish(plan_matrix(size, cliques, range(dense), 10**8))
    full = np.eye(size)
    for own in filter(None, [*cliques, list(range(dense))]):
        noise = rng.normal(size=(len(own), len(own)))
        full[np.ix_(own, own)] += 1 + noise - noise.T
    matrix.cells[matrix.positions(*full.nonzero())] = full[full.nonzero()]
    popmatch.finish(matrix.factor())
    given = rng.normal(size=size)
    assert matrix.solve(given) == pytest.approx(np.linalg.solve(full, given), abs=1e-9)


@needs_shared
@pytest.mark.parametrize(("name", "seats"), [("00009-00000001.soc", 17), ("00038-00000007.toc", 1)])
def test_real_files_without_a_popular_matching(name, seats):
    instance = popmatch.read(DATA / "preflib" / name, capacity=seats)
    result = mixed(instance)
    assert_exactly_feasible(instance, result.odds)
    assert result.margin == popmatch.check(instance, result).margin < 1e-8


def test_nothing_to_decide():
    assert mixed(Instance({})).odds == {}
    assert mixed(Instance({"a1": []})).odds == {"a1": [(None, 1.0)]}
    assert mixed(Instance({"a1": ["h1"]}, capacity=10**18)).odds == {"a1": [("h1", 1.0)]}
    assert sample(Instance({}), lottery="mixed").matchings == [{}]


def test_uniform_odds_have_a_margin_and_stay_the_default():
    result = odds(Instance({"a1": ["h1", "h2"], "a2": ["h1"]}))
    assert (result.lottery, result.margin) == ("uniform", 0)
    none = odds(Instance(dict.fromkeys("abc", ("h1", "h2"))))
    assert (none.odds, none.margin) == ({}, None)


def test_refusals():
    instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]}, minimums={"h2": 1})
    for call in (odds, sample):
        with pytest.raises(InputError, match="uniform or mixed, not 'fair'"):
            call(instance, lottery="fair")
    with pytest.raises(CostError, match="would not fit in memory"):
        mixed(generate(100, 50, length=20, seed=1), memory=0.01)


def test_progress_rises_and_the_work_can_be_stopped():
    from popmatch.lottery.mixed import mixed_chances

    steps = mixed_chances(generate(30, 20, length=5, skew=1, seed=1), 512)
    done = [snapshot.fraction for snapshot in steps if snapshot.fraction is not None]
    assert done == sorted(done)
    assert len(set(done)) > 5
    assert 0 <= done[0] < done[-1] == 1
