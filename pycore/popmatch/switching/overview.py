"""A switching graph with its paths and cycles, or with the way to another popular matching.

>>> from popmatch import Instance
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1", "h2"]})
>>> overview = switch(instance, {"a1": "h1", "a2": "h2"})
>>> overview.paths, [cycle.agents for cycle in overview.cycles]
((), [('a2', 'a1')])
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import islice
from typing import Any

from popmatch.allocation import solve
from popmatch.base.arguments import check_whole
from popmatch.base.display import Displayed
from popmatch.base.errors import MatchingError
from popmatch.model.instance import Instance, Matching
from popmatch.switching.choices import refuse_limits
from popmatch.switching.edges import Edge, Switch
from popmatch.switching.graph import SwitchingGraph


@dataclass(frozen=True)
class Switching(Displayed):
    """What `switch` returns."""

    matching: Matching | None
    """The matching whose graph this is. None, with all else empty, if no matching is popular."""
    edges: tuple[Edge, ...]
    unsaturation: dict[str, int]
    paths: tuple[Switch, ...]
    cycles: tuple[Switch, ...]
    complete: bool
    """False if the limit cut the paths or the cycles short."""
    target: Matching | None
    """If given, the cycles and then the paths lead to it."""
    graph: SwitchingGraph | None = field(default=None, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The fields but `graph` as plain data, ready for `json.dumps`."""
        data = asdict(replace(self, graph=None))
        del data["graph"]
        return data


def switch(
    instance: Instance,
    start: Mapping[str, str | None] | None = None,
    target: Mapping[str, str | None] | None = None,
    *,
    limit: int | None = 100,
) -> Switching:
    """The switching graph of `start`, with its switches or those that lead to `target`."""
    check_whole("the limit", limit, 0)
    refuse_limits(instance)
    if start is None:
        start = solve(instance, fallback=False).matching
    if start is None:
        if target is not None:
            raise MatchingError("the target is not popular: this instance has no popular matching")
        return Switching(None, (), {}, (), (), complete=True, target=None)

    graph = SwitchingGraph(instance, start)
    if target is None:
        stop = None if limit is None else limit + 1
        paths, cycles = tuple(islice(graph.paths(), stop)), tuple(islice(graph.cycles(), stop))
        complete = stop not in (len(paths), len(cycles))
        paths, cycles, end = paths[:limit], cycles[:limit], None
    else:
        try:
            steps = graph.reduction(target)
        except MatchingError as error:
            raise MatchingError(f"target: {error}") from None
        paths = tuple(step for step in steps if step.kind == "path")
        cycles = tuple(step for step in steps if step.kind == "cycle")
        complete, end = True, graph.move(steps).matching
    return Switching(
        graph.matching, graph.edges, graph.unsaturation, paths, cycles, complete, end, graph
    )
