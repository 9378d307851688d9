"""Instances whose counts are known in closed form, or by a simple independent method."""

import math
import random
from collections import Counter

from popmatch import Instance
from popmatch.model.instance import UNMATCHED
from popmatch.reduction import decompose


def approvals(lists):
    """Each agent is indifferent among its houses, so a perfect matching is popular."""
    return Instance({f"a{a}": [[f"h{h}" for h in sorted(set(own))]] for a, own in enumerate(lists)})


def fibonacci(n):
    low, high = 0, 1
    for _ in range(n):
        low, high = high, low + high
    return low


def derangements(n):
    return sum((-1) ** k * math.perm(n, n - k) for k in range(n + 1))


def chain_like(n):
    """Sparse instances whose G′ has n vertices a side, by name, each with its count."""
    boxes = [[i // 2 * 2, i // 2 * 2 + 1, min(i + 1, n - 1)] for i in range(n)]
    return {
        "cycle": (approvals([(i, (i + 1) % n) for i in range(n)]), 2),
        "path": (approvals([(i, i + 1) for i in range(n - 1)]), n),
        "ladder": (
            approvals([range(max(0, i - 1), min(n, i + 2)) for i in range(n)]),
            fibonacci(n + 1),
        ),
        "triangle": (approvals([range(i + 1) for i in range(n)]), 1),
        "boxes": (approvals(boxes), 2 ** (n // 2)),
    }


def medium_instance(seed, variant):
    """Up to 14 agents, many of them alike: too many to hold every election."""
    rng = random.Random(f"medium{variant}{seed}")
    houses = [f"h{h}" for h in range(rng.randint(4, 7) if "C" in variant else rng.randint(8, 12))]
    lists = []
    for _ in range(rng.randint(6, 14) if "C" in variant else rng.randint(5, 9)):
        ties = []
        for house in sorted(houses, key=lambda h: rng.gauss(int(h[1:]) / 3, 1))[
            : rng.randint(2, 7)
        ]:
            if ties and "T" in variant and rng.random() < 0.5:
                ties[-1].append(house)
            else:
                ties.append([house])
        lists.append(rng.choice(lists) if lists and rng.random() < 0.3 else ties)
    rooms = [1, 2, 2, 3, 4] if "C" in variant else [1]
    agents = {f"a{a}": ties for a, ties in enumerate(lists)}
    return Instance(agents, {house: rng.choice(rooms) for house in houses})


def count_by_loads(instance, pin=None):
    """The count by a plain dictionary of house loads. `pin` is an (agent, house) to insist on."""
    rules = decompose(instance)
    states = Counter([(0,) * len(instance.houses)])
    for agent, allowed in enumerate(rules.allowed):
        following = Counter()
        for loads, ways in states.items():
            for h in allowed:
                if pin and pin[0] == agent and pin[1] != h:
                    continue
                if h == UNMATCHED:
                    following[loads] += ways
                elif loads[h] < instance.capacities[h]:
                    following[(*loads[:h], loads[h] + 1, *loads[h + 1 :])] += ways
        states = following
    full = [h for h, must in enumerate(rules.must_fill) if must]
    return sum(
        ways
        for loads, ways in states.items()
        if all(loads[h] == instance.capacities[h] for h in full)
    )


def grouped_instance(seed):
    """A medium instance with ties, most of whose houses are in groups that often bind."""
    instance = medium_instance(seed, "CHAT" if seed % 2 else "HAT")
    rng = random.Random(f"grouped{seed}")
    owners = {}
    for house, seats in zip(instance.houses, instance.capacities, strict=True):
        owners.setdefault(rng.randrange(4), {})[house] = seats
    groups = {
        f"g{owner}": {"capacity": max(1, sum(own.values()) - rng.randint(1, 2)), "houses": [*own]}
        for owner, own in owners.items()
        if owner
    }
    return instance.with_rules(groups=groups)


def nested(n):
    """Agent i ties houses 1 to i + 1, of n. There are 2**(n - 1) popular matchings."""
    return approvals([range(min(n, i + 2)) for i in range(n)])
