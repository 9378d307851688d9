"""Measure many instances: a sweep over `generate`'s parameters, or a set of files.

>>> from popmatch import finish
>>> result = finish(experiment_steps(agents=100, houses=[110, 200], length=10, trials=20, seed=1))
>>> [cell.popular_share for cell in result.cells]
[0.1, 1.0]
>>> result.rows[1].instance()
<HA instance: 100 agents, 200 houses>
"""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from popmatch.allocation import OBJECTIVES, Objective
from popmatch.base.arguments import check_positive, check_whole, choose_seed
from popmatch.base.errors import InputError
from popmatch.base.processes import WorkerError
from popmatch.base.progress import Progress, Steps
from popmatch.experiments.design import Design
from popmatch.experiments.dispatch import Arrivals, run_tasks
from popmatch.experiments.grid import Parameters, Values, grid, values
from popmatch.experiments.journal import Journal
from popmatch.experiments.result import Experiment
from popmatch.experiments.sources import File, named_sources, portable
from popmatch.experiments.summary import Tally
from popmatch.experiments.trial import MEASURES, AddedRules, Method, Task, Trial
from popmatch.formats.common.options import check_options
from popmatch.model.rules import PLACES
from popmatch.wording import shown, some

if TYPE_CHECKING:
    from concurrent.futures import Executor

_USUAL_TRIALS: Final = 100
_STEP_SECONDS: Final = 0.05
_SHARE_FOR_SUMMARIES: Final = 0.05
"""Of the time. Summing up takes longer as the rows grow, and so is done less often."""
_RULES_BY_NAME: Final = ("minimums", "vetoes", "weights")


def experiment_steps(
    files: File | Iterable[File] | None = None,
    *,
    agents: Values | None = None,
    houses: Values | None = None,
    ratio: Values | None = None,
    length: Values | None = None,
    ties: Values | None = None,
    capacity: Values | None = None,
    skew: Values | None = None,
    trials: int | None = None,
    measure: str | Iterable[str] = (),
    optimize: Objective = "size",
    time_limit: float = 60.0,
    seed: int | None = None,
    output: str | PathLike[str] | None = None,
    jobs: int | None = None,
    executor: "Executor | None" = None,
    scheduler: str | None = None,
    **options: Any,
) -> Steps[Experiment]:
    """What `popmatch.experiment` documents, on files, open files and instances."""
    check_whole("trials", trials, 1)
    check_whole("jobs", jobs, 1)
    check_positive("the time limit", time_limit)
    rules, reading = _split_rules(options)
    if optimize not in OBJECTIVES:
        raise InputError(f"optimize must be one of {', '.join(OBJECTIVES)}, not {optimize!r}")
    if executor is not None and scheduler is not None:
        raise InputError("give an executor or a scheduler, not both")
    method = Method(_measures(measure), optimize, float(time_limit), portable(reading), rules)
    path = None if output is None else Path(output)
    sweep = {"agents": agents, "houses": houses, "ratio": ratio, "length": length}
    sweep |= {"ties": ties, "skew": skew}
    if files is None:
        _refuse(method.reading, "random instances")
        cells, sources = grid(sweep | {"capacity": capacity}), []
    else:
        _refuse(sweep | {"trials": trials}, "files")
        cells, sources = _capacities(capacity), list(named_sources(files, path).items())
    method = replace(method, for_several_files=len(sources) > 1)
    journal = None if path is None else Journal(path)
    seed = choose_seed(journal.seed if journal and seed is None else seed)
    design = Design(cells, len(sources) or int(trials or _USUAL_TRIALS), method, seed, sources)
    return _run(
        design, journal, partial(run_tasks, jobs=jobs, executor=executor, scheduler=scheduler)
    )


def _split_rules(options: dict[str, Any]) -> tuple[AddedRules, dict[str, Any]]:
    """The options that are rules for any instance, and those that say how to read a file."""
    reading = {name: value for name, value in options.items() if value is not None}
    rules = AddedRules(
        place=reading.pop("place", None),
        close_short=bool(reading.pop("close_short", False)),
        by_name={kind: reading.pop(kind) for kind in _RULES_BY_NAME if kind in reading},
    )
    if rules.place not in (None, *PLACES):
        raise InputError(f"place must be one of {', '.join(PLACES)}, not {shown(rules.place)}")
    check_options(reading)
    return rules, reading


