"""SVG files in two columns: a matching, the first-choice graph and G′.

>>> "h1 (1 of 2 seats)" in draw_matching(Instance({"a1": ["h1"]}, capacity=2), {"a1": "h1"})
True
>>> "off their list" in draw_matching(Instance({"a1": []}, ["h1"], place="all"), {"a1": "h1"})
True
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Final, NamedTuple

from popmatch.base.limits import check_limit
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.pictures import canvas
from popmatch.pictures.bipartite import BipartitePicture
from popmatch.reduction import PerfectMatchingGraph, decompose, perfect_matching_graph
from popmatch.wording import OFF_LIST, plural

BOLD: Final = f'stroke="{canvas.BLUE}" stroke-width="3"'
THIN: Final = f'stroke="{canvas.FAINT}"'
_DASHED: Final = f'stroke="{canvas.FAINT}" stroke-dasharray="4 3"'


class Label(NamedTuple):
    text: str
    filled: bool


def draw_matching(instance: Instance, matching: Mapping[str, str | None]) -> str:
    assignment = instance.index_matching(matching)
    loads, fixed = Counter(assignment), dict(instance.fixed)
    # Agents stand in the order of their houses, so that no edges cross.
    order = sorted(
        range(len(assignment)), key=lambda a: (assignment[a] == UNMATCHED, assignment[a])
    )
    left = []
    for a in order:
        rank = instance.rank(a, assignment[a])
        if a in fixed:
            place = "fixed"
        elif assignment[a] == UNMATCHED:
            place = "unmatched"
        else:
            place = f"choice {rank}" if rank else OFF_LIST
        left.append(Label(f"{instance.agents[a]} ({place})", assignment[a] != UNMATCHED))
    notes = [
        f"{loads[h]} of {plural(seats, 'seat')}" for h, seats in enumerate(instance.capacities)
    ]
    for house, least in instance.minimums:
        notes[house] += f", at least {least}"
    for name, capacity, houses in instance.groups:
        load = sum(loads[house] for house in houses)
        for house in houses:
            notes[house] += f"; {name}: {load} of {capacity}"
    right = [
        Label(f"{house} ({notes[h]})", loads[h] == instance.capacities[h])
        for h, house in enumerate(instance.houses)
    ]
    edges = [(row, assignment[a]) for row, a in enumerate(order) if assignment[a] != UNMATCHED]
    key = ["A dashed box is an unmatched agent, or a house with a free seat."]
    return draw_columns("Matching", key, left, right, {BOLD: edges})


def draw_first_choices(instance: Instance) -> str:
    rules = decompose(instance)
    loads, fixed = Counter(rules.matching), dict(instance.fixed)
    left = [
        Label(
            f"{agent} ({'fixed' if a in fixed else rules.agent_labels[a]})",
            rules.matching[a] != UNMATCHED,
        )
        for a, agent in enumerate(instance.agents)
    ]
    notes: list[str] = list(rules.house_labels)
    for group, label in zip(instance.groups, rules.group_labels, strict=True):
        for house in group.houses:
            notes[house] += f"; {group.name}: {label}, limit {group.capacity}"
    order = BipartitePicture.house_order(instance, range(len(left)))
    right = [
        Label(f"{instance.houses[h]} ({notes[h]})", loads[h] == instance.capacities[h])
        for h in order
    ]
    rows = {house: row for row, house in enumerate(order)}
    edges = [(a, h) for a, first in enumerate(rules.first) for h in first]
    styles = {
        THIN: [(a, rows[h]) for a, h in edges if rules.matching[a] != h],
        BOLD: [(a, rows[h]) for a, h in edges if rules.matching[a] == h],
    }
    key = [
        f"Thick edges form a maximum matching{' within the limits' if instance.groups else ''}.",
        "It leaves the dashed boxes unmatched or with a free seat.",
    ]
    return draw_columns("First-choice graph", key, left, right, styles)


def draw_perfect(instance: Instance) -> str:
    return draw_perfect_graph(perfect_matching_graph(instance), dict(instance.fixed))


def draw_perfect_graph(graph: PerfectMatchingGraph, fixed: Iterable[int] = ()) -> str:
    check_limit("drawn_edges", sum(map(len, graph.neighbours)))
    left, right = (
        [
            Label(name, True) if kind in ("agent", "house") else Label(f"{name} ({kind})", False)
            for kind, name in ((vertex.kind, vertex.name) for vertex in side)
        ]
        for side in (graph.left, graph.right)
    )
    for a in fixed:
        left[a] = Label(f"{graph.left[a].name} (fixed)", True)
    edges = [(row, other) for row, others in enumerate(graph.neighbours) for other in others]
    styles = {
        _DASHED: [edge for edge in edges if not left[edge[0]].filled],
        f'stroke="{canvas.BLUE}" stroke-width="1.5"': [e for e in edges if left[e[0]].filled],
    }
    key = [f"Dummy agents have dashed edges. Perfect matchings = {graph.dummies}! × popular ones."]
    return draw_columns("The graph G′", key, left, right, styles)


def draw_columns(
    title: str,
    key: Sequence[str],
    left: Sequence[Label],
    right: Sequence[Label],
    styles: Mapping[str, Sequence[tuple[int, int]]],
) -> str:
    """`styles` gives the edges of each style, as pairs of rows."""
    check_limit("drawn_edges", sum(map(len, styles.values())))
    widest = max((canvas.text_width(vertex.text) for vertex in (*left, *right)), default=0)
    gap = min(max(146, 12 * max(len(left), len(right))), 600)
    picture = BipartitePicture.lay_out(len(left), len(right), box=round(widest) + 20, gap=gap)
    parts = [
        f'<path d="M{"L".join(map(canvas.xy, picture.line(a, h)))}" {style}/>'
        for style, edges in styles.items()
        for a, h in edges
    ]
    for caption, side, boxes in (("Agents", left, picture.left), ("Houses", right, picture.right)):
        parts += [
            canvas.label(b.centre.real + 8j, caption, 'font-weight="bold"') for b in boxes[:1]
        ]
        for (text, filled), box in zip(side, boxes, strict=True):
            style = f'fill="{canvas.SHADE}" {THIN}' if filled else f'fill="white" {_DASHED}'
            parts += [canvas.rectangle(box, 8, style), canvas.label(box.centre, text)]
    return canvas.document(title, key, picture.width, picture.height, parts)
