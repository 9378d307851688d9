"""The layouts with a rank where an agent meets a house: a matrix either way up, or a form's grid.

>>> grid = Grid(1, ("Name", "Rank [A]", "Rank [B]"), [Row(2, ("Ann", "2nd", "1st"))])
>>> draft = Draft({})
>>> read_matrix(Plan(grid, "matrix", grid.columns[:1], grid.columns[1:]), [], draft)
>>> draft.finish().rankings()
{'Ann': ['B', 'A']}
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import case_twins, fold
from popmatch.formats.sheets.agents import column_names, row_name, submissions
from popmatch.formats.sheets.grid import Grid
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.ranks import Ranks
from popmatch.formats.sheets.table import Row, row_error
from popmatch.formats.sheets.terms import declare, find_terms, sheet_terms
from popmatch.formats.sheets.vocabulary import AMOUNTS, names_group, role
from popmatch.wording import shown


def without_term_rows(plan: Plan) -> tuple[Plan, list[Row]]:
    """Take out of a matrix the rows that give its houses' seats, minimums or supervisors."""
    grid, labels = plan.grid, plan.agents[:1] if plan.layout == "matrix" else ()
    names = {row.cells[c] for c in labels for row in grid.body[:50] + grid.body[-50:]}
    # Max and Min are names as well as labels, unless both are there.
    both = {"min", "max"} <= set(map(fold, names))
    found = {x for x in names if role(x) in AMOUNTS and not x[-1].isdigit() and (both or x[3:])}
    if not found:
        return plan, []
    found |= set(filter(names_group, names if "limit" in map(role, found) else ()))
    rest = replace(grid, body=[row for row in grid.body if row.cells[labels[0]] not in found])
    agents, columns = ([rest.columns[c] for c in x] for x in (plan.agents, plan.columns))
    rows = [row for row in grid.body if row.cells[labels[0]] in found]
    return Plan(rest, plan.layout, agents, columns), rows


def read_matrix(plan: Plan, term_rows: list[Row], draft: Draft) -> None:
    houses = list(_rows(plan, draft) if plan.down else _columns(plan, term_rows, draft))
    if twins := next(case_twins(draft.declared), None):
        reason = f"house {shown(twins[0])} is listed twice, once as {shown(twins[1])}"
        raise row_error(reason, plan.grid.header_row or None)
    ranks = Ranks(draft, plan.grid, plan.columns)
    for agent, key, (at, _), cells in submissions(plan, draft):
        met = zip(houses, cells, strict=True)
        ranks.add(
            agent,
            key,
            at,
            [(house, cell, row or at) for (house, row), cell in met if cell and house],
        )
    ranks.finish()


def _columns(plan: Plan, rows: list[Row], draft: Draft) -> Iterator[tuple[Tie, int]]:
    labels = Grid(1, tuple(row.cells[plan.agents[0]] for row in rows), [])
    terms = find_terms(labels, (), grouped=False)
    at = rows[0].number if rows else plan.grid.header_row or 1
    for c, house in zip(plan.columns, column_names(plan.columns), strict=True):
        yield declare(house, Row(at, tuple(row.cells[c] for row in rows)), terms, draft), 0


def _rows(plan: Plan, draft: Draft) -> Iterator[tuple[Tie, int]]:
    """Each row's house, or none for a total, or for a row that only heads a section."""
    grid, terms = plan.grid, sheet_terms(plan, draft)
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