def _measures(asked: str | Iterable[str]) -> tuple[str, ...]:
    names = [name.strip() for name in asked.split(",")] if isinstance(asked, str) else list(asked)
    for name in names:
        if name not in (*MEASURES, "popular", "all", ""):
            raise InputError(f"measure takes {', '.join(MEASURES)} or all, not {shown(name)}")
    return tuple(name for name in MEASURES if name in names or "all" in names)


def _refuse(options: dict[str, Any], kind: str) -> None:
    if given := [name for name, value in options.items() if value is not None]:
        raise InputError(f"an experiment on {kind} cannot use {some(given)}")


def _capacities(capacity: Values | None) -> list[Parameters]:
    if capacity is None:
        return [{}]
    seats = values("capacity", capacity)
    for number in seats:
        check_whole("the capacity for files", number, 1)
    return [{"capacity": int(number)} for number in dict.fromkeys(seats)]


class _Rows:
    """The trials that have ended, with their summaries, and their copy in the journal."""

    def __init__(self, design: Design, journal: Journal | None) -> None:
        self._journal = journal
        self._tallies = [Tally(cell) for cell in design.cells]
        self._trials: dict[int, Trial] = {}
        self._unwritten: list[Trial] = []
        empty = Experiment(
            cells=tuple(tally.cell() for tally in self._tallies),
            rows=(),
            seed=design.seed,
            measures=design.method.measures,
            optimize=design.method.optimize,
            on_files=bool(design.files),
            planned=len(design),
            rules=design.method.rules,
        )
        stored = journal.finished(design, empty) if journal else {}
        self._empty = replace(empty, resumed=len(stored))
        for index, trial in stored.items():
            self.add(index, trial)
        self.rewrite()

    def __len__(self) -> int:
        return len(self._trials)

    def missing(self) -> list[int]:
        return [index for index in range(self._empty.planned) if index not in self._trials]

    def add(self, index: int, trial: Trial) -> None:
        self._trials[index] = trial
        self._tallies[index % len(self._tallies)].add(trial)
        self._unwritten.append(trial)

    def write(self) -> None:
        if self._journal and self._unwritten:
            self._journal.append(self._empty, self._unwritten)
        self._unwritten.clear()

    def rewrite(self) -> None:
        if self._journal:
            self._journal.rewrite(self.result())
        self._unwritten.clear()

    def result(self) -> Experiment:
        cells = tuple(tally.cell() for tally in self._tallies)
        rows = tuple(self._trials[index] for index in sorted(self._trials))
        return replace(self._empty, cells=cells, rows=rows)


def _run(
    design: Design, journal: Journal | None, run: Callable[[Iterator[Task], int], Arrivals]
) -> Steps[Experiment]:
    def snapshot(result: Experiment) -> Progress:
        return Progress("running trials", len(rows) / len(design), result)

    rows = _Rows(design, journal)
    missing = rows.missing()
    fills_gaps = bool(missing) and missing[0] < len(rows)
    indices = iter(missing)
    result = rows.result()
    yield snapshot(result)
    next_step = next_summary = 0.0
    try:
        with closing(run(map(design.task, missing), len(missing))) as arrivals:
            for arrived in arrivals:
                for trial in arrived:
                    rows.add(next(indices), trial)
                if (now := time.perf_counter()) < next_step:
                    continue
                rows.write()
                if len(rows) > len(result.rows) and now > next_summary:
                    result = rows.result()
                    next_summary = now + (time.perf_counter() - now) / _SHARE_FOR_SUMMARIES
                yield snapshot(result)
                next_step = time.perf_counter() + _STEP_SECONDS
    except WorkerError as error:
        error.partial = rows.result()
        yield snapshot(error.partial)
        raise
    finally:
        rows.write()
    if fills_gaps:
        rows.rewrite()
    return rows.result()
