import itertools
from collections import Counter

import pytest

from popmatch import UNMATCHED, Instance, MethodError, explain
from popmatch.reduction import Shortage, decompose, reduce
from tests.support.voting import VARIANTS, popular_assignments, tiny_instance, tiny_ruled_instance


def solutions(component):
    for choice in itertools.product(*component.options):
        loads = Counter(choice)
        houses = enumerate(zip(component.capacities, component.full, strict=True))
        limits = [(loads[h], seats, full) for h, (seats, full) in houses]
        limits += [(sum(loads[h] for h in g.houses), g.capacity, g.full) for g in component.groups]
        if all(load == seats if full else load <= seats for load, seats, full in limits):
            yield choice


def expand(reduced):
    for choices in itertools.product(*map(solutions, reduced.components)):
        assignment = list(reduced.assignment)
        for component, choice in zip(reduced.components, choices, strict=True):
            for agent, house in zip(component.agents, choice, strict=True):
                assignment[agent] = component.outer(house)
        yield tuple(assignment)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("tiny", [tiny_instance, tiny_ruled_instance])
def test_the_reduced_graph_holds_exactly_the_popular_matchings(tiny, variant, seeds=250):
    for seed in range(seeds):
        instance = tiny(seed, variant)
        popular, reduced = popular_assignments(instance), reduce(instance)
        if isinstance(reduced, Shortage):
            assert not popular
            allowed = {h for a in reduced.agents for h in decompose(instance).allowed[a]}
            assert allowed == set(reduced.houses)
            if not reduced.groups:
                assert sum(instance.remainder.capacities[h] for h in allowed) < len(reduced.agents)
            continue
        assert sorted(expand(reduced)) == sorted(popular)
        assert reduced.assignment.count(UNMATCHED) == min(m.count(UNMATCHED) for m in popular)
        for part in reduced.components:
            for agent, options in zip(part.agents, part.options, strict=True):
                assert {part.outer(h) for h in options} == {m[agent] for m in popular}
                assert len(options) > 1
            for group in part.groups:
                assert len(group.houses) > 1 and not any(part.full[h] for h in group.houses)


def test_explain_labels_groups_and_shows_fixed_places():
    groups = {"g": {"capacity": 2, "houses": ["x", "y", "z"]}}
    lists = {"p": ["x", "w"], "q": ["y"], "r": ["w"]}
    steps = explain(Instance(lists, groups=groups, fixed={"r": "z"}))
    assert (steps.group_labels, steps.must_fill_groups) == ({"g": "odd"}, ("g",))
    assert steps.allowed == {"p": ("x", "w"), "q": ("y", None), "r": ("z",)}
    assert steps.to_dict()["fixed"] == {"r": "z"}
    assert list(explain(Instance(lists)).to_dict())[-1] == "components"


def test_minimums_are_refused_by_name():
    with pytest.raises(MethodError, match=r"minimums.*both lotteries"):
        reduce(Instance({"p": ["x", "y"]}, minimums={"y": 1}))


def test_a_long_chain_needs_no_recursion():
    size = 5000
    agents = {f"a{i}": [[f"h{i}", f"h{i + 1}"]] for i in range(size)} | {"last": ["h0"]}
    reduced = reduce(Instance(agents))
    assert reduced.assignment == (*range(1, size + 1), 0)
    assert reduced.components == ()


def test_an_edge_between_odd_vertices_is_dropped():
    steps = explain(Instance({"p": [["x", "y", "z"]], "q": ["y"], "r": ["y"]}))
    assert (steps.agent_labels["p"], steps.house_labels["y"]) == ("odd", "odd")
    assert steps.allowed == {"p": ("x", "z"), "q": ("y", None), "r": ("y", None)}
    assert steps.must_fill == ("y",)
    assert steps.components == (("p",), ("q", "r"))
