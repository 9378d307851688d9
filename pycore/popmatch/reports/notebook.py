"""A description as HTML in a notebook's cell, and as a data frame."""

import importlib
from collections.abc import Iterable, Iterator
from html import escape
from itertools import islice
from typing import Any, Final

from popmatch.base.display import Displayed, brief, frame_of, html_of, instance_of
from popmatch.base.errors import PopmatchError
from popmatch.reports.describing import describe
from popmatch.reports.description import Context, Description, ResultTable, outline
from popmatch.wording import shorten

_LONGEST_CELL: Final = 80
_LONGEST_NOTE: Final = 600
_SHOWN_ROWS: Final = 10
_SHOWN_NOTES: Final = 12
_SHOWN_ITEMS: Final = 12


@frame_of.register
def _frame(result: Displayed) -> Any:
    try:
        pandas = importlib.import_module("pandas")
    except ImportError:
        raise PopmatchError("to_frame() needs pandas: pip install pandas") from None
    told = outline(result, Context(instance_of(result)))
    frame = pandas.DataFrame(list(told.records.rows()), columns=list(told.records.columns))
    return frame.assign(**told.constants)


@html_of.register
def _html(result: Displayed) -> str:
    return "".join(_pieces(describe(result, typeset=True)))


def _pieces(told: Description) -> Iterator[str]:
    from base64 import b64encode

    title = escape(told.title[:1].upper() + told.title[1:])
    # The two classes keep MathJax from reading the dollar signs in names as formulas.
    yield '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">'
    yield f"<p><strong>{title}</strong></p>"
    notes = (note for note in told.notes if note.tone != "aside")
    for note in islice(notes, _SHOWN_NOTES):
        yield f"<p>{escape(shorten(note.in_python(), _LONGEST_NOTE))}</p>"
    if svg := told.picture and told.picture():
        # As an image, its styles and identifiers stay apart from the notebook's.
        source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
        yield f'<img src="{source}" alt="{title}" style="max-width:100%">'
    yield from _table(_main_table(told))
    yield "</div>"


def _main_table(told: Description) -> ResultTable:
    if told.figure is not None:
        return ResultTable.of(list(told.facts), [list(told.facts.values())])
    return next(iter(told.tables.values()), told.records)


def _table(table: ResultTable) -> Iterator[str]:
    rows = list(islice(table.rows(), _SHOWN_ROWS + 1))
    if rows:
        yield f"<table><thead>{_row('th', table.columns)}</thead><tbody>"
        yield from (_row("td", row) for row in rows[:_SHOWN_ROWS])
        yield "</tbody></table>"
    if len(rows) > _SHOWN_ROWS:
        yield f"<p>The first {_SHOWN_ROWS} rows. <code>to_frame()</code> gives them all.</p>"


def _row(tag: str, values: Iterable[object]) -> str:
    cells = (escape(shorten(_cell(value), _LONGEST_CELL)) for value in values)
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{c}</{tag}>' for c in cells) + "</tr>"


def _cell(value: object) -> str:
    if value is None:
        return "–"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, tuple):
        return ", ".join(map(_cell, value[:_LONGEST_CELL]))
    return value if isinstance(value, str) else brief(value, _SHOWN_ITEMS, _LONGEST_CELL)
