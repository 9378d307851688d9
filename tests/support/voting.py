"""Popularity straight from its definition, by holding every election."""

import itertools
import random

import numpy as np

from popmatch import UNMATCHED, Instance

VARIANTS = ("HA", "HAT", "CHA", "CHAT")


def keeps_limits(instance, assignment):
    """Whether the houses' loads are within every capacity, group limit and minimum."""
    load = assignment.count
    return (
        all(load(h) <= room for h, room in enumerate(instance.capacities))
        and all(sum(map(load, group.houses)) <= group.capacity for group in instance.groups)
        and all(load(h) >= least for h, least in instance.minimums)
    )


def all_assignments(instance):
    """Every matching that stands in the vote, as a tuple of house indices."""
    choices = [[h for tie in ties for h in tie] for ties in instance.preferences]
    if instance.place == "all":
        vetoes = dict(instance.vetoes)
        houses = range(len(instance.houses))
        choices = [[h for h in houses if h not in vetoes.get(a, ())] for a in range(len(choices))]
    choices = [[*houses, UNMATCHED] for houses in choices]
    for agent, house in instance.fixed:
        choices[agent] = [house]
    kept = [choice for choice in itertools.product(*choices) if keeps_limits(instance, choice)]
    if instance.place == "any":
        return kept
    sizes = [
        (-choice.count(UNMATCHED), sum(bool(instance.rank(a, h)) for a, h in enumerate(choice)))
        for choice in kept
    ]
    largest = max(sizes, default=None)
    return [choice for choice, size in zip(kept, sizes, strict=True) if size == largest]


def rank_of(instance, agent, house):
    """A house off the list is worse than any on it, and having none is worst."""
    last = len(instance.houses)
    return last + 2 if house == UNMATCHED else instance.rank(agent, house) or last + 1


def ranks(instance, assignment):
    return [rank_of(instance, agent, house) for agent, house in enumerate(assignment)]


def weights_of(instance):
    weights = dict(instance.weights)
    return np.array([weights.get(agent, 1) for agent in range(len(instance.agents))], dtype=int)


def margins(instance):
    """For every matching that stands, the most that any rival beats it by."""
    if not (assignments := all_assignments(instance)):
        return {}
    table = np.array([ranks(instance, assignment) for assignment in assignments], dtype=np.int8)
    rivals, weights = np.unique(table, axis=0), weights_of(instance)
    return {
        assignment: int((np.sign(row - rivals) @ weights).max())
        for assignment, row in zip(assignments, table, strict=True)
    }


def popular_assignments(instance):
    return {assignment for assignment, margin in margins(instance).items() if margin == 0}


def tiny_instance(seed, variant):
    """A seeded instance of up to 5 agents and 4 houses, with incomplete and empty lists."""
    rng = random.Random(f"{variant}{seed}")
    houses = [f"h{h + 1}" for h in range(rng.randint(2, 4))]
    skew = rng.choice([0, 0.5, 1.5])
    agents = {}
    for a in range(rng.randint(1, 5)):
        order = sorted(houses, key=lambda h: houses.index(h) * skew + rng.gauss(0, 1))
        ties = []
        for house in order[: rng.choice([0, 1, 2, 2, 3, 3, 4, 4])]:
            if ties and "T" in variant and rng.random() < 0.35:
                ties[-1].append(house)
            else:
                ties.append([house])
        agents[f"a{a + 1}"] = ties
    rooms = [1, 1, 2, 3] if "C" in variant else [1]
    return Instance(agents, {house: rng.choice(rooms) for house in houses})


