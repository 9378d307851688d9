"""The errors of reading, and the phrases that messages about files share.

>>> error = ReadError("'Ann' appears twice", 7, option="duplicate_agents", choices=("last",))
>>> error.line
7
>>> print(error)
line 7: 'Ann' appears twice. To go on, set the option duplicate_agents to "last"
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from popmatch.base.errors import InputError, LimitError, PopmatchError
from popmatch.formats.common.findings import Remedy, SheetReading


class ReadError(InputError):
    """A file cannot be read, or could be read in more than one way.

    `reason` is the cause and `line` its line or row, from 1. Where a reading option would settle
    the matter, `option` names it and `choices` holds its values, likeliest first, each of which
    may be passed back as it is. `remedies` has, for each choice, all that its reading needs. For a
    spreadsheet, `sheet` says how far it was understood.
    """

    def __init__(
        self,
        reason: str,
        line: int | None = None,
        *,
        unit: str = "line",
        option: str | None = None,
        choices: Sequence[str] = (),
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.line = line
        self.option = option
        self.choices = tuple(choices)
        self.sheet: SheetReading | None = None
        self.belongs_to: str | None = None
        """For a table that goes with preferences, its option: "capacities" or "groups"."""
        self.remedies: tuple[Remedy, ...] = ()
        self.places = [] if line is None else [f"{unit} {line}"]

    @property
    def problem(self) -> str:
        """The place and the cause, without the advice."""
        return ": ".join(filter(None, [", ".join(self.places), self.reason]))

    def __str__(self) -> str:
        if self.option is None:
            return self.problem
        values = " or ".join(f'"{choice}"' for choice in self.choices)
        values = values if len(values) < 500 else f'"{self.choices[0]}" or another of its choices'
        advice = f"To go on, set the option {self.option}{values and ' to '}{values}"
        if self.remedies and (best := self.remedies[0]).doubts:
            more = (f'{name} to "{value}"' for name, value in list(best.options.items())[1:])
            advice += f", and then {' and '.join(more)} ({'; '.join(best.doubts)})"
        return f"{self.problem}. {advice}"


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
