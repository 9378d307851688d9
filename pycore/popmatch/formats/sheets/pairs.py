"""The layout with a row for each agent and house. A row with no agent may only list a house.

>>> from popmatch.formats.common.finishing import finish
>>> from popmatch.formats.sheets.grid import Grid
>>> rows = [Row(2, ("Ann", "Art", "2")), Row(3, ("Ann", "Law", "1"))]
>>> grid, draft = Grid(1, ("Name", "Topic", "Rank"), rows), Draft({})
>>> read_pairs(Plan(grid, "pairs", grid.columns[:1], grid.columns[1:]), draft)
>>> finish(draft).rankings()
{'Ann': ['Law', 'Art']}
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from typing import Final

from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import fold, tidy
from popmatch.formats.common.options import NUMBERS
from popmatch.formats.sheets.agents import ask_round, round_column, row_name
from popmatch.formats.sheets.grid import Columns, share
from popmatch.formats.sheets.lists import HouseCells
from popmatch.formats.sheets.plan import Lines, Plan, ranked
from popmatch.formats.sheets.ranks import Entry, Ranks
from popmatch.formats.sheets.table import Row, row_error
from popmatch.formats.sheets.terms import HOUSE_TERMS, record_terms, whole_number
from popmatch.formats.sheets.vocabulary import key, mark_value, means_nothing, rank_value, speaks_of
from popmatch.wording import shown

OWN_HEADINGS: Final = ("agent", "house", "rank", "capacity")
"""How the CSV that popmatch writes begins. Every cell of such a file is taken as it stands."""


@dataclass(slots=True)
class _Agent:
    name: str
    row: int
    entries: list[Entry] = field(default_factory=list)
    conflicts: Tie = ()
    resumed: int = 0
    """The row at which its rows start again after those of another agent."""


def read_pairs(plan: Plan, draft: Draft) -> None:
    grid, columns, options = plan.grid, plan.columns, draft.options
    if len(columns) > 2 or not plan.agents:
        reason = "this layout reads an agent's column, a house's column and perhaps a rank's"
        raise row_error(reason, None, "columns" if plan.agents else "agent_columns")
    draft.rules.strict = grid.headings[:4] == OWN_HEADINGS
    rows = list(_without_house_rows(plan, draft))
    if not options.get("duplicate_agents") and not options.get("duplicate_houses"):
        _refuse_rounds(plan, rows[:5000], draft)
    found = _gather(plan, rows, draft)
    if not columns[1:]:
        draft.warnings.append("there are no ranks, so each agent's rows were read as best first")
        for x in found:
            draft.add(x.name, x.row, [alone for alone, _, _ in x.entries], None, x.conflicts)
        return
    # Where most agents' rows stand together, a second run of them is a second submission.
    in_runs = 2 * sum(bool(agent.resumed) for agent in found) <= len(found)
    for c in columns:
        runs = [cell for cell, _ in groupby(row.cells[c] for row in rows)]
        in_runs &= not 1 < len(runs) == len(set(runs)) < len(rows)
    if in_runs and not options.get("numbers") and share(columns[1:], rank_value):
        _note_restarts(found, draft)
    ranks, names = Ranks(draft, grid, columns[1:]), list(map(key, draft.spellings()))
    for agent in found:
        earlier = [entry for entry in agent.entries if entry[2] < agent.resumed]
        later = agent.entries[len(earlier) :]
        # Later rows that give the first rank again start over; others only add to the list.
        again = in_runs and earlier and earlier[0][1] in map(itemgetter(1), later)
        for entries in (earlier, later) if again else (agent.entries,):
            # A house that is named twice is reported at its second row.
            first: dict[str, int] = {}
            twice = (at for (house,), _, at in entries if first.setdefault(names[house], at) != at)
            row = next(twice, entries[0][2] if entries else agent.row)
            ranks.add(agent.name, None, row, entries, agent.conflicts)
    ranks.finish()


def round_ranks(plan: Plan, rounds: Columns, rows: Sequence[Row]) -> Lines:
    """The ranks that each agent gives in each round."""
    lines: dict[object, list[str]] = {}
    who = itemgetter(*plan.agents, *rounds)
    for row in rows:
        lines.setdefault(who(row.cells), []).append(row.cells[plan.columns[-1]])
    return list(lines.values())


def _refuse_rounds(plan: Plan, rows: list[Row], draft: Draft) -> None:
    """In each round an agent ranks the same houses again, or starts again from 1."""
    if (column := round_column(plan, [*plan.agents, plan.columns[0]], rows)) is not None:
        raise ask_round(plan.grid, column, draft.options)
    if (column := round_column(plan, [*plan.agents, *plan.columns[1:]], rows)) is not None:
        restart = ranked(round_ranks(plan, [column], rows)).strict > 0.9
        if restart if plan.columns[1:] else speaks_of("a round", column.heading):
            raise ask_round(plan.grid, column, draft.options)


def _without_house_rows(plan: Plan, draft: Draft) -> Iterator[Row]:
    """Take in what the columns say of the houses, and drop the rows that do only that."""
    terms = {term: column for term, column in plan.terms.items() if term in HOUSE_TERMS}
    if not terms:
        yield from plan.grid.body
        return
    spellings: dict[str, str] = {}
    stated = set()
    for row in plan.grid.body:
        ranks = any(row.cells[c] for c in (*plan.agents, *plan.columns[1:]))
        house = tidy(row.cells[plan.columns[0]])
        seats = row.cells[terms["seats"]] if "seats" in terms else ""
        if (facts := (house, *(row.cells[c] for c in terms.values()))) not in stated:
            stated.add(facts)
            record_terms(row, house, terms, draft.rules)
        if house and seats:
            capacity = whole_number("capacity", house, seats, row.number)
            if ranks and house not in draft.declared:
                house = spellings.get(fold(house), house)
            if house not in draft.declared:
                draft.declare(house, row.number, capacity)
                spellings[fold(house)] = house
            elif draft.declared[house] != capacity:
                reason = f"{shown(house)} has capacity {draft.declared[house]} further up"
                raise row_error(f"{reason} and {capacity} here", row.number)
        if ranks or (house and not seats):
            yield row


def _gather(plan: Plan, rows: list[Row], draft: Draft) -> list[_Agent]:
    (house, *rank), terms = plan.columns, plan.terms
    houses = HouseCells(draft, house.values)
    fixed, conflict = terms.get("fixed"), terms.get("conflict")
    settled = not rank or draft.options.get("numbers") or draft.options.get("scale")
    found: dict[str, _Agent] = {}
    agent = None
    for row in rows:
        name, (at, cells) = row_name(row, plan.agents), row
        if name and (agent is None or name != agent.name):
            previous, agent = agent, found.setdefault(fold(name), _Agent(name, at))
            if agent is not previous and agent.row != at:
                agent.resumed = agent.resumed or at
        elif agent is None:
            raise row_error("the agent's name is missing", at)
        elif not name:
            draft.note("rows with no name went to the agent above", shown(agent.name), at)
        cell, alone = cells[rank[0]] if rank else "", houses.alone(cells[house], at)
        if place := fixed is not None and _is_set(cells[fixed]) and cells[fixed]:
            ticked = mark_value(place) or place == "1"
            draft.rules.fix(agent.name, cells[house] if ticked else place, at)
        if conflict is not None and _is_set(cells[conflict]):
            draft.note("conflicts were read as unacceptable", shown(agent.name), at)
            agent.conflicts += alone
        elif alone and (cell or settled):
            agent.entries.append((alone, cell, at))
        elif alone and not place:
            reason = f"the rank of {shown(cells[house])} is missing; to read it as not ranked"
            raise row_error(f"{reason}, say what the numbers mean", at, "numbers", NUMBERS)
    return list(found.values())


def _is_set(cell: str) -> bool:
    return cell.lower() not in ("", "0", "no", "n", "false") and not means_nothing(cell)


def _note_restarts(found: list[_Agent], draft: Draft) -> None:
    """Where lists run best first, one that goes back to its first rank may be two submissions."""
    restarts = []
    for agent in found:
        runs = [next(run) for _, run in groupby(agent.entries, key=itemgetter(1))]
        rows = [row for _, cell, row in runs[1:] if cell == runs[0][1] and not agent.resumed]
        restarts += [(agent.name, row) for row in rows[:1]]
    for name, row in restarts if 2 * len(restarts) <= len(found) else ():
        draft.note("ranks that start again were read as ties, not as a new list", shown(name), row)
