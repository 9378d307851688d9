import popmatch
from popmatch import UNMATCHED, Instance, placement
from tests.core.election.test_every_rule import SEEDS, cases
from tests.support.voting import all_assignments


def most_under(instance, place):
    assignment = all_assignments(instance.with_rules(place=place))[0]
    return len(assignment) - assignment.count(UNMATCHED)


def test_the_remedy_is_the_mildest_rule_that_places_more(seeds=SEEDS):
    remedies = set()
    for instance, truth in cases(seeds)[::2]:
        assignment = min(truth, key=truth.get)
        found = placement(instance, instance.name_matching(assignment))
        assert found.placed == len(assignment) - assignment.count(UNMATCHED)
        assert found.most == most_under(instance, "all")
        stronger = popmatch.PLACES[popmatch.PLACES.index(instance.place) + 1 :]
        helpful = [place for place in stronger if most_under(instance, place) > found.placed]
        assert found.remedy == next(iter(helpful), None)
        remedies.add(found.remedy)
        assert bool(found.shortage) == (instance.place != "any" and bool(found.left_out))
        if found.shortage:
            assert set(found.left_out) <= set(found.shortage.agents)
            assert len(found.shortage.agents) - found.shortage.seats == len(found.left_out)
    assert remedies == {None, "most", "all"}


def test_a_lottery_is_judged_by_its_average():
    instance = Instance({"p": ["x", "y"], "q": ["x"]})
    found = placement(instance, popmatch.odds(instance))
    assert (found.placed, found.left_out, found.remedy) == (1.5, ("q",), "most")


def test_too_few_seats_are_explained():
    instance = Instance({"p": ["x"], "q": ["x"], "r": ["y"]}, place="most")
    assert placement(instance, popmatch.solve(instance)).shortage.message == (
        "1 agent must go without a house: 2 agents (p and q) may be given only x, with 1 seat for "
        "them."
    )
