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
from popmatch.formats.sheets.agents import submissions
from popmatch.formats.sheets.grid import Column, Columns, all_values, share
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.table import row_error
from popmatch.formats.sheets.terms import sheet_terms
from popmatch.formats.sheets.vocabulary import counted, formula_fault, means_nothing, plain, shape
from popmatch.wording import shown

MOST_COMMAS: Final = "most-commas"
"""A separator: commas, except between two parts that never occur apart."""
_SEPARATORS: Final = ("\n", ";", ">", "|", ",", " / ")
CODES: Final = re.compile(
    r"(?:[(\[{]?(?:[A-Za-z]{0,4}\d++|[A-Za-z])[)\]}]?(?: |$)|\{[^{}]++\}(?: |$))++"
)
_MARKUP: Final = re.compile(r"""[(\[{'"=~]|^1[.):] """)
_INSIDE_NAMES: Final = (",", " / ", " ")
_PIECES_OF_A_NAME: Final = 5


class Houses:
    """Reads cells that name houses, and knows which houses were listed beforehand."""

    def __init__(self, draft: Draft, cells: Iterable[str], blanks: Collection[str] = ()) -> None:
        self._draft, self._blanks = draft, blanks
        self._met: dict[str, Tie] = {"": ()}
        # Beside 1.1, the cell 1.0 is a code and no whole number.
        self._decimals = any(
            re.search(r"(^|[;,>] ?)\d+\.(?!00?\b)\d+($|[;,> ])", cell) for cell in cells
        )
        self.listed = set(map(fold, [*draft.declared, *(draft.supplied or ())]))

    def alone(self, cell: str, row: int) -> Tie:
        """The house in a cell, or nothing for an empty one."""
        if cell not in self._met:
            name = tidy(cell)
            if not self._decimals and (fold(name) not in self.listed or plain(name) in self.listed):
                name = plain(name)
            unlisted = fold(name) not in self.listed
            if unlisted and (fault := formula_fault(name)):
                raise row_error(fault, row)
            if blank := unlisted and (means_nothing(name) or name in self._blanks):
                self._draft.note("cells that name no house were read as empty", shown(name), row)
            self._met[cell] = () if blank else self._draft.house(name, row)
        return self._met[cell]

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
    cells, in_cells = all_values(plan.columns), plan.layout in ("cell", "ticks")
    lines = plan.grid.lines(plan.columns, down=plan.down)
    houses = Houses(draft, cells, [number for number in ("0", "-1") if _pads(number, lines)])
    split = _splitter(plan, draft, houses.listed) if in_cells else _ties(cells, houses.listed)
    conflict = sheet_terms(plan, draft).get("conflict")
    known: dict[str, list[Tie]] = {"": []}
    for agent, key, (at, row), line in submissions(plan, draft):
        for cell in line:
            if cell not in known:
                try:
                    ties = split(cell)
                except ValueError as error:
                    raise row_error(str(error), at) from None
                known[cell] = [tie for names in ties if (tie := houses.tie(names, at))]
                if not in_cells and ties[0][1:]:
                    draft.note("cells that name several houses were read as ties", shown(cell), at)
        ties = [tie for cell in line for tie in known[cell]]
        if plan.layout == "ticks":
            ties = [tuple(chain(*ties))] if ties else []
        elif not all(map(known.get, line[: len(ties)])):
            draft.note("later choices moved up into an empty one", shown(agent), at)
        vetoes = "" if conflict is None else row[conflict]
        barred = vetoes and split_ranking(vetoes, ";" if ";" in vetoes else ",", houses.listed)
        draft.add(agent, at, ties, key, houses.tie([*chain(*barred)], at) if barred else ())


def _pads(number: str, lines: list[list[str]]) -> bool:
    """Whether a number only fills the ends of lists, and several places in some."""
    ends = [line[line.index(number) :] for line in lines if number in line]
    return any(end.count(number) > 1 for end in ends) and set(chain(*ends)) <= {number, ""}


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


def _splitter(plan: Plan, draft: Draft, listed: set[str]) -> Callable[[str], list[list[str]]]:
    (column, *boxes), given = plan.columns, draft.options.get("separator")
    if boxes and plan.layout != "ticks":
        raise row_error("this layout reads exactly one column", None, "columns")
    separator = (
        "," if given == MOST_COMMAS else given or ("\0" if boxes else find_separator(column))
    )
    for sign in "_-/+&" if not separator else ():
        parts = [cell.split(sign) for cell in column.texts]
        shapes = {shape(code.strip()) for code in chain(*parts)}
        if len(shapes) == 1 < max(map(len, parts)):
            reason = f"the cells of column {column.label} may be codes with {sign!r} between them"
            raise row_error(reason, None, "separator", (sign, ";"))
    for row in plan.grid.body if separator == "," and not given else ():
        # Commas are common in names, so they are trusted only where no cell has a surer sign.
        if other := re.search("[;>|]", row.cells[column]):
            reason = f"this ranking has {other[0]!r} in it, while most have commas"
            raise row_error(reason, row.number, "separator", (",", other[0]))
    if separator == "," and given != "," and not listed:
        listed = _names_with_commas([x.cells[column] for x in plan.grid.body[:1000]], ask=not given)
    coded = any(re.match(r"(?!1\D)\d+[.):] ", cell) for cell in column.texts)
    return lambda cell: split_ranking(cell, separator or ";", listed, coded=coded)


def _names_with_commas(cells: list[str], *, ask: bool) -> set[str]:
    """Two parts that never occur apart, or one that ends every pair, may be a name with a comma."""
    lists = [[*chain(*split_ranking(x, ",", ()))] for x in cells if not _MARKUP.search(x)]
    uses, endings = Counter(chain(*lists)), {tuple(names[1:]) for names in lists}
    pairs = [
        (first, second)
        for (first, second), together in Counter(chain(*map(pairwise, lists))).items()
        if 1 < together == uses[first] == uses[second]
        or (len(lists) > 1 and endings == {(second,)})
        if not CODES.fullmatch(first)
    ]
    if pairs and ask:
        first, second = pairs[0]
        reason = (
            f"{shown(first)} is always followed by {shown(second)}, so the two may be one house"
        )
        spaced = any(f"{first}, {second}" in cell for cell in cells)
        choices = (MOST_COMMAS, ",") if spaced else (",", MOST_COMMAS)
        raise row_error(
            f"{reason}; the capacities would settle the names", None, "separator", choices
        )
    return {fold(comma.join(pair)) for pair in pairs for comma in (",", ", ")}
