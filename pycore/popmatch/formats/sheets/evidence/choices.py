"""The signs that cells name houses, one to a cell, along a row or down a column."""

from collections import Counter
from itertools import chain
from math import comb
from typing import Final

from popmatch.formats.sheets.evidence.matrix import MOSTLY_RANKINGS, matrix_signs
from popmatch.formats.sheets.evidence.measures import HALF, JUDGED_COLUMNS, has_rows
from popmatch.formats.sheets.evidence.weights import Evidence, Sign
from popmatch.formats.sheets.families import common_words
from popmatch.formats.sheets.grid import Columns, share
from popmatch.formats.sheets.lists import is_numbered
from popmatch.formats.sheets.plan import Lines, Plan, gaps, named, part, ranked, repeats
from popmatch.formats.sheets.scale import is_numeric, is_verdict
from popmatch.formats.sheets.vocabulary import (
    NAMING_ROLES,
    is_person,
    key,
    number,
    speaks_of,
    words,
)

_SLIPS: Final = 0.15
"""The part of the lists that may name a house twice by mistake."""
_LONGEST_SCALE: Final = 13
_UNTIDY: Final = 0.3
"""From this part of lists with a repeat or a gap, numbered headings prove nothing."""
_NEARLY_ALL: Final = 0.8
_HARDLY_ANY: Final = 0.05
_MANY_NUMBERS: Final = 8
_BEYOND_RANKS: Final = 1.5
"""A number this many times the number of columns is no rank."""
_MISSING_BY_LUCK: Final = 5 / 6
_MISSING_FOR_CERTAIN: Final = 4.5
"""Of the repeats that chance would give, how many may be missing by luck, and how many more not."""
_SLIPS_OF_CHANCE: Final = 0.3
"""Lists of houses repeat a number this often, where scores would do so once."""
_MOST_REPEATS: Final = 6
_MOST_REPEATS_UNHEADED: Final = 0.9
"""How many repeats count. With no heading and no ranks, they stay short of settling the matter."""


def choice_signs(plan: Plan, lines: Lines) -> Evidence:
    columns = plan.columns
    numeric, verdicts = share(columns, is_numeric) >= HALF, share(columns, is_verdict)
    undecided = _headings_leave_it_open(columns, numeric=numeric)
    if numeric and undecided and len(columns) > 1 and not plan.down and verdicts < HALF:
        # All that speaks for a matrix holds here too, so the two differ by what follows it.
        yield from matrix_signs(plan, lines)
        yield from _numbers_as_houses(plan, lines)
        return
    columns_with = Counter(chain(*(column.keys for column in columns[:JUDGED_COLUMNS])))
    yield Sign.CHOICES, True
    yield Sign.CHOICES_RECUR, share(columns, lambda cell: columns_with[key(cell)] > 1)
    yield Sign.CHOICES_ARE_VERDICTS, verdicts
    repeat = Sign.FEW_WORDS_REPEAT if len(columns_with) <= _LONGEST_SCALE else Sign.CHOICES_REPEAT
    yield repeat, max(0, repeats(lines) - _SLIPS)
    if plan.down:
        yield from _lists_down_columns(plan, lines, numeric=numeric)
    elif _has_positions(columns) and len(columns) > 1:
        yield Sign.HEADED_AS_CHOICES, True
    else:
        yield from _other_headings(columns, lines, numeric=numeric, undecided=undecided)


def _has_positions(columns: Columns) -> bool:
    """Whether some heading says which choice its column holds."""
    return any(column.position for column in columns)


def _headings_leave_it_open(columns: Columns, *, numeric: bool) -> bool:
    """Whether headings are missing, or as alike as Project 1 and Project 2, yet name no choice."""
    if _has_positions(columns):
        return False
    if is_numbered(columns) or not any(column.heading for column in columns):
        return True
    return numeric and bool(common_words(columns)) and not columns[0].question


