"""What each sheet of a workbook holds: preferences, seats or rules.

>>> from popmatch.formats.sheets.table import make_table
>>> holds_terms(make_table([["Supervisor", "Limit"], ["Supervisor A", "2"]]))
True
"""

from collections.abc import Collection
from typing import Final

from popmatch.formats.common.draft import Draft
from popmatch.formats.common.options import ReadOptions
from popmatch.formats.common.problems import ReadError
from popmatch.formats.sheets.decision import holds_places, rank_plans
from popmatch.formats.sheets.grid import Grid
from popmatch.formats.sheets.headings import propose_grids
from popmatch.formats.sheets.table import Table
from popmatch.formats.sheets.vocabulary import names_group, role
from popmatch.formats.workbooks import Workbook
from popmatch.wording import shown, some

_SHEETS: Final[dict[str | None, str]] = {"fixed": "fixed", "minimum": "minimums", "limit": "groups"}


def _top(table: Table) -> Grid:
    return max(propose_grids(table.rows[:50], None), key=lambda found: found[1])[0]


def holds_terms(table: Table) -> bool:
    return holds_places(_top(table))


def rule_sheets(book: Workbook, preferences: str | None) -> dict[str, str]:
    """The sheets of "groups", of "fixed" places and of "minimums", by their names or headings."""
    sheets = (name for name in book.visible if name != preferences and book.table(name).rows)
    return {name: kind for name in sheets if (kind := _rule(name, _top(book.table(name))))}


def _rule(name: str, grid: Grid) -> str | None:
    staff = [c for c in grid.columns if names_group(c.heading)]
    roles = grid.roles
    houses = [c for c in grid.with_role("house", "name", "serial") if c not in staff]
    if role(name) in _SHEETS:
        return _SHEETS[role(name)]
    if not holds_places(grid):
        narrow = sum(bool(c.values) for c in grid.columns) < 5 and len(grid.with_role(None)) < 2
        return "fixed" if "fixed" in roles and narrow and "rank" not in roles else None
    if not {"capacity", "limit"} & roles:
        return "minimums"
    staff_first = staff and (not houses or (staff[0] < houses[0] and "capacity" not in roles))
    return "groups" if names_group(name) or staff_first else None


def seats_sheet(book: Workbook, options: ReadOptions, *, ask: bool = True) -> str | None:
    """The sheet that the user named, or else the one whose name or headings speak of capacities."""
    if name := options.get("capacities_sheet"):
        return book.find(name, "capacities_sheet")
    rules = rule_sheets(book, None)
    sheets = [s for s in book.visible if s != options.get("sheet") and book.table(s).rows]
    found = [name for name in sheets if role(name) == "capacity" and name not in rules]
    found = found or [
        name for name in sheets if name not in rules and holds_terms(book.table(name))
    ]
    if len(found) > 1 and ask:
        reason = f"the sheets {some(map(shown, found))} all look like capacities"
        raise ReadError(reason, option="capacities_sheet", choices=found)
    return found[0] if len(found) == 1 else None


def preferences_sheet(book: Workbook, others: Collection[str], draft: Draft) -> str:
    """The sheet that the user named, or else the first that reads as clearly as any."""
    filled = [name for name in book.visible if name not in others and book.table(name).rows]
    if named := draft.options.get("sheet"):
        return book.find(named, "sheet")
    if not filled:
        raise ReadError("the workbook has no sheet of preferences")
    chosen = max(filled, key=lambda name: _clarity(book.table(name))) if filled[1:] else filled[0]
    unread = [*filled, *(name for name in book.names if name not in book.visible)]
    if rest := some(shown(name) for name in unread if name != chosen and name not in others):
        draft.warnings.append(f"the sheet {shown(chosen)} was read, and not {rest}")
    return chosen


def _clarity(table: Table) -> int:
    try:
        weight = rank_plans(Table(table.rows[:500]), {}, ())[0][0]
    except ReadError:
        return 0
    return (weight > 0) + (weight > 2.4) + (weight > 5.5)
