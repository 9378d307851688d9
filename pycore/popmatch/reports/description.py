"""What is said of a result: a title, notes, facts and tables, in plain text and numbers.

A renderer chooses among them by topic, tone and name, and never looks into the words.

>>> offer = Offer("Place as many as possible", {"place": "most"})
>>> note = Note("left out", "One agent is left out.", "warning", (offer,))
>>> note.on_the_command_line()
'One agent is left out. To place as many as possible, add --place most.'
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import singledispatch
from typing import Literal, NamedTuple, Self, TypeAlias

from popmatch.base.errors import InputError
from popmatch.model.instance import Instance
from popmatch.wording import clause, shown

Fact: TypeAlias = str | int | float | None
Places: TypeAlias = Mapping[str, str | None]
Tone: TypeAlias = Literal["plain", "good", "warning", "aside"]
Topic: TypeAlias = Literal[
    "meaning",
    "verdict",
    "margin",
    "profile",
    "obstacle",
    "extra seats",
    "ways on",
    "quality",
    "not proven",
    "detail",
    "tables",
    "left out",
    "shortage",
    "off list",
    "closed",
    "weights",
    "place",
    "warning",
]


@dataclass(frozen=True)
class Offer:
    """A way on: a rule for the instance or, with a `command`, another question to ask of it."""

    label: str
    """An imperative, which serves as a button's text."""
    options: Mapping[str, str] = field(default_factory=dict)
    command: str | None = None

    def on_the_command_line(self) -> str:
        flags = [f"--{name} {value}" for name, value in self.options.items()]
        start = "add" if self.command is None else f"run popmatch {self.command}"
        return self._to(" ".join([start, *flags]))

    def in_python(self) -> str:
        keywords = [f'{name}="{value}"' for name, value in self.options.items()]
        if self.command is None:
            return self._to(f"use instance.with_rules({', '.join(keywords)})")
        return self._to(f"call {self.command}({', '.join(['instance', *keywords])})")

    def _to(self, means: str) -> str:
        return f"To {clause(self.label)}, {means}."


@dataclass(frozen=True)
class Note:
    """A sentence or a few. An ``aside`` explains a term, and is left out where room is short."""

    topic: Topic
    text: str
    tone: Tone = "plain"
    offers: tuple[Offer, ...] = ()

    def on_the_command_line(self) -> str:
        return " ".join([self.text, *(offer.on_the_command_line() for offer in self.offers)])

    def in_python(self) -> str:
        return " ".join([self.text, *(offer.in_python() for offer in self.offers)])


@dataclass(frozen=True)
class ResultTable:
    columns: Sequence[str]
    rows: Callable[[], Iterable[Sequence[object]]]
    """Makes the rows, so that a large table costs only as much as is shown of it."""

    @classmethod
    def of(cls, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> Self:
        return cls(columns, lambda: rows)

    def with_column(self, name: str, values: Sequence[object]) -> "ResultTable":
        return ResultTable(
            (*self.columns, name),
            lambda: ((*row, value) for row, value in zip(self.rows(), values, strict=True)),
        )


class Figure(NamedTuple):
    """A result that is one number, such as ``Figure("≈ 131", "estimate, ±2.0% at 95%")``."""

    value: str
    caption: str


@dataclass(frozen=True, kw_only=True)
class Description:
    """What `describe` returns."""

    title: str
    notes: Sequence[Note] = ()
    facts: Mapping[str, Fact] = field(default_factory=dict)
    """How the result came about, item by item."""
    tables: Mapping[str, ResultTable] = field(default_factory=dict)
    """For people to read, by name."""
    records: ResultTable = field(default=ResultTable.of((), ()), repr=False)
    """For programs to read: the data frame, whose columns stay as they are in later releases."""
    constants: Mapping[str, object] = field(default_factory=dict, repr=False)
    """What qualifies all the records. A data frame repeats it on every row."""
    matchings: Mapping[str | int, Places] = field(default_factory=dict, repr=False)
    """Those that the result holds, by number or by method."""
    json_keys: Mapping[str, object] = field(default_factory=dict, repr=False)
    """What the instance's rules add to the result's `to_dict`."""
    figure: Figure | None = None
    picture: Callable[[], str | None] | None = field(default=None, repr=False)
    """Draws an SVG, or gives None where that would be too large to read."""

    def on(self, *topics: Topic) -> list[Note]:
        """The notes on these topics."""
        return [note for note in self.notes if note.topic in topics]

    def says(self, *topics: Topic) -> str:
        """The notes on these topics as one text, which is empty if there are none."""
        return " ".join(note.text for note in self.on(*topics))


@dataclass(frozen=True)
class Context:
    """What a description may draw on besides the result."""

    instance: Instance | None = None
    typeset: bool = False
    """Whether huge numbers are rounded and set with raised exponents, as suits a page."""

    @property
    def places_off_list(self) -> bool:
        return self.instance is not None and self.instance.place == "all"

    @property
    def weighted(self) -> bool:
        return self.instance is not None and bool(self.instance.weights)

    def is_off_list(self, agent: object, house: object) -> bool:
        """Whether the agent neither ranked the house nor is fixed to it."""
        if self.instance is None or not self.places_off_list:
            return False
        return self.instance.is_off_list(*self.instance.index_pair(agent, house))

    def marked(self, table: ResultTable) -> ResultTable:
        """A table of agents and houses, with the column ``off_list`` where that can happen."""
        if not self.places_off_list:
            return table
        agent, house = table.columns.index("agent"), table.columns.index("house")
        return ResultTable(
            (*table.columns, "off_list"),
            lambda: ((*row, self.is_off_list(row[agent], row[house])) for row in table.rows()),
        )


@singledispatch
def outline(result: object, context: Context) -> Description:
    """What the result itself says, which is quick to work out. Each kind registers its own."""
    raise InputError(f"expected a matching or a result, not {shown(result)}")


def warning_notes(warnings: Iterable[str]) -> list[Note]:
    return [Note("warning", text, "warning") for text in warnings]
