"""Prune the edges that no solution uses, and split what is left into independent components.

A *solution* gives every agent one of its options, within capacities, and fills the houses and
groups that must be full. Two solutions differ by cycles of moves, so one shows which edges matter.

>>> [part.agents for part in split([(0, 1), (0, 1), (1, 2)], [1, 1, 1], [False] * 3, [0, 1, 2])]
[(0, 1)]
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from popmatch.model.instance import UNMATCHED
from popmatch.reduction.augmenting import Options


@dataclass(frozen=True, slots=True)
class SharedLimit:
    """A group: `houses` take at most `capacity` agents together, and exactly that if `full`."""

    houses: tuple[int, ...]
    capacity: int
    full: bool


@dataclass(frozen=True, slots=True)
class Component:
    """Agents who each have a real choice, and whose choices bear on no one outside.

    `options` and `solution` are indexed like `agents`, and hold positions in `houses` or
    `UNMATCHED`. `capacities` are the seats that these agents can take. A house with room for all
    who may want it ties no one together, so it can appear in several components.
    """

    agents: tuple[int, ...]
    houses: tuple[int, ...]
    options: tuple[tuple[int, ...], ...]
    capacities: tuple[int, ...]
    full: tuple[bool, ...]
    solution: tuple[int, ...]
    groups: tuple[SharedLimit, ...] = ()
    """The groups that limit these agents. Each has two or more houses, none of which is `full`."""

    def outer(self, house: int) -> int:
        """The index outside the component of one of its houses."""
        return UNMATCHED if house == UNMATCHED else self.houses[house]

    def write(self, solution: Sequence[int], assignment: list[int]) -> None:
        """Put one of this component's solutions into an assignment of the whole instance."""
        for agent, house in zip(self.agents, solution, strict=True):
            assignment[agent] = self.outer(house)

    def contested(self) -> list[bool]:
        """For each house, whether it limits anyone. The last entry serves `UNMATCHED`."""
        demand = Counter([house for houses in self.options for house in houses])
        rules = enumerate(zip(self.capacities, self.full, strict=True))
        contested = [full or demand[house] > seats for house, (seats, full) in rules] + [False]
        for group in self.groups:
            for house in group.houses:
                contested[house] = True
        return contested

    def spare_options(self) -> list[list[int]]:
        """For each agent, its options that limit no one."""
        contested = self.contested()
        return [[house for house in houses if not contested[house]] for houses in self.options]


def split(
    options: Options,
    capacities: Sequence[int],
    full: Sequence[bool],
    solution: Sequence[int],
    groups: Sequence[SharedLimit] = (),
) -> list[Component]:
    """The components of the agents that have another house in some other solution."""
    strong = strong_components(residual_graph(options, capacities, full, solution, groups))
    seats = list(capacities)
    usable: dict[int, list[int]] = {}
    applicants: dict[int, list[int]] = {}
    for agent, home in enumerate(solution):
        houses = [house for house in options[agent] if strong[house] == strong[home]]
        if len(houses) > 1:
            usable[agent] = houses
            for house in houses:
                applicants.setdefault(house, []).append(agent)
        elif home != UNMATCHED:
            seats[home] -= 1
    applicants.pop(UNMATCHED, None)
    # A house on no cycle through its group, or else the outside, keeps its load: its capacity.
    above = {h: node for node, group in enumerate(groups, len(seats)) for h in group.houses}
    filled = {h for h in applicants if full[h] or strong[h] != strong[above.get(h, UNMATCHED)]}
    binding: dict[int, SharedLimit] = {}
    for node, group in enumerate(groups, len(seats)):
        loose = tuple([h for h in group.houses if h in applicants and h not in filled])
        left = group.capacity - sum(
            capacities[h] - seats[h] * (h not in filled) for h in group.houses
        )
        is_full = group.full or strong[node] != strong[UNMATCHED]
        for house in loose:
            seats[house] = min(seats[house], left)
        if len(loose) == 1 and is_full:
            filled.update(loose)
        elif len(loose) > 1 and (is_full or left < _most_agents(loose, seats, applicants)):
            binding[loose[0]] = SharedLimit(loose, left, is_full)
    links = {h: agents for h, agents in applicants.items() if h in filled or len(agents) > seats[h]}
    for house, group in binding.items():
        # The group's applicants are linked under its first house, which its other houses lead to.
        links.update({h: [applicants[house][0]] for h in group.houses})
        links[house] = [agent for h in group.houses for agent in applicants[h]]

    components = []
    seen: set[int] = set()
    for start in usable:
        if start in seen:
            continue
        seen.add(start)
        agents = [start]
        for agent in agents:
            for house in usable[agent]:
                for other in links.pop(house, ()):
                    if other not in seen:
                        seen.add(other)
                        agents.append(other)
        agents.sort()
        demand = Counter([house for agent in agents for house in usable[agent]])
        houses = sorted(demand.keys() - {UNMATCHED})
        local = {house: position for position, house in enumerate(houses)}
        local[UNMATCHED] = UNMATCHED
        components.append(
            Component(
                agents=tuple(agents),
                houses=tuple(houses),
                options=tuple([tuple([local[h] for h in usable[agent]]) for agent in agents]),
                capacities=tuple([min(seats[house], demand[house]) for house in houses]),
                full=tuple([house in filled for house in houses]),
                solution=tuple([local[solution[agent]] for agent in agents]),
                groups=tuple(
                    replace(binding[h], houses=tuple(map(local.__getitem__, binding[h].houses)))
                    for h in houses
                    if h in binding
                ),
            )
        )
    return components


