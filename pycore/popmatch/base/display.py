"""How instances and results show themselves: a short `repr`, HTML in a notebook, a data frame.

A dataclass gains all three by inheriting `Displayed`. What it shows is its `Summary`, which
`popmatch.notebook` registers with `summarise`; without one, it shows its fields.

>>> @dataclass(frozen=True)
... class Squares(Displayed):
...     numbers: list[int]
>>> repr(Squares([n * n for n in range(1000)]))[-32:]
'676, 729, 784, 841, … 970 more])'
"""

import importlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import singledispatch
from html import escape
from itertools import islice
from typing import Any, Final

from popmatch.base.errors import PopmatchError
from popmatch.wording import shorten

_LONGEST_REPR: Final = 1000
_LONGEST_CELL: Final = 80
_SHOWN_ROWS: Final = 10


@dataclass(frozen=True)
class Summary:
    """A result as a headline, remarks and a table. All of it is plain text but the picture."""

    title: str
    columns: Sequence[str] = ()
    rows: Iterable[Sequence[object]] = ()
    """Read once, and only as far as they are shown."""
    notes: Sequence[str] = ()
    constants: Mapping[str, object] | None = None
    """What qualifies the whole table. A data frame repeats it on every row."""
    picture: Callable[[], str | None] | None = None
    """Draws an SVG, or gives None where that would be too large to read."""
    glance: tuple[Sequence[str], Iterable[Sequence[object]]] | None = None
    """Columns and rows to show instead, where the table's long form says little in ten rows."""


@singledispatch
def summarise(result: Any) -> Summary:
    names = [field.name for field in fields(result)]
    return Summary(type(result).__name__, names, [[getattr(result, name) for name in names]])


class Displayed:
    """A short `repr`, a table in Jupyter, and `to_frame`."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        # `dataclass` writes its own long `repr` into any class that has none in its body.
        if "__repr__" not in vars(cls):
            cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        attempts = (_brief(self, *limits) for limits in ((30, 400), (3, 120), (1, 60)))
        return next((text for text in attempts if len(text) <= _LONGEST_REPR), _brief(self, 0, 40))

    def _repr_html_(self) -> str:
        return "".join(_html(summarise(self)))

    def to_frame(self) -> Any:
        """The whole table as a `pandas.DataFrame`."""
        try:
            pandas = importlib.import_module("pandas")
        except ImportError:
            raise PopmatchError("to_frame() needs pandas: pip install pandas") from None
        summary = summarise(self)
        frame = pandas.DataFrame(list(summary.rows), columns=list(summary.columns))
        return frame.assign(**(summary.constants or {}))


def _brief(value: object, items: int, letters: int) -> str:
    """A `repr` with at most so many items of each collection and letters of each text."""

    def inner(part: object) -> str:
        return _brief(part, items, letters)

    if is_dataclass(value):
        if isinstance(value, Displayed) and type(value).__repr__ is not Displayed.__repr__:
            return repr(value)
        named = (f"{f.name}={inner(getattr(value, f.name))}" for f in fields(value) if f.repr)
        return f"{type(value).__name__}({', '.join(named)})"
    if isinstance(value, dict):
        ends, parts = "{}", (f"{inner(key)}: {inner(item)}" for key, item in value.items())
    elif isinstance(value, (list, tuple)):
        ends, parts = "[]" if isinstance(value, list) else "()", (inner(item) for item in value)
    elif isinstance(value, str):
        return repr(shorten(value, letters))
    else:
        return shorten(repr(value), letters)
    shown = list(islice(parts, items))
    if len(value) > items:
        shown.append(f"… {len(value) - items:,} more")
    comma = "," if ends == "()" and len(value) == 1 else ""
    return f"{ends[0]}{', '.join(shown)}{comma}{ends[1]}"


def _html(summary: Summary) -> Iterator[str]:
    from base64 import b64encode

    # The two classes keep MathJax from reading the dollar signs in names as formulas.
    yield '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">'
    yield f"<p><strong>{escape(summary.title)}</strong></p>"
    yield from (f"<p>{escape(shorten(note, 600))}</p>" for note in summary.notes[:_SHOWN_ROWS])
    if svg := summary.picture and summary.picture():
        # As an image, its styles and identifiers stay apart from the notebook's.
        source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
        yield f'<img src="{source}" alt="{escape(summary.title)}" style="max-width:100%">'
    columns, every_row = summary.glance or (summary.columns, summary.rows)
    rows = list(islice(every_row, _SHOWN_ROWS + 1))
    if rows:
        yield f"<table><thead>{_row('th', columns)}</thead><tbody>"
        yield from (_row("td", row) for row in rows[:_SHOWN_ROWS])
        yield "</tbody></table>"
    if len(rows) > _SHOWN_ROWS:
        yield f"<p>The first {_SHOWN_ROWS} rows. <code>to_frame()</code> gives them all.</p>"
    yield "</div>"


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
    return value if isinstance(value, str) else _brief(value, 12, _LONGEST_CELL)
