"""A table beside the preferences: how it splits into cells, where it starts, and what it gave.

>>> [side.grid.body[0].cells for side in text_sides("Old maps = 2", "seats.txt", "capacities")]
[('Old maps', '2'), ('Old', 'maps', '=', '2')]
"""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Final

from popmatch.formats.common.names import tidy
from popmatch.formats.common.problems import ReadError
from popmatch.formats.common.rulebook import Rulebook
from popmatch.formats.sheets.delimited import parse_delimited
from popmatch.formats.sheets.grid import Column, Grid, share
from popmatch.formats.sheets.headings import TITLES, is_comment, labels
from popmatch.formats.sheets.table import Row, Table, letter, make_table, row_error
from popmatch.formats.sheets.vocabulary import AMOUNTS, names_group, number, role
from popmatch.wording import shown, some

RANGE: Final = re.compile(r"(\d{1,9}) ?(?:[-–]|to) ?(\d{1,9})")
_AMOUNT: Final = re.compile(rf"[-+]?\d[\d.,]*(?: places?| seats?)?|{RANGE.pattern}")
_LINES: Final = (
    re.compile(r"([^\t]*[^\s,;|:=])(?: ?[:=]\s*| +)([-+]?\d[\d.]*)"),
    re.compile(r"([^\t]{0,300}?[^\s,;|:=]) ?[:=] *(\d+) *: *(.*)"),
    re.compile(r"([^\t]{0,300}[^\s,;|:=])(?: ?[:=] *| +)(\d+) +([^\t,;|]+)"),
)
"""A name and its number; the same with a colon and houses; or with anything more."""


class Side:
    """`kind` is "capacities", "groups" or "fixed"; "terms" for capacities whose seats give way; or
    "staff" for a sheet of supervisors, who have groups unless they are what is ranked.
    """

    def __init__(self, table: Table, source: str, kind: str) -> None:
        self.source, self.kind = source, kind
        self.grid = _grid(table, fixed=kind == "fixed")
        self.book = Rulebook(source, "row")
        self.warnings = list(table.notes)
        self.used: dict[int, str] = {}
        """What each column gave."""
        self.skipped = [row for _, row in self.grid.left_out]
        self.texts = [c for c in self.grid.columns if c.values]
        """The columns that could hold names."""
        if kind != "fixed":
            self.texts = [c for c in self.texts if c.role not in (*AMOUNTS, "fixed")]
        if not self.texts:
            raise row_error("expected a name on each row", self.grid.body[0].number)

    def amounts(self, column: Column) -> bool:
        return share([column], _AMOUNT.fullmatch) >= 0.5

    def account(self) -> str:
        """Say what was read and what was left out, and warn of numbers that were."""
        grid = self.grid
        names = [shown(h) if h else f"column {letter(c)}" for c, h in enumerate(grid.headings)]
        unread = [c for c in grid.columns if c.values and c not in self.used]
        odd = [c for c in unread if c.role in ("rank", *AMOUNTS) or (c and not c.role)]
        if listed := some(c.label for c in odd if self.amounts(c)):
            self.warnings.append(f"these columns of numbers were not read: {listed}")
        read = some((f"{what} from {names[c]}" for c, what in sorted(self.used.items())), 6)
        rest = some([*(names[c] for c in unread), *(f"row {r.number}" for r in self.skipped)], 20)
        return f"{self.source}: {read}.{rest and f' Left out: {rest}.'}"


def text_sides(text: str, source: str, kind: str) -> list[Side]:
    """The ways to split a text into cells. The ranked houses will show which is right."""
    lines = ["" if line.startswith("#") else line for line in map(str.strip, text.split("\n"))]
    tables = [
        make_table(found.groups() if (found := pattern.fullmatch(line)) else () for line in lines)
        for pattern in _LINES
        if kind != "fixed" and all(map(pattern.fullmatch, filter(None, lines)))
    ]
    delimited = kind == "fixed" or re.search("[\t,;|]", "".join(lines))
    tables.append(parse_delimited(text) if delimited else make_table(map(str.split, lines)))
    sides = [Side(tables[0], source, kind)]
    for table in tables[1:]:
        with suppress(ReadError):
            sides.append(Side(table, source, kind))
    return sides


def _grid(table: Table, *, fixed: bool) -> Grid:
    """The table the right way up. A first row without numbers holds headings."""
    rows = [row for row in table.rows if not is_comment(row) or any(row.cells[1:])]
    wide = [row for row in rows[:100] if sum(map(bool, row.cells)) > 1]
    wanted = "an agent and its house" if fixed else "a house and its capacity"
    if not wide and rows and table.width == 1 and not fixed:
        return Grid(0, ("House", "Capacity"), [Row(at, (*cells, "")) for at, cells in rows])
    if not wide:
        raise row_error(f"expected {wanted} on each row", rows[0].number if rows else None)
    labelled = [row for row in wide[:7] if not {*AMOUNTS}.isdisjoint(map(role, row.cells[1:]))]
    if not labelled and not fixed and _is_sideways(wide):
        turned = filter(any, zip(*(row.cells for row in wide), strict=True))
        return _grid(replace(table, rows=[Row(wide[1].number, x) for x in turned]), fixed=False)
    top = (labelled or wide)[0]
    at = rows.index(top)
    numbers = [any(re.match(r"[-+]?\d", cell) for cell in row.cells) for row in wide]
    lead = labelled or role(top.cells[0]) in ("house", "name") or names_group(top.cells[0])
    headed = labels(top) if fixed else lead or (not numbers[0] and (any(numbers) or labels(top)))
    titles = [(TITLES, row) for row in rows[:at]]
    if not headed:
        return Grid(0, ("",) * table.width, rows[at:], titles)
    if not rows[at + 1 :]:
        raise row_error(f"expected {wanted} on each row", top.number)
    return Grid(top.number, tuple(map(tidy, top.cells)), rows[at + 1 :], titles)


def _is_sideways(rows: list[Row]) -> bool:
    top, numbers = rows[0].cells, list(filter(None, rows[-1].cells))
    if len(rows) < 7 and any(role(row.cells[0]) in AMOUNTS for row in rows[1:]):
        return number(top[-1]) is None or len(rows) == 2 or bool(role(top[0]))
    two_houses = len(numbers) == 2 and number(top[-1]) is not None
    return len(rows) == 2 and not two_houses and None not in map(number, numbers)
