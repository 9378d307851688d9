import random

import pytest

import popmatch
from popmatch import Instance, MatchingError, check
from tests.support.voting import VARIANTS, margins, ranks, tiny_instance


def election(instance, matching, rival):
    """The agents for the rival, and those against it."""
    rows = zip(instance.agents, ranks(instance, matching), ranks(instance, rival), strict=True)
    votes = {agent: own - other for agent, own, other in rows}
    return {a for a in votes if votes[a] > 0}, {a for a in votes if votes[a] < 0}


@pytest.mark.parametrize("variant", VARIANTS)
def test_margin_rival_and_votes_agree_with_every_election(variant):
    beaten = 0
    for seed in range(250):
        instance = tiny_instance(seed, variant)
        truth = margins(instance)
        for assignment in random.Random(seed).sample(sorted(truth), min(6, len(truth))):
            matching = instance.name_matching(assignment)
            verdict = check(instance, matching)
            assert (verdict.margin, verdict.popular) == (truth[assignment], not truth[assignment])
            if verdict.popular:
                assert (verdict.rival, verdict.votes) == (None, ())
                continue
            beaten += 1
            pro, contra = election(instance, assignment, instance.index_matching(verdict.rival))
            assert len(pro) - len(contra) == verdict.margin
            assert {vote.agent for vote in verdict.votes if vote.prefers == "rival"} == pro
            assert {vote.agent for vote in verdict.votes if vote.prefers == "matching"} == contra
            assert [(vote.agent, vote.house, vote.rival_house) for vote in verdict.votes] == [
                (agent, house, verdict.rival[agent])
                for agent, house in matching.items()
                if house != verdict.rival[agent]
            ]
    assert beaten > 500


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_rival_moves_as_few_agents_as_any_that_is_as_strong(variant):
    for seed in range(100):
        instance = tiny_instance(seed, variant)
        truth = margins(instance)
        assignment = random.Random(seed).choice(sorted(truth))
        moves = []
        for rival in truth:
            pro, contra = election(instance, assignment, rival)
            if len(pro) - len(contra) == truth[assignment]:
                moves.append(sum(x != y for x, y in zip(assignment, rival, strict=True)))
        assert len(check(instance, instance.name_matching(assignment)).votes) == min(moves)


def test_the_loser_gets_the_seat_that_is_left():
    instance = Instance({agent: ["h1", "h2", "h3"] for agent in ("a1", "a2", "a3")})
    verdict = check(instance, {"a1": "h1", "a2": "h2", "a3": "h3"})
    assert verdict.rival == {"a1": "h3", "a2": "h1", "a3": "h2"}


@pytest.mark.parametrize("variant", VARIANTS)
def test_check_and_the_reduction_confirm_each_other_on_larger_instances(variant):
    found = set()
    for seed in range(40):
        instance = popmatch.generate(
            60,
            6 + 2 * seed,
            length=(0, 6),
            ties=0.1 * ("T" in variant),
            capacity=(1, 3) if "C" in variant else 1,
            skew=0.6,
            seed=seed,
        )
        solution = popmatch.solve(instance)
        found.add(solution.matching is None)
        if solution.matching is None:
            assert check(instance, solution.fallback.matching).margin > 0
        else:
            for objective in popmatch.OBJECTIVES:
                assert check(instance, popmatch.solve(instance, objective).matching).popular
    assert found == {True, False}


@pytest.mark.parametrize(
    ("matching", "named"),
    [
        ({"nobody": "h1"}, "'nobody'"),
        ({"a1": "nowhere"}, "'a1'.*'nowhere'"),
        ({"a2": "h2"}, "'a2'.*'h2'"),
        ({"a1": "h1", "a2": "h1"}, "'h1'.*2 agents"),
    ],
)
def test_an_infeasible_matching_names_the_agent_or_house(matching, named):
    with pytest.raises(MatchingError, match=named):
        check(Instance({"a1": ["h1", "h2"], "a2": ["h1"]}), matching)


def test_a_huge_capacity_is_only_a_number():
    instance = Instance({f"a{a}": ["h1", "h2"] for a in range(50)}, capacity=10**30)
    assert check(instance, dict.fromkeys(instance.agents, "h2")).margin == 50


def test_a_long_chain_of_moves_needs_no_recursion():
    size = 4000
    lists = {f"a{a}": [[f"h{a}", f"h{a + 1}"]] for a in range(size)} | {"last": ["h0"]}
    verdict = check(Instance(lists), {f"a{a}": f"h{a}" for a in range(size)})
    assert (verdict.margin, len(verdict.votes)) == (1, size + 1)
