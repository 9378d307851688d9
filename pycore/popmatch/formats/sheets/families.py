"""Sets of columns that draw on one vocabulary, and the columns at their edges that do not belong.

>>> from popmatch.formats.sheets.table import Row
>>> rows = [Row(1, ("Ann", "Art", "Law", "7", "1")), Row(2, ("Bob", "Law", "Art", "9", "2"))]
>>> find_families(Grid(0, ("",) * 5, rows).columns)
[[1, 2], [3, 4]]
"""

import math
import re
from collections import Counter
from collections.abc import Collection
from itertools import chain
from operator import ge
from statistics import median_low
from typing import TypeAlias

from popmatch.formats.sheets.grid import Column, Columns, Grid, all_values, share
from popmatch.formats.sheets.plan import gaps, part, ranked, repeats
from popmatch.formats.sheets.scale import RATINGS, is_verdict, kind
from popmatch.formats.sheets.vocabulary import AMOUNTS, is_value, key, words

Run: TypeAlias = tuple[Columns, Columns]
"""Columns of preferences, and those that were left out in doubt."""


def _words(column: Column) -> Counter[str]:
    """All numbers count as one word, as do all ordinals and all verdicts, unless they are rare."""
    found: Counter[str] = Counter()
    for cell in column.texts:
        word = f"#{kind(cell)}" if kind(cell) in RATINGS else key(cell)
        found[word + column.facet] += column.values[cell]
    rare = 0.2 * found.total()
    return Counter({word: n for word, n in found.items() if n > rare or word[:1] != "#"})


def find_families(columns: Columns) -> list[list[Column]]:
    """The sets of columns whose cells recur in one another."""
    # A column of each house may give an earlier result, which is nobody's wish.
    said_in = {c: _words(c) for c in columns if not re.search("(?i)alloc|assign|result", c.facet)}
    spread = Counter(chain(*said_in.values()))
    found: list[tuple[set[str], list[Column]]] = []
    for c, own in said_in.items():
        if sum(n for word, n in own.items() if spread[word] > 1) > 0.29 * own.total():
            said, kin = zip((own, [c]), *(x for x in found if x[0] & own.keys()), strict=True)
            found = [x for x in found if not x[0] & own.keys()]
            found.append(({*chain(*said)}, sorted(chain(*kin))))
    return [_with_namesakes(family, columns) for _, family in found if family[1:]]


def common_words(columns: Columns) -> set[str]:
    """The words that all the headings have."""
    return set.intersection(*({*re.findall(r"[^\d ]+", words(c.heading))} for c in columns[:60]))


def _with_namesakes(family: list[Column], columns: Columns) -> list[Column]:
    """If all have the same first choice, only its heading ties that column to the others."""
    common = set() if family[0].numeric or family[0].facet else common_words(family)
    alike = {
        *family,
        *(c for c in columns if common and common <= common_words([c]) and not c.numeric),
    }
    low, high = int(family[0]), int(family[-1])
    while low - 1 in alike or high + 1 in alike:
        low, high = low - (low - 1 in alike), high + (high + 1 in alike)
    return sorted(c for c in alike if low <= c <= high)


