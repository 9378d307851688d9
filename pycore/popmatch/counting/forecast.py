"""What a count will cost, for a user who is choosing a sample size.

>>> default_samples(Instance({"a1": [["h1", "h2"]]}), "fpras")
2000
"""

import math

from popmatch.base.arguments import check_whole
from popmatch.base.progress import Steps, finish, paced
from popmatch.counting.estimate.effort import Effort
from popmatch.counting.estimate.method import sampling_effort
from popmatch.counting.exact import AUTO_SECONDS, counting_plan
from popmatch.counting.fpras.cost import outlook
from popmatch.counting.regions import is_one_graph
from popmatch.counting.request import DEFAULT_MEMORY, LONGEST_RUN, check_method
from popmatch.counting.speed import slowness
from popmatch.election.regions import regions_steps
from popmatch.model.instance import Instance
from popmatch.reduction import Component
from popmatch.reduction.cache import per_instance


def default_samples(instance: Instance, method: str) -> int:
    """The sample size that `count` uses when it is given none, if it has to sample."""
    return finish(forecast_steps(instance, "auto" if method == "exact" else method))[0]


def projected_seconds(instance: Instance, method: str, samples: int | None = None) -> float:
    """Roughly how long `count` will take on this machine; infinite if it cannot be exact."""
    return finish(forecast_steps(instance, method, samples))[1]


def forecast_steps(
    instance: Instance, method: str, samples: int | None = None
) -> Steps[tuple[int, float]]:
    """The sample size, which is 0 for ``exact``, and `projected_seconds`, as snapshots."""
    check_method(method)
    check_whole("samples", samples, 0)
    return paced(_forecast(instance, method, samples))


def _forecast(instance: Instance, method: str, samples: int | None) -> Steps[tuple[int, float]]:
    if method == "fpras":
        ahead = yield from outlook(instance)
        samples = samples or ahead.default_samples()
        return samples, ahead.seconds(samples)
    costs = [] if method == "estimate" else (yield from _exact_costs(instance))
    if method == "exact":
        return 0, sum(seconds for _, seconds in costs) * slowness()
    effort = yield from (_effort_for_all if method == "estimate" else _effort_for_hard)(instance)
    samples = samples or effort.default_samples()
    exact = sum(seconds for _, seconds in costs if seconds <= AUTO_SECONDS) * slowness()
    return samples, exact + effort.seconds(samples)


def _components(instance: Instance) -> Steps[tuple[Component, ...]]:
    """Several reduced graphs are never sampled, and are counted within a fixed budget."""
    found = yield from regions_steps(instance)
    return found.items[0].reduced.components if found.items and is_one_graph(found) else ()


@per_instance
def _effort_for_all(instance: Instance) -> Steps[Effort]:
    return (yield from sampling_effort((yield from _components(instance))))


@per_instance
def _effort_for_hard(instance: Instance) -> Steps[Effort]:
    costs = yield from _exact_costs(instance)
    return (yield from sampling_effort([part for part, cost in costs if cost > AUTO_SECONDS]))


@per_instance
def _exact_costs(instance: Instance) -> Steps[list[tuple[Component, float]]]:
    costs = []
    strict = instance.variant == "HA" and instance.is_plain
    for part in () if strict else (yield from _components(instance)):
        plan = yield from counting_plan(part, DEFAULT_MEMORY, LONGEST_RUN)
        costs.append((part, math.inf if isinstance(plan, str) else plan.seconds))
    return costs
