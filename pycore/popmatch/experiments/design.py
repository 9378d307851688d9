"""Which trials an experiment has, in which order, and with which seeds.

Trials go round the cells in turn, so a run that is cut short has sampled them all evenly. A trial's
seed depends only on the experiment's seed, its cell and its number: adding cells or trials leaves
the others as they were.

>>> design = Design([{"agents": 2}, {"agents": 3}], 2, Method(), seed=1)
>>> [(task.blank.parameters["agents"], task.blank.trial) for task in map(design.task, range(4))]
[(2, 1), (3, 1), (2, 2), (3, 2)]
"""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Final, TypeAlias

from popmatch.base.errors import InputError, LimitError
from popmatch.experiments.grid import Parameters
from popmatch.experiments.trial import Method, Task, Trial
from popmatch.formats import dumps
from popmatch.formats.common.decoding import fetch
from popmatch.formats.common.problems import inside
from popmatch.model.instance import Instance
from popmatch.wording import shown

File: TypeAlias = str | PathLike[str] | Instance

MOST_TRIALS: Final = 10_000_000
_SEEDS: Final = 10**11
"""Spreadsheets round numbers with more digits."""
_OPTIONS_WITH_FILES: Final = ("capacities", "groups", "fixed")


@dataclass(frozen=True)
class Design:
    cells: Sequence[Parameters]
    trials: int
    """In each cell."""
    method: Method
    seed: int
    files: Sequence[tuple[str, Path | Instance]] = ()
    """The name and source of each trial of a cell, where they are not random."""

    def __post_init__(self) -> None:
        if (total := len(self.cells) * self.trials) > MOST_TRIALS:
            raise LimitError(f"too many trials: {total:,}, and the limit is {MOST_TRIALS:,}")

    def __len__(self) -> int:
        return len(self.cells) * self.trials

    def task(self, index: int) -> Task:
        turn, cell = divmod(index, len(self.cells))
        parameters, first = self.cells[cell], self._first_seeds[cell]
        if not self.files:
            return Task(Trial(parameters, turn + 1, (first + turn) % _SEEDS), self.method)
        name, source = self.files[turn]
        try:
            content = dumps(source).text if isinstance(source, Instance) else fetch(source)
        except InputError as error:
            return Task(Trial(parameters, turn + 1, first, name, error=str(error)), self.method)
        # So a stored row of a file that has since changed does not pass for a current one.
        seed = _seed(first, content)
        return Task(Trial(parameters, turn + 1, seed, name), self.method, content)

    @cached_property
    def _first_seeds(self) -> list[int]:
        reading = _seed(sorted(self.method.reading.items()))
        return [_seed(self.seed, cell, reading) for cell in self.cells]


def named_files(
    files: File | Iterable[File], output: Path | None
) -> list[tuple[str, Path | Instance]]:
    """Each source once, by name. A folder stands for the visible files in it, but for `output`."""
    found: dict[str, Path | Instance] = {}
    listed = [files] if isinstance(files, (str, PathLike, Instance)) else files
    if not isinstance(listed, Iterable):
        raise InputError(f"expected files, not {shown(files)}: give numbers by name, as agents=…")
    for number, file in enumerate(listed, 1):
        if isinstance(file, Instance):
            found[f"instance {number}"] = file
        elif not isinstance(file, (str, PathLike)):
            raise InputError(f"file {number} must be a path or an Instance, not {shown(file)}")
        elif Path(file).is_dir():
            paths = sorted(Path(file).glob("[!.]*"))
            found.update({str(path): path for path in paths if path.is_file()})
        else:
            found[fspath(file)] = Path(file)
    ours = output and output.resolve()
    kept = [(n, s) for n, s in found.items() if isinstance(s, Instance) or s.resolve() != ours]
    if not kept:
        raise InputError("there are no files to run on")
    return kept


def portable(options: Mapping[str, Any]) -> dict[str, Any]:
    """The reading options that are set, with the contents of the files that they name."""
    given = {name: value for name, value in options.items() if value is not None}
    for name in _OPTIONS_WITH_FILES:
        if isinstance(path := given.get(name), (str, PathLike)):
            with inside(fspath(path)):
                given[name] = fetch(Path(path))
    return given


def _seed(*parts: object) -> int:
    def plain(value: object) -> str:
        return hashlib.sha256(value).hexdigest() if isinstance(value, bytes) else repr(value)

    digest = hashlib.sha256(json.dumps(parts, default=plain).encode()).digest()
    return int.from_bytes(digest) % _SEEDS
