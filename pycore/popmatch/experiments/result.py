"""What `experiment` returns."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from popmatch.allocation import Objective
from popmatch.base.display import Displayed
from popmatch.experiments.grid import spelt
from popmatch.experiments.summary import Cell
from popmatch.experiments.trial import AddedRules, Trial
from popmatch.formats.sheets.delimited import write_delimited
from popmatch.reports.description import Context, Description, Note, ResultTable, outline
from popmatch.wording import plural

_COLUMNS_OF = {"count": ("count", "log10", "exact")}
_KEYS_OF = {"count": ("log10", "estimated", "lower_bounds", "log10_at_least")}
_MEANS = ("log10", "size", "margin")


@dataclass(frozen=True)
class Experiment(Displayed):
    """A summary for each cell, and a row for each trial that has been run."""

    cells: tuple[Cell, ...]
    rows: tuple[Trial, ...]
    seed: int
    measures: tuple[str, ...]
    optimize: Objective
    on_files: bool
    planned: int
    """The number of rows once it is complete."""
    resumed: int = 0
    """How many rows were taken from an earlier run's output."""
    rules: AddedRules = field(default=AddedRules(), repr=False)

    @property
    def complete(self) -> bool:
        return len(self.rows) == self.planned

    @property
    def columns(self) -> list[str]:
        """The names of a row's fields. The `settings` say which experiment it belongs to."""
        parameters = self.cells[0].parameters
        names = ["file", *parameters, "agents", "houses"] if self.on_files else [*parameters]
        names += ["trial", "seed", "popular"]
        names += [name for asked in self.measures for name in _COLUMNS_OF.get(asked, [asked])]
        names += ["warnings", "error"] if self.on_files or self.rules else ["error"]
        # The newest column comes last, so that those of earlier releases keep their places.
        return [*names, *self.settings, *(["at_least"] if "count" in self.measures else [])]

    @property
    def settings(self) -> dict[str, Any]:
        """The columns that are the same in every row."""
        settings: dict[str, Any] = {}
        if self.rules.place:
            settings["place"] = self.rules.place
        if self.rules.close_short:
            settings["close_short"] = True
        if "size" in self.measures or "profile" in self.measures:
            settings["optimize"] = self.optimize
        return settings | {"experiment_seed": self.seed}

    def records(self, trials: Iterable[Trial] | None = None) -> list[dict[str, Any]]:
        """The rows, or the given trials, as dictionaries with the keys `columns`."""
        columns, shared = self.columns, self.settings

        def record(trial: Trial) -> dict[str, Any]:
            known = trial.parameters | shared
            return {
                name: known[name] if name in known else getattr(trial, name) for name in columns
            }

        return list(map(record, self.rows if trials is None else trials))

    def to_csv(self, trials: Iterable[Trial] | None = None) -> str:
        """The rows under their headings, or else the given trials without headings."""
        lines = [list(map(cell_text, row, row.values())) for row in self.records(trials)]
        return write_delimited([self.columns, *lines] if trials is None else lines)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for `json.dumps`. It is the same however the experiment was run."""
        keys = ["trials", "popular", "popular_share", "interval", "failed"]
        keys += [key for asked in self.measures for key in _KEYS_OF.get(asked, [asked])]
        cells = [
            cell["parameters"] | {key: cell[key] for key in keys}
            for cell in map(asdict, self.cells)
        ]
        return {
            "cells": cells,
            "seed": self.seed,
            "complete": self.complete,
            "rows": self.records(),
        }


def cell_text(column: str, value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    return " ".join(map(str, value)) if column == "profile" else spelt(value)


@outline.register
def _of_experiment(result: Experiment, context: Context) -> Description:
    cells = [dict(_flattened(cell)) for cell in result.to_dict()["cells"]]
    return Description(
        title=f"{plural(len(result.rows), 'trial')} in {plural(len(cells), 'cell')}",
        notes=[Note("detail", f"Seed {result.seed}. Low and high are the ends of 95% intervals.")],
        records=ResultTable.of(list(cells[0]), [list(cell.values()) for cell in cells]),
    )


def _flattened(cell: dict[str, Any]) -> Iterator[tuple[str, object]]:
    """A cell's summary with a column for each end of an interval."""
    for key, value in cell.items():
        if key == "interval":
            yield from _ends("share", value)
        elif key in _MEANS:
            yield key, value and value["mean"]
            yield from _ends(key, value and value["interval"])
        else:
            yield key, value


def _ends(name: str, interval: tuple[float, float] | None) -> list[tuple[str, float | None]]:
    low, high = interval or (None, None)
    return [(f"{name}_low", low), (f"{name}_high", high)]
