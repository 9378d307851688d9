"""The sampler for tight components, and groups under both samplers."""

import math
from collections import Counter
from functools import cache
from itertools import islice

import pytest

from popmatch import check, count, generate, sample
from popmatch.base.progress import finish
from popmatch.counting.estimate import choice, samplers
from popmatch.lottery.uniform.chances import uniform_chances
from popmatch.reduction import reduce
from tests.core.lottery.test_lottery import NO_MEMORY, chi_square_score
from tests.support.families import grouped_instance, medium_instance
from tests.support.samplers import SAMPLERS


@pytest.fixture(params=SAMPLERS)
def each_sampler(request, monkeypatch):
    for chooser in ("_best", "_for_draws"):
        monkeypatch.setattr(choice, chooser, SAMPLERS[request.param])


@cache
def cases(kind):
    """Instances with their counts."""
    make = grouped_instance if kind == "groups" else lambda seed: medium_instance(seed, kind)
    counted = ((instance, int(count(instance))) for instance in map(make, range(1000)))
    several = (case for case in counted if case[1] > 10)
    if kind == "groups":
        several = (case for case in several if any(p.groups for p in reduce(case[0]).components))
    return list(islice(several, 10))


@pytest.mark.usefixtures("each_sampler")
@pytest.mark.parametrize("kind", ["HAT", "CHAT", "groups"])
def test_counts_are_close(kind):
    for seed, (instance, truth) in enumerate(cases(kind)):
        result = count(instance, "estimate", samples=1024, seed=seed)
        assert 10**result.log10 == pytest.approx(truth, rel=0.1)
        assert abs(result.log10 - math.log10(truth)) < result.interval[1] - result.interval[0]


@pytest.mark.thorough
@pytest.mark.usefixtures("each_sampler")
@pytest.mark.parametrize("kind", ["CHAT", "groups"])
def test_the_error_bars_of_odds_cover_the_exact_odds(kind):
    hits = Counter()
    for seed, (instance, _) in enumerate(cases(kind)):
        exact = finish(uniform_chances(reduce(instance), None, seed, 512))
        rough = finish(uniform_chances(reduce(instance), 1024, seed, NO_MEMORY))
        assert exact.errors is None
        for truths, chances, errors in zip(exact.chances, rough.chances, rough.errors, strict=True):
            assert chances == pytest.approx(truths, abs=0.08)
            assert max(errors.values()) < 0.12
            hits.update(abs(chances[h] - truths[h]) <= errors[h] for h in truths if truths[h] < 1)
    assert 0.91 < hits[True] / hits.total() < 0.995


@pytest.mark.usefixtures("each_sampler")
@pytest.mark.parametrize("seed", [74, 840, 1036, 1382])
def test_a_group_and_its_houses_do_not_talk_each_other_out_of_an_option(seed):
    instance = grouped_instance(seed)
    rough = count(instance, "estimate", samples=1024, seed=1)
    assert 10**rough.log10 == pytest.approx(int(count(instance)), rel=0.1)


@pytest.mark.usefixtures("each_sampler")
def test_draws_within_groups_are_uniform():
    instance = min(cases("groups"), key=lambda case: (not case[0].has_capacities, case[1]))[0]
    score, uniform = chi_square_score(instance, 15, seed=1, memory=NO_MEMORY)
    assert (abs(score) < 3.5, uniform) == (True, "approximate")


def test_a_tight_instance_gets_decimation_and_a_loose_one_does_not():
    def chosen(instance):
        largest = max(reduce(instance).components, key=lambda part: len(part.agents))
        return type(finish(choice.best_sampler(largest)))

    assert chosen(generate(500, 500, ties=0.8, seed=1)) is samplers.Decimating
    assert chosen(generate(300, 450, ties=0.8, seed=1)) is samplers.Guided


def test_a_tight_instance_is_counted_and_drawn_from():
    instance = generate(500, 500, ties=0.8, seed=1)
    one, other = (count(instance, "estimate", samples=64, seed=seed) for seed in (1, 2))
    assert not one.warnings
    assert one.interval[1] - one.interval[0] < math.log10(3)
    assert abs(one.log10 - other.log10) < math.log10(2)
    (matching,) = sample(instance, seed=1).matchings
    assert check(instance, matching).popular
