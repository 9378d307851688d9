"""The columns that say what a house offers: its seats, its minimum and the limit that it shares.

>>> find_terms(Grid(1, ("Topic", "Min", "Max", "Tutor", "Tutor limit"), []), [0], grouped=False)
{'minimum': 1, 'seats': 2, 'limit': 4, 'group': 3}
"""

import re
from collections.abc import Collection, Mapping
from typing import Final

from popmatch.base.limits import LIMITS, check_limit
from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import tidy
from popmatch.formats.common.rulebook import Rulebook
from popmatch.formats.sheets.grid import Column, Grid
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.table import Row, row_error
from popmatch.formats.sheets.vocabulary import (
    formula_fault,
    mark_value,
    means_nothing,
    names_group,
    number,
    plain,
)
from popmatch.wording import shown

_TERMS: Final = {
    "capacity": "seats",
    "minimum": "minimum",
    "limit": "limit",
    "fixed": "fixed",
    "conflict": "conflict",
}
"""The role of a column, by what its heading is known as."""
HOUSE_TERMS: Final = ("seats", "minimum", "group", "limit")


def whole_number(what: str, name: str, cell: str, row: int) -> int:
    if what == "capacity" and cell.lower() in ("unlimited", "no limit", "inf", "∞"):
        return LIMITS.agents
    digits = re.sub(r" (?:place|seat|student)s?$", "", cell)
    value = int(digits) if digits.isdecimal() and len(digits) < 100 else number(digits)
    # Three digits after a point or a comma may be thousands.
    if value is None or value < 0 or value % 1 or re.fullmatch(r"\d+[.,]\d{3}", digits):
        fault = cell and f"must be a whole number in plain digits, not {shown(cell)}"
        reason = f"the {what} of {shown(name)} {fault or 'is missing'}"
        raise row_error(formula_fault(cell) or reason, row)
    check_limit("capacity", int(value), f"row {row}")
    return int(value)


def find_terms(grid: Grid, used: Collection[int], *, grouped: bool) -> dict[str, Column]:
    """The first column for each role. Groups count if limits are here or `grouped`."""
    free = [c for c in grid.columns if c not in used]
    terms: dict[str, Column] = {}
    for column in free:
        if column.role in _TERMS:
            terms.setdefault(_TERMS[column.role], column)
    groups = [c for c in free if names_group(c.heading) and not c.told]
    if groups and (grouped or "limit" in terms):
        # Of a department and a supervisor, the limit is that of the nearer.
        terms["group"] = min(groups, key=lambda c: abs(c + 1 - terms.get("limit", 0)))
    elif "limit" in terms and terms["limit"].heading.lower().startswith("group"):
        # With no groups named, a group is those who share one house.
        terms.setdefault("seats", terms.pop("limit"))
    return terms


def record_terms(row: Row, house: str, terms: Mapping[str, Column], book: Rulebook) -> None:
    """Note the minimum, the group and the agents placed beforehand that a row gives a house."""
    cells = (tidy(row.cells[terms[t]]) if t in terms else "" for t in ("minimum", "group", "limit"))
    least, group, most = (cell if book.strict or not means_nothing(cell) else "" for cell in cells)
    if house and least:
        book.minimum(house, whole_number("minimum", house, least, row.number), row.number)
    if group:
        limit = whole_number("limit", group, most, row.number) if most else None
        book.group(group, row.number, limit, [house] if house else [])
    elif most:
        raise row_error(f"{shown(house)} has a limit, but nobody is named whose it is", row.number)
    cell = row.cells[terms["fixed"]] if "fixed" in terms else ""
    for agent in map(str.strip, re.split("[;\n]" if re.search("[;\n]", cell) else ",", cell)):
        if agent and not means_nothing(agent):
            book.fix(agent, house, row.number)


def declare(house: str, row: Row, terms: Mapping[str, Column], draft: Draft) -> Tie:
    record_terms(row, house, terms, draft.rules)
    seats = row.cells[terms["seats"]] if "seats" in terms else "1"
    return draft.declare(house, row.number, whole_number("capacity", house, seats, row.number))


def read_fixed_column(plan: Plan, draft: Draft) -> None:
    """A column of agents' places settled beforehand. Beside choices, a yes stands for the first."""
    column = plan.terms.get("fixed")
    if column is None or plan.down or plan.layout == "pairs":
        return
    rows = {row.number: row.cells for row in plan.grid.body if row.cells[column]}
    for agent, at in draft.lines():
        cell = rows[at][column] if at in rows else ""
        says_no = mark_value(cell) == 0 or (cell == "0" and cell not in draft.spellings())
        if cell and not means_nothing(cell) and not says_no:
            says_yes = mark_value(cell) and cell not in draft.spellings()
            house = rows[at][plan.columns[0]] if says_yes else cell
            draft.rules.fix(agent, house if house in draft.spellings() else plain(house), at)
