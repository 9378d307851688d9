"""Random instances in random layouts: each reads right or asks, and none is misread."""

from collections import Counter

import pytest

from tests.support.random_sheets import KINDS, random_sheet
from tests.support.remedies import verdict

# Scores and most words have no order until the user gives one, and ticks may be rankings.
AT_ONCE = {"scores": 0, "words": 0, "ticks": 0.4}


@pytest.mark.parametrize("seeds", [10, pytest.param(30, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("kind", KINDS)
def test_a_sheet_reads_right_or_its_remedies_lead_there(kind, seeds):
    verdicts = Counter()
    for seed in range(seeds):
        text, lists = random_sheet(kind, seed)
        verdicts[found := verdict(text, lists)] += 1
        assert found not in ("misread", "dead end"), text
    assert verdicts["right"] >= AT_ONCE.get(kind, 0.6) * seeds
    assert verdicts["later"] <= 0.2 * seeds
