"""The number of popular matchings, and how long it will take to find."""

from typing import Unpack

from popmatch import counting
from popmatch.api.inputs.instances import as_instance, steps_on
from popmatch.api.inputs.kinds import InstanceLike, Options, plain
from popmatch.base.progress import Steps, finish
from popmatch.counting import Count, forecast
from popmatch.counting.request import DEFAULT_MEMORY
from popmatch.model.instance import Instance


def count(
    instance: InstanceLike,
    method: str = "auto",
    *,
    samples: int | None = None,
    epsilon: float | None = None,
    delta: float | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    jobs: int = 1,
    memory: float = DEFAULT_MEMORY,
    **options: Unpack[Options],
) -> Count:
    """The number of popular matchings, or an estimate of it with an interval.

    Under minimums, weights or `place` it is exact if a listing finishes within a fixed budget, and
    otherwise a proven `lower_bound`.

    Parameters
    ----------
    method
        ``exact``, ``estimate``, ``fpras``, or ``auto``, which counts each component exactly where
        it can and estimates the rest.
    samples
        The particles of an estimate, or the chains of the FPRAS, over all independent runs.
    epsilon
        An estimate runs until its interval is within this relative error, or `samples` run out.
        For the FPRAS, `epsilon` and `delta` set the proof's budget that the result reports.
    time_limit
        Seconds after which the estimate so far is returned.
    seed
        Repeats an estimate, whatever the number of `jobs` (processes).
    memory
        The cap on an exact count's tables, in MB.
    options
        Those of `read`.

    Raises `InputError` for a bad argument, `MethodError` for the FPRAS with capacities, and
    `CostError` for work that would pass the memory cap, the time limit or, without one, an hour.
    """
    steps = count_steps(
        instance,
        method,
        samples=samples,
        epsilon=epsilon,
        delta=delta,
        time_limit=time_limit,
        seed=seed,
        jobs=jobs,
        memory=memory,
        **options,
    )
    return finish(steps)


def count_steps(
    instance: InstanceLike,
    method: str = "auto",
    *,
    samples: int | None = None,
    epsilon: float | None = None,
    delta: float | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    jobs: int = 1,
    memory: float = DEFAULT_MEMORY,
    **options: Unpack[Options],
) -> Steps[Count]:
    """`count`, as snapshots whose `partial` is the estimate so far, once there is one."""

    def work(instance: Instance) -> Steps[Count]:
        return counting.count_steps(
            instance,
            plain(method),
            samples=plain(samples),
            epsilon=plain(epsilon),
            delta=plain(delta),
            time_limit=plain(time_limit),
            seed=plain(seed),
            jobs=plain(jobs),
            memory=plain(memory),
        )

    return steps_on(instance, options, work)


def default_samples(instance: InstanceLike, method: str) -> int:
    """The sample size that `count` uses when it is given none, if it has to sample."""
    return counting.default_samples(as_instance(instance), plain(method))


def projected_seconds(instance: InstanceLike, method: str, samples: int | None = None) -> float:
    """Roughly how long `count` will take on this machine; infinite if it cannot be exact."""
    return counting.projected_seconds(as_instance(instance), plain(method), plain(samples))


def forecast_steps(
    instance: InstanceLike, method: str, samples: int | None = None
) -> Steps[tuple[int, float]]:
    """The sample size, which is 0 for ``exact``, and `projected_seconds`, as snapshots."""
    return forecast.forecast_steps(as_instance(instance), plain(method), plain(samples))