def tiny_ruled_instance(seed, variant, rules=("groups", "fixed")):
    """A seeded instance of up to 6 agents and 5 houses, most often with each of these `rules`.

    A group may have no seats, a fixed house may be unranked, and minimums may be impossible.
    """
    rng = random.Random(f"ruled{variant}{seed}")
    houses = list(range(rng.randint(2, 5)))
    skew = rng.choice([0, 0.5, 1.5])
    lists = []
    for _ in range(rng.randint(2, 6 if len(houses) < 5 else 5)):
        order = sorted(houses, key=lambda h: h * skew + rng.gauss(0, 1))
        ties = []
        for house in order[: rng.choice([0, 1, 2, 2, 3, 3, 3, 4])]:
            if ties and "T" in variant and rng.random() < 0.4:
                ties[-1].append(house)
            else:
                ties.append([house])
        lists.append(ties)
    seats = [rng.choice([1, 1, 2, 3] if "C" in variant else [1]) for _ in houses]
    return _with_rules(rng, lists, seats, rules, limits=[0, 1, 1, 1, 2, 2, 2, 3, 4])


def crowded_instance(seed, variant, rules=("groups", "fixed"), agents=5):
    """A seeded instance whose agents like much the same 4 houses, so that often none is popular."""
    rng = random.Random(f"crowded{variant}{seed}")
    lists = []
    for _ in range(agents):
        ties = []
        for house in sorted(range(4), key=lambda h: h + rng.gauss(0, 0.7))[: rng.randint(2, 4)]:
            if ties and "T" in variant and rng.random() < 0.15:
                ties[-1].append(house)
            else:
                ties.append([house])
        lists.append(ties)
    seats = [rng.choice([1, 1, 2] if "C" in variant else [1]) for _ in range(4)]
    return _with_rules(rng, lists, seats, rules, limits=[1, 1, 2, 2, 3])


def mixed_rules_instance(seed):
    """A tiny instance with a random mix of every rule, and sometimes a house with no seats."""
    rng = random.Random(f"mix{seed}")
    kinds = [kind for kind in ("groups", "minimums", "fixed") if rng.random() < 0.45]
    variant = rng.choice([*VARIANTS, "CHA", "CHAT"])
    instance = rng.choice([tiny_ruled_instance, crowded_instance])(seed, variant, kinds)
    agents, houses = range(len(instance.agents)), range(len(instance.houses))
    place = rng.choice(["any", "most", "all", "all"])
    lists = instance.preferences
    if place == "all":
        lists = [ties[: rng.randint(1, 3)] for ties in lists]
    instance = instance.replace(place=place, preferences=lists)
    if rng.random() < 0.5:
        weights = rng.choice([[1, 2], [1, 2, 3], [1, 2, 3, 5, 9], [1, 1, 2, 700, 1000]])
        instance = instance.replace(weights={agent: rng.choice(weights) for agent in agents})
    if rng.random() < 0.35:
        free = [agent for agent in agents if agent not in dict(instance.fixed)]
        vetoes = {
            a: [h for h in houses if not instance.rank(a, h) and rng.random() < 0.4] for a in free
        }
        instance = instance.replace(vetoes=vetoes)
    shut = rng.choice(houses)
    if rng.random() < 0.15 and shut not in {
        *dict(instance.minimums),
        *dict(instance.fixed).values(),
    }:
        seats = [0 if house == shut else instance.capacities[house] for house in houses]
        instance = instance.replace(capacities=seats)
    return instance


def _with_rules(rng, lists, seats, rules, limits):
    houses = range(len(seats))
    groups, minimums, fixed = [], {}, {}
    if "groups" in rules:
        owners = [rng.choice([0, 0, 0, 1, 1, None]) for _ in houses]
        for group in (0, 1):
            if own := [h for h in houses if owners[h] == group]:
                groups.append((f"g{group + 1}", rng.choice(limits), own))
    if "minimums" in rules:
        minimums = {h: rng.randint(1, seats[h]) for h in houses if rng.random() < 0.3}
    names = [f"a{a + 1}" for a in range(len(lists))], [f"h{h + 1}" for h in houses]
    unfloored = Instance.from_indices(*names, seats, lists, groups)
    if "fixed" in rules:
        for agent in rng.sample(range(len(lists)), rng.choice([0, 1, 1, 2])):
            if keeps_limits(unfloored, [*fixed.values(), house := rng.choice(houses)]):
                fixed[agent] = house
    return unfloored.replace(minimums=minimums, fixed=fixed)
