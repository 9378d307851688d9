"""The commands that show the paper's graphs: switch, explain and draw.

>>> edges = (popmatch.Edge("a1", None, "h1", +1), popmatch.Edge("a2", "h1", "h2", -1))
>>> _route(popmatch.Switch("path", edges))
'(unmatched) -[a1]-> h1 -[a2]-> h2'
"""

from argparse import Namespace
from collections.abc import Iterable
from typing import Final

import popmatch
from popmatch.cli.answers import read_and_tell
from popmatch.cli.commands import MATCHING_HELP, Commands, limit
from popmatch.cli.inputs import read_matching
from popmatch.cli.terminal import Terminal
from popmatch.wording import house_or_none, plural

_NONE_POPULAR: Final = "No matching is popular; popmatch solve says why."


def add_commands(commands: Commands) -> None:
    summary = "show the switching graph, with its paths and cycles"
    add = commands.add("switch", switch, summary).add_argument
    add("--from", dest="start", metavar="MATCHING", help=f"{MATCHING_HELP} (default: solve's)")
    add("--to", dest="target", metavar="MATCHING", help="show the moves that lead to this one")
    add("--limit", type=limit, default=100, metavar="N", help="of paths, and of cycles (100)")

    summary = "show the even/odd/unreachable labels, f(a), s(a) and the components"
    add = commands.add("explain", explain, summary).add_argument
    add("--perfect", action="store_true", help="show the graph G′, with its dummies, instead")

    add = commands.add(
        "draw", draw, "draw a matching or a graph as SVG", writes="picture"
    ).add_argument
    add("--graph", choices=popmatch.GRAPHS, default="matching", help="perfect is G′")
    add("--matching", metavar="MATCHING", help=f"{MATCHING_HELP} (default: solve's)")
    add(
        "--everyone",
        action="store_true",
        default=None,
        help="in a large switching graph, draw the agents who never move too",
    )


def switch(options: Namespace, terminal: Terminal) -> None:
    instance = read_and_tell(options, terminal).instance
    start, target = (
        None if file is None else read_matching(file, instance)
        for file in (options.start, options.target)
    )
    result = popmatch.switch(instance, start, target, limit=options.limit)
    if options.json:
        terminal.json(result.to_dict())
    elif result.matching is None:
        terminal.lines(_NONE_POPULAR)
    else:
        name = house_or_none
        rows = [
            (e.agent, name(e.source), name(e.target), f"{e.weight:+}" if e.weight else " 0")
            for e in result.edges
        ]
        terminal.table([("agent", "from", "to", "weight"), *rows])
        if instance.fixed:
            terminal.lines("", f"Fixed, and so without an edge: {_places(instance)}")
        free = [f"{house} has {seats:,}" for house, seats in result.unsaturation.items() if seats]
        terminal.lines("", f"Free seats, last resorts aside: {', '.join(free) or 'none'}", "")
        terminal.lines(popmatch.describe(result).says("detail"))
        terminal.lines(*(f"{s.kind:<5}  {_route(s)}" for s in result.cycles + result.paths))
    if not result.complete:
        terminal.note("There are more paths or cycles: raise --limit to see them.")


def _listed(houses: Iterable[str | None]) -> str:
    return ", ".join(map(house_or_none, houses))


def _places(instance: popmatch.Instance) -> str:
    return ", ".join(f"{instance.agents[a]} in {instance.houses[h]}" for a, h in instance.fixed)


def _route(step: popmatch.Switch) -> str:
    hops = (f" -[{edge.agent}]-> {house_or_none(edge.target)}" for edge in step.edges)
    return house_or_none(step.edges[0].source) + "".join(hops)


def explain(options: Namespace, terminal: Terminal) -> None:
    instance = read_and_tell(options, terminal).instance
    if options.perfect:
        graph = popmatch.perfect_matching_graph(instance)
        if options.json:
            terminal.json(graph.to_dict())
        else:
            _print_perfect(graph, terminal)
    elif options.json:
        terminal.json(popmatch.explain(instance).to_dict())
    else:
        _print_explanation(instance, popmatch.explain(instance), terminal)


def _print_explanation(
    instance: popmatch.Instance, steps: popmatch.Explanation, terminal: Terminal
) -> None:
    columns = (steps.first_choices, steps.second_choices, steps.allowed)
    agents = [
        (agent, "fixed" if agent in steps.fixed else label, *(_listed(c[agent]) for c in columns))
        for agent, label in steps.agent_labels.items()
    ]
    terminal.table([("agent", "label", "f(a)", "s(a)", "may take"), *agents])
    terminal.lines("")
    must_fill = set(steps.must_fill)
    houses = [
        (house, steps.house_labels[house], f"{seats:,}", "yes" if house in must_fill else "no")
        for house, seats in zip(instance.houses, instance.capacities, strict=True)
    ]
    terminal.table([("house", "label", "seats", "must be full"), *houses])
    if instance.groups:
        groups = [
            (
                name,
                steps.group_labels[name],
                f"{capacity:,}",
                "yes" if name in steps.must_fill_groups else "no",
                _listed([instance.houses[house] for house in members]),
            )
            for name, capacity, members in instance.groups
        ]
        terminal.lines("")
        terminal.table([("group", "label", "seats", "must be full", "houses"), *groups])
    if _has_none(instance):
        terminal.lines("", _NONE_POPULAR)
        return
    forced = len(instance.agents) - sum(map(len, steps.components))
    terminal.lines(
        "",
        *(f"Component {n}: {', '.join(part)}" for n, part in enumerate(steps.components, 1)),
        f"With the same house in every popular matching: {plural(forced, 'agent')}",
    )


def _has_none(instance: popmatch.Instance) -> bool:
    return popmatch.solve(instance, fallback=False).matching is None


def _print_perfect(graph: popmatch.PerfectMatchingGraph, terminal: Terminal) -> None:
    told = popmatch.describe(graph)
    right = [v.name if v.kind == "house" else f"l({v.name})" for v in graph.right]
    terminal.lines(
        f"{told.title}; l(a) is the last resort of a.",
        told.says("detail"),
        "",
    )
    # All dummies have the same neighbours, and there can be thousands.
    agents = len(graph.left) - graph.dummies
    names = [vertex.name for vertex in graph.left[:agents]] + ["(each dummy)"] * bool(graph.dummies)
    rows = [
        (name, ", ".join(right[other] for other in neighbours))
        for name, neighbours in zip(names, graph.neighbours, strict=False)
    ]
    terminal.table([("vertex", "neighbours"), *rows])


def draw(options: Namespace, terminal: Terminal) -> None:
    instance = read_and_tell(options, terminal).instance
    matching = None if options.matching is None else read_matching(options.matching, instance)
    if matching is None and options.graph == "switching":
        matching = popmatch.switch(instance, limit=0).matching
    if matching is None and options.graph in ("matching", "switching") and _has_none(instance):
        terminal.warn([_NONE_POPULAR])
        svg = None
    else:
        svg = popmatch.to_svg(instance, options.graph, matching=matching, everyone=options.everyone)
    if options.json:
        terminal.json({"svg": svg})
    elif svg is not None:
        terminal.write(svg)
