"""One workbook to hand out: who gets what, by agent and by house, and how that was decided.

>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"], "a3": []})
>>> sheets = handout_sheets(instance, {"a1": "h2", "a2": "h1"})
>>> list(sheets)
['By agent', 'By house', 'Unplaced', 'How it was decided']
>>> sheets["By agent"]
[('agent', 'house', 'choice'), ('a1', 'h2', 2), ('a2', 'h1', 1), ('a3', None, None)]
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Final, TypeAlias

from popmatch.base.version import VERSION
from popmatch.formats.workbooks import write_workbook
from popmatch.formats.workbooks.writer import Cell
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.reports.account import Account, Allocation, account_of
from popmatch.wording import some

Row: TypeAlias = tuple[Cell, ...]
Sheet: TypeAlias = Callable[[Instance, Sequence[int]], Iterator[Row]]
"""Gives its headings, and then the rows for one assignment."""

_FIXED: Final = "fixed place"
_LISTED: Final = 30
_ONLY_WITH: Final = {"group": "groups", "minimum": "minimums", "note": "fixed"}


def to_workbook(instance: Instance, result: Allocation) -> bytes:
    """An xlsx file of a matching, or of what `solve`, `sample`, `odds` or `compare` returned.

    One of the compared methods serves too. Names stay text. Raises `InputError` for a result that
    holds no allocation, and `MatchingError` if it does not fit the instance.
    """
    return write_workbook(handout_sheets(instance, result))


def handout_sheets(instance: Instance, result: Allocation) -> dict[str, list[Row]]:
    account = account_of(instance, result)
    assignments = {key: instance.index_matching(m) for key, m in account.matchings.items()}
    makers: dict[str, Sheet] = {"By agent": _by_agent, "By house": _by_house}
    makers |= {"By group": _by_group} if instance.groups else {}
    makers["Unplaced"] = _unplaced
    sheets = {
        name: _sheet(instance, account.label, assignments, make)
        for name, make in makers.items()
        if assignments
    }
    return {**sheets, **account.tables, "How it was decided": _how(instance, account)}


def _sheet(
    instance: Instance, label: str, assignments: dict[Cell, list[int]], make: Sheet
) -> list[Row]:
    """Several assignments follow one another, told apart by a first column."""
    rows: list[Row] = []
    for key, assignment in assignments.items():
        headings, *own = make(instance, assignment)
        rows = rows or [(label, *headings)]
        rows += [(key, *row) for row in own]
    unused = {heading for heading, rule in _ONLY_WITH.items() if not getattr(instance, rule)}
    kept = [c for c, heading in enumerate(rows[0]) if heading not in unused]
    return [tuple([row[c] for c in kept[len(assignments) == 1 :]]) for row in rows]


def _group_names(instance: Instance) -> dict[int, str]:
    return {house: group.name for group in instance.groups for house in group.houses}


def _by_agent(instance: Instance, assignment: Sequence[int]) -> Iterator[Row]:
    groups, notes = _group_names(instance), {agent: _FIXED for agent, _ in instance.fixed}
    yield "agent", "house", "choice", "group", "note"
    for agent, house in enumerate(assignment):
        place = instance.house_name(house), instance.rank(agent, house), groups.get(house)
        yield instance.agents[agent], *place, notes.get(agent)


def _by_house(instance: Instance, assignment: Sequence[int]) -> Iterator[Row]:
    groups, notes = _group_names(instance), {agent: _FIXED for agent, _ in instance.fixed}
    floors = dict(instance.minimums)
    residents: dict[int, list[int]] = {}
    for agent, house in enumerate(assignment):
        residents.setdefault(house, []).append(agent)
    yield "house", "agent", "choice", "placed", "seats", "minimum", "group", "note"
    for house, name in enumerate(instance.houses):
        own = residents.get(house, [])
        sizes = len(own), instance.capacities[house], floors.get(house), groups.get(house)
        for agent in own:
            yield (
                name,
                instance.agents[agent],
                instance.rank(agent, house),
                *sizes,
                notes.get(agent),
            )
        if not own:
            yield name, None, None, *sizes, None


def _by_group(instance: Instance, assignment: Sequence[int]) -> Iterator[Row]:
    loads = Counter(assignment)
    yield "group", "placed", "limit", "houses in use"
    for name, capacity, houses in instance.groups:
        used = [f"{instance.houses[house]} ({loads[house]})" for house in houses if loads[house]]
        yield name, sum(loads[house] for house in houses), capacity, some(used, _LISTED)


def _unplaced(instance: Instance, assignment: Sequence[int]) -> Iterator[Row]:
    yield "agent", "asked for"
    for agent, ties in enumerate(instance.preferences):
        if assignment[agent] == UNMATCHED:
            asked = [instance.houses[house] for tie in ties for house in tie]
            yield instance.agents[agent], some(asked, _LISTED) or "nothing"


def _how(instance: Instance, account: Account) -> list[Row]:
    facts = dict(account.facts)
    facts["Agents"] = len(instance.agents)
    if len(account.matchings) == 1:
        (matching,) = account.matchings.values()
        unplaced = instance.index_matching(matching).count(UNMATCHED)
        facts |= {"Placed": len(instance.agents) - unplaced, "Unplaced": unplaced}
    facts |= {
        "Houses": len(instance.houses),
        "Seats": sum(instance.capacities),
        "Groups with a shared limit": len(instance.groups) or None,
        "Houses with a minimum": len(instance.minimums) or None,
        "Fixed places": len(instance.fixed) or None,
        "Made with": f"popmatch {VERSION}",
    }
    rows: list[Row] = [(item, value) for item, value in facts.items() if value is not None]
    return [("item", "value"), *rows, *(("Warning", text) for text in account.warnings)]
