"""The columns that say what a house offers: its seats, its minimum and the limit that it shares.

>>> find_terms(Grid(1, ("Topic", "Min", "Max", "Tutor", "Tutor limit"), []), [0], grouped=False)
{'minimum': 1, 'capacity': 2, 'limit': 4, 'group': 3}
"""

import re
from collections.abc import Collection, Mapping
from typing import Final

from popmatch.base.limits import LIMITS, check_limit
from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import tidy
from popmatch.formats.common.rulebook import Rulebook
from popmatch.formats.sheets.agents import submissions
from popmatch.formats.sheets.grid import Column, Grid, share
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

TERMS: Final = {
    "capacity": "seats",
    "minimum": "minimums",
    "group": "groups",
    "limit": "the groups' limits",
    "fixed": "fixed places",
    "conflict": "conflicts",
}
"""What a column may hold besides names and preferences, as messages put it."""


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
    """The first column for each key of `TERMS`. Groups count if limits are here or `grouped`."""
    free = [c for c in grid.columns if c not in used]
    terms: dict[str, Column] = {}
    for column in free:
        if column.role in TERMS:
            terms.setdefault(column.role, column)
    groups = [c for c in free if names_group(c.heading)]
    if groups and (grouped or "limit" in terms):
        # Of a department and a supervisor, the limit is that of the nearer.
        terms["group"] = min(groups, key=lambda c: abs(c + 1 - terms.get("limit", 0)))
    elif "limit" in terms and terms["limit"].heading.lower().startswith("group"):
        # With no groups named, a group is those who share one house.
        terms.setdefault("capacity", terms.pop("limit"))
    return terms


def sheet_terms(plan: Plan, draft: Draft) -> dict[str, Column]:
    """The terms that a sheet of preferences can hold in its layout."""
    terms = find_terms(plan.grid, {*plan.agents, *plan.columns}, grouped=draft.grouped)
    of_houses = plan.layout in ("pairs", "transposed")
    ticked = "fixed" in terms and share([terms["fixed"]], mark_value)
    lists = not plan.rates and not plan.down
    usable = {
        "limit": of_houses and "group" in terms,
        "fixed": plan.layout in ("pairs", "choices") or (plan.layout != "vertical" and not ticked),
        "conflict": plan.layout == "pairs" or (lists and draft.options.get("unranked") == "last"),
    }
    return {term: column for term, column in terms.items() if usable.get(term, of_houses)}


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
    seats = row.cells[terms["capacity"]] if "capacity" in terms else "1"
    return draft.declare(house, row.number, whole_number("capacity", house, seats, row.number))


def read_fixed_column(plan: Plan, draft: Draft) -> None:
    """A column of agents' places settled beforehand. Beside choices, a yes stands for the first."""
    column = sheet_terms(plan, draft).get("fixed")
    if column is None or plan.down or plan.layout == "pairs":
        return
    rows = list(submissions(plan, Draft(draft.options)))
    kept = rows[::-1] if draft.options.get("duplicate_agents") == "first" else rows
    for agent, _, (at, cells), line in {row[1]: row for row in kept}.values():
        if (cell := cells[column]) and not means_nothing(cell) and mark_value(cell) != 0:
            house = line[0] if mark_value(cell) and cell not in draft.spellings() else cell
            draft.rules.fix(agent, house if house in draft.spellings() else plain(house), at)
