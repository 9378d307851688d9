"""A plan as the options that give it again, with nothing left to guess.

>>> from popmatch.formats.sheets.grid import Grid, Row
>>> grid = Grid(1, ("Name", "1st", "2nd"), [Row(2, ("Ann", "Art", "Law"))])
>>> spelled(Plan(grid, "choices", grid.columns[:1], grid.columns[1:]), None, {})
{'layout': 'choices', 'header_row': 1, 'agent_columns': 'A:A', 'columns': 'B:C', 'roles': 'none'}
"""

from typing import Any

from popmatch.formats.common.options import ReadOptions
from popmatch.formats.common.roles import ranges, write_roles
from popmatch.formats.sheets.headings import TITLES
from popmatch.formats.sheets.plan import Plan


def spelled(plan: Plan, numbers: str | None, options: ReadOptions) -> dict[str, Any]:
    """The last row is never among them, so that they still hold when more answers come in."""
    grid = plan.grid
    found: dict[str, Any] = {"layout": plan.layout, "header_row": grid.header_row}
    if any(why == TITLES and row.number > grid.header_row for why, row in grid.left_out):
        found["first_row"] = min(row.number for row in (*grid.body[:1], *plan.term_rows))
    found |= {"agent_columns": ranges(plan.agents), "columns": ranges(plan.columns)}
    found["roles"] = roles_text(plan)
    if numbers:
        found["numbers"] = numbers
    if plan.separator:
        found["separator"] = plan.separator
    if plan.padding and options.get("empty") is None:
        found["empty"] = "; ".join(plan.padding)
    return found


def roles_text(plan: Plan, **more: int) -> str:
    """The option `roles` for the plan's further columns, and for `more` of them."""
    terms = {**plan.terms, **more}
    roles = {column: term for term, column in terms.items() if term != "priority"}
    return write_roles(roles, plan.grid.headings)
