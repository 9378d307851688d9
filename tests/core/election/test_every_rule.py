"""Every command under random mixes of rules, against holding every election."""

import functools
import json
import math
from collections import Counter

import numpy as np
import pytest

import popmatch
from popmatch import OBJECTIVES, UNMATCHED, Chance, Instance, MatchingError, MinimumsError
from tests.core.allocation.test_solution import badness
from tests.support.shared import DATA, needs_shared
from tests.support.voting import margins, mixed_rules_instance, rank_of, ranks, weights_of

SEEDS = 250


@functools.cache
def cases(seeds):
    """Instances in which some matching stands, each with the margin of every such matching."""
    instances = map(mixed_rules_instance, range(seeds))
    return [(instance, truth) for instance in instances if (truth := margins(instance))]


def popular_in(truth):
    return sorted(assignment for assignment, margin in truth.items() if margin == 0)


def indexed(instance, matching):
    return tuple(instance.index_matching(matching))


def lead(instance, rival, assignment):
    votes = np.sign(np.subtract(ranks(instance, assignment), ranks(instance, rival)))
    return int(votes @ weights_of(instance))


def test_the_cases_cover_every_rule_with_and_without_a_popular_matching():
    seen = {(kind, bool(popular_in(truth))) for case, truth in cases(SEEDS) for kind in case.rules}
    assert seen == {(kind, exists) for kind in popmatch.RULES for exists in (True, False)}


def test_list_and_count_give_the_popular_matchings(seeds=SEEDS):
    for instance, truth in cases(seeds):
        listed = [indexed(instance, matching) for matching in popmatch.iter_matchings(instance)]
        assert sorted(listed) == popular_in(truth), instance.named_rules()
        assert int(popmatch.count(instance)) == len(listed)


def test_solve_finds_the_best_popular_matching_or_says_that_there_is_none(seeds=SEEDS):
    for instance, truth in cases(seeds):
        popular = popular_in(truth)
        for objective in OBJECTIVES if popular else ["size"]:
            solution = popmatch.solve(instance, objective)
            found = indexed(instance, (solution.fallback or solution).matching)
            rivals, aim = (popular, objective) if popular else (truth, "rank-maximal")
            assert found in rivals and solution.proven_best
            assert badness(instance, found, aim) == min(badness(instance, r, aim) for r in rivals)
            assert popular or solution.fallback.margin == truth[found]
            assert solution.most_placed == max(len(a) - a.count(UNMATCHED) for a in truth)
            free = set(range(len(found))).difference(dict(instance.fixed))
            off = [a for a in sorted(free) if ranks(instance, found)[a] == len(instance.houses) + 1]
            assert solution.off_list == tuple(instance.agents[agent] for agent in off)


