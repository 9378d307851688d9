"""Instances, and the graphs that explain them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from popmatch.base.display import Summary, summarise
from popmatch.formats import Reading
from popmatch.model.instance import Instance
from popmatch.notebook import pictures
from popmatch.pictures import MatchingSpace
from popmatch.reduction import Explanation, PerfectMatchingGraph
from popmatch.switching import Edge, Switching, SwitchingGraph
from popmatch.wording import plural, some


@summarise.register
def _of_instance(instance: Instance) -> Summary:
    """Shown as a row for each agent. Its frame has a row for each choice, which `read` takes."""
    houses = instance.houses

    def lists() -> Iterator[tuple[str, str]]:
        for agent, ties in zip(instance.agents, instance.preferences, strict=True):
            yield agent, " > ".join(" = ".join(houses[house] for house in tie) for tie in ties)

    def choices() -> Iterator[Sequence[object]]:
        for agent, ties in zip(instance.agents, instance.preferences, strict=True):
            yield from ((agent, houses[h], rank) for rank, tie in enumerate(ties, 1) for h in tie)
            if not ties:
                yield agent, None, None

    sizes = {"agent": len(instance.agents), "house": len(houses), "seat": sum(instance.capacities)}
    counted = {
        "group": instance.groups,
        "minimum": instance.minimums,
        "fixed place": instance.fixed,
    }
    rules = [plural(len(rule), noun) for noun, rule in counted.items() if rule]
    return Summary(
        f"{instance.variant} instance: {', '.join(plural(n, noun) for noun, n in sizes.items())}",
        ("agent", "house", "rank"),
        choices(),
        [f"Rules: {some(rules)}."] if rules else [],
        picture=lambda: pictures.of_lists(instance),
        glance=(("agent", "ranking"), lists()),
    )


@summarise.register
def _(reading: Reading) -> Summary:
    summary = _of_instance(reading.instance)
    layout = f" in the layout {reading.sheet.layout}" if reading.sheet else ""
    notes = [f"Read as {reading.format}{layout}.", *summary.notes, *reading.warnings]
    return replace(summary, notes=notes)


@summarise.register
def _(told: Explanation) -> Summary:
    columns = (told.agent_labels, told.first_choices, told.second_choices, told.allowed)
    full = [*told.must_fill, *told.must_fill_groups]
    return Summary(
        f"{plural(len(told.allowed), 'agent')}, with choices in "
        f"{plural(len(told.components), 'independent part')}",
        ("agent", "label", "first_choices", "second_choices", "allowed"),
        ((agent, *(column[agent] for column in columns)) for agent in told.allowed),
        [f"Must be full: {some(full, 10)}."] if full else [],
    )


@summarise.register
def _(graph: PerfectMatchingGraph) -> Summary:
    right = graph.right
    return Summary(
        f"The graph G′: {len(graph.left):,} + {len(right):,} vertices, "
        f"{plural(sum(map(len, graph.neighbours)), 'edge')}",
        ("left", "left_kind", "right", "right_kind"),
        (
            (vertex.name, vertex.kind, right[other].name, right[other].kind)
            for vertex, others in zip(graph.left, graph.neighbours, strict=True)
            for other in others
        ),
        [f"Dummy agents: {graph.dummies:,}. Each order of them is another perfect matching."],
        picture=lambda: pictures.of_perfect(graph),
    )


def _of_edges(edges: Sequence[Edge], graph: SwitchingGraph | None, notes: Iterable[str]) -> Summary:
    return Summary(
        f"Switching graph: {plural(len(edges), 'edge')}",
        ("agent", "source", "target", "weight"),
        ((edge.agent, edge.source, edge.target, edge.weight) for edge in edges),
        list(notes),
        picture=lambda: pictures.of_switching(graph),
    )


@summarise.register
def _(graph: SwitchingGraph) -> Summary:
    return _of_edges(graph.edges, graph, ())


@summarise.register
def _(found: Switching) -> Summary:
    switches = f"{plural(len(found.paths), 'path')} and {plural(len(found.cycles), 'cycle')}"
    if found.matching is None:
        note = "No matching is popular."
    elif found.target is not None:
        note = f"To the target: {switches}."
    else:
        note = f"{switches}." if found.complete else f"More than the {switches} that are listed."
    return _of_edges(found.edges, found.graph, [note])


@summarise.register
def _(space: MatchingSpace) -> Summary:
    return Summary(
        f"{plural(len(space.matchings), 'popular matching')}, with "
        f"{plural(len(space.links), 'link')} between them",
        ("size", "cost", "matching"),
        zip(space.sizes, space.costs, space.matchings, strict=True),
    )