def _belonging(column: Column, block: Columns) -> float:
    """The log odds that a column draws on the vocabulary of a block's other columns."""
    others = [c for c in block[:60] if c != column]
    spread = Counter(chain(*(c.keys for c in others)))
    if len(fresh := column.keys - spread.keys()) < 0.6 * len(column.keys) or not spread:
        return 4
    kinds, tops = set(map(kind, spread)), [max(c.numbers) for c in others if c.numbers]
    odds = 2.5 + len(fresh) * math.log(([*spread.values()].count(1) + 2) / (len(spread) + 2))
    if column.numeric and column.numbers and tops:
        low = sorted(column.numbers)[len(column.numbers) // 5]
        return odds - 3 * (low > max(1.5 * median_low(tops), len(block)))
    # Codes of many shapes, such as Mon 9:00 and Tue 14:00, are as free as words.
    kinds |= {"", column.kind} if "0" in column.kind and sum("0" in x for x in kinds) > 1 else set()
    if share([column], lambda cell: kind(cell) in kinds) < 0.5:
        return -4
    # Codes of the others' shape belong, and a word that fills many rows is more likely a class.
    recur = [c.filled > 1.7 * c.distinct and c.values.total() > 3 for c in (column, *others)]
    usual = all(recur) and max(spread.values()) == 1
    return 4 if "" not in kinds else odds - 2.5 * (recur[0] and not usual)


def unheaded_choices(
    grid: Grid, texts: Columns, families: list[list[Column]], lead: Columns
) -> Run:
    """With no headings, or one over them all, text after the names is choices unless it differs."""
    kin = set(chain(*families))
    texts = [c for c in texts if not c.heading or (c + 1 in texts and not grid.headings[c + 1])]
    texts = [c for c in texts if all(c > x or kin & {c, x} or x.distinct < 0.3 for x in lead)]
    core = max(([c for c in family if c in texts] for family in families), key=len, default=[])

    def odds(c: Column) -> float:
        if c.heading or (core and core[0] <= c <= core[-1]):
            return 4 if share([c], is_verdict) < 0.5 else _belonging(c, texts)
        # Choices stand side by side, and fill up from the left.
        span = [c, min(core, key=lambda other: abs(other - c), default=c + (c + 1 in texts))]
        between = grid.columns[min(span) : max(span) + 1]
        found = _belonging(c, core if core[1:] else texts) - 9 * (not {*between} <= {*texts})
        found -= 3 * (gaps(grid.lines(between)) > gaps(grid.lines(core)) == 0)
        found += 3 * (c + 1 in core[:1] and not all(map(any, grid.lines(core))))
        # After a column that only counts the rows, the names may still be to come.
        counted = grid.columns[0].numbers[:3] == [1, 2, 3] and c == texts[0] and not c.kind
        found = max(found, -1) if c in kin and not is_verdict(c.texts[0]) else found
        return min(found, 0) if counted and c.distinct == 1 else found

    weights = {c: odds(c) for c in texts}
    kept, odd = trim(grid, [c for c in texts if weights[c] > 0], "choices")
    return kept if kept[1:] else [], sorted([*odd, *(c for c in texts if -2.5 < weights[c] <= 0)])


def as_matrix(grid: Grid, free: Columns, family: Columns) -> list[Column]:
    """A family as the houses of a matrix, with those that nobody ranked or that a label hides."""
    asked = part(family, lambda c: c.heading.endswith("?")) >= 0.5
    free = [c for c in free if (c.heading if grid.header_row else c.values)]
    free = [c for c in free if c.facet == family[0].facet and (asked or c.heading[-1:] != "?")]
    free = [c for c in free if c.role not in AMOUNTS]
    if not (core := sorted(c for c in {*free} & {*family} if not c.role)):
        return []
    said = set(chain(*map(_words, core[:60])))
    idle = [row for row in grid.sample if not any(row.cells[c] for c in core)]

    def belongs(c: Column) -> bool:
        inside, alike = core[0] <= c <= core[-1], not c.texts or said & _words(c).keys()
        # A form's own label may be all that a house was given, or all that an agent gave.
        own = len(c.values) < 3 and not c.numeric and (inside or any(row.cells[c] for row in idle))
        own = (own and not said <= {"#number"}) or (inside and share([c], is_verdict) > 0.5)
        return (inside or not c.role) and bool(alike or own)

    block = list(filter(belongs, free))
    # A house at the edge may be called Time, if the ranks are not whole without it.
    wider = sorted({*block, *(c for c in free if c.numeric and core[0] - 2 < c < core[-1] + 2)})
    whole = (
        wider != block
        and core[0].numeric
        and ranked(grid.lines(wider)).strict > ranked(grid.lines(block)).loose + 0.2
    )
    return wider if whole else block


def as_listed(grid: Grid, block: Columns, odd: Columns, listed: Collection[str]) -> Run:
    """Of columns that hold no whole rankings, the capacities tell which are houses."""
    every = sorted([*block, *odd])
    known = [c for c in every if key(c.subject) in listed]
    if not known[1:] or ranked(grid.lines(every)).loose >= 0.9:
        return block, odd
    return known, sorted({*every} - {*known})


def trim(grid: Grid, block: Columns, layout: str) -> Run:
    """The block, and apart from it what may be marks, draw numbers or an earlier result."""

    def order(columns: Columns) -> tuple[float, ...]:
        lines = grid.lines(columns, down=layout == "transposed")
        return (1 - repeats(lines),) if layout == "choices" else ranked(lines)[:2]

    numbers = share(block, is_value) > 0.5
    if len(block) < 3 or len(grid.body) < 3:
        return block, []
    if numbers and layout != "choices" and order(block)[layout == "matrix"] == 1:
        return block, []
    # Only a column at an edge that is filled for every agent can be about the agents.
    rated = part(grid.lines(block), any)
    full = {c for c in (*block[:3], *block[-3:]) if c.filled >= 0.9 * rated}
    odd = _strays(block, full if numbers else set()) | {
        c for c in full if numbers and _belonging(c, block) <= 0
    }
    # Two such columns can hide each other.
    odd |= {c for c in full if odd and numbers and _belonging(c, sorted({*block} - odd)) <= 0}
    usual = [c for c in block if c not in odd or len(odd) + 2 > len(block)]
    # So is one without which the rows become rankings, or lose their repeats.
    ranks = layout == "matrix" and numbers and len(all_values(usual)) > 2
    cuts = ((0, 1), (1, 0), (1, 1), (2, 0), (0, 2)) if ranks or layout == "choices" else ()
    for kept in (usual, block) if odd else (block,):
        goals = [max(0.95, old + max(0.2, 2 / len(grid.sample))) for old in order(kept)]
        for left, right in cuts if min(goals) <= 1 else ():
            rest = kept[left : len(kept) - right]
            fits = len(rest) > left + right and full >= {*kept} - {*rest}
            if fits and any(map(ge, order(rest), goals)):
                return rest, sorted({*block} - {*rest})
    return usual, sorted({*block} - {*usual})


def _strays(block: Columns, edges: set[Column]) -> set[Column]:
    """Columns that stand off from all the others, or whose headings alone are no such code."""
    ends = ((block[0], block[1:]), (block[-1], block[:-1]))
    off = {c for c, rest in ends if rest[-1] - rest[0] < len(rest) < max(block) - min(block)}
    shapes = {
        c: re.sub(r"\d+", "0", re.sub(r"[^\W\d_]+( [^\W\d_]+)*", "a", c.heading)) for c in block
    }
    shape, count = Counter(shapes.values()).most_common(1)[0]
    coded = "0" in shape and count > max(5, len(block) - 4)
    return off | {c for c in edges if coded and shapes[c] != shape}
