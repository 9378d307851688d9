"""Maximum matchings within capacities, by Hopcroft and Karp's shortest augmenting paths.

>>> assignment = [UNMATCHED] * 3
>>> from popmatch import finish
>>> finish(augment([(0, 1), (0,), (0,)], [2, 1], assignment))
>>> assignment
[1, 0, 0]

Paths run through *nodes*: the houses, and after them the groups. A newcomer to a house with a spare
seat needs room in its group, which any agent of the group can make by leaving.
"""

from collections.abc import Container, Iterable, Sequence

from popmatch.base.progress import Progress, Steps
from popmatch.model.instance import UNMATCHED
from popmatch.model.rules import Group

Options = Sequence[Sequence[int]]


class _Nodes:
    """The room and the tenants of each house and group, for an assignment that changes in place."""

    def __init__(
        self,
        capacities: Sequence[int],
        groups: Sequence[Group],
        kept_full: Container[int],
        assignment: list[int],
    ) -> None:
        self.assignment, self.kept_full = assignment, kept_full
        self.room = room = list(capacities)
        for house in assignment:
            if house != UNMATCHED:
                room[house] -= 1
        self.gate: dict[int, int] = {}
        """For each house of a group, the node in which a newcomer needs room."""
        self.group: dict[int, int] = {}
        for node, (_, capacity, houses) in enumerate(groups, len(room)):
            room.append(capacity - sum(capacities[house] - room[house] for house in houses))
            for house in houses:
                self.group[house] = node
                self.gate[house] = node if room[house] else house
        self.tenants: dict[int, dict[int, None]] = {}
        """Ordered sets, so that every platform takes the same path."""

    def register_movable(self, options: Options) -> None:
        """An agent with one option never moves, so no path goes through it."""
        self.register([agent for agent, houses in enumerate(options) if len(houses) > 1])

    def register(self, agents: Iterable[int]) -> None:
        """Note these agents as able to make room where they are."""
        tenants, assignment, group = self.tenants, self.assignment, self.group
        for agent in agents:
            if (house := assignment[agent]) != UNMATCHED:
                if house in tenants:
                    tenants[house][agent] = None
                else:
                    tenants[house] = {agent: None}
                if group and house in group and house not in self.kept_full:
                    tenants.setdefault(group[house], {})[agent] = None

    def move(self, agent: int, house: int) -> None:
        if (home := self.assignment[agent]) != UNMATCHED:
            del self.tenants[home][agent]
            self.room[home] += 1
            if home in self.group:
                self.tenants.get(self.group[home], {}).pop(agent, None)
                self.share(home, -1)
        self.assignment[agent] = house
        self.register((agent,))
        self.room[house] -= 1
        if house in self.group:
            self.share(house, 1)

    def share(self, house: int, arrivals: int) -> None:
        """Pass a change in a house's load on to its group."""
        self.room[self.group[house]] -= arrivals
        self.gate[house] = self.group[house] if self.room[house] else house

    def layers(
        self, options: Options, start: list[int]
    ) -> tuple[dict[int, int], dict[int, list[int]]]:
        """The number of moves in which an alternating path from `start` reaches each node, and the
        agents that it reaches through each node."""
        gate, tenants, grouped = self.gate, self.tenants, bool(self.group)
        depth: dict[int, int] = {}
        through: dict[int, list[int]] = {}
        seen: set[int] = set()
        layer, level = start, 0
        while layer:
            level += 1
            following: list[int] = []
            for agent in layer:
                for house in options[agent]:
                    if (node := gate.get(house, house) if grouped else house) not in depth:
                        depth[node] = level
                        if node in tenants:
                            through[node] = fresh = list(tenants[node])
                            if grouped:
                                fresh[:] = [tenant for tenant in fresh if tenant not in seen]
                                seen.update(fresh)
                            following += fresh
            layer = following
        return depth, through


def augment(
    options: Options,
    capacities: Sequence[int],
    assignment: list[int],
    groups: Sequence[Group] = (),
    kept_full: Container[int] = (),
) -> Steps[None]:
    """Grow `assignment` in place into a maximum matching of agents to their `options`.

    A matched agent stays matched, and no group ends with fewer agents than it had. Nor does a house
    that is in no group or in `kept_full`.
    """
    nodes = _Nodes(capacities, groups, kept_full, assignment)
    room, gate = nodes.room, nodes.gate
    waiting = []
    for agent, home in enumerate(assignment):
        if home == UNMATCHED and options[agent]:
            for house in options[agent]:
                if room[house] and (not groups or room[gate.get(house, house)]):
                    room[house] -= 1
                    assignment[agent] = house
                    if groups and house in nodes.group:
                        nodes.share(house, 1)
                    break
            else:
                waiting.append(agent)
    if waiting:
        nodes.register_movable(options)
    while waiting and nodes.tenants:
        yield Progress("reducing")
        depth, untried = nodes.layers(options, waiting)
        if not any(map(room.__getitem__, depth)):
            return
        for agent in waiting:
            for mover, house in _path(agent, options, nodes, depth, untried):
                nodes.move(mover, house)
        waiting = [agent for agent in waiting if assignment[agent] == UNMATCHED]


def _path(
    start: int,
    options: Options,
    nodes: _Nodes,
    depth: dict[int, int],
    untried: dict[int, list[int]],
) -> list[tuple[int, int]]:
    """The moves along a path of rising depth from `start` to a spare seat; none if there is none.

    Each tenant is tried once in a phase, which keeps the phase linear.
    """
    room, gate = nodes.room, nodes.gate
    stack = [(start, 0)]
    while stack:
        agent, position = stack[-1]
        if position == len(options[agent]):
            stack.pop()
            continue
        house = options[agent][position]
        node = gate.get(house, house)
        if depth.get(node) == len(stack):
            if room[node]:
                return [(mover, options[mover][choice]) for mover, choice in stack]
            if untried.get(node):
                stack.append((untried[node].pop(), 0))
                continue
        stack[-1] = (agent, position + 1)
    return []


def reach(
    options: Options,
    capacities: Sequence[int],
    assignment: list[int],
    start: list[int],
    groups: Sequence[Group] = (),
    kept_full: Container[int] = (),
) -> tuple[list[int], list[int]]:
    """The agents and nodes on alternating paths from the unmatched agents in `start`."""
    nodes = _Nodes(capacities, groups, kept_full, assignment)
    nodes.register_movable(options)
    depth, _ = nodes.layers(options, start)
    left = {h for h, group in nodes.group.items() if group in depth and h not in kept_full}
    left.update(depth)
    return [*start, *(agent for agent, home in enumerate(assignment) if home in left)], list(depth)
