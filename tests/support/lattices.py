"""Large instances whose counts are known without popmatch, for testing the estimate.

Each function gives an instance and the log10 of its count. Every agent has one tie and everyone
can be placed, so the popular matchings are the ways to place everyone. Agents and houses are
shuffled, so that their order tells a sampler nothing.
"""

import itertools
import math
import random
from collections import Counter

import numpy as np

from popmatch import Instance

SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1))


def shuffled(lists, capacity=1):
    """`lists` maps each agent to the houses that it ties."""
    rng = random.Random(0)
    agents = rng.sample(list(lists), len(lists))
    ties = {agent: sorted(set(map(str, lists[agent]))) for agent in agents}
    return Instance(
        {str(agent): [rng.sample(own, len(own))] for agent, own in ties.items()}, capacity=capacity
    )


def dominoes(cells):
    """Each black cell's neighbours."""
    return {
        (x, y): [(x + dx, y + dy) for dx, dy in SIDES if (x + dx, y + dy) in cells]
        for x, y in sorted(cells)
        if (x + y) % 2
    }


def diamond_cells(order):
    span = range(-order, order)
    return {(x, y) for x in span for y in span if abs(x + 0.5) + abs(y + 0.5) <= order}


def aztec(order):
    return shuffled(dominoes(diamond_cells(order))), order * (order + 1) / 2 * math.log10(2)