def _most_agents(houses: Sequence[int], seats: list[int], applicants: dict[int, list[int]]) -> int:
    """A bound on the agents that these houses could take if they shared no limit."""
    agents = {agent for house in houses for agent in applicants[house]}
    return min(len(agents), sum(min(seats[house], len(applicants[house])) for house in houses))


def residual_graph(
    options: Options,
    capacities: Sequence[int],
    full: Sequence[bool],
    solution: Sequence[int],
    groups: Sequence[SharedLimit] = (),
) -> list[list[int]]:
    """An arc from each agent's house to its other options.

    The groups follow the houses. The last vertex, which `UNMATCHED` indexes, is the outside. Above
    a house is its group, and above the rest is the outside: a vertex with a spare seat has an arc
    to the one above, and a vertex that may lose an agent has an arc from it.
    """
    arcs: list[list[int]] = [[] for _ in range(len(capacities) + len(groups) + 1)]
    loads = [0] * len(arcs)
    for houses, home in zip(options, solution, strict=True):
        loads[home] += 1
        if len(houses) > 1:
            arcs[home] += houses
    above = [UNMATCHED] * len(arcs)
    for node, group in enumerate(groups, len(capacities)):
        for house in group.houses:
            above[house] = node
            loads[node] += loads[house]
    limits = [*zip(capacities, full, strict=True), *((g.capacity, g.full) for g in groups)]
    for node, (capacity, is_full) in enumerate(limits):
        if loads[node] < capacity:
            arcs[node].append(above[node])
        if loads[node] and not is_full:
            arcs[above[node]].append(node)
    return arcs


def strong_components(arcs: Sequence[Sequence[int]]) -> list[int]:
    """A label for each vertex, equal within a strong component (Tarjan, without recursion)."""
    order = [0] * len(arcs)
    low = [0] * len(arcs)
    label = [0] * len(arcs)
    pending: list[int] = []
    clock = 0
    for root in range(len(arcs)):
        if order[root]:
            continue
        order[root] = low[root] = clock = clock + 1
        pending.append(root)
        stack = [(root, iter(arcs[root]))]
        while stack:
            vertex, successors = stack[-1]
            for other in successors:
                if not order[other]:
                    order[other] = low[other] = clock = clock + 1
                    pending.append(other)
                    stack.append((other, iter(arcs[other])))
                    break
                if not label[other] and order[other] < low[vertex]:
                    low[vertex] = order[other]
            else:
                stack.pop()
                if low[vertex] == order[vertex]:
                    while not label[vertex]:
                        label[pending.pop()] = order[vertex]
                elif low[vertex] < low[parent := stack[-1][0]]:
                    low[parent] = low[vertex]
    return label
