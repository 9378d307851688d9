"""Every popular matching, once each: within a reduced graph, with polynomial delay.

Take one solution and an agent on a cycle of moves. The solutions either keep that agent where it
is, as this one does, or move it, as the cycle does. Both halves hold a solution, so each split
yields a new matching at the cost of one search for a cycle.

>>> list(iter_matchings(Instance({"a1": ["h1", "h2"], "a2": ["h1"]})))
[{'a1': 'h2', 'a2': 'h1'}, {'a1': 'h1', 'a2': None}]
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from popmatch.base.arguments import check_whole
from popmatch.base.display import Displayed
from popmatch.base.progress import Progress
from popmatch.election.regions import all_regions
from popmatch.model.instance import Instance, Matching
from popmatch.reduction import Component, Reduced
from popmatch.reduction.components import residual_graph, strong_components

Moves = list[tuple[int, int]]


@dataclass(frozen=True)
class Listing(Displayed):
    matchings: list[Matching]
    complete: bool
    """False if the limit left some out."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        return dict(vars(self))


def list_matchings(instance: Instance, limit: int | None = None) -> Listing:
    """The popular matchings, or the first `limit` of them. `iter_matchings` streams them."""
    check_whole("the limit", limit, 0)
    matchings = iter_matchings(instance)
    return Listing(list(islice(matchings, limit)), complete=next(matchings, None) is None)


def iter_matchings(instance: Instance) -> Iterator[Matching]:
    """Yield the popular matchings lazily, in a fixed order."""
    for region in all_regions(instance):
        if not isinstance(region, Progress):
            for solution in _solutions(region.reduced):
                yield instance.name_matching(region.assignment(solution))


def _solutions(reduced: Reduced) -> Iterator[list[int]]:
    """Every solution, starting with the graph's own. The list is reused."""
    assignment = list(reduced.assignment)
    yield assignment
    # An odometer with one wheel for each component.
    wheels: dict[int, Iterator[list[int]]] = {}
    place = 0
    while place < len(reduced.components):
        part = reduced.components[place]
        if place not in wheels:
            wheels[place] = _other_solutions(part)
        solution = next(wheels[place], None)
        part.write(part.solution if solution is None else solution, assignment)
        if solution is None:
            del wheels[place]
            place += 1
        else:
            place = 0
            yield assignment


def _other_solutions(part: Component) -> Iterator[list[int]]:
    """Every solution but the component's own. The list is reused."""
    options, solution = list(part.options), list(part.solution)
    # Each split in force: its agent, that agent's options before, and the moves that undo it.
    # The moves are None in the second half, where the agent stays.
    splits: list[tuple[int, tuple[int, ...], Moves | None]] = []
    while True:
        if moves := _cycle(part, options, solution):
            agent = moves[0][0]
            splits.append((agent, options[agent], [(mover, solution[mover]) for mover, _ in moves]))
            options[agent] = tuple([house for house in options[agent] if house != solution[agent]])
            for mover, house in moves:
                solution[mover] = house
            yield solution
            continue
        # Undo finished splits, up to one whose second half is still open.
        while splits:
            agent, before, undo = splits.pop()
            options[agent] = before
            if undo is not None:
                for mover, house in undo:
                    solution[mover] = house
                options[agent] = (solution[agent],)
                splits.append((agent, before, None))
                break
        else:
            return


def _cycle(part: Component, options: list[tuple[int, ...]], solution: list[int]) -> Moves:
    """The (agent, new house) moves that lead to another solution; none if this is the only one."""
    arcs = residual_graph(options, part.capacities, part.full, solution, part.groups)
    strong = strong_components(arcs)
    movers = {
        (home, house): agent
        for agent, home in enumerate(solution)
        for house in options[agent]
        if house != home and strong[house] == strong[home]
    }
    if not movers:
        return []
    (home, start), first = next(iter(movers.items()))
    previous = {start: home}
    queue = [start]
    for house in queue:
        for other in arcs[house]:
            if other not in previous:
                previous[other] = house
                queue.append(other)
        if home in previous:
            break
    moves, house = [(first, start)], home
    while house != start:
        # An arc to or from a group or the outside may stand for a seat taken or left.
        if (previous[house], house) in movers:
            moves.append((movers[previous[house], house], house))
        house = previous[house]
    return moves
