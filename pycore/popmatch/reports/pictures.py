"""Pictures for a notebook's cell. Each is None where it would be too large to read there."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Final

from popmatch.base.progress import finish
from popmatch.model.instance import Instance
from popmatch.pictures import SwitchingPicture
from popmatch.pictures.bipartite import BipartitePicture
from popmatch.pictures.bipartite_svg import BOLD, THIN, Label, draw_columns, draw_perfect_graph
from popmatch.reduction import PerfectMatchingGraph
from popmatch.switching import SwitchingGraph
from popmatch.wording import OFF_LIST, plural, shorten

_MOST_ROWS: Final = 12
_MOST_AGENTS: Final = 60
_LONGEST_NAME: Final = 40


def of_lists(instance: Instance) -> str | None:
    if not 0 < max(len(instance.agents), len(instance.houses)) <= _MOST_ROWS:
        return None
    order = BipartitePicture.house_order(instance, range(len(instance.agents)))
    rows = {house: row for row, house in enumerate(order)}
    edges: dict[str, list[tuple[int, int]]] = {THIN: [], BOLD: []}
    for agent, ties in enumerate(instance.preferences):
        for place, tie in enumerate(ties):
            edges[THIN if place else BOLD] += [(agent, rows[house]) for house in tie]
    notes = [f" ({plural(seats, 'seat')})" if seats > 1 else "" for seats in instance.capacities]
    agents = [_label(agent) for agent in instance.agents]
    houses = [_label(instance.houses[house], notes[house]) for house in order]
    return draw_columns("Preferences", ["Thick edges are first choices."], agents, houses, edges)


def of_matching(
    title: str, matching: Mapping[str, str | None], off_list: Collection[str]
) -> str | None:
    if not 0 < len(matching) <= _MOST_ROWS:
        return None
    rows = {house: row for row, house in enumerate(Counter(filter(None, matching.values())))}
    # Agents stand in the order of their houses, so that no edges cross.
    pairs = sorted(matching.items(), key=lambda pair: rows.get(pair[1] or "", len(rows)))
    agents = []
    for agent, house in pairs:
        note = " (unmatched)" if house is None else f" ({OFF_LIST})" if agent in off_list else ""
        agents.append(_label(agent, note, filled=house is not None))
    edges = [(row, rows[house]) for row, (_, house) in enumerate(pairs) if house]
    return draw_columns(title, [], agents, [_label(house) for house in rows], {BOLD: edges})


def of_perfect(graph: PerfectMatchingGraph) -> str | None:
    small = 0 < max(len(graph.left), len(graph.right)) <= _MOST_ROWS
    return draw_perfect_graph(graph) if small else None


def of_switching(graph: SwitchingGraph | None) -> str | None:
    if graph is None or len(graph.instance.agents) > _MOST_AGENTS:
        return None
    if len(graph.edges) > 3 * _MOST_AGENTS:
        return None
    return finish(SwitchingPicture.steps(graph)).to_svg()


def _label(name: str, note: str = "", *, filled: bool = True) -> Label:
    return Label(shorten(name, _LONGEST_NAME) + note, filled)
