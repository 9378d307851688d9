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
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final

from popmatch.base.errors import InputError, LimitError
from popmatch.experiments.grid import Parameters
from popmatch.experiments.sources import Source, content_of
from popmatch.experiments.trial import Method, Task, Trial
from popmatch.formats import Reading

MOST_TRIALS: Final = 10_000_000
_SEEDS: Final = 10**11
"""Spreadsheets round numbers with more digits."""


@dataclass(frozen=True)
class Design:
    cells: Sequence[Parameters]
    trials: int
    """In each cell."""
    method: Method
    seed: int
    files: Sequence[tuple[str, Source]] = ()
    """The name and source of each trial of a cell, where they are not random."""

    def __post_init__(self) -> None:
        if (total := len(self.cells) * self.trials) > MOST_TRIALS:
            raise LimitError(f"too many trials: {total:,}, and the limit is {MOST_TRIALS:,}")

    def __len__(self) -> int:
        return len(self.cells) * self.trials

    def task(self, index: int) -> Task:
        turn, cell = divmod(index, len(self.cells))
        first, method = self._first_seeds[cell], self.method
        blank = Trial(self.cells[cell], trial=turn + 1, seed=first, rules=method.rules)
        if not self.files:
            return Task(replace(blank, seed=(first + turn) % _SEEDS), method)
        name, source = self.files[turn]
        blank = replace(blank, file=name)
        try:
            content = content_of(source, method.rules.place)
        except InputError as error:
            return Task(replace(blank, error=str(error)), method)
        if isinstance(source, Reading):
            blank = replace(blank, warnings="; ".join(source.warnings) or None)
            method = replace(method, reading={})
        # So a stored row of a file that has since changed does not pass for a current one.
        return Task(replace(blank, seed=_seed(first, content)), method, content)

    @cached_property
    def _first_seeds(self) -> list[int]:
        """They stand for whatever shapes an instance and has no column of its own."""
        reading = _seed(sorted({**self.method.reading, **self.method.rules.by_name}.items()))
        return [_seed(self.seed, cell, reading) for cell in self.cells]


def _seed(*parts: object) -> int:
    def plain(value: object) -> str:
        return hashlib.sha256(value).hexdigest() if isinstance(value, bytes) else repr(value)

    digest = hashlib.sha256(json.dumps(parts, default=plain).encode()).digest()
    return int.from_bytes(digest) % _SEEDS
