"""One workbook to hand out: who gets what, by agent and by house, and how that was decided.

>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"], "a3": []})
>>> sheets = handout_sheets(instance, {"a1": "h2", "a2": "h1"})
>>> list(sheets)
['By agent', 'By house', 'Unplaced', 'How it was decided']
>>> sheets["By agent"]
[('agent', 'house', 'choice'), ('a1', 'h2', 2), ('a2', 'h1', 1), ('a3', None, None)]
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Final, TypeAlias

from popmatch.allocation import Fallback, Solution, check
from popmatch.allocation.expectation import index_odds
from popmatch.base.errors import InputError
from popmatch.base.version import VERSION
from popmatch.comparison import Compared, Comparison
from popmatch.formats import Reading
from popmatch.formats.workbooks import write_workbook
from popmatch.lottery import Lottery, Odds
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.reports.describing import describe
from popmatch.reports.description import (
    Context,
    Description,
    Fact,
    Note,
    Places,
    ResultTable,
    Topic,
)
from popmatch.reports.matchings import judged
from popmatch.reports.rules import closed_notes
from popmatch.wording import OFF_LIST, sentence

Allocation: TypeAlias = Places | Solution | Fallback | Lottery | Odds | Compared | Comparison
Entry: TypeAlias = dict[str, Fact]
"""A row of a sheet, by heading."""

_LISTED: Final = 30
_TABLES: Final = ("Comparison", "Votes", "Odds")
"""The description's tables that become sheets."""
_HEADINGS: Final = {
    "By agent": ("agent", "house", "title", "choice", "group", "note"),
    "By house": (
        *("house", "title", "agent", "choice"),
        *("placed", "seats", "minimum", "group", "note"),
    ),
    "By group": ("group", "placed", "limit", "houses in use"),
    "Unplaced": ("agent", "asked for"),
}
_ONLY_IF_USED: Final = ("title", "group", "minimum", "note")
_ITEMS: Final[Mapping[Topic, str]] = {
    "meaning": "What it means",
    "margin": "Margin means",
    "obstacle": "Why none is popular",
    "profile": "Choices",
    "quality": "Fairness",
    "detail": "Note",
    "tables": "Votes sheet",
    "shortage": "Too few seats",
    "place": "Who stands in the vote",
    "closed": "Closed houses",
}
"""What a note is listed under, where that is not just its topic."""
_INSTANCE: Final = "The file of rankings, with the same seats, rules and flags as for this draw."
_IN_THE_APP: Final = {
    "uniform": "Open the instance, go to Matching and Lottery, enter the seed and press Draw.",
    "mixed": "Open the instance, go to Matching and the mixed Lottery, and press Repeat a draw "
    "from its odds. Choose this workbook, enter the seed and press Draw.",
}
_NOTHING: Final = "no matching is popular, so there is nothing to hand out: use the mixed lottery"


def to_workbook(
    instance: Instance,
    result: Allocation,
    *,
    reading: Reading | None = None,
    titles: Mapping[str, str] | None = None,
) -> bytes:
    """An xlsx file of a matching, or of what `solve`, `sample`, `odds` or `compare` returned."""
    if titles is None and reading is not None:
        titles = reading.titles
    doubts = [doubt.message for doubt in reading.doubts] if reading else []
    return write_workbook(handout_sheets(instance, result, titles=titles, doubts=doubts))


def handout_sheets(
    instance: Instance,
    result: Allocation,
    *,
    titles: Mapping[str, str] | None = None,
    doubts: Iterable[str] = (),
) -> dict[str, list[Sequence[object]]]:
    told = _described(instance, result)
    places = _Places(instance, titles or {})
    makers = {"By agent": places.by_agent, "By house": places.by_house}
    if instance.groups:
        makers["By group"] = places.by_group
    makers["Unplaced"] = places.unplaced

    assignments = {key: instance.index_matching(own) for key, own in told.matchings.items()}
    label = "method" if isinstance(result, Comparison) else "draw"
    sheets = {}
    if assignments:
        for name, make in makers.items():
            sheets[name] = _sheet(_HEADINGS[name], make, assignments, label)
    for name in _TABLES:
        if table := told.tables.get(name):
            table = places.with_titles(table)
            sheets[name] = [table.columns, *table.rows()]
    others = [note for note in told.notes if note.topic != "closed"]
    told = replace(told, notes=[*others, *closed_notes(instance, places.titled)])
    decided = _how_it_was_decided(instance, result, told)
    decided += [("Doubt about the file", sentence(doubt)) for doubt in doubts]
    sheets["How it was decided"] = [("item", "value"), *decided]
    return sheets


def _described(instance: Instance, result: object) -> Description:
    if not isinstance(result, (Mapping, Solution, Fallback, Lottery, Odds, Compared, Comparison)):
        raise InputError(
            "a workbook takes one matching, or what solve, sample, odds or compare gave"
        )
    if isinstance(result, Odds):
        if instance.agents and not result.odds:
            raise InputError(_NOTHING)
        index_odds(instance, result.odds)
    told = describe(result, instance)
    if not told.matchings and not isinstance(result, Odds):
        raise InputError(_NOTHING)
    if isinstance(result, Mapping):
        meaning = Note("meaning", "A matching that was chosen by the organiser.")
        told = replace(told, facts={"Method": "chosen"})
        return judged(told, check(instance, result).margin, Context(instance), meaning)
    return told