def board(side):
    halves = [4 * math.cos(math.pi * j / (side + 1)) ** 2 for j in range(1, side // 2 + 1)]
    cells = set(itertools.product(range(side), repeat=2))
    return shuffled(dominoes(cells)), sum(math.log10(a + b) for a in halves for b in halves)


def hexagon(a, b, c):
    """Lozenge tilings, by MacMahon's formula."""

    def inside(x, y, z):
        return 0 <= x < b + c and 0 <= y < a + c and 0 <= z < a + b

    lists = {}
    for x, y in itertools.product(range(b + c), range(a + c)):
        if inside(x, y, z := a + b + c - 1 - x - y):
            beside = ((x - 1, y, z), (x, y - 1, z), (x, y, z - 1))
            lists[x, y, z] = [cell for cell in beside if inside(*cell)]
    boxes = itertools.product(range(a), range(b))
    return shuffled(lists), sum(math.log10((i + j + c + 1) / (i + j + 1)) for i, j in boxes)


def torus(side):
    """Dominoes on a board whose edges wrap round, which is not planar, by Kasteleyn's formula."""
    lists = {
        (x, y): [((x + dx) % side, (y + dy) % side) for dx, dy in SIDES]
        for x, y in itertools.product(range(side), repeat=2)
        if (x + y) % 2
    }

    def term(across, down):
        one, other = (
            4 * np.sin(np.pi * (2 * np.arange(side) + s) / side) ** 2 for s in (across, down)
        )
        return np.log(one[:, None] + other).sum() / 4

    total = np.logaddexp.reduce([term(0, 1), term(1, 0), term(1, 1)]) - math.log(2)
    return shuffled(lists), float(total) / math.log(10)


def ice(side):
    """Each edge of a grid picks one of its ends, which have two seats, or fewer on the border.

    The solutions are the alternating sign matrices, which Zeilberger and Kuperberg counted.
    """
    points = list(itertools.product(range(side), repeat=2))
    edges = [((x, y), (x + 1, y)) for x, y in points if x + 1 < side]
    edges += [((x, y), (x, y + 1)) for x, y in points if y + 1 < side]
    seats = {str((x, y)): 2 - (x in (0, side - 1)) for x, y in points}
    instance = shuffled({edge: edge for edge in edges})
    lists = {str(edge): [list(map(str, edge))] for edge in edges}
    instance = Instance({agent: lists[agent] for agent in instance.agents}, seats)
    logs = (math.lgamma(3 * k + 2) - math.lgamma(side + k + 1) for k in range(side))
    return instance, sum(logs) / math.log(10)


def grouped_aztec(order):
    """Each white cell is a group of two houses that takes one agent.

    An agent above or below it ties both, and one beside it the first. So upright dominoes count
    twice, and the count is 5 to the power that is 2's in `aztec`.
    """
    lists, groups = {}, {}
    for (x, y), cells in dominoes(diamond_cells(order)).items():
        lists[x, y] = [(cell, k) for cell in cells for k in range(1 + (cell[0] == x))]
    for cell, k in sorted({house for houses in lists.values() for house in houses}):
        groups.setdefault(f"g{cell}", {"capacity": 1, "houses": []})["houses"].append(
            str((cell, k))
        )
    return shuffled(lists).with_rules(groups=groups), order * (order + 1) / 2 * math.log10(5)


def by_loads(lists, capacity=1):
    """The log10 of the ways to fill every seat, agent by agent. It needs a narrow instance."""
    last = {house: agent for agent, houses in lists.items() for house in houses}
    states = Counter({(): 1})
    for agent, houses in lists.items():
        closing = [house for house in houses if last[house] == agent]
        following = Counter()
        for taken, ways in states.items():
            for house in houses:
                after = (*taken, house)
                if taken.count(house) < capacity and all(
                    after.count(h) == capacity for h in closing
                ):
                    following[tuple(sorted(h for h in after if h not in closing))] += ways
        states = following
    return math.log10(states[()])


def tube(length):
    """Dominoes in a box of 3 by 4 by `length`, which is not planar."""
    cells = list(itertools.product(range(length), range(4), range(3)))
    lists = {
        cell: [other for other in cells if math.dist(cell, other) == 1]
        for cell in cells
        if sum(cell) % 2
    }
    return shuffled(lists), by_loads(lists)


def band(agents, capacity):
    """Each agent ties its own house and three others at random, up to three places away."""
    rng, houses = random.Random(agents), agents // capacity
    lists = {}
    for agent in range(agents):
        own = agent // capacity
        near = [house for house in range(own - 3, own + 4) if 0 <= house < houses and house != own]
        lists[agent] = [own, *rng.sample(near, 3)]
    return shuffled(lists, capacity), by_loads(lists, capacity)


def worn_board(side, kept):
    """A board that keeps only this share of the places for a domino, by Kasteleyn's determinant."""
    rng = random.Random(side)
    lists = {
        (x, y): [cell for cell in cells if cell == (x ^ 1, y) or rng.random() < kept]
        for (x, y), cells in dominoes(set(itertools.product(range(side), repeat=2))).items()
    }
    return shuffled(lists), kasteleyn({cell: dict.fromkeys(own, 1) for cell, own in lists.items()})


def kasteleyn(weights):
    """The log10 of the weight of the tilings of a region without holes."""
    columns = {
        cell: place for place, cell in enumerate({c for own in weights.values() for c in own})
    }
    matrix = np.zeros((len(weights), len(columns)))
    for row, ((x, _), own) in enumerate(weights.items()):
        for cell, weight in own.items():
            matrix[row, columns[cell]] = weight * (-1) ** (x * (cell[0] == x) % 2)
    return float(np.linalg.slogdet(matrix)[1]) / math.log(10)


def weighted(weights):
    """Each cell is a group that takes one agent, who ties as many of its houses as the weight."""
    lists = {
        agent: [(cell, k) for cell, weight in own.items() for k in range(weight)]
        for agent, own in weights.items()
    }
    members = {}
    for cell, k in sorted({house for houses in lists.values() for house in houses}):
        members.setdefault(cell, []).append(str((cell, k)))
    groups = {f"g{cell}": {"capacity": 1, "houses": own} for cell, own in members.items()}
    return shuffled(lists).with_rules(groups=groups)


def quilt(order, weight):
    """An Aztec diamond in which a domino within one of the 2 by 2 blocks has this weight."""
    weights = {
        (x, y): {(u, v): weight if (u // 2, v // 2) == (x // 2, y // 2) else 1 for u, v in cells}
        for (x, y), cells in dominoes(diamond_cells(order)).items()
    }
    return weighted(weights), kasteleyn(weights)


def grouped_ice(side):
    """`ice`, with each point a group of three houses of one seat, all of which its edges tie."""
    plain, log10 = ice(side)
    lists = {
        agent: [(plain.houses[point], k) for point in ties[0] for k in range(3)]
        for agent, ties in zip(plain.agents, plain.preferences, strict=True)
    }
    groups = {
        point: {"capacity": seats, "houses": [str((point, k)) for k in range(3)]}
        for point, seats in zip(plain.houses, plain.capacities, strict=True)
    }
    seatings = sum(math.log10(math.perm(3, seats)) for seats in plain.capacities)
    return shuffled(lists).with_rules(groups=groups), log10 + seatings
