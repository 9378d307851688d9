import math
import random
from itertools import islice

import pytest

from popmatch import Instance, check, count, odds, sample
from popmatch.base.progress import finish
from popmatch.counting.exact import count_exactly, exact_odds, make_plan, triage
from popmatch.counting.exact.pooling import make_pooling
from popmatch.reduction import Reduced, reduce
from tests.core.lottery.test_lottery import chi_square_score, of_size
from tests.support.families import approvals, medium_instance, nested


def test_nested_lists_are_counted_drawn_and_given_odds_exactly():
    instance = nested(45)
    result = count(instance, "exact")
    assert (int(result), result.components[0].method) == (2**44, "pools")
    lottery = sample(instance, 2, seed=1)
    assert lottery.uniform == "exact"
    assert all(check(instance, matching).popular for matching in lottery.matchings)
    # Each agent takes its own new house or the one left over, with equal chances.
    chances = dict(odds(instance).odds["a30"])
    assert chances == pytest.approx({f"h{h}": 2.0 ** (max(h, 1) - 32) for h in range(32)}, abs=0)


def test_any_staircase_obeys_the_product_formula():
    rng = random.Random(1)
    lengths = sorted(min(70, agent + rng.randint(2, 12)) for agent in range(64))
    lists = [range(length) for length in rng.sample(lengths, 64)]
    assert int(count(approvals(lists), "exact")) == math.prod(n - k for k, n in enumerate(lengths))


def test_nested_lists_with_capacities_agree_with_the_estimate():
    lists = {f"a{a}": [[f"h{h}" for h in range(a // 2 + 2)]] for a in range(80)}
    instance = Instance(lists, capacity=2)
    rough = count(instance, "estimate", samples=4000, seed=1)
    assert count(instance, "exact").log10 == pytest.approx(rough.log10, abs=0.05)


@pytest.mark.parametrize("variant", ["HAT", "CHA", "CHAT"])
def test_pools_agree_with_the_table(variant):
    compared = 0
    for seed in range(60):
        reduced = reduce(medium_instance(seed, variant))
        for part in reduced.components if isinstance(reduced, Reduced) else ():
            if pooling := finish(make_pooling(part, 1e9)):
                table = finish(make_plan(part, 1e9))
                assert finish(count_exactly(pooling)) == finish(count_exactly(table))
                ours, theirs = (finish(exact_odds(plan, 1e9)) for plan in (pooling, table))
                assert ours == [pytest.approx(own) for own in theirs]
                compared += 1
    assert compared > 20


def test_a_hopeless_attempt_at_pools_ends_early():
    def snapshots(instance, patient):
        (part,) = reduce(instance).components
        seen = []
        assert finish(make_pooling(part, 1e9, patient=patient), seen.append) is None
        return len(seen)

    # There is a snapshot for every 64 states.
    assert snapshots(approvals([set(range(100)) - {i} for i in range(100)]), True) < 6
    roomy = {f"a{a}": [[f"h{h}" for h in range(a // 2 + 2)]] for a in range(400)}
    assert snapshots(Instance(roomy, capacity=4), False) < 300


def test_draws_from_pools_are_uniform(monkeypatch):
    instances = list(islice(of_size("CHAT", 6, 80), 5))

    def refuse(*_):
        yield from ()
        return "no table"

    monkeypatch.setattr(triage, "_affordable_table", refuse)
    for instance in [nested(6), *instances]:
        score, uniform = chi_square_score(instance, 20, seed=1)
        assert (abs(score) < 3.5, uniform) == (True, "exact")
