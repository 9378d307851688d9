"""The layouts with a rank where an agent meets a house: a matrix either way up, or a form's grid.

>>> from popmatch.formats.common.finishing import finish
>>> grid = Grid(1, ("Name", "Rank [A]", "Rank [B]"), [Row(2, ("Ann", "2nd", "1st"))])
>>> draft = Draft({})
>>> read_matrix(Plan(grid, "matrix", grid.columns[:1], grid.columns[1:]), draft)
>>> finish(draft).rankings()
{'Ann': ['B', 'A']}
"""

import re
from collections.abc import Iterator

from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import case_twins
from popmatch.formats.sheets.agents import column_names, row_name, submissions
from popmatch.formats.sheets.grid import Grid
from popmatch.formats.sheets.lists import listed_houses, named_conflicts
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.ranks import Ranks
from popmatch.formats.sheets.table import Row, row_error
from popmatch.formats.sheets.terms import declare, find_terms
from popmatch.formats.sheets.vocabulary import role
from popmatch.wording import shown


def read_matrix(plan: Plan, draft: Draft) -> None:
    houses = list(_rows(plan, draft) if plan.down else _columns(plan, draft))
    if twins := next(case_twins(draft.declared), None):
        reason = f"house {shown(twins[0])} is listed twice, once as {shown(twins[1])}"
        raise row_error(reason, plan.grid.header_row or None)
    ranks = Ranks(draft, plan.grid, plan.columns)
    listed = listed_houses(draft)
    for agent, key, row, cells in submissions(plan, draft):
        at, met = row.number, zip(houses, cells, strict=True)
        entries = [(house, cell, own or at) for (house, own), cell in met if cell and house]
        named = named_conflicts(plan, row, listed) if "conflict" in plan.terms else ()
        ranks.add(agent, key, at, entries, named=named)
    ranks.finish()


def _columns(plan: Plan, draft: Draft) -> Iterator[tuple[Tie, int]]:
    rows = plan.term_rows
    labels = Grid(1, tuple(row.cells[plan.agents[0]] for row in rows), [])
    terms = find_terms(labels, (), grouped=False)
    at = rows[0].number if rows else plan.grid.header_row or 1
    for c, house in zip(plan.columns, column_names(plan.columns), strict=True):
        yield declare(house, Row(at, tuple(row.cells[c] for row in rows)), terms, draft), 0


def _rows(plan: Plan, draft: Draft) -> Iterator[tuple[Tie, int]]:
    """Each row's house, or none for a total, or for a row that only heads a section."""
    grid, terms = plan.grid, plan.terms
    rated = {row for row in grid.body if any(row.cells[c] for c in plan.columns)}
    always = [c for c in {*grid.columns} - {*plan.columns} if all(row.cells[c] for row in rated)]
    coded = all(re.search(r"\d", row_name(row, plan.agents)) for row in rated)
    for position, row in enumerate(grid.body, 1):
        house = row_name(row, plan.agents) if plan.agents else f"h{position}"
        unlike = not all(row.cells[c] for c in always) or (coded and not re.search(r"\d", house))
        section = unlike and row not in rated and house not in (draft.supplied or ())
        if section or role(house) == "total":
            why = "that head a section" if section else "of totals"
            draft.note(f"rows {why} were left out", shown(row.first), row.number)
            yield (), row.number
        else:
            yield declare(house, row, terms, draft), row.number
