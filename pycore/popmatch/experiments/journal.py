"""The CSV file that rows stream to, and from which an interrupted run resumes."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Final

from popmatch.base.errors import InputError
from popmatch.experiments.design import Design
from popmatch.experiments.result import Experiment, cell_text
from popmatch.experiments.trial import Trial
from popmatch.formats.sheets.table import guarded

_TRUTH: Final = {"true": True, "false": False}
_READERS: Final[dict[str, Callable[[str], Any]]] = {
    **dict.fromkeys(("agents", "houses", "size", "margin"), int),
    **dict.fromkeys(("popular", "exact"), lambda text: _TRUTH[text.lower()]),
    **dict.fromkeys(("count", "at_least"), str),
    "log10": float,
    "profile": lambda text: tuple(map(int, text.split())),
    "warnings": lambda text: text[1:] if guarded(text[1:]) == text else text,
}


class Journal:
    def __init__(self, path: Path) -> None:
        self._path = path
        with self._reporting():
            if path.exists() and not path.is_file():
                raise InputError(f"cannot write rows to {path}: it is not a file")
            data = path.read_bytes() if path.exists() else b""
        # What follows the last line end is a row that was cut off.
        whole_lines = data[: data.rfind(b"\n") + 1] or data
        text = whole_lines.decode("utf-8-sig", "replace")
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        try:
            rows = [row for row in csv.reader(io.StringIO(text)) if row]
        except csv.Error:
            raise self._cannot_resume("it is not a table") from None
        self._headings = rows[0] if rows else []
        self._rows = [dict(zip(self._headings, row, strict=False)) for row in rows[1:]]

    @property
    def seed(self) -> int | None:
        """That of the run that wrote the file."""
        text = self._rows[0].get("experiment_seed", "") if self._rows else ""
        return int(text) if text.isdecimal() else None

    def finished(self, design: Design, empty: Experiment) -> dict[int, Trial]:
        """The stored trials that need not be run again, by index.

        Raises `InputError` if the file holds anything that `design` would not write again.
        """
        # Files from release 0.2 lack a column, which would be empty in all their rows.
        released = [name for name in empty.columns if name != "at_least"]
        if self._headings not in ([], empty.columns, released):
            raise self._cannot_resume(f"its columns are not {', '.join(empty.columns)}")
        index_of = _indexer(design, empty)
        found = {}
        for number, row in enumerate(self._rows, 2):
            if row is self._rows[-1] and len(row) < len(self._headings):
                break
            if (seed := row.get("experiment_seed")) not in (None, str(design.seed)):
                raise self._cannot_resume(f"row {number} is from the seed {seed}")
            try:
                index = index_of(row)
                blank = design.task(index).blank
                if not row["error"] and not blank.error and row["seed"] == str(blank.seed):
                    found[index] = _filled(blank, row)
            except (KeyError, ValueError):
                raise self._cannot_resume(f"row {number} is not one of this experiment") from None
        return found

    def rewrite(self, result: Experiment) -> None:
        """Replace the file in one move, so that an interruption loses nothing."""
        with self._reporting():
            target = self._path.resolve()
            draft = target.with_name(f".{target.name}.unfinished")
            # Excel needs the byte-order mark to read a CSV file as UTF-8.
            draft.write_bytes(result.to_csv().encode("utf-8-sig", "backslashreplace"))
            draft.replace(target)

    def append(self, result: Experiment, trials: Iterable[Trial]) -> None:
        with self._reporting(), self._path.open("ab") as file:
            file.write(result.to_csv(trials).encode("utf-8", "backslashreplace"))

    def _cannot_resume(self, reason: str) -> InputError:
        return InputError(
            f"cannot resume from {self._path}: {reason}. Write to another file, or delete this one"
        )

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write to {self._path}: {error.strerror}") from None


def _indexer(design: Design, empty: Experiment) -> Callable[[dict[str, str]], int]:
    """Finds a stored row's index in `design`, or raises `KeyError` or `ValueError`."""
    names = list(design.cells[0])
    cells = {
        tuple(cell_text(name, cell[name]) for name in names): place
        for place, cell in enumerate(design.cells)
    }
    turns = {guarded(name): turn for turn, (name, _) in enumerate(design.files)}
    settings = {name: cell_text(name, value).lower() for name, value in empty.settings.items()}

    def index_of(row: dict[str, str]) -> int:
        turn = turns[row["file"]] if turns else int(row["trial"]) - 1
        index = turn * len(cells) + cells[tuple(row[name] for name in names)]
        if not 0 <= index < len(design) or any(row[n].lower() != settings[n] for n in settings):
            raise KeyError(index)
        return index

    return index_of


def _filled(blank: Trial, row: dict[str, str]) -> Trial:
    fields = {name: read(row[name]) for name, read in _READERS.items() if row.get(name)}
    # A popular matching that places nobody has an empty profile.
    if fields["popular"] and "profile" in row:
        fields.setdefault("profile", ())
    return replace(blank, **fields)
