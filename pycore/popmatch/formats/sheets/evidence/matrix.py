"""The signs that cells rate the houses of a matrix, and of which way up it is."""

from itertools import chain, pairwise
from math import log2
from typing import Final

from popmatch.formats.sheets.evidence.measures import HALF, JUDGED_COLUMNS, has_rows
from popmatch.formats.sheets.evidence.weights import Evidence, Sign
from popmatch.formats.sheets.grid import Columns, share
from popmatch.formats.sheets.lists import is_numbered
from popmatch.formats.sheets.plan import Lines, Plan, gaps, named, part, ranked, repeats
from popmatch.formats.sheets.scale import is_numeric, is_verdict
from popmatch.formats.sheets.vocabulary import NAMING_ROLES, is_person, is_value, mark_value, words

MOSTLY_RANKINGS: Final = 0.7
"""Above this part of lines that count up from 1, the numbers are ranks."""
_NEARLY_ALL_RANKINGS: Final = 0.9
_STEPS_BY_LUCK: Final = 8
"""So many steps from one rank to the next, over all agents, may be an accident."""
_MOST_DOUBLINGS: Final = 3
_FEW_COLUMNS: Final = 3
_SHORT_SCALE: Final = 5
_LONG_SCALE: Final = 12
_MOSTLY_DISTINCT: Final = 0.7
_MOSTLY_MARKS: Final = 0.8


def matrix_signs(plan: Plan, lines: Lines) -> Evidence:
    columns = plan.columns
    yield from _numbers(plan, lines) if share(columns, is_value) >= HALF else _words(plan)
    yield Sign.CELLS_ARE_VERDICTS, share(columns, is_verdict)
    yield Sign.GRID_QUESTION, all(column.question for column in columns)
    yield Sign.HOUSES_CALLED_CHOICES, part(columns, lambda column: column.position)
    yield Sign.HOUSES_ARE_QUESTIONS, part(columns, lambda column: column.heading.endswith("?"))
    yield Sign.ONE_COLUMN, len(columns) < 2
    if plan.down and plan.agents and plan.grid.header_row:
        yield from _houses_in_rows(plan)
    elif plan.down:
        yield Sign.TURNED_WITHOUT_LABELS, True


def _numbers(plan: Plan, lines: Lines) -> Evidence:
    columns, unheaded, rankings = plan.columns, not plan.grid.header_row, ranked(lines)
    yield Sign.NUMBER_MATRIX, True
    yield Sign.NUMBERS_WITHOUT_HEADINGS, unheaded
    yield Sign.ROWS_ARE_RANKINGS, rankings.tight
    yield (
        Sign.NUMBERED_TITLES,
        (unheaded or is_numbered(columns)) and share(columns, is_numeric) < HALF,
    )
    if rankings.tight:
        steps = sum(len(named(line)) - 1 for line in lines)
        doublings = log2(max(1, steps / _STEPS_BY_LUCK))
        yield Sign.LONG_RANKINGS, rankings.tight * min(_MOST_DOUBLINGS, doublings)
    if len(columns) <= _FEW_COLUMNS and has_rows(plan.grid) and not rankings.loose:
        spans = sorted((min(c.numbers), max(c.numbers)) for c in columns if c.numbers)
        yield Sign.RANGES_APART, any(low > high + 1 for (_, high), (low, _) in pairwise(spans))


def _words(plan: Plan) -> Evidence:
    columns, rows = plan.columns, plan.grid.lines(plan.columns)
    vocabulary = set(chain(*(column.keys for column in columns[:JUDGED_COLUMNS])))
    has_digits = any("0" in column.kind for column in columns)
    yield Sign.WORD_MATRIX, True
    yield Sign.WORDS_WITHOUT_HEADINGS, not plan.grid.header_row
    yield Sign.WORDS_REPEAT, repeats(rows)
    yield Sign.WORDS_HAVE_GAPS, gaps(rows)
    yield Sign.FEW_WORDS, len(vocabulary) <= _SHORT_SCALE and not has_digits
    yield Sign.MANY_WORDS, len(vocabulary) > _LONG_SCALE


def _houses_in_rows(plan: Plan) -> Evidence:
    """What the labels of the rows say, and on which side the people are."""
    grid, columns, corner = plan.grid, plan.columns, plan.agents[0]
    before = [column for column in grid.columns[: columns[0]] if column.values]
    titles = [c for c in before if c.distinct > _MOSTLY_DISTINCT and not c.numeric]
    across, down = ranked(grid.lines(columns)), ranked(grid.lines(columns, down=True))
    rows_rank = across.loose > MOSTLY_RANKINGS

    yield Sign.TURNED, True
    if is_person(corner.heading) or _label_people(before, titles, corner):
        yield Sign.ROWS_LABELLED_PEOPLE, True
    elif any(c.role == "house" or "descr" in c.heading.lower() for c in before):
        only_rows = across.strict > _NEARLY_ALL_RANKINGS > 3 * down.strict and has_rows(grid)
        yield Sign.HOUSES_THAT_RANK if only_rows else Sign.ROWS_LABELLED_HOUSES, True
    yield Sign.PEOPLE_HEAD_COLUMNS, part(columns[:JUDGED_COLUMNS], lambda c: _is_agent(c.heading))
    yield Sign.PEOPLE_NAME_ROWS, share([corner], _is_agent)
    yield Sign.ONLY_COLUMNS_ARE_RANKINGS, not rows_rank and down.tight > MOSTLY_RANKINGS
    # Scores and words fit either way up, unless the corner is empty and rows have no titles.
    marks = share(columns, lambda cell: mark_value(cell) is not None) > _MOSTLY_MARKS
    if not marks and not corner.role:
        yield Sign.ROWS_HAVE_TITLES, len(titles) > 1 or (bool(corner.heading) and not rows_rank)


def _is_agent(text: str) -> bool:
    """Staff are ranked as often as they rank, so they do not count."""
    return is_person(text, staff=False)


def _label_people(before: Columns, titles: Columns, corner: int) -> bool:
    """Whether a heading to the left of the matrix is one that people's names stand under."""
    codes = [c for c in before if c.role == "house" and c.distinct > _MOSTLY_DISTINCT]
    first_label = min([*titles, *codes], default=None)
    for column in before:
        # After a column of codes, Name may be the name of anything, and an address anybody's.
        late = first_label is not None and column > first_label
        any_name = late and words(column.heading) == "name"
        any_address = column > corner and column.role == "email"
        if column.role in NAMING_ROLES and not any_name and not any_address:
            return True
    return False