def test_check_finds_the_strongest_rival_that_stands(seeds=SEEDS):
    for instance, truth in cases(seeds):
        for assignment in list(truth)[:: 1 + len(truth) // 5]:
            verdict = popmatch.check(instance, instance.name_matching(assignment))
            assert verdict.margin == truth[assignment]
            if verdict.rival:
                rival = indexed(instance, verdict.rival)
                assert rival in truth and lead(instance, rival, assignment) == verdict.margin
                sides = {"rival": 1, "neither": 0, "matching": -1}
                assert sum(sides[v.prefers] * v.weight for v in verdict.votes) == verdict.margin


def test_check_refuses_what_places_too_few():
    instance = Instance({"p": ["x", "y"], "q": ["x"]}, place="most")
    with pytest.raises(MatchingError, match=r"places 1 of the agents.*the 2 who can be"):
        popmatch.check(instance, {"p": "x"})
    with pytest.raises(MatchingError, match=r"on average.*places 1\.5"):
        popmatch.check(instance, {"p": {"x": 0.5, "y": 0.5}, "q": {"x": 0.5}})
    with pytest.raises(MatchingError, match="places 1 of the agents on their own lists"):
        popmatch.check(instance.with_rules(place="all"), {"p": "x", "q": "y"})


def test_compare_keeps_the_rules_and_the_heaviest_choose_first(seeds=SEEDS):
    aims = {"greedy": "rank-maximal", "generous": "fair", "min-cost": "min-cost"}
    for seed, (instance, truth) in enumerate(cases(seeds)):
        comparison = popmatch.compare(instance, seed=seed)
        found = {row.name: indexed(instance, row.matching) for row in comparison.methods}
        assert [row.margin for row in comparison.methods] == [truth[a] for a in found.values()]
        assert ("popular" in comparison) == bool(popular_in(truth)) and "greedy" in comparison
        if comparison.least_margin_proven:
            assert comparison["low-margin"].margin == min(truth.values())
        for name, aim in aims.items():
            size = min(assignment.count(UNMATCHED) for assignment in truth)
            best = min(badness(instance, a, aim) for a in truth if a.count(UNMATCHED) == size)
            assert badness(instance, found[name], aim) == best
        first, *_, last = found.values()
        assert comparison.votes[0][-1] - comparison.votes[-1][0] == lead(instance, first, last)

        order = list(range(len(instance.agents)))
        Chance(seed).shuffle(order)
        order.sort(key=lambda agent: -weights_of(instance)[agent])
        in_turn = {a: [ranks(instance, a)[agent] for agent in order] for a in truth}
        assert in_turn[found["serial-dictatorship"]] == min(in_turn.values())


def test_the_uniform_lottery_has_the_shares_of_the_popular_matchings(seeds=SEEDS):
    for instance, truth in cases(seeds):
        popular = popular_in(truth)
        odds = popmatch.odds(instance).odds
        for agent, name in enumerate(instance.agents if popular else ()):
            shares = Counter(instance.house_name(assignment[agent]) for assignment in popular)
            assert dict(odds[name]) == pytest.approx(
                {h: n / len(popular) for h, n in shares.items()}
            )
        drawn = popmatch.sample(instance, 3, seed=1).matchings
        assert len(drawn) == (3 if popular else 0)
        assert all(indexed(instance, matching) in popular for matching in drawn)


def test_uniform_draws_are_even_over_several_reduced_graphs():
    lists = {agent: [["x", "y", "z"]] for agent in "pqrs"}
    instance = Instance(lists, dict.fromkeys("xyz", 3), minimums={"x": 1, "y": 1})
    popular = popular_in(margins(instance))
    drawn = Counter(indexed(instance, m) for m in popmatch.sample(instance, 3000, seed=5).matchings)
    expected, freedom = 3000 / len(popular), len(popular) - 1
    chi_square = sum((drawn[assignment] - expected) ** 2 / expected for assignment in popular)
    assert sorted(drawn) == popular and chi_square < freedom + 4 * math.sqrt(2 * freedom)


def test_no_matching_beats_the_mixed_lottery_and_every_draw_stands(seeds=SEEDS):
    for instance, truth in cases(seeds):
        lottery = popmatch.sample(instance, 4, seed=2, lottery="mixed")
        assert all(indexed(instance, matching) in truth for matching in lottery.matchings)
        assert popmatch.sample(instance, 4, seed=2, odds=lottery.odds) == lottery
        rivals = np.unique([ranks(instance, rival) for rival in truth], axis=0)
        leads = np.zeros(len(rivals))
        for agent, name in enumerate(instance.agents):
            for house, chance in lottery.odds[name]:
                own = rank_of(instance, *instance.index_pair(name, house))
                leads += weights_of(instance)[agent] * chance * np.sign(own - rivals[:, agent])
        assert lottery.margin == pytest.approx(leads.max(), abs=1e-8)
        assert lottery.margin < 1e-6 * weights_of(instance).max() and not lottery.warnings


def test_minimums_are_called_impossible_exactly_if_no_matching_stands(seeds=SEEDS):
    instances = [mixed_rules_instance(seed) for seed in range(seeds)]
    possible = [instance for instance, _ in cases(seeds)]
    impossible = [instance for instance in instances if instance not in possible]
    assert impossible
    for instance in impossible:
        for command in (popmatch.solve, popmatch.count, popmatch.list, popmatch.odds):
            with pytest.raises(MinimumsError, match="--close-short"):
                command(instance)


@needs_shared
def test_the_shared_cases():
    for case in json.loads((DATA / "rules.json").read_text()):
        fields = {key: value for key, value in case["instance"].items() if key != "format"}
        instance = Instance(**fields)
        listed = [list(matching.values()) for matching in popmatch.iter_matchings(instance)]
        assert sorted(listed, key=str) == sorted(case["popular"], key=str)
        assert popmatch.allocate(instance, "low-margin", seed=0).margin >= case["least_margin"]


def glasgow(number, *, limits):
    path = DATA / "preflib" / f"00038-0000000{number}.soi"
    groups = path.with_suffix(".dat") if limits else None
    return popmatch.read(path, groups=groups).with_rules(place="most")


@needs_shared
@pytest.mark.parametrize(("number", "count"), [(1, 12), (2, 72), (3, 60), (4, 64), (6, 64)])
def test_the_glasgow_counts(number, count):
    assert int(popmatch.count(glasgow(number, limits=False))) == count


@needs_shared
def test_everyone_at_glasgow_is_placed_within_the_supervisors_limits():
    for number in (4, 6):
        assert None not in popmatch.solve(glasgow(number, limits=True)).matching.values()
    instance = glasgow(7, limits=True)
    assert popmatch.solve(instance).matching is None
    assert popmatch.allocate(instance, "low-margin", seed=0).margin == 1
    for matching in popmatch.sample(instance, 50, seed=1, lottery="mixed").matchings:
        assert sum(house is not None for house in matching.values()) == 51
