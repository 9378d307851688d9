r"""Results on standard output or in a file; progress and warnings on standard error.

>>> Terminal().table([("agent", "house"), ("a1", "h1"), ("a\x1b", "h2")])
agent  house
a1     h1
a\x1b  h2
"""

import errno
import io
import json
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Final, TypeVar

import popmatch

T = TypeVar("T")

REDRAW_SECONDS: Final = 0.25
LOG_SECONDS: Final = 5.0
"""Between lines of progress where standard error is no terminal, and lines cannot be redrawn."""

_CONTROL: Final = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_WIDEST_COLUMN: Final = 40


def use_utf8() -> None:
    """Write the same bytes everywhere: Windows would otherwise use a code page for pipes."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def say(message: str) -> None:
    print(_literal(message), file=sys.stderr, flush=True)


def _literal(text: str) -> str:
    """Names come from other people's files, and must not steer the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


class Terminal:
    """`output` is opened at the first write, so a command that fails leaves the file as it was."""

    def __init__(self, output: Path | None = None, *, quiet: bool = False) -> None:
        self._output = output
        self._file: BinaryIO | None = None
        self._quiet = quiet
        self._shown_at = time.monotonic()
        self._drawn = 0
        self.partial: popmatch.Count | None = None
        """The last estimate that `run` has seen."""

    def write(self, text: str) -> None:
        """Write a file's text as it is, and at once."""
        if self._output is None:
            with self._writing():
                print(text, end="", flush=True)
            return
        # Excel needs the byte-order mark to read a CSV file as UTF-8.
        marked = self._file is None and self._output.suffix.lower() == ".csv"
        self.write_bytes(text.encode("utf-8-sig" if marked else "utf-8"))

    def write_bytes(self, data: bytes) -> None:
        with self._writing():
            if self._output is not None and self._file is None:
                self._file = self._output.open("wb")
            file = self._file or sys.stdout.buffer
            file.write(data)
            file.flush()

    def lines(self, *lines: str) -> None:
        self.write("".join(_literal(line) + "\n" for line in lines))

    def table(self, rows: Sequence[Sequence[str]]) -> None:
        cells = [[_literal(cell) for cell in row] for row in rows]
        widths = [min(max(map(len, column)), _WIDEST_COLUMN) for column in zip(*cells, strict=True)]
        self.lines(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells))

    def json(self, data: object) -> None:
        self.write(json.dumps(data, ensure_ascii=False) + "\n")

    def note(self, message: str) -> None:
        if not self._quiet:
            say(message)

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            say(f"warning: {warning}")

    def give_up_output(self) -> Path | None:
        """The output file, for work that writes it itself. Results then go to standard output."""
        output, self._output = self._output, None
        return output

    def run(
        self, steps: popmatch.Steps[T], watch: Callable[[popmatch.Progress], object] | None = None
    ) -> T:
        """Finish long work, showing its progress and passing each snapshot to `watch`."""

        def show(progress: popmatch.Progress) -> None:
            if watch is not None:
                watch(progress)
            self._show(progress)

        try:
            return popmatch.finish(steps, show)
        finally:
            steps.close()
            self._draw("")

    def close(self) -> None:
        if self._file is not None:
            with self._writing():
                self._file.close()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            # This is how Windows reports a pipe that its reader has closed.
            if error.errno == errno.EINVAL and self._output is None:
                raise BrokenPipeError from None
            place = self._output or "standard output"
            raise popmatch.InputError(f"cannot write to {place}: {error.strerror}") from None

    def _show(self, progress: popmatch.Progress) -> None:
        if isinstance(progress.partial, popmatch.Count):
            self.partial = progress.partial
        live = sys.stderr.isatty()
        pause = REDRAW_SECONDS if live else LOG_SECONDS
        if self._quiet or time.monotonic() < self._shown_at + pause:
            return
        self._shown_at = time.monotonic()
        line = progress.stage
        if progress.fraction is not None:
            line += f" {progress.fraction:.0%}"
        if self.partial is not None and not self.partial.exact:
            line += f", so far {popmatch.describe(self.partial).title}"
        (self._draw if live else say)(line)

    def _draw(self, line: str) -> None:
        if line or self._drawn:
            print(f"\r{' ' * self._drawn}\r{line}", end="", file=sys.stderr, flush=True)
            self._drawn = len(line)