def _sheet(
    headings: Sequence[str],
    make: Callable[[Sequence[int]], Iterable[Entry]],
    assignments: Mapping[str | int, Sequence[int]],
    label: str,
) -> list[Sequence[object]]:
    """Several assignments follow one another, told apart by a first column headed `label`."""
    entries = [{label: key} | entry for key, own in assignments.items() for entry in make(own)]
    kept = [label] if len(assignments) > 1 else []
    for heading in headings:
        if heading not in _ONLY_IF_USED or any(entry.get(heading) for entry in entries):
            kept.append(heading)
    return [tuple(kept), *(tuple(map(entry.get, kept)) for entry in entries)]


class _Places:
    """The rows of each sheet for an assignment."""

    def __init__(self, instance: Instance, titles: Mapping[str, str]) -> None:
        self.instance, self.titles = instance, titles
        self.fixed = dict(instance.fixed)
        self.groups = {house: group.name for group in instance.groups for house in group.houses}

    def by_agent(self, assignment: Sequence[int]) -> Iterator[Entry]:
        """Without the weights, which often stand for grades and are not for handing out."""
        for agent, house in enumerate(assignment):
            yield self._house(house) | self._agent(agent, house)

    def by_house(self, assignment: Sequence[int]) -> Iterator[Entry]:
        instance, minimums = self.instance, dict(self.instance.minimums)
        residents: dict[int, list[int]] = {}
        for agent, house in enumerate(assignment):
            residents.setdefault(house, []).append(agent)
        for house, seats in enumerate(instance.capacities):
            own = residents.get(house, [])
            entry = self._house(house)
            entry |= {"placed": len(own), "seats": seats, "minimum": minimums.get(house)}
            yield from (entry | self._agent(agent, house) for agent in own)
            if not own:
                yield entry | {"note": None if seats else "closed"}

    def by_group(self, assignment: Sequence[int]) -> Iterator[Entry]:
        loads = Counter(assignment)
        for name, limit, houses in self.instance.groups:
            used = [f"{self.titled(house)} ({loads[house]})" for house in houses if loads[house]]
            yield {
                "group": name,
                "placed": sum(loads[house] for house in houses),
                "limit": limit,
                "houses in use": _listed(used),
            }

    def unplaced(self, assignment: Sequence[int]) -> Iterator[Entry]:
        instance = self.instance
        for agent, ties in enumerate(instance.preferences):
            if assignment[agent] == UNMATCHED:
                asked = [
                    self.titled(house) + ("" if instance.capacities[house] else " (closed)")
                    for tie in ties
                    for house in tie
                ]
                wishes = _listed(asked) or "nothing"
                yield {"agent": instance.agents[agent], "asked for": wishes}

    def with_titles(self, table: ResultTable) -> ResultTable:
        """A last column for the titles, if the table has one of houses."""
        if not self.titles or "house" not in table.columns:
            return table
        house = table.columns.index("house")
        return table.with_column(
            "title", [self.titles.get(str(row[house])) for row in table.rows()]
        )

    def _agent(self, agent: int, house: int) -> Entry:
        choice, note = self.instance.rank(agent, house), None
        if agent in self.fixed:
            note = "fixed place"
        elif self.instance.is_off_list(agent, house):
            note = OFF_LIST
        return {"agent": self.instance.agents[agent], "choice": choice, "note": note}

    def _house(self, house: int) -> Entry:
        name = self.instance.house_name(house)
        return {
            "house": name,
            "title": self.titles.get(name or ""),
            "group": self.groups.get(house),
        }

    def titled(self, house: int) -> str:
        name = self.instance.houses[house]
        return f"{name}: {self.titles[name]}" if name in self.titles else name


def _listed(houses: Sequence[str]) -> str:
    """Titles have commas and the word "and" of their own."""
    hidden = len(houses) - _LISTED
    return "; ".join([*houses[:_LISTED], *([f"and {hidden:,} more"] if hidden > 0 else [])])


def _how_it_was_decided(
    instance: Instance, result: Allocation, told: Description
) -> list[tuple[str, Fact]]:
    rows = list(told.facts.items())
    for note in told.notes:
        if note.topic != "ways on":
            item = _ITEMS.get(note.topic, note.topic.capitalize())
            rows.append((item, note.on_the_command_line()))
    if isinstance(result, Lottery):
        rows += _repetition(instance, result)
    rows.append(("Agents", len(instance.agents)))
    if len(told.matchings) == 1:
        (matching,) = told.matchings.values()
        unplaced = sum(house is None for house in matching.values())
        rows += [("Placed", len(instance.agents) - unplaced), ("Unplaced", unplaced)]
    rows += [
        ("Houses", len(instance.houses)),
        ("Seats", sum(instance.capacities)),
        ("Groups with a shared limit", len(instance.groups) or None),
        ("Houses with a minimum", len(instance.minimums) or None),
        ("Fixed places", len(instance.fixed) or None),
        ("Agents with a veto", len(instance.vetoes) or None),
        ("Made with", f"popmatch {VERSION}"),
    ]
    return [(item, value) for item, value in rows if value is not None]


def _repetition(instance: Instance, drawn: Lottery) -> Iterator[tuple[str, str]]:
    again = f"popmatch sample INSTANCE --seed {drawn.seed}"
    if len(drawn.matchings) > 1:
        again += f" -n {len(drawn.matchings)}"
    if instance.place != "any":
        again += f" --place {instance.place}"
    if instance.closed:
        again += " --close-short"
    if drawn.odds is not None:
        again += " --odds THIS-WORKBOOK.xlsx"
    yield "To repeat the draw", again
    yield "INSTANCE means", _INSTANCE
    if len(drawn.matchings) == 1:
        yield "Or in the app", _IN_THE_APP[drawn.lottery]
