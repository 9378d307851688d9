"""A column of priorities as weights: its distinct values become 1, 2, 3, … and empty goes last.

>>> weights_of({"3.5": 2, "12": 3, "3.50": 4, "": 5}, high_first=True)
({'3.5': 2, '12': 3, '3.50': 2, '': 1}, None)
"""

from collections.abc import Mapping
from typing import Final

from popmatch.formats.common.draft import Draft
from popmatch.formats.common.names import fold
from popmatch.formats.common.problems import ReadError
from popmatch.formats.sheets.agents import row_name
from popmatch.formats.sheets.grid import Column
from popmatch.formats.sheets.ordering import order_of
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.table import row_error
from popmatch.formats.sheets.vocabulary import means_nothing
from popmatch.wording import shown, some

_SHOWN: Final = 30


def read_priority(plan: Plan, draft: Draft) -> None:
    column, first = plan.terms.get("priority"), draft.options.get("priority_first")
    try:
        if column is not None:
            _weigh(plan, column, first, draft)
    except ReadError as error:
        error.about_rules = True
        raise


def _weigh(plan: Plan, column: Column, first: str | None, draft: Draft) -> None:
    if first is None:
        reason = f"either the high or the low values of column {column.label} could go first"
        raise row_error(reason, None, "priority_first", ("high", "low"))
    cells = _cells(plan, column, draft)
    rows = {cell: at for _, cell, at in reversed(cells)}
    weights, unsure = weights_of(rows, high_first=first == "high")
    for agent, cell, at in cells:
        draft.rules.weigh(agent, weights[cell], at)
    last, top = min(weights, key=weights.__getitem__), max(weights, key=weights.__getitem__)
    if weights[top] == 1:
        message = f"every agent has the same value in column {column.label}, so none goes first"
        draft.suspect("idle option", message)
    elif unsure:
        order = some(map(shown, filter(None, sorted(weights, key=lambda x: -weights[x]))), _SHOWN)
        message = f"the priorities in column {column.label} {unsure}, so they go in this order, "
        message += f"first to last: {order}. If that is wrong, write them as plain numbers"
        draft.suspect("priorities", message)
    else:
        ends = f"{weights[top]:,} for {shown(top)} to 1 for {shown(last) if last else 'none'}"
        draft.notes.append(f"The weights from column {column.label} run from {ends}.")


def _cells(plan: Plan, column: Column, draft: Draft) -> list[tuple[str, str, int]]:
    """Each agent with its priority and the row of that."""
    if plan.layout != "pairs":
        by_row = {row.number: row.cells[column] for row in plan.grid.body}
        return [(agent, by_row[at], at) for agent, at in draft.lines()]
    given: dict[str, tuple[str, int]] = {}
    name = ""
    for row in plan.grid.body:
        name, cell = row_name(row, plan.agents) or name, row.cells[column]
        earlier, at = given.setdefault(fold(name), (cell, row.number)) if cell else (cell, 0)
        if fold(earlier) != fold(cell):
            reason = f"{shown(name)} has the priority {shown(earlier)} on row {at}"
            raise row_error(f"{reason}, and {shown(cell)} here", row.number)
    return [(agent, *given.get(fold(agent), ("", at))) for agent, at in draft.lines()]


def weights_of(rows: Mapping[str, int], *, high_first: bool) -> tuple[dict[str, int], str | None]:
    """The weight of each distinct cell, and why their order is unsure, if it is.

    `rows` has the row on which each cell first stands.
    """
    filled = {cell: at for cell, at in rows.items() if cell and not means_nothing(cell)}
    values, unsure = order_of(filled)
    rising = sorted(set(values.values()), reverse=not high_first)
    weights = {value: n for n, value in enumerate(rising, 1 + (len(filled) < len(rows)))}
    return {cell: weights[values[cell]] if cell in values else 1 for cell in rows}, unsure
