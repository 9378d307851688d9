"""Opening a file or pasted text, and reading it again with the user's corrections."""

from base64 import b64decode
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypedDict

import popmatch
from popmatch import InputError, LimitError, MissingReaderError, ReadError, Reading
from popmatch_web.session import Part, Source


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

    def changed(self) -> None:
        self.failure = None

    @property
    def source(self) -> Source | None:
        """What a correction applies to."""
        attempt = self.failure or self.session.document.origin
        return attempt[0] if attempt else None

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

        def apply() -> None:
            options: dict[str, Any] = {option: data}
            if (source := self.source) is not None:
                self._open(replace(source, options=source.options | options))
                return
            reading = popmatch.load(popmatch.dumps(self.session.given).text, **options)
            self.session.edit(reading.instance)
            self.session.problems = list(reading.warnings)

        return self.with_reader(apply)

    def correct(self, options: dict[str, Any]) -> Awaitable[None] | None:
        if (source := self.source) is None:
            return None
        return self.read(replace(source, options=source.options | options))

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
            self.session.open_reading(source, reading)
            if waiting and not source.options:
                self._open_together(source, waiting)

    def _open_together(self, rankings: Source, limits: Source) -> None:
        """Rankings and their supervisors' limits may be opened one after the other, either way."""
        with suppress(InputError):
            source, reading = _joined(rankings, limits)
            self.session.open_reading(source, reading)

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
