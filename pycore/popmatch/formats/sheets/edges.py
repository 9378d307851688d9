"""Rows at the top or the bottom of a table that are unlike the others, in any language.

>>> from popmatch.formats.sheets.grid import Grid
>>> rows = [("Ann", "OK", ""), ("Bob", "", "OK"), ("Cy", "OK", "OK"), ("Antall", "2", "2")]
>>> grid = Grid(1, ("", "Mon", "Tue"), [Row(at, row) for at, row in enumerate(rows, 2)])
>>> odd_edges(Plan(grid, "matrix", grid.columns[:1], grid.columns[1:]))
([], [Row(number=5, cells=('Antall', '2', '2'))])
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain, pairwise, takewhile
from typing import Final

from popmatch.formats.sheets.plan import Plan, is_ranking, named
from popmatch.formats.sheets.scale import RATINGS, kind
from popmatch.formats.sheets.table import Row
from popmatch.formats.sheets.vocabulary import number

_EDGE: Final = 6
"""How many rows at each end may be odd."""
_UNLIKELY: Final = 0.01
_MOST_BLOCKS: Final = 4
_WIDE_GAP: Final = 2
"""So many empty rows are more than a pause in one table."""


def odd_edges(plan: Plan) -> tuple[list[Row], list[Row]]:
    """The odd rows at the top, and those at the bottom."""
    body = plan.grid.body
    if len(body) < 4 or not plan.columns or plan.layout == "vertical":
        return [], []
    is_odd = _odd_test(plan, body if len(body) <= 400 else body[:300] + body[-100:])
    most = min(_EDGE, (len(body) - 1) // 2)
    top = list(takewhile(is_odd, body[:most]))
    bottom = list(takewhile(is_odd, body[: -most - 1 : -1]))[::-1]
    if not bottom and plan.is_matrix and _sums_up(plan):
        bottom = body[-1:]
    return top, bottom


def _words(plan: Plan, row: Row) -> list[str]:
    cells = [row.cells[column] for column in plan.columns[:60]]
    if plan.layout in ("cell", "ticks"):
        cells = [word for cell in cells for word in re.findall(r"\w+", cell[:500])]
    return named(cells)


def _sort_of(word: str) -> str:
    """Numbers, verdicts and all else, since houses' names and codes come in many shapes."""
    return kind(word) if kind(word) in RATINGS else ""


def _odd_test(plan: Plan, rows: Sequence[Row]) -> Callable[[Row], bool]:
    lines = {row.number: _words(plan, row) for row in rows}
    rows_with = Counter(chain.from_iterable(map(set, lines.values())))
    sorts = Counter(chain.from_iterable({*map(_sort_of, line)} for line in lines.values()))
    usual, usual_rows = sorts.most_common(1)[0] if sorts else ("", 0)
    filled = sum(map(bool, lines.values()))
    once = sum(count == 1 for count in rows_with.values())
    nameless = sum(not any(row.cells[c] for c in plan.agents) for row in rows)

    def is_odd(row: Row) -> bool:
        line, cells = set(lines[row.number]), len(lines[row.number])
        if plan.agents and not any(row.cells[c] for c in plan.agents):
            return plan.layout != "pairs" and 2 * nameless < len(rows)
        if not line:
            return False
        if usual_rows >= 0.6 * filled and usual not in map(_sort_of, line):
            # A rare word that only one row uses is no answer; one that several use may be.
            return all(rows_with[word] == 1 for word in line) and (cells > 1 or not usual)
        if plan.is_matrix or any(rows_with[word] > 1 for word in line):
            return False
        # Good and Turing: a new word is about as likely as one that was seen only once.
        new = (once - len(line) + 1) / (rows_with.total() - len(line) + 1)
        return len(line) > 1 and new ** min(len(line), 4) < _UNLIKELY / 4 and new < 0.1

    return is_odd


def _sums_up(plan: Plan) -> bool:
    """Whether the last row holds the sum, the count or the mean of each column above it."""
    *rows, last = plan.grid.body
    totals = [(c, x) for c in plan.columns[:20] if (x := number(last.cells[c])) is not None]
    if len(totals) < 2 or len(rows) > 5000 or is_ranking(total for _, total in totals):
        return False
    matches: Counter[str] = Counter()
    for column, total in totals:
        values = [x for row in rows if (x := number(row.cells[column])) is not None]
        matches["sum"] += abs(sum(values) - total) < 0.01
        matches["count"] += sum(map(bool, values)) == total
        matches["mean"] += bool(values) and abs(sum(values) / len(values) - total) < 0.06
    above = max((x for c, _ in totals for x in c.numbers if x != number(last.cells[c])), default=0)
    unlike = any(total > above or total % 1 for _, total in totals)
    varied = len({total for _, total in totals}) > 1 or len(rows) > 9
    return unlike and varied and max(matches.values()) == len(totals)


def bounds(plan: Plan) -> dict[str, str]:
    """The options that leave out the odd rows. The last of those at the top may be headings."""
    top, bottom = odd_edges(plan)
    found = {}
    if top and sum(bool(top[-1].cells[c]) for c in plan.columns) == len(plan.columns):
        found["header_row"] = str(top[-1].number)
    elif top:
        found["first_row"] = str(plan.grid.body[len(top)].number)
    if bottom:
        found["last_row"] = str(plan.grid.body[-len(bottom) - 1].number)
    return found


def blocks(plan: Plan) -> list[list[Row]]:
    """The runs of rows between empty ones, if they are few and differ or stand far apart."""
    grid = plan.grid
    rows = sorted([*grid.body[:5000], *(row for _, row in grid.left_out[:5000])])
    rows = [row for row in rows if row.number > grid.header_row]
    starts = [at for at, (a, b) in enumerate(pairwise(rows), 1) if b.number > a.number + 1]
    found = [rows[start:end] for start, end in pairwise([0, *starts, len(rows)])]
    found = [block for block in found if len(block) > 1]
    if not 1 < len(found) <= _MOST_BLOCKS:
        return []
    words = [set(chain.from_iterable(_words(plan, row) for row in block)) for block in found]
    widths = [max(sum(map(bool, row.cells)) for row in block) for block in found]
    widest = widths.index(max(widths))
    unlike = (
        2 * len(own & words[widest]) < len(own) and width < widths[widest]
        for own, width in zip(words, widths, strict=True)
    )
    apart = all(later[0].number - block[-1].number > _WIDE_GAP for block, later in pairwise(found))
    return found if any(unlike) or (apart and len(starts) < len(found)) else []


def block_options(found: list[list[Row]], header_row: int) -> list[dict[str, str]]:
    """The widest block as the preferences, with each other that has numbers as their seats."""
    widest = max(found, key=lambda block: max(sum(map(bool, row.cells)) for row in block))
    own = {"first_row": str(widest[0].number), "last_row": str(widest[-1].number)}
    if header_row and widest is found[0]:
        del own["first_row"]
    seats = [
        {"capacities_first_row": str(x[0].number), "capacities_last_row": str(x[-1].number)}
        for x in found
        if x is not widest and any(number(cell) is not None for cell in x[-1].cells[1:])
    ]
    return [*(own | table for table in seats), own]
