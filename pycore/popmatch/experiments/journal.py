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
    "count": str,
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
        text = (data[: data.rfind(b"\n") + 1] or data).decode("utf-8-sig", "replace")
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        try:
            self._headings, *rows = [*filter(None, csv.reader(io.StringIO(text)))] or [[]]
        except csv.Error:
            raise self._foreign("it is not a table") from None
        self._rows = [dict(zip(self._headings, row, strict=False)) for row in rows]

    @property
    def seed(self) -> int | None:
        """That of the run that wrote the file."""
        text = self._rows[0].get("experiment_seed", "") if self._rows else ""
        return int(text) if text.isdecimal() else None

    def finished(self, design: Design, empty: Experiment) -> dict[int, Trial]:
        """The stored trials that need not be run again, by index.

        Raises `InputError` if the file holds anything that `design` would not write again.
        """
        if self._headings not in ([], empty.columns):
            raise self._foreign(f"its columns are not {', '.join(empty.columns)}")
        names = list(design.cells[0])
        cells = {
            tuple(cell_text(name, cell[name]) for name in names): place
            for place, cell in enumerate(design.cells)
        }
        turns = {guarded(name): turn for turn, (name, _) in enumerate(design.files)}
        found = {}
        for number, row in enumerate(self._rows, 2):
            if row is self._rows[-1] and len(row) < len(self._headings):
                break
            try:
                if row["experiment_seed"] != str(design.seed):
                    raise self._foreign(f"row {number} is from the seed {row['experiment_seed']}")
                turn = turns[row["file"]] if turns else int(row["trial"]) - 1
                index = turn * len(cells) + cells[tuple(row[name] for name in names)]
                if not 0 <= index < len(design) or row.get("optimize") not in (
                    None,
                    empty.optimize,
                ):
                    raise KeyError(index)
                blank = design.task(index).blank
                if not row["error"] and not blank.error and row["seed"] == str(blank.seed):
                    found[index] = _filled(blank, row)
            except InputError:
                raise
            except (KeyError, ValueError):
                raise self._foreign(f"row {number} is not one of this experiment") from None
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

    def _foreign(self, reason: str) -> InputError:
        return InputError(
            f"cannot resume from {self._path}: {reason}. Write to another file, or delete this one"
        )

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write to {self._path}: {error.strerror}") from None


def _filled(blank: Trial, row: dict[str, str]) -> Trial:
    fields = {name: read(row[name]) for name, read in _READERS.items() if row.get(name)}
    # A popular matching that places nobody has an empty profile.
    if fields["popular"] and "profile" in row:
        fields.setdefault("profile", ())
    return replace(blank, **fields)