def _other_headings(columns: Columns, lines: Lines, *, numeric: bool, undecided: bool) -> Evidence:
    numbered, gapped = is_numbered(columns), gaps(lines)
    asked = speaks_of("choices", columns[0].heading) and not any(c.role for c in columns[1:])
    yield Sign.HEADED_AS_TIERS, all(is_verdict(c.heading) and not c.role for c in columns)
    yield Sign.NUMBERED_CLEAN_LISTS, numbered and not numeric and repeats(lines) + gapped < _UNTIDY
    if asked or numbered or _has_positions(columns):
        yield Sign.HEADINGS_SUGGEST_CHOICES, True
    elif undecided:
        yield Sign.NO_HEADINGS_AGAINST, True
    else:
        yield Sign.NUMBERS_UNDER_NAMES, numeric
    yield Sign.HEADINGS_SHARE_WORDS, bool(common_words(columns))
    yield Sign.CHOICES_HAVE_GAPS, gapped


def _lists_down_columns(plan: Plan, lines: Lines, *, numeric: bool) -> Evidence:
    grid, columns, labels = plan.grid, plan.columns, plan.agents
    counted = any(c.role == "rank" and c.numbers[:2] == [1, 2] for c in labels)
    yield Sign.ROWS_ARE_PLACES, counted or share(labels, is_verdict) > _NEARLY_ALL
    yield Sign.AGENTS_IN_COLUMNS, True
    yield Sign.NUMBERS_DOWN_COLUMNS, numeric
    across = repeats(grid.lines(columns))
    yield Sign.ROWS_REPEAT_HOUSES, across
    if has_rows(grid) and across > _NEARLY_ALL:
        yield Sign.ONLY_COLUMNS_ARE_LISTS, repeats(lines) + ranked(lines).loose < _HARDLY_ANY
    yield Sign.PEOPLE_HEAD_LISTS, part(columns[:JUDGED_COLUMNS], lambda c: is_person(c.heading))
    rows_are_named = any(c.role in NAMING_ROLES for c in labels)
    yield Sign.ROWS_ARE_AGENTS, _has_positions(columns) or len(grid.body) < 2 or rows_are_named


def _numbers_as_houses(plan: Plan, lines: Lines) -> Evidence:
    """That numbers name houses and do not rank them."""
    heading = plan.columns[0].heading
    lists = [cells for line in lines if (cells := named(line))]
    uses = Counter(chain(*lists))
    values = [number(cell) or 0 for cell in uses]
    ranks = ranked(lines).loose > MOSTLY_RANKINGS
    repeating = repeats(lines) * len(lists)
    by_chance = 0 if ranks else _repeating_by_chance(lists, uses)

    yield Sign.NO_RANKS_NO_REPEATS, not ranks and not repeating
    missing = by_chance - 2 * repeating - _MISSING_BY_LUCK
    yield Sign.FEWER_REPEATS_THAN_CHANCE, min(1, max(0, missing) / _MISSING_FOR_CERTAIN)
    most = _MOST_REPEATS if heading or ranks else _MOST_REPEATS_UNHEADED
    yield Sign.NUMBERS_REPEAT, min(most, max(0, repeating - _SLIPS_OF_CHANCE * by_chance))
    if not ranks and len(uses) >= _MANY_NUMBERS:
        yield Sign.LARGE_NUMBERS, max(values) > _BEYOND_RANKS * len(plan.columns)

    # With no other sign against them, gaps are left by a form that branches.
    suspect = bool(heading or ranks or repeating)
    yield Sign.RAGGED_LISTS, not suspect and len(lists) > 3 and len(set(map(len, lists))) > 1
    worded = words(heading) not in ("", "1", "option 1")
    yield Sign.EMPTY_CORNER, bool(heading) and not plan.grid.headings[0] and (ranks or not worded)
    yield Sign.RANKS_UNDER_WORDS, ranks and worded
    yield Sign.FRACTIONS, part(values, lambda value: value % 1)
    yield Sign.NUMBERS_HAVE_GAPS, suspect and gaps(lines)


def _repeating_by_chance(lists: Lines, uses: Counter[str]) -> float:
    """How many lists would hold a number twice, if each cell were drawn from all the cells."""
    two_agree = sum(comb(n, 2) for n in uses.values()) / max(1, comb(uses.total(), 2))
    return sum(1 - (1 - two_agree) ** comb(len(cells), 2) for cells in lists)
