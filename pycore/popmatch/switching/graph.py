"""The switching graph of a popular matching, with or without ties and capacities.

>>> from popmatch import Instance
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1", "h3"]})
>>> graph = SwitchingGraph(instance, {"a1": "h1", "a2": "h3"})
>>> graph.edges[0]
Edge(agent='a1', source='h1', target='h2', weight=-1)
>>> [path.agents for path in graph.paths()]
[('a2', 'a1')]
>>> graph.move([["a2", "a1"]]).matching
{'a1': 'h2', 'a2': 'h1'}
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from itertools import pairwise
from random import Random
from typing import TYPE_CHECKING, Self, TypeAlias

from popmatch.base.display import Displayed
from popmatch.base.errors import InputError, MatchingError
from popmatch.model.indexing import plain_name
from popmatch.model.instance import Instance, Matching
from popmatch.switching import walks
from popmatch.switching.choices import Choices
from popmatch.switching.edges import Edge, Switch

if TYPE_CHECKING:
    import networkx

_Arc: TypeAlias = tuple[int, int]
"""An edge, as its agent and its head."""


class SwitchingGraph(Displayed):
    """Houses as vertices, and an `Edge` from each agent's house to every other that it may have.

    It never changes. An agent with a fixed place takes its seat and has no edge. Raises
    `MethodError` for groups or minimums, and `MatchingError` if `matching` is not popular.

    Wherever switches are taken, each may be a `Switch` or just its agents' names in order, unless
    a tie leaves open where the last of them goes.
    """

    def __init__(self, instance: Instance, matching: Mapping[str, str | None]) -> None:
        self._choices = Choices(instance)
        self._numbers = {instance.agents[a]: a for a in self._choices.options}
        self._homes = self._choices.homes(matching)

    def __repr__(self) -> str:
        return f"<switching graph: {len(self.instance.houses)} houses, {len(self.edges)} edges>"

    @property
    def instance(self) -> Instance:
        return self._choices.instance

    @property
    def matching(self) -> Matching:
        return dict(zip(self.instance.agents, map(self._choices.name, self._homes), strict=True))

    @property
    def edges(self) -> tuple[Edge, ...]:
        """In the order of the agents. Parallel edges stay apart."""
        return tuple([self._edge(arc) for a in self._choices.options for arc in self._arcs(a)])

    @property
    def unsaturation(self) -> dict[str, int]:
        """The free seats of each house. A last resort has one exactly if its agent is matched."""
        free = self._free_seats()
        return {house: free[h] for h, house in enumerate(self.instance.houses)}

    def components(self) -> tuple[tuple[Edge, ...], ...]:
        """The edges of each connected part. Moves change neither the parts nor their order."""
        ends = {a: self._choices.ends(a) for a in self._choices.options}
        neighbours = defaultdict(list)
        for one, other in (pair for vertices in ends.values() for pair in pairwise(vertices)):
            neighbours[one].append(other)
            neighbours[other].append(one)
        leader: dict[int, int] = {}
        parts = defaultdict(list)
        for a, (first, *_) in ends.items():
            found = [first]
            for vertex in found:
                if vertex not in leader:
                    leader[vertex] = first
                    found += neighbours[vertex]
            for arc in self._arcs(a):
                parts[leader[first]].append(self._edge(arc))
        return tuple(map(tuple, parts.values()))

    def paths(self, agents: Iterable[str] | None = None) -> Iterator[Switch]:
        """Every switching path, lazily; with `agents`, those that move no one else."""
        graph = self._turnable(agents)
        return map(self._switch, walks.simple_paths(graph, self._starts(graph), self._ends()))

    def cycles(self, agents: Iterable[str] | None = None) -> Iterator[Switch]:
        """Every switching cycle, lazily; with `agents`, those that move no one else."""
        return map(self._switch, walks.simple_cycles(self._turnable(agents)))

    def switch_through(self, edge: Edge) -> Switch | None:
        """A shortest path or cycle with this edge, or None if no popular matching turns it."""
        a, head = arc = self._arc_of(edge)
        if a in self._choices.idle:
            return None
        graph = self._turnable(None)
        walk = walks.shortest_through(
            graph, self._homes[a], (arc, head), self._starts(graph), self._ends()
        )
        return None if walk is None else self._switch(walk)

    def random_switch(self, seed: int | None = None) -> Switch | None:
        """A step of a random walk, or None if no other matching is popular.

        The walk can reach every popular matching, but not evenly: `sample` is the fair lottery.
        """
        graph = self._turnable(None)
        walk = walks.random_walk(graph, self._starts(graph), self._ends(), Random(seed).random)
        return None if walk is None else self._switch(walk)

    def reduction(self, target: Mapping[str, str | None]) -> tuple[Switch, ...]:
        """The paper's Reduction: the cycles, then the paths, that lead to the popular `target`.

        Made one after another, they pass through popular matchings only.
        """
        goals = enumerate(self._choices.homes(target))
        moved = self._graph((a, goal) for a, goal in goals if goal != self._homes[a])
        cycles, paths = walks.cycles_then_longest_paths(moved)
        return tuple(map(self._switch, cycles + paths))

    def fault(self, switches: Iterable[Switch | Sequence[str]]) -> str | None:
        """Why `switches` are not a switching set, or None if they are one."""
        try:
            self._goals_of_set(switches)
        except MatchingError as error:
            return str(error)
        return None

    def move(self, switches: Iterable[Switch | Sequence[str]]) -> Self:
        """Turn the edges of a switching set. Raises `MatchingError` with the `fault`, if any."""
        goals, moved = self._goals_of_set(switches), copy(self)
        moved._homes = [goals.get(a, home) for a, home in enumerate(self._homes)]
        return moved

    def to_networkx(self) -> "networkx.MultiDiGraph[str | tuple[str, str]]":
        """Nodes have a `capacity` and an `unsaturation`; edges have a `weight`, and agents as keys.

        A house is its name. A last resort is ``("last resort", agent)``, if an edge touches it.
        """
        import networkx

        choices, free = self._choices, self._free_seats()
        nodes: dict[int, str | tuple[str, str]] = dict(enumerate(self.instance.houses))
        for agent, a in self._numbers.items():
            nodes.setdefault(choices.ends(a)[-1], ("last resort", agent))
        graph: networkx.MultiDiGraph[str | tuple[str, str]] = networkx.MultiDiGraph()
        for vertex, node in nodes.items():
            graph.add_node(node, capacity=choices.seats(vertex), unsaturation=free[vertex])
        for agent, a in self._numbers.items():
            for arc in self._arcs(a):
                graph.add_edge(
                    nodes[self._homes[a]], nodes[arc[1]], agent, weight=self._weight(arc)
                )
        return graph

    def _goals_of_set(self, switches: Iterable[Switch | Sequence[str]]) -> dict[int, int]:
        """Where a switching set takes each of its agents."""
        goals: dict[int, int] = {}
        arrivals: Counter[int] = Counter()
        free = self._free_seats()
        for given in switches:
            walk = self._walk(given, free)
            for a, head in walk:
                if a in goals:
                    agent = self.instance.agents[a]
                    raise MatchingError(
                        f"the edge of {agent!r} is used twice, "
                        "but the paths and cycles of a switching set share no edge"
                        if goals[a] == head
                        else f"{agent!r} is moved twice, "
                        "but the paths and cycles of a switching set share no agent"
                    )
                goals[a] = head
            if not self._closes(walk):
                self._check_path(walk)
                arrivals[walk[-1][1]] += 1
        for house, paths in arrivals.items():
            if paths > free[house]:
                raise MatchingError(
                    f"{'a path ends' if paths == 1 else f'{paths} paths end'} at "
                    f"{self._choices.name(house)!r}, which has {free[house] or 'no'} free "
                    f"{'seat' if free[house] < 2 else 'seats'}"
                )
        return goals

    def _check_path(self, walk: list[_Arc]) -> None:
        if not self.instance.has_ties:
            for arc, verb, weight in ((walk[0], "start", +1), (walk[-1], "end", -1)):
                if self._weight(arc) != weight:
                    raise MatchingError(
                        f"a switching path must {verb} with {weight:+}, but the edge of "
                        f"{self.instance.agents[arc[0]]!r} has weight {-weight:+}"
                    )
        elif self._choices.must_fill(start := self._homes[walk[0][0]]):
            raise MatchingError(
                f"a path starts at {self._choices.name(start)!r}, which must stay full"
            )

    def _walk(self, given: Switch | Sequence[str], free: Mapping[int, int]) -> list[_Arc]:
        """The edges of a path or cycle of this graph. For strict lists, its weights alternate."""
        if isinstance(given, str):
            raise InputError(f"each path or cycle must be a list of agents, not the name {given!r}")
        if isinstance(given, Switch):
            walk = list(map(self._arc_of, given.edges))
        else:
            walk = self._arcs_along(self._numbers_of(given), free)
        if not walk:
            raise MatchingError("a path or cycle needs at least one edge")
        for arc, onward in pairwise(walk + walk[: self._closes(walk)]):
            agent, follower = (self.instance.agents[a] for a, _ in (arc, onward))
            if arc[1] != self._homes[onward[0]]:
                raise MatchingError(
                    f"the edge of {follower!r} does not start where that of {agent!r} ends"
                )
            if self._weight(arc) == self._weight(onward) != 0:
                raise MatchingError(
                    f"weights must alternate, but the edges of {agent!r} and {follower!r} "
                    f"both have weight {self._weight(arc):+}"
                )
        visits = Counter(head for _, head in walk)
        visits[self._homes[walk[0][0]]] += not self._closes(walk)
        for house, times in visits.items():
            if times > 1:
                raise MatchingError(
                    f"the edges come to {self._choices.name(house) or 'a last resort'!r} twice: "
                    "give the cycle between the two visits on its own"
                )
        return walk

    def _arcs_along(self, agents: list[int], free: Mapping[int, int]) -> list[_Arc]:
        """Each agent's edge to the next one's house, and the edge on which the last can finish.

        Where none fits, any edge is given, and the checks of the walk then say what is wrong.
        """
        walk = []
        stops = [self._homes[a] for a in agents]
        for position, a in enumerate(agents, 1):
            if not (arcs := self._arcs(a)):
                raise MatchingError(
                    f"the switching graph has no edge for {self.instance.agents[a]!r}"
                )
            if position < len(agents):
                fitting = [arc for arc in arcs if arc[1] == stops[position]]
            else:
                fitting = [arc for arc in arcs if arc[1] == stops[0]]
                if not self._choices.must_fill(stops[0]):
                    fitting += [arc for arc in arcs if free[arc[1]] and arc[1] not in stops]
            if len(fitting) > 1:
                one, other = (self._choices.name(head) for _, head in fitting[:2])
                raise MatchingError(
                    f"{self.instance.agents[a]!r} could go to {one!r} or to {other!r}: "
                    "give a Switch, whose edges say which"
                )
            walk.append((fitting or arcs)[0])
        return walk

    def _arc_of(self, edge: Edge) -> _Arc:
        (a,) = self._numbers_of([edge.agent])
        for arc in self._arcs(a):
            if self._edge(arc) == edge:
                return arc
        raise MatchingError(f"the edge of {edge.agent!r} points another way here")

    def _numbers_of(self, agents: Iterable[str]) -> list[int]:
        try:
            return [self._numbers[plain_name(agent)] for agent in agents]
        except KeyError as missing:
            raise MatchingError(f"the switching graph has no edge for {missing}") from None

    def _turnable(self, agents: Iterable[str] | None) -> walks.Graph[_Arc]:
        """The edges that a switch can use: those within the reduced graph.

        Among them +1 edges lead into the houses that must be full and −1 edges lead out of those.
        So every cycle has weight 0, as has every path between houses that need not be full.
        """
        choices = self._choices
        chosen = choices.options if agents is None else sorted(set(self._numbers_of(agents)))
        return self._graph(arc for a in chosen if a not in choices.idle for arc in self._arcs(a))

    def _graph(self, arcs: Iterable[_Arc]) -> walks.Graph[_Arc]:
        graph = defaultdict(list)
        for arc in arcs:
            graph[self._homes[arc[0]]].append((arc, arc[1]))
        return dict(graph)

    def _starts(self, graph: walks.Graph[_Arc]) -> list[int]:
        return [vertex for vertex in graph if not self._choices.must_fill(vertex)]

    def _ends(self) -> set[int]:
        return {vertex for vertex, free in self._free_seats().items() if free}

    def _switch(self, walk: list[_Arc]) -> Switch:
        edges = [self._edge(arc) for arc in walk]
        if not self._closes(walk):
            return Switch("path", tuple(edges))
        first = next((n for n, edge in enumerate(edges) if edge.weight > 0), 0)
        return Switch("cycle", tuple(edges[first:] + edges[:first]))

    def _arcs(self, a: int) -> list[_Arc]:
        return [(a, head) for head in self._choices.ends(a) if head != self._homes[a]]

    def _edge(self, arc: _Arc) -> Edge:
        return self._choices.edge(arc[0], self._homes[arc[0]], arc[1])

    def _weight(self, arc: _Arc) -> int:
        return self._choices.weight(arc[0], self._homes[arc[0]], arc[1])

    def _free_seats(self) -> dict[int, int]:
        choices, loads = self._choices, Counter(self._homes)
        vertices = range(len(self.instance.houses) + len(self._homes))
        return {vertex: choices.seats(vertex) - loads[vertex] for vertex in vertices}

    def _closes(self, walk: list[_Arc]) -> bool:
        return walk[-1][1] == self._homes[walk[0][0]]
