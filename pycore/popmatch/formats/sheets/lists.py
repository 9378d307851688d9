"""The layouts whose cells name houses: choices across or down, a ranking in one cell, or ticks.

>>> split_ranking("1. Optics; 2. (Logic; Maps); 3. Art (new);", ";", set())
[['Optics'], ['Logic', 'Maps'], ['Art (new)']]
>>> split_ranking("Maps, old and new, Logic", ",", {"maps, old and new"})
[['Maps, old and new'], ['Logic']]
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from itertools import chain, pairwise
from operator import methodcaller
from typing import Final

from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import fold, tidy
from popmatch.formats.common.options import empty_marks
from popmatch.formats.common.roles import NO_COLUMN
from popmatch.formats.sheets.agents import submissions
from popmatch.formats.sheets.grid import Column, Columns, all_values, share
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.table import ListCell, Row, row_error
from popmatch.formats.sheets.vocabulary import counted, formula_fault, key, means_nothing, plain
from popmatch.wording import shown

MOST_COMMAS: Final = "most-commas"
"""A separator: commas, except between two parts that never occur apart."""
_SEPARATORS: Final = ("\n", ";", ">", "|", ",", " / ")
CODES: Final = re.compile(
    r"(?:[(\[{]?(?:[A-Za-z]{0,4}\d++|[A-Za-z])[)\]}]?(?: |$)|\{[^{}]*+\}(?: |$))++"
)
_MARKUP: Final = re.compile(r"""[(\[{'"=~]|^1[.):] """)
_INSIDE_NAMES: Final = (",", " / ", " ")
_PIECES_OF_A_NAME: Final = 5


def listed_houses(draft: Draft) -> set[str]:
    """The folded names of the houses that were listed beforehand."""
    return set(map(fold, [*draft.declared, *(draft.supplied or ())]))


class HouseCells:
    """Reads cells that name houses, and knows which houses were listed beforehand."""

    def __init__(self, draft: Draft, cells: Iterable[str], padding: Collection[str] = ()) -> None:
        self._draft, self._padding = draft, padding
        self._marks = set(map(key, empty_marks(draft.options)))
        self._met: dict[str, Tie] = {"": ()}
        # Beside 1.1, the cell 1.0 is a code and no whole number.
        self._decimals = any(
            re.search(r"(^|[;,>] ?)\d+\.(?!00?\b)\d+($|[;,> ])", cell) for cell in cells
        )
        self.listed = listed_houses(draft)

    def alone(self, cell: str, row: int) -> Tie:
        """The house in a cell, or nothing for an empty one."""
        if cell not in self._met:
            if isinstance(cell, ListCell):
                return self._only(cell, row)
            name = tidy(cell)
            if not self._decimals and (fold(name) not in self.listed or plain(name) in self.listed):
                name = plain(name)
            unlisted = fold(name) not in self.listed
            if unlisted and (fault := formula_fault(name)):
                raise row_error(fault, row)
            blank = unlisted and (means_nothing(name) or name in self._padding)
            if blank := blank or key(name) in self._marks:
                self._draft.note("cells that name no house were read as empty", shown(name), row)
            self._met[cell] = () if blank else self._draft.house(name, row)
        return self._met[cell]

    def _only(self, cell: ListCell, row: int) -> Tie:
        first, *others = chain(*cell.ties)
        if others:
            raise row_error(f"expected one house, but found the list {shown(cell)}", row)
        return self.alone(first, row)

    def tie(self, cells: list[str], row: int) -> Tie:
        if len(cells) == 1:
            return self.alone(cells[0], row)
        return tuple(chain(*(self.alone(cell, row) for cell in cells)))


def is_numbered(columns: Columns) -> bool:
    """Whether the headings count up from 0 or 1, as Project 1, Project 2 do."""
    found = [counted(c.heading) for c in columns[:60]]
    stem, start = found[0] or ("", 2)
    return start < 2 <= len(found) and found == [(stem, start + n) for n in range(len(found))]


def read_lists(plan: Plan, draft: Draft) -> None:
    houses = HouseCells(draft, all_values(plan.columns), plan.padding)
    split, in_cells = splitter(plan, houses.listed), plan.layout in ("cell", "ticks")
    known: dict[str, list[Tie]] = {"": []}
    for agent, identity, row, line in submissions(plan, draft):
        at = row.number
        for cell in line:
            if cell not in known:
                named = split(cell, at)
                known[cell] = [tie for names in named if (tie := houses.tie(names, at))]
                if not in_cells and named and named[0][1:]:
                    draft.note("cells that name several houses were read as ties", shown(cell), at)
        ties = [tie for cell in line for tie in known[cell]]
        if plan.layout == "ticks":
            ties = [tuple(chain(*ties))] if ties else []
        elif not all(map(known.get, line[: len(ties)])):
            draft.note("later choices moved up into an empty one", shown(agent), at)
        if "conflict" not in plan.terms:
            draft.add(agent, at, ties, identity)
        elif draft.options.get("unranked") == "last":
            # Here a house that is only ever ruled out is one that the others accept.
            barred = houses.tie(named_conflicts(plan, row, houses.listed), at)
            draft.add(agent, at, ties, identity, barred)
        else:
            names = named_conflicts(plan, row, houses.listed)
            draft.add(agent, at, ties, identity, named_conflicts=names)


def named_conflicts(plan: Plan, row: Row, listed: Collection[str]) -> list[str]:
    """The houses that a row names in the column of conflicts."""
    cell = row.cells[plan.terms["conflict"]] if "conflict" in plan.terms else ""
    if isinstance(cell, ListCell):
        return list(chain(*cell.ties))
    separator = next((sign for sign in "\n;" if sign in cell), ",")
    try:
        names = list(chain(*split_ranking(cell, separator, listed))) if cell else []
    except ValueError:
        names = [name.strip() for name in cell.split(separator)]
    return [plain(name) for name in names if name and not means_nothing(name)]


def splitter(plan: Plan, listed: set[str]) -> Callable[[str, int], list[list[str]]]:
    """What turns a cell, on its row, into ties of names."""
    in_cells = plan.layout in ("cell", "ticks")
    separator = {MOST_COMMAS: ",", NO_COLUMN: "\0"}.get(plan.separator or "", plan.separator)
    if plan.separator == MOST_COMMAS and not listed:
        listed = {fold(comma.join(pair)) for pair in comma_pairs(plan) for comma in (",", ", ")}
    coded = any(re.match(r"(?!1\D)\d+[.):] ", cell) for cell in plan.columns[0].texts)
    choice = None if separator else _ties(all_values(plan.columns), listed)

    def split(cell: str, row: int) -> list[list[str]]:
        try:
            if isinstance(cell, ListCell):
                ties = cell.ties
            elif choice:
                ties = choice(cell)
            else:
                ties = split_ranking(cell, separator or "\0", listed, coded=coded)
        except ValueError as error:
            raise row_error(str(error), row) from None
        return ties if in_cells else [list(chain(*ties))]

    return split


def _ties(cells: Collection[str], listed: set[str]) -> Callable[[str], list[list[str]]]:
    """A choice is one house, unless it is no listed one and joins several that are known."""
    parts = Counter(fold(part) for cell in cells if ";" in cell for part in cell.split(";"))
    known = listed or {*map(fold, cells), *(part for part, n in parts.items() if n > 1)}

    def split(cell: str) -> list[list[str]]:
        inner = cell[1:-1] if cell[0] + cell[-1] in ("()", "[]", "{}") else cell
        signs = (r"[;=|\n/,]| or ", r"[;=|\n/]| or ", r"[;=|\n]| or ", *" " * (inner != cell))
        for sign in signs if fold(cell) not in listed else ():
            parts = [part.strip() for part in re.split(sign, inner) if part.strip()]
            coded = inner != cell and all(map(CODES.fullmatch, parts))
            if parts[1:] and (coded or known.issuperset(map(fold, parts))):
                return [parts]
        return [[cell]]

    return split


def find_separator(column: Column) -> str | None:
    """The first that many cells use, or else any. Spaces separate only codes, such as P1 P2."""
    for separator in _SEPARATORS:
        if share([column], methodcaller("count", separator)) >= 0.25:
            return separator
    signs = (" ", *_SEPARATORS) if share([column], CODES.fullmatch) == 1 else _SEPARATORS
    text = "\0".join(column.values)
    return next((sign for sign in signs if sign in text), None)


def split_ranking(
    cell: str, separator: str, listed: Collection[str], *, coded: bool = False
) -> list[list[str]]:
    """The ties in a cell. `listed` holds folded names that must stay whole.

    Numbers in front that count up are dropped, unless the houses are `coded` with such.
    """
    if not _MARKUP.search(cell) and not (listed and separator in _INSIDE_NAMES):
        return [[part] for part in map(str.strip, cell.split(separator)) if part]
    parts = _split(cell, separator, listed)
    if len(parts) == 1 and re.match(r"1[.):] .* 2[.):] ", cell):
        parts = re.split(r" (?=\d+[.):] )", cell)
    if len(parts) == 1 and parts[0][0] + parts[0][-1] == "[]" and fold(parts[0]) not in listed:
        parts = _split(parts[0][1:-1], separator, listed)
    if not coded and all(re.match(rf"{place}[.):] ", part) for place, part in enumerate(parts, 1)):
        parts = [part.partition(" ")[2] for part in parts]
    ranking = []
    for part in parts:
        if not re.search(r"""^[(\[{'"]|[=~]""", part) or fold(part) in listed:
            tie = [part]
        elif re.fullmatch(r"\((?!.*\).*\().*\)|\[[^\]]*\]|\{.*\}", part):
            inner = part[1:-1]
            tie = _split(inner, separator if separator in inner else ",", listed)
        else:
            tie = re.split("(?<=.)[=~]" if separator == ">" else " [=~] ", part)
        ranking.append([re.sub(r"""^(['"])(.*)\1$""", r"\2", name.strip()) for name in tie])
    return ranking


def _split(text: str, separator: str, listed: Collection[str]) -> list[str]:
    """Split where the separator is neither in brackets nor in a listed name."""
    pieces = text.split(separator)
    parts = []
    start = 0
    while start < len(pieces):
        end = start + 1
        if listed and separator in _INSIDE_NAMES:
            ends = range(min(start + _PIECES_OF_A_NAME, len(pieces)), end, -1)
            end = next((e for e in ends if fold(separator.join(pieces[start:e])) in listed), end)
        depth = _depth(pieces[start]) if end == start + 1 else 0
        while depth > 0 and end < len(pieces):
            depth += _depth(pieces[end])
            end += 1
        if depth > 0 and end > start + 1:
            raise ValueError("a bracket is not closed")
        parts.append(separator.join(pieces[start:end]).strip())
        start = end
    return list(filter(None, parts))


def _depth(piece: str) -> int:
    return sum(1 if sign in "([{" else -1 for sign in re.findall(r"[()\[\]{}]", piece))


def comma_pairs(plan: Plan) -> list[tuple[str, str]]:
    """Two parts that never occur apart, or one that ends every pair, may be a name with a comma."""
    cells = [row.cells[plan.columns[0]] for row in plan.grid.body[:1000]]
    lists = [[*chain(*split_ranking(x, ",", ()))] for x in cells if not _MARKUP.search(x)]
    uses, endings = Counter(chain(*lists)), {tuple(names[1:]) for names in lists}
    return [
        (first, second)
        for (first, second), together in Counter(chain(*map(pairwise, lists))).items()
        if 1 < together == uses[first] == uses[second]
        or (len(lists) > 1 and endings == {(second,)})
        if not CODES.fullmatch(first)
    ]
