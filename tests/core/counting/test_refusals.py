"""Nearly full ties, counted from the pairs that are refused."""

import math
import random

from popmatch import count
from popmatch.base.progress import finish
from popmatch.counting.exact import count_exactly
from popmatch.counting.exact.refusals import make_refusals
from popmatch.reduction import reduce
from tests.support.families import approvals, count_by_loads, derangements


def test_derangements():
    result = count(approvals([set(range(120)) - {i} for i in range(120)]))
    assert (int(result), result.components[0].method) == (derangements(120), "refusals")


def test_seatings_of_couples_by_touchards_formula():
    n = 60
    terms = (2 * n * math.comb(2 * n - k, k) // (2 * n - k) for k in range(n + 1))
    truth = sum((-1) ** k * term * math.factorial(n - k) for k, term in enumerate(terms))
    instance = approvals([set(range(n)) - {i, (i + 1) % n} for i in range(n)])
    assert int(count(instance, "exact")) == truth


def test_random_refusals_with_more_agents_or_more_houses():
    shapes = set()
    for seed in range(80):
        rng = random.Random(seed)
        agents, houses = rng.randint(4, 8), rng.randint(4, 8)
        lengths = [houses - rng.randint(0, 3) for _ in range(agents)]
        instance = approvals([rng.sample(range(houses), length) for length in lengths])
        parts = reduce(instance).components
        if len(parts) == 1 and (plan := make_refusals(parts[0], 1e9)):
            assert finish(count_exactly(plan)) == count_by_loads(instance)
            shapes.add(max(-1, min(1, agents - houses)))
    assert shapes == {-1, 0, 1}


def test_tangled_refusals_are_not_attempted():
    rng = random.Random(1)
    (part,) = reduce(approvals([rng.sample(range(150), 147) for _ in range(150)])).components
    assert make_refusals(part, 1e9) is None
