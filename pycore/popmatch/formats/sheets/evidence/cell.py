"""The signs that one cell holds a whole list, and that a list is of tick boxes and has no order."""

import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from itertools import chain, combinations, pairwise
from math import factorial, log2
from typing import Final

from popmatch.formats.sheets.evidence.measures import HALF
from popmatch.formats.sheets.evidence.weights import Evidence, Sign
from popmatch.formats.sheets.grid import Column, share
from popmatch.formats.sheets.lists import CODES, find_separator
from popmatch.formats.sheets.plan import Lines, Plan, part
from popmatch.formats.sheets.scale import is_verdict
from popmatch.formats.sheets.vocabulary import speaks_of

_COUNTED_BOXES: Final = 3
_RECURRING: Final = 0.25
"""Above this part of names that occur in several lists, they are a vocabulary."""
_JUDGED_HOUSES: Final = 12
"""The order of a list is judged on so many of its houses."""
_FEW_BITS: Final = 2
_SOME_BITS: Final = 5
_MANY_BITS: Final = 8
"""Amounts of luck that rankings would need to keep one order, as in `_agreement`."""
_ENOUGH_LISTS: Final = 3


def cell_signs(plan: Plan, lists: Lines) -> Evidence:
    """`lists` holds the parts of each agent's cell."""
    column, *boxes = plan.columns
    if boxes:
        yield Sign.BOX_COLUMNS, True
        yield Sign.MORE_BOXES, min(len(boxes), _COUNTED_BOXES)
        return
    distinct = list({tuple(names) for names in lists if names})
    several = part(distinct, lambda names: len(names) > 1)
    uses = list(Counter(chain(*distinct)).values())
    recur = part(uses, lambda n: n > 1) > _RECURRING or column.distinct < HALF < several
    asked = speaks_of("choices", column.heading) or speaks_of("ticks", column.heading)
    unlabelled, width = not asked and not column.role, len(plan.grid.headings)

    yield Sign.ONE_CELL, True
    yield Sign.SEVERAL_AS_ASKED if asked else Sign.SEVERAL_IN_A_CELL, several
    yield Sign.PARTS_RECUR, recur and min(1, several / HALF) + asked
    yield Sign.HEADING_ASKS, asked or column.role == "house"
    yield Sign.SAME_FOR_ALL, len(distinct) == 1 < len(lists) and width > 3 and not asked
    yield Sign.GREATER_THAN_SIGNS, share([column], lambda cell: ">" in cell)
    yield Sign.CELL_IS_VERDICT, share([column], is_verdict)
    yield Sign.OFTEN_EMPTY, unlabelled and width > 2 and 1 - column.filled
    yield Sign.LONE_NUMBERS, unlabelled and column.numeric and not several
    # Where people are written as Lee, Ann, a cell with one comma is a person too.
    if max(map(len, distinct), default=0) == 2 and find_separator(column) == ",":
        yield Sign.SURNAME_AND_NAME, share(plan.agents, lambda cell: "," in cell)
    if not (asked or recur or any(other.role for other in plan.grid.columns)):
        yield Sign.PROSE, not share([column], _looks_coded)
    if plan.layout == "ticks":
        in_order = share([column], _shows_order) > HALF
        bits = _agreement(lists) if several and not in_order else 0
        yield _sign_of_ticks(column, bits, lists=len(distinct), asked=asked), True


def _looks_coded(cell: str) -> bool:
    return bool(CODES.match(cell) or re.search(r"\d$|[;>]", cell))


def _shows_order(cell: str) -> bool:
    return ">" in cell or bool(re.match("1[.):] ", cell))


def _sign_of_ticks(column: Column, bits: float, *, lists: int, asked: bool) -> Sign:
    if speaks_of("ticks", column.heading):
        return Sign.TICKS_ASKED_AND_SEEN if bits >= _MANY_BITS else Sign.TICKS_ASKED
    if bits < _FEW_BITS or lists < _ENOUGH_LISTS or speaks_of("order", column.heading):
        return Sign.ORDER_MATTERS
    # Luck is likelier under a heading that speaks of preferences, or only names houses.
    needed = _FEW_BITS
    if asked or not column.heading:
        needed = _MANY_BITS
    elif column.role:
        needed = _SOME_BITS
    return Sign.ONE_ORDER if bits >= needed else Sign.ONE_ORDER_BY_LUCK


def _agreement(lists: Lines) -> float:
    """Tick boxes come in the form's order. The bits of luck that rankings need to agree as well."""
    lists = [names[:_JUDGED_HOUSES] for names in lists]
    neighbours = [pair for names in lists for pair in pairwise(names)]
    order: TopologicalSorter[str] = TopologicalSorter()
    for earlier, later in neighbours:
        order.add(later, earlier)
    try:
        houses = len(list(order.static_order()))
    except CycleError:
        return 0
    alphabetical = all(a < b for a, b in neighbours)
    if alphabetical or all((len(a), a) < (len(b), b) for a, b in neighbours):
        return sum(log2(factorial(len(names))) for names in lists) - 1
    met = [pair for names in lists for pair in combinations(names, 2)]
    return max(len(met) - len(set(met)), len(neighbours) - houses + 1)
