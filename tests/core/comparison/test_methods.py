import json
import random

import pytest

import popmatch
from popmatch import (
    COMPARED,
    UNMATCHED,
    InputError,
    Instance,
    MinimumsError,
    allocate,
    check,
    compare,
    finish,
)
from popmatch.allocation.search import any_popular_steps
from popmatch.comparison.dictatorship import dictatorship_steps
from popmatch.comparison.rounds import rounds_steps
from popmatch.model.rules import RULES
from tests.core.allocation.test_solution import badness
from tests.support.shared import DATA, needs_shared
from tests.support.voting import (
    VARIANTS,
    all_assignments,
    crowded_instance,
    margins,
    ranks,
    tiny_ruled_instance,
)

AIMS = {
    "rank-maximal": ["rank-maximal"],
    "greedy": ["size", "rank-maximal"],
    "generous": ["fair"],
    "min-cost": ["min-cost"],
}


def tiny(seed, rules):
    return (crowded_instance, tiny_ruled_instance)[seed % 2](seed, VARIANTS[seed // 2 % 4], rules)


@pytest.mark.parametrize("rules", [(), ("groups", "fixed"), ("minimums",), RULES])
def test_every_method_agrees_with_its_definition(rules, seeds=40):
    for seed in range(seeds):
        instance = tiny(seed, rules)
        if not (truth := margins(instance)):
            with pytest.raises(MinimumsError):
                compare(instance)
            continue
        comparison, least = compare(instance, seed=seed), min(truth.values())
        assert [row.name for row in comparison.methods] == list(COMPARED)[least > 0 :]
        found = [tuple(instance.index_matching(row.matching)) for row in comparison.methods]
        for row, own, votes in zip(comparison.methods, found, comparison.votes, strict=True):
            assert (row.margin, row.popular) == (truth[own], truth[own] == 0)
            assert row.placed == len(own) - own.count(UNMATCHED)
            assert row.margin >= comparison["low-margin"].margin
            for other, tally in zip(found, votes, strict=True):
                pairs = zip(ranks(instance, own), ranks(instance, other), strict=True)
                assert tally == sum(mine < theirs for mine, theirs in pairs)
            if aims := AIMS.get(row.name):
                scores = {m: [badness(instance, m, aim) for aim in aims] for m in truth}
                assert scores[own] == min(scores.values())
        assert comparison["low-margin"].margin == least or not comparison.least_margin_proven
        assert least > 0 or comparison["popular"].margin == 0


def test_levels_decide_whether_any_matching_is_popular_under_minimums(seeds=300):
    outcomes = set()
    for seed in range(seeds):
        if truth := margins(instance := tiny(seed, RULES if seed % 3 else ("minimums",))):
            found = finish(any_popular_steps(instance))
            assert min(truth.values()) > 0 if found is None else truth[tuple(found)] == 0
            outcomes.add(found is None)
    assert outcomes == {True, False}


def test_levels_agree_with_the_reduction_on_larger_instances(seeds=30):
    outcomes = set()
    for seed in range(seeds):
        instance = popmatch.generate(40, 24, length=5, ties=0.1, capacity=(1, 3), seed=seed)
        instance = instance.replace(groups=[(f"g{g}", 4, range(g, 24, 8)) for g in range(6)])
        found = finish(any_popular_steps(instance))
        assert (found is None) == (popmatch.solve(instance, fallback=False).matching is None)
        assert found is None or check(instance, instance.name_matching(found)).popular
        outcomes.add(found is None)
    assert outcomes == {True, False}


def test_each_dictator_gets_the_best_that_those_before_it_allow(seeds=300):
    for seed in range(seeds):
        instance = tiny(seed, RULES[: seed % 5])
        order = random.Random(seed).sample(range(len(instance.agents)), len(instance.agents))
        scores = {m: [ranks(instance, m)[a] for a in order] for m in all_assignments(instance)}
        if scores:
            assert scores[tuple(finish(dictatorship_steps(instance, order)))] == min(
                scores.values()
            )


def test_the_rounds_keep_the_limits_and_find_a_popular_matching_where_there_is_one(seeds=120):
    for seed in range(seeds):
        truth = margins(instance := tiny(seed, ("groups", "fixed")[: seed % 3]))
        assert (truth[tuple(finish(rounds_steps(instance)))] == 0) == (min(truth.values()) == 0)


@needs_shared
def test_the_low_margin_beats_the_fallback_on_real_rankings():
    instance = popmatch.read(DATA / "preflib" / "00009-00000001.soc", capacity=17)
    comparison = compare(instance, seed=1)
    assert comparison["low-margin"].margin <= 18 < comparison["rank-maximal"].margin == 24
    assert not comparison.least_margin_proven


def test_one_method_alone_is_its_row_and_the_seed_repeats_it():
    instance = popmatch.generate(30, 25, skew=1, seed=1)
    comparison = compare(instance)
    for row in comparison.methods:
        assert allocate(instance, row.name, seed=comparison.seed) == row
    drawn = [allocate(instance, "serial-dictatorship", seed=seed).matching for seed in (1, 2)]
    assert drawn[0] != drawn[1]
    with pytest.raises(InputError, match="method must be one of popular, low-margin"):
        allocate(instance, "best")


@pytest.mark.parametrize("lists", [{}, {"a1": []}, {"a1": ["h1"]}])
def test_json_has_the_promised_keys(lists):
    data = json.loads(json.dumps(compare(Instance(lists, capacity=10**30)).to_dict()))
    assert [row["name"] for row in data["methods"]] == list(COMPARED)
    assert list(data["methods"][0])[:5] == ["name", "matching", "placed", "profile", "margin"]
