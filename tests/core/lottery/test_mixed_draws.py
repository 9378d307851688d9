"""Draws of the mixed lottery: their frequencies, and that anyone can repeat them."""

import math
import random
from collections import Counter
from fractions import Fraction

import pytest

from popmatch import InputError, Instance, MatchingError, generate, odds, sample
from popmatch.model.rules import RULES
from tests.support.voting import VARIANTS, all_assignments, crowded_instance

CLASS = Instance(
    {
        "s1": ["P", "Q", "R"],
        "s2": ["P", "Q", "R"],
        "s3": ["P", ["Q", "S"]],
        "s4": ["Q", "P", "S"],
        "s5": ["Q", "R"],
        "s6": [],
    },
    {"P": 1, "Q": 2, "R": 2, "S": 1},
    groups={"A": {"capacity": 2, "houses": ["P", "Q"]}},
    minimums={"R": 2},
    fixed={"s6": "R"},
)
PUBLISHED = {
    "s1": [("P", 0.2), ("Q", 0.15), ("R", 0.35), (None, 0.3)],
    "s2": [("P", 0.2), ("Q", 0.15), ("R", 0.35), (None, 0.3)],
    "s3": [("P", 0.123456789012), ("S", 0.6), (None, 0.276543210988)],
    "s4": [("Q", 0.5), ("S", 0.4), (None, 0.1)],
    "s5": [("Q", 0.6), ("R", 0.3), (None, 0.1)],
    "s6": [("R", 1.0)],
}


def draw_as_documented(instance, table, seed):
    """The procedure of docs/methods/lotteries.md, step by step and with nothing of popmatch's."""
    unit, rng, classes = 10**12, random.Random(seed), {}

    def below(stop):
        while (number := rng.getrandbits(stop.bit_length())) >= stop:
            pass
        return number

    for agent in sorted(table):
        classes.setdefault(frozenset(table[agent]), []).append(agent)
    flow = {}
    for row, agents in classes.items():
        for house, p in sorted(row, key=lambda pair: (pair[0] is None, pair[0])):
            flow[row, house] = round(Fraction(p) * len(agents) * unit)
    groups = instance.named_rules().get("groups", {})
    above = {house: (name,) for name, group in groups.items() for house in group["houses"]}
    for node in [*sorted(instance.houses), *sorted(set(above.values()))]:
        flow[node, above.get(node)] = sum(flow[edge] for edge in flow if edge[1] == node)

    while loose := [edge for edge in flow if flow[edge] % unit]:
        nodes, walk = [loose[0][0]], []
        while nodes[-1] not in nodes[:-1]:
            edge = next(e for e in loose if nodes[-1] in e and e not in walk[-1:])
            walk.append(edge)
            nodes.append(edge[edge[0] == nodes[-1]])
        steps = list(zip(walk, nodes, strict=False))[nodes.index(nodes[-1]) :]
        signs = {edge: 1 if edge[0] == node else -1 for edge, node in steps}
        ahead, back = (min(way * s * flow[e] % unit for e, s in signs.items()) for way in (-1, 1))
        push = ahead if below(ahead + back) < back else -back
        for edge, sign in signs.items():
            flow[edge] += sign * push

    matching = {}
    for row, agents in classes.items():
        seats = [edge[1] for edge in flow if edge[0] == row for _ in range(flow[edge] // unit)]
        for last in range(len(seats) - 1, 0, -1) if len(set(seats)) > 1 else ():
            other = below(last + 1)
            seats[last], seats[other] = seats[other], seats[last]
        matching.update(zip(agents, seats, strict=True))
    return matching


def test_published_draws_never_change():
    drawn = sample(CLASS, 3, seed=2026, odds=PUBLISHED).matchings
    places = ["".join(house or "-" for house in matching.values()) for matching in drawn]
    assert places == ["R-SQQR", "RP-SQR", "RQ-SQR"]


def test_the_documented_procedure_gives_the_same_draw():
    larger = generate(40, 14, length=4, ties=0.2, capacity=3, skew=1, seed=3)
    larger = larger.replace(groups=[("B", 5, [0, 3, 11]), ("A", 2, [1, 2])], minimums={13: 2})
    for instance, table in [(CLASS, PUBLISHED), (larger, odds(larger, lottery="mixed").odds)]:
        for seed in (0, 1, 2, 3, 4, 10**30):
            (matching,) = sample(instance, seed=seed, odds=table).matchings
            assert matching == draw_as_documented(instance, table, seed)


@pytest.mark.parametrize("variant", VARIANTS)
def test_frequencies_match_the_odds_and_every_draw_keeps_the_rules(variant):
    draws, chancy = 800, 0
    for instance in [crowded_instance(seed, variant, RULES[:seed]) for seed in range(4)]:
        if not (feasible := set(all_assignments(instance))):
            continue
        lottery = sample(instance, draws, seed=1, lottery="mixed")
        assert lottery.odds == odds(instance, lottery="mixed").odds
        seen = Counter(pair for matching in lottery.matchings for pair in matching.items())
        distinct = {tuple(matching.values()) for matching in lottery.matchings}
        assert distinct <= {tuple(map(instance.house_name, own)) for own in feasible}
        for agent, chances in lottery.odds.items():
            for house, p in chances:
                assert abs(seen.pop((agent, house), 0) - draws * p) <= 4.2 * math.sqrt(
                    draws * p * (1 - p)
                )
                chancy += p < 1
        assert not seen
    assert chancy > 10


def test_odds_that_a_rival_beats_are_drawn_with_a_warning():
    lottery = sample(CLASS, seed=1, odds=PUBLISHED)
    assert (lottery.lottery, lottery.uniform) == ("mixed", None)
    assert lottery.margin > 0.1
    assert "beats these odds" in lottery.warnings[0]
    assert sample(CLASS, seed=1, lottery="mixed").warnings == ()


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"s3": [("P", 0.12345679), ("S", 0.6), (None, 0.276543211)]}, "'s3' do not add up"),
        ({"s4": [("Q", 0.5), ("S", 0.400000001), (None, 0.099999999)]}, "'S' is overfull"),
        ({"s5": [("Q", 0.6), ("R", 0.299999999), (None, 0.100000001)]}, "'R' falls short"),
        ({"s4": [("Q", 0.6), ("S", 0.4)]}, "group 'A'"),
        ({"s5": [("P", 1.0)]}, "did not rank"),
    ],
)
def test_odds_that_are_not_as_published_are_refused(change, complaint):
    with pytest.raises(MatchingError, match=complaint):
        sample(CLASS, odds=PUBLISHED | change)


def test_only_a_table_of_mixed_odds_is_drawn_from():
    instance = Instance({"a1": ["h1"]})
    with pytest.raises(InputError, match="uniform lottery is drawn from the instance"):
        sample(instance, odds=odds(instance))
    with pytest.raises(InputError, match="odds must map"):
        sample(instance, odds=[0.5])
