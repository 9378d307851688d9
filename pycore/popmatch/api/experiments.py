"""Many instances: a sweep over `generate`'s parameters, or a set of files."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from os import PathLike
from typing import TYPE_CHECKING, Any, Final

from popmatch import experiments
from popmatch.allocation import Objective
from popmatch.api.inputs.contents import (
    contents,
    file_name,
    is_open_file,
    plain_options,
    with_paths,
)
from popmatch.api.inputs.instances import as_instance, as_reading, is_object
from popmatch.api.inputs.kinds import InstanceLike, plain
from popmatch.base.errors import InputError
from popmatch.base.progress import Steps, finish
from popmatch.experiments import Experiment
from popmatch.experiments.grid import Values
from popmatch.experiments.sources import Contents

if TYPE_CHECKING:
    from concurrent.futures import Executor

_FOR_ANY_INSTANCE: Final = {
    "capacities",
    "capacity_column",
    "groups",
    "fixed",
    "ignore",
    "unranked",
}
"""The options that can wait until a frame or a graph has become an instance."""


def experiment(
    files: InstanceLike | Iterable[InstanceLike] | None = None,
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
) -> Experiment:
    """Find whether each instance has a popular matching, and sum up each cell with intervals.

    Parameters
    ----------
    files
        Folders, or whatever stands for an instance. They form one cell for each `capacity`.
        Further keywords are the options of `read`; its rules apply to random instances too.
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
    steps = experiment_steps(
        files,
        agents=agents,
        houses=houses,
        ratio=ratio,
        length=length,
        ties=ties,
        capacity=capacity,
        skew=skew,
        trials=trials,
        measure=measure,
        optimize=optimize,
        time_limit=time_limit,
        seed=seed,
        output=output,
        jobs=jobs,
        executor=executor,
        scheduler=scheduler,
        **reading,
    )
    with closing(steps):
        return finish(steps)


def experiment_steps(
    files: InstanceLike | Iterable[InstanceLike] | None = None,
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
    """`experiment`, as snapshots whose `partial` is the result so far."""
    reading = plain_options(reading)
    sources = _sources(files, reading, with_capacity=capacity is not None)
    # Only frames have an index, and they are read by now.
    reading.pop("index", None)
    return experiments.experiment_steps(
        sources,
        agents=plain(agents),
        houses=plain(houses),
        ratio=plain(ratio),
        length=plain(length),
        ties=plain(ties),
        capacity=plain(capacity),
        skew=plain(skew),
        trials=plain(trials),
        measure=plain(measure),
        optimize=plain(optimize),
        time_limit=plain(time_limit),
        seed=plain(seed),
        output=output,
        jobs=plain(jobs),
        executor=executor,
        scheduler=scheduler,
        **reading,
    )


def _sources(files: Any, options: Mapping[str, Any], *, with_capacity: bool) -> Any:
    """The experiment reads paths itself, and says what else is wrong."""
    given = {name for name, value in options.items() if value is not None}

    def source(file: Any) -> Any:
        if isinstance(file, bytes) or (is_open_file(file) and given):
            return Contents(file_name(file), contents(file))
        if not is_object(file):
            return file
        if given <= _FOR_ANY_INSTANCE:
            return as_instance(file)
        if with_capacity and "capacities" in given:
            raise InputError(
                "capacity and capacities cannot be combined with these options, except for files: "
                "call popmatch.read with the others first"
            )
        return as_reading(file, with_paths(options))

    if isinstance(files, (str, bytes, PathLike)) or is_object(files):
        return source(files)
    return list(map(source, files)) if isinstance(files, Iterable) else files
