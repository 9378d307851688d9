"""Opening a file or pasted text, and reading it again with the user's corrections."""

from base64 import b64decode
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, Final, TypedDict

import popmatch
from popmatch import (
    InputError,
    LimitError,
    MissingReaderError,
    ReadError,
    Reading,
    SheetReading,
    TableReading,
)
from popmatch_web.session import Part, Source

_FILES: Final = ("capacities", "groups", "fixed")
_OF_COLUMNS: Final = ("agent_columns", "columns", "roles", "scale")
_OF_ROWS: Final = ("header_row", "first_row", "last_row")
_OF_SHEET: Final = (*_OF_COLUMNS, *_OF_ROWS, "layout", "where", "priority", "priority_first")
_OF_SEATS: Final = ("capacity_column", "capacities_layout", "duplicate_seats")
_DEPENDENT: Final = {
    "format": _OF_SHEET,
    "sheet": _OF_SHEET,
    "layout": _OF_COLUMNS,
    "delimiter": _OF_COLUMNS,
    "header_row": ("first_row",),
    "capacities_layout": ("capacity_column", *(f"capacities_{x}" for x in (*_OF_ROWS, "roles"))),
}
"""What was said of a file no longer holds once the option of this name changes."""


class Upload(TypedDict):
    name: str
    size: int
    content: str | None
    """Base64, or None if the page did not read the file."""


def contents(file: Upload) -> bytes:
    """An uploaded file's bytes. Raises `InputError` if it was too large or unreadable."""
    limit = popmatch.LIMITS.file_bytes
    if file["size"] > limit:
        raise LimitError(f"{file['name']} has {file['size']:,} bytes, and the limit is {limit:,}")
    if file["content"] is None:
        raise InputError(f"{file['name']} could not be opened. Is it a folder?")
    return b64decode(file["content"])


def _dependent(option: str) -> dict[str, None]:
    """The changes that forget whatever depends on an option."""
    table, _, setting = option.partition("_")
    names = list(_DEPENDENT.get(option, ()))
    if table in _FILES and setting in ("", "sheet"):
        names += [f"{table}_{name}" for name in (*_OF_ROWS, "roles", "sheet", "delimiter")]
        names += _OF_SEATS if table == "capacities" else ()
    elif table in _FILES and setting == "delimiter":
        names.append(f"{table}_roles")
    elif table in _FILES and setting == "header_row":
        names.append(f"{table}_first_row")
    return dict.fromkeys(names)


def _changed(source: Source, changes: dict[str, Any]) -> Source:
    """A source with other options, where None takes one back."""
    options = source.options | changes
    return replace(source, options={k: value for k, value in options.items() if value is not None})


def _is_limits(error: InputError) -> bool:
    return isinstance(error, ReadError) and error.belongs_to == "groups"


def _joined(rankings: Source, table: Source) -> tuple[Source, Reading]:
    """Rankings with a table of supervisors, which may give their limits or their houses' seats."""

    def read_as(option: str) -> tuple[Source, Reading]:
        source = replace(rankings, options=rankings.options | {option: table.data})
        return source, popmatch.load(source.data, **source.options)

    if rankings.options.get("capacities"):
        return read_as("groups")
    # As capacities, the reader tells the two apart by the houses that were ranked.
    seats = read_as("capacities")
    with suppress(InputError):
        if (limits := read_as("groups"))[1].instance == seats[1].instance:
            return limits  # This leaves room for a file of seats.
    return seats


