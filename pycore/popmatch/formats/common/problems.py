"""The errors of reading, and the phrases that messages about files share.

>>> error = ReadError("'Ann' appears twice", 7, option="duplicate_agents", choices=("last",))
>>> error.line
7
>>> print(error)
line 7: 'Ann' appears twice. To go on, set the option duplicate_agents to "last"
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from popmatch.base.errors import InputError, LimitError, PopmatchError
from popmatch.formats.common.findings import Remedy, SheetReading, TableReading
from popmatch.wording import some


class ReadError(InputError):
    """A file cannot be read, or could be read in more than one way.

    `reason` is the cause and `line` its line or row, from 1. Where a reading option would settle
    the matter, `option` names it and `choices` holds its values, likeliest first, each of which
    may be passed back as it is. `remedies` has, for each choice, all that its reading needs. For a
    spreadsheet, `sheet` says how far it was understood, and `tables` does for seats and rules.
    """

    def __init__(
        self,
        reason: str,
        line: int | None = None,
        *,
        unit: str = "line",
        option: str | None = None,
        choices: Sequence[str] = (),
        legend: str = "",
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.line = line
        self.option = option
        self.choices = tuple(choices)
        self.legend = legend
        """What the option's values mean, for those who have to type them."""
        self.unused: tuple[str, ...] = ()
        """The options that were given and cannot take effect, if that is the fault."""
        self.candidates: list[Mapping[str, str]] = []
        """Further options to try, besides the choices."""
        self.about_rules = False
        """Whether a rule is at fault, which casts no doubt on how the lists were read."""
        self.in_table = False
        """Whether the fault is in a table of seats or rules."""
        self.table: str | None = None
        """The `TableReading.option` of that table, if it has rows and columns."""
        self.sheet: SheetReading | None = None
        self.tables: tuple[TableReading, ...] = ()
        self.belongs_to: str | None = None
        """For a table that goes with preferences, its option: "capacities" or "groups"."""
        self.remedies: tuple[Remedy, ...] = ()
        self.places = [] if line is None else [f"{unit} {line}"]

    @property
    def problem(self) -> str:
        """The place and the cause, without the advice."""
        return ": ".join(filter(None, [", ".join(self.places), self.reason]))

    def __str__(self) -> str:
        if self.option is None or self.unused:
            way = f". It reads if you {settings(self.remedies[0])}" if self.remedies else ""
            return self.problem + way
        values = " or ".join(f'"{choice}"' for choice in self.choices)
        values = values if len(values) < 500 else f'"{self.choices[0]}" or another of its choices'
        advice = f"To go on, set the option {self.option}{values and ' to '}{values}"
        first = (r for r in self.remedies if r.options.get(self.option) in self.choices[:1])
        if (best := next(first, None)) and best.doubts:
            more = [f'{name} to "{value}"' for name, value in list(best.options.items())[1:]]
            advice += f", and then {' and '.join(more)}" if more else ""
            advice += f" ({'; '.join(best.doubts)})"
        legend = f" ({self.legend})" if self.legend else ""
        return f"{self.problem}{legend}. {advice}"


def settings(remedy: Remedy) -> str:
    """A remedy as advice to a caller in Python."""
    return "set " + " and ".join(f'{name} to "{value}"' for name, value in remedy.options.items())


def unused_error(options: Sequence[str], why: str) -> ReadError:
    """The error for options that were given and cannot take effect."""
    noun = "options" if options[1:] else "option"
    error = ReadError(f"the {noun} {some(options)} cannot take effect: {why}", option=options[0])
    error.unused = tuple(options)
    return error


class MissingReaderError(PopmatchError):
    """The data is a workbook, and python-calamine cannot be imported."""


@contextmanager
def inside(place: str | None) -> Iterator[None]:
    """Put a file's or a sheet's name in front of the errors raised within."""
    try:
        yield
    except ReadError as error:
        if place:
            error.places.insert(0, place)
        raise
    except LimitError as error:
        if place:
            error.args = (f"{place}: {error}",)
        raise
