"""Instances, and the graphs that explain them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Final

from popmatch.formats import Reading
from popmatch.model.instance import Instance
from popmatch.pictures import MatchingSpace
from popmatch.reduction import Explanation, PerfectMatchingGraph
from popmatch.reports import pictures
from popmatch.reports.description import (
    Context,
    Description,
    Note,
    ResultTable,
    outline,
    warning_notes,
)
from popmatch.reports.matchings import NONE_POPULAR
from popmatch.reports.rules import closed_notes
from popmatch.switching import Edge, Switching, SwitchingGraph
from popmatch.wording import plural, some

_SHOWN_HOUSES: Final = 10


@outline.register
def _of_instance(instance: Instance, context: Context) -> Description:
    """Shown as a row for each agent. Its records have a row for each choice, which `read` takes."""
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
    size = ", ".join(plural(number, noun) for noun, number in sizes.items())
    rules = _rules_in_words(instance)
    notes = [Note("detail", f"Rules: {some(rules, len(rules))}.")] if rules else []
    return Description(
        title=f"{instance.variant} instance: {size}",
        notes=[*notes, *closed_notes(instance)],
        tables={"Lists": ResultTable(("agent", "ranking"), lists)},
        records=ResultTable(("agent", "house", "rank"), choices),
        picture=lambda: pictures.of_lists(instance),
    )


def _rules_in_words(instance: Instance) -> list[str]:
    counted = {
        "group": instance.groups,
        "minimum": instance.minimums,
        "fixed place": instance.fixed,
        "weight": instance.weights,
    }
    rules = [plural(len(rule), noun) for noun, rule in counted.items() if rule]
    if instance.vetoes:
        rules.append(f"vetoes by {plural(len(instance.vetoes), 'agent')}")
    return rules if instance.place == "any" else [*rules, f"place {instance.place}"]


@outline.register
def _of_reading(reading: Reading, context: Context) -> Description:
    told = _of_instance(reading.instance, context)
    layout = f" in the layout {reading.sheet.layout}" if reading.sheet else ""
    origin = Note("detail", f"Read as {reading.format}{layout}.")
    return replace(told, notes=[origin, *told.notes, *warning_notes(reading.warnings)])


@outline.register
def _of_explanation(steps: Explanation, context: Context) -> Description:
    columns = (steps.agent_labels, steps.first_choices, steps.second_choices, steps.allowed)
    full = [*steps.must_fill, *steps.must_fill_groups]
    parts = plural(len(steps.components), "independent part")
    return Description(
        title=f"{plural(len(steps.allowed), 'agent')}, with choices in {parts}",
        notes=[Note("detail", f"Must be full: {some(full, _SHOWN_HOUSES)}.")] if full else [],
        records=ResultTable(
            ("agent", "label", "first_choices", "second_choices", "allowed"),
            lambda: ((agent, *(column[agent] for column in columns)) for agent in steps.allowed),
        ),
    )


@outline.register
def _of_perfect(graph: PerfectMatchingGraph, context: Context) -> Description:
    right = graph.right

    def edges() -> Iterator[Sequence[object]]:
        for vertex, others in zip(graph.left, graph.neighbours, strict=True):
            yield from ((vertex.name, vertex.kind, right[o].name, right[o].kind) for o in others)

    size = plural(sum(map(len, graph.neighbours)), "edge")
    dummies = f"|D| = {graph.dummies}, so perfect matchings = {graph.dummies}! × popular matchings."
    return Description(
        title=f"The graph G′: {len(graph.left):,} + {len(right):,} vertices, {size}",
        notes=[Note("detail", dummies)],
        records=ResultTable(("left", "left_kind", "right", "right_kind"), edges),
        picture=lambda: pictures.of_perfect(graph),
    )


def _of_edges(edges: Sequence[Edge], graph: SwitchingGraph | None) -> Description:
    return Description(
        title=f"Switching graph: {plural(len(edges), 'edge')}",
        records=ResultTable(
            ("agent", "source", "target", "weight"),
            lambda: ((edge.agent, edge.source, edge.target, edge.weight) for edge in edges),
        ),
        picture=lambda: pictures.of_switching(graph),
    )


@outline.register
def _of_graph(graph: SwitchingGraph, context: Context) -> Description:
    return _of_edges(graph.edges, graph)


@outline.register
def _of_switching(found: Switching, context: Context) -> Description:
    switches = f"{plural(len(found.cycles), 'cycle')} and {plural(len(found.paths), 'path')}"
    if found.matching is None:
        text = f"{NONE_POPULAR}."
    elif found.target is not None:
        text = f"{switches} lead to the target, and every step is popular"
    else:
        text = switches if found.complete else f"The first {switches}"
    return replace(_of_edges(found.edges, found.graph), notes=[Note("detail", text)])


@outline.register
def _of_space(space: MatchingSpace, context: Context) -> Description:
    links = plural(len(space.links), "link")
    return Description(
        title=f"{plural(len(space.matchings), 'popular matching')}, with {links} between them",
        records=ResultTable(
            ("size", "cost", "matching"),
            lambda: zip(space.sizes, space.costs, space.matchings, strict=True),
        ),
    )