class Importer(Part):
    failure: tuple[Source, InputError] | None = None
    """The last attempt, if it failed. The current instance is then untouched."""
    _stand_in: str | None = None
    """An edited instance has no file any more, so tables are read with its JSON."""

    def changed(self) -> None:
        self.failure = None

    @property
    def source(self) -> Source | None:
        """What a correction applies to."""
        attempt = self.failure or self.session.document.origin
        return attempt[0] if attempt else None

    @property
    def _outcome(self) -> Reading | ReadError | None:
        attempt = self.failure or self.session.document.origin
        return attempt[1] if attempt and isinstance(attempt[1], (Reading, ReadError)) else None

    @property
    def sheet(self) -> SheetReading | None:
        """What is known of the sheet of preferences, whether or not it could be read."""
        return self._outcome.sheet if self._outcome else None

    @property
    def tables(self) -> tuple[TableReading, ...]:
        return self._outcome.tables if self._outcome else ()

    def upload(self, file: Upload) -> Awaitable[None] | None:
        return self.read(Source(file["name"], contents(file), {}))

    def upload_capacities(self, file: Upload) -> Awaitable[None] | None:
        return self._attach("capacities", contents(file))

    def upload_groups(self, file: Upload) -> Awaitable[None] | None:
        return self._attach("groups", contents(file))

    def upload_fixed(self, file: Upload) -> Awaitable[None] | None:
        return self._attach("fixed", contents(file))

    def reuse(self, option: str) -> Awaitable[None] | None:
        """Take the file that failed as rankings for the current instance's seats or rules."""
        if self.failure is None:
            return None
        (source, _), self.failure = self.failure, None
        return self._attach(option, source.data)

    def _attach(self, option: str, data: bytes | str) -> Awaitable[None] | None:
        """Read a second file with the first, as the command line does for the flag `option`."""
        if (source := self.source) is None:
            self._stand_in = popmatch.dumps(self.session.given).text
            source = Source(self.session.document.title, self._stand_in, {})
        return self.read(_changed(source, _dependent(option) | {option: data}))

    def correct(self, changes: dict[str, Any]) -> Awaitable[None] | None:
        """Read the file again with these options changed, where None takes one back."""
        return self.read(_changed(self.source, changes)) if self.source else None

    def change(self, option: str, value: object) -> Awaitable[None] | None:
        """Change one option, and forget the earlier ones that it leaves without meaning."""

        def apply(source: Source) -> None:
            self._open(source)
            error = self.failure[1] if self.failure else None
            if isinstance(error, ReadError):
                if option not in error.unused and source.options.keys() & error.unused:
                    apply(_changed(source, dict.fromkeys(error.unused)))
            elif error:
                # The value itself was refused, so the reading and its fields stay as they were.
                self.failure = before
                raise error

        before = self.failure
        if (source := self.source) is None:
            return None
        return self.with_reader(
            lambda: apply(_changed(source, _dependent(option) | {option: value}))
        )

    def take_back(self, option: str) -> Awaitable[None] | None:
        return self.change(option, None)

    def confirm(self) -> Awaitable[None] | None:
        """Make the reading the user's word, which leaves no guess to doubt."""
        outcome = self._outcome
        return self.correct(dict(outcome.options)) if isinstance(outcome, Reading) else None

    def reset(self) -> Awaitable[None] | None:
        """Take back every correction, and keep the files."""
        given = self.source.options if self.source else {}
        return self.correct({option: None for option in given if option not in _FILES})

    def read(self, source: Source) -> Awaitable[None] | None:
        return self.with_reader(lambda: self._open(source))

    def _open(self, source: Source) -> None:
        self.session.show("instance")
        waiting = self.failure[0] if self.failure and _is_limits(self.failure[1]) else None
        try:
            reading = popmatch.load(source.data, **source.options)
        except InputError as error:
            self.failure = (source, error)
            origin = self.session.document.origin
            if _is_limits(error) and origin:
                self._open_together(origin[0], source)
        else:
            self._adopt(source, reading)
            if waiting and not source.options:
                self._open_together(source, waiting)

    def stands_in(self, source: Source) -> bool:
        """Whether a source is the user's own instance, to which a table was added."""
        return source.data is self._stand_in

    def _adopt(self, source: Source, reading: Reading) -> None:
        session, old = self.session, self.session.document
        session.open_reading(source, reading)
        if self.stands_in(source):
            titles = {**old.titles, **session.document.titles}
            kept = replace(session.document, close_short=old.close_short, titles=titles)
            session.commit(kept, merge=True)

    def _open_together(self, rankings: Source, limits: Source) -> None:
        """Rankings and their supervisors' limits may be opened one after the other, either way."""
        with suppress(InputError):
            source, reading = _joined(rankings, limits)
            self._adopt(source, reading)

    def with_reader(self, attempt: Callable[[], None]) -> Awaitable[None] | None:
        """Run `attempt`. If it meets a workbook, fetch the reader for those and run it again."""

        async def retry() -> None:
            await self.session.host.load("workbooks")
            attempt()

        try:
            attempt()
        except MissingReaderError:
            return retry()
        return None
