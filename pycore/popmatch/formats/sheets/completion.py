"""The last guesses of a plan: its further columns, its separator and its padding.

After these, reading follows the plan and guesses nothing.

>>> from popmatch.formats.sheets.grid import Grid, Row
>>> grid = Grid(1, ("Name", "Ranking", "Fixed"), [Row(2, ("Ann", "Art > Law", "Art"))])
>>> plan = with_roles(Plan(grid, "cell", grid.columns[:1], grid.columns[1:2]), Draft({}))
>>> plan.terms, with_marks(plan, Draft({})).separator
({'fixed': 2}, '>')
"""

import re
from dataclasses import replace
from itertools import chain

from popmatch.formats.common.draft import Draft
from popmatch.formats.common.names import fold
from popmatch.formats.common.options import LAYOUTS
from popmatch.formats.common.roles import NO_COLUMN, ROLES
from popmatch.formats.sheets.grid import Column, share
from popmatch.formats.sheets.lists import MOST_COMMAS, comma_pairs, find_separator, listed_houses
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.table import ListCell, row_error
from popmatch.formats.sheets.terms import HOUSE_TERMS, find_terms
from popmatch.formats.sheets.vocabulary import AMOUNTS, mark_value, names_group, role, shape
from popmatch.wording import shown


def with_roles(plan: Plan, draft: Draft) -> Plan:
    """The plan with the rows and columns that hold neither names nor preferences."""
    plan, options = _without_term_rows(plan), draft.options
    terms = _guessed_terms(plan, draft) if options.get("roles") is None else {}
    for column in plan.grid.columns:
        if column.told:
            _check_role(plan, column, column.told)
            if terms.setdefault(column.told, column) != column:
                raise row_error(f"only one column can have the role {column.told}", None, "roles")
    if (priority := options.get("priority")) is not None:
        terms["priority"] = plan.grid.find([priority], "priority")[0]
        _check_role(plan, terms["priority"], "priority")
    if "limit" in terms and "group" not in terms:
        reason = f"column {terms['limit'].label} holds limits, but none has the role group"
        raise row_error(reason, None, "roles")
    return plan._replace(terms=terms)


def can_hold(plan: Plan, term: str) -> bool:
    """Whether a layout has the rows that a column with this role must speak of."""
    if term in ("agent", "preference"):
        return True
    if term in HOUSE_TERMS:
        return plan.layout in ("pairs", "transposed")
    if term == "fixed":
        return plan.layout != "vertical"
    if term == "identifier":
        return not plan.down and plan.layout != "pairs"
    return not plan.down


def _check_role(plan: Plan, column: Column, term: str) -> None:
    option, what = "priority" if term == "priority" else "roles", ROLES["preferences"][term]
    if plan.layout and not can_hold(plan, term):
        reason = f"column {column.label} cannot hold {what} in a sheet with {LAYOUTS[plan.layout]}"
        raise row_error(reason, None, option)


def _guessed_terms(plan: Plan, draft: Draft) -> dict[str, Column]:
    found = find_terms(plan.grid, {*plan.agents, *plan.columns}, grouped=draft.grouped)
    terms = {term: column for term, column in found.items() if can_hold(plan, term)}
    if "group" not in terms:
        terms.pop("limit", None)
    # A yes can stand only for a first choice, or for the house on its own row.
    says_yes = "fixed" in terms and share([terms["fixed"]], mark_value)
    if says_yes and plan.layout not in ("pairs", "choices"):
        del terms["fixed"]
    # Once the user has chosen the columns, those alone say who is who.
    if draft.options.get("agent_columns") is None and can_hold(plan, "identifier"):
        for column in plan.grid.with_role("identifier", "email"):
            if column not in (*plan.agents, *plan.columns):
                terms.setdefault("identifier", column)
    return terms


def _without_term_rows(plan: Plan) -> Plan:
    """Take out of a matrix the rows that give its houses' seats, minimums or supervisors."""
    grid, labels = plan.grid, plan.agents[:1] if plan.layout == "matrix" else ()
    names = {row.cells[c] for c in labels for row in grid.body[:50] + grid.body[-50:]}
    # Max and Min are names as well as labels, unless both are there.
    both = {"min", "max"} <= set(map(fold, names))
    found = {x for x in names if role(x) in AMOUNTS and not x[-1].isdigit() and (both or x[3:])}
    if not found:
        return plan
    found |= set(filter(names_group, names if "limit" in map(role, found) else ()))
    rest = replace(grid, body=[row for row in grid.body if row.cells[labels[0]] not in found])
    agents, columns = ([rest.columns[c] for c in x] for x in (plan.agents, plan.columns))
    rows = [row for row in grid.body if row.cells[labels[0]] in found]
    return Plan(rest, plan.layout, agents, columns, term_rows=rows)


def with_marks(plan: Plan, draft: Draft) -> Plan:
    """The plan with what separates and pads the houses in its cells. Asks where that is open."""
    if plan.rates:
        return plan
    separator, listed = draft.options.get("separator"), listed_houses(draft)
    if plan.layout == "cell" and plan.columns[1:]:
        raise row_error("this layout reads exactly one column", None, "columns")
    if separator is None and plan.layout in ("cell", "ticks"):
        separator = _guessed_separator(plan, listed)
    padding = []
    if draft.options.get("empty") is None:
        lines = plan.grid.lines(plan.columns, down=plan.down)
        padding = [mark for mark in ("0", "-1") if mark not in listed and _pads(mark, lines)]
    return plan._replace(separator=separator, padding=padding)


def _pads(number: str, lines: list[list[str]]) -> bool:
    """Whether a number only fills the ends of lists, and several places in some."""
    ends = [line[line.index(number) :] for line in lines if number in line]
    return any(end.count(number) > 1 for end in ends) and set(chain(*ends)) <= {number, ""}


def _guessed_separator(plan: Plan, listed: set[str]) -> str:
    column, *boxes = plan.columns
    if any(isinstance(cell, ListCell) for cell in column.texts):
        return NO_COLUMN
    separator = None if boxes else find_separator(column)
    if separator is None and not boxes:
        _ask_of_joined_codes(column)
    if separator == ",":
        _ask_of_commas(plan, column, listed)
    return separator or NO_COLUMN


def _ask_of_joined_codes(column: Column) -> None:
    for sign in "_-/+&":
        parts = [cell.split(sign) for cell in column.texts]
        shapes = {shape(code.strip()) for code in chain(*parts)}
        if len(shapes) == 1 < max(map(len, parts)):
            reason = f"the cells of column {column.label} may be codes with {sign!r} between them"
            raise row_error(reason, None, "separator", (sign, ";"))


def _ask_of_commas(plan: Plan, column: Column, listed: set[str]) -> None:
    """Commas are common in names, so they are trusted only where nothing speaks against them."""
    for row in plan.grid.body:
        if other := re.search("[;>|]", row.cells[column]):
            reason = f"this ranking has {other[0]!r} in it, while most have commas"
            raise row_error(reason, row.number, "separator", (",", other[0]))
    for first, second in [] if listed else comma_pairs(plan):
        reason = f"{shown(first)} is always followed by {shown(second)}, so the two may be one "
        reason += "house; the capacities would settle the names"
        spaced = any(f"{first}, {second}" in cell for cell in column.values)
        choices = (MOST_COMMAS, ",") if spaced else (",", MOST_COMMAS)
        raise row_error(reason, None, "separator", choices)
