"""Measure many instances: a sweep over `generate`'s parameters, or a set of files.

>>> result = experiment(agents=100, houses=[110, 200], length=10, trials=20, seed=1)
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
from typing import TYPE_CHECKING, Any, Final, ParamSpec

from popmatch.allocation import OBJECTIVES, Objective
from popmatch.base.arguments import check_positive, check_whole, choose_seed
from popmatch.base.errors import InputError
from popmatch.base.processes import WorkerError
from popmatch.base.progress import Progress, Steps, finish
from popmatch.experiments.design import Design
from popmatch.experiments.dispatch import Arrivals, run_tasks
from popmatch.experiments.grid import Parameters, Values, grid, values
from popmatch.experiments.journal import Journal
from popmatch.experiments.result import Experiment
from popmatch.experiments.sources import File, named_sources, portable
from popmatch.experiments.summary import Tally
from popmatch.experiments.trial import MEASURES, Method, Task, Trial
from popmatch.formats.common.options import check_options
from popmatch.wording import shown, some

if TYPE_CHECKING:
    from concurrent.futures import Executor

P = ParamSpec("P")

_USUAL_TRIALS: Final = 100
_STEP_SECONDS: Final = 0.05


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
    **reading: Any,
) -> Steps[Experiment]:
    """Find whether each instance has a popular matching, and sum up each cell with intervals.

    `experiment` returns the result. `experiment_steps` gives snapshots whose `partial` is the
    result so far.

    Parameters
    ----------
    files
        Paths, folders or instances, which form one cell for each `capacity`. Further keywords are
        the options of `read`.
    agents, houses, length, ties, capacity, skew
        Those of `generate`. Each takes a list, or text such as ``"2,5"`` or ``"100:300:50"``.
    ratio
        The houses for each agent, in place of `houses`.
    trials
        The random instances in each cell: 100 by default.
    measure
        Any of `MEASURES`. Size and profile are those of ``solve(instance, optimize)``.
    time_limit
        The seconds after which a trial is given up. Its row then has an `error`.
    output
        A CSV file that rows stream to. If it holds rows of this experiment, the run resumes.
    jobs, executor, scheduler
        Where trials run: on so many processes, on a `concurrent.futures.Executor`, or on the Dask
        scheduler at this address. For the last two, `jobs` is the number of workers to keep busy.

    Raises `InputError` for a bad argument, and `WorkerError` if a worker is lost. The latter's
    `partial` is the result so far.
    """
    check_whole("trials", trials, 1)
    check_whole("jobs", jobs, 1)
    check_positive("the time limit", time_limit)
    check_options(reading)
    if optimize not in OBJECTIVES:
        raise InputError(f"optimize must be one of {', '.join(OBJECTIVES)}, not {optimize!r}")
    if executor is not None and scheduler is not None:
        raise InputError("give an executor or a scheduler, not both")
    method = Method(_measures(measure), optimize, float(time_limit), portable(reading))
    path = None if output is None else Path(output)
    sweep = {"agents": agents, "houses": houses, "ratio": ratio, "length": length}
    sweep |= {"ties": ties, "skew": skew}
    if files is None:
        _refuse(method.reading, "random instances")
        cells, sources = grid(sweep | {"capacity": capacity}), []
    else:
        _refuse(sweep | {"trials": trials}, "files")
        cells, sources = _capacities(capacity), list(named_sources(files, path).items())
    journal = None if path is None else Journal(path)
    seed = choose_seed(journal.seed if journal and seed is None else seed)
    design = Design(cells, len(sources) or int(trials or _USUAL_TRIALS), method, seed, sources)
    return _run(
        design, journal, partial(run_tasks, jobs=jobs, executor=executor, scheduler=scheduler)
    )


def _finishing(steps: Callable[P, Steps[Experiment]]) -> Callable[P, Experiment]:
    def experiment(*files: P.args, **options: P.kwargs) -> Experiment:
        with closing(steps(*files, **options)) as running:
            return finish(running)

    # These give `help` the whole signature.
    vars(experiment)["__wrapped__"] = steps
    experiment.__doc__, experiment.__qualname__ = steps.__doc__, "experiment"
    return experiment


experiment: Final = _finishing(experiment_steps)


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


def _run(
    design: Design, journal: Journal | None, run: Callable[[Iterator[Task], int], Arrivals]
) -> Steps[Experiment]:
    tallies = [Tally(cell) for cell in design.cells]
    method = design.method
    empty = Experiment(
        tuple(tally.cell() for tally in tallies),
        (),
        design.seed,
        method.measures,
        method.optimize,
        bool(design.files),
        len(design),
    )
    rows = journal.finished(design, empty) if journal else {}
    empty = replace(empty, resumed=len(rows))
    for index, trial in rows.items():
        tallies[index % len(tallies)].add(trial)

    def so_far() -> Experiment:
        cells = tuple(tally.cell() for tally in tallies)
        return replace(empty, cells=cells, rows=tuple([rows[index] for index in sorted(rows)]))

    def keep() -> None:
        if journal and fresh:
            journal.append(empty, fresh)
        fresh.clear()

    missing = [index for index in range(len(design)) if index not in rows]
    in_order = not missing or missing[0] == len(rows)
    places = iter(missing)
    fresh: list[Trial] = []
    result = so_far()
    if journal:
        journal.rewrite(result)
    yield Progress("running trials", len(rows) / len(design), result)
    next_step = next_summary = 0.0
    try:
        with closing(run(map(design.task, missing), len(missing))) as arrivals:
            for arrived in arrivals:
                for trial, index in zip(arrived, places, strict=False):
                    rows[index] = trial
                    tallies[index % len(tallies)].add(trial)
                    fresh.append(trial)
                if (now := time.perf_counter()) < next_step:
                    continue
                keep()
                if len(rows) > len(result.rows) and now > next_summary:
                    result = so_far()
                    # Summing up a long run may take a twentieth of the time at most.
                    next_summary = now + 20 * (time.perf_counter() - now)
                yield Progress("running trials", len(rows) / len(design), result)
                next_step = time.perf_counter() + _STEP_SECONDS
    except WorkerError as error:
        keep()
        error.partial = so_far()
        yield Progress("running trials", len(rows) / len(design), error.partial)
        raise
    finally:
        keep()
    result = so_far()
    if journal and not in_order:
        journal.rewrite(result)
    return result
