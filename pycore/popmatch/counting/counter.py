"""Count the popular matchings of an instance.

>>> from popmatch import count
>>> result = count(Instance({"a1": ["h1", "h2"], "a2": ["h1", "h3"], "a3": [["h4", "h5"]]}))
>>> result.variant, result.exact, result.count
('HAT', True, '4')
"""

import time
from dataclasses import replace

from popmatch.base.arguments import choose_seed
from popmatch.base.errors import CostError
from popmatch.base.progress import Progress, Steps, paced, portion
from popmatch.counting.estimate.method import estimate
from popmatch.counting.exact import AUTO_SECONDS, CountingPlan, count_exactly, counting_plan
from popmatch.counting.fpras.method import fpras
from popmatch.counting.regions import count_regions, find_regions, is_one_graph
from popmatch.counting.report import Known, none_popular, warned
from popmatch.counting.request import DEFAULT_MEMORY, Request
from popmatch.counting.result import Count
from popmatch.counting.strict import switching_parts
from popmatch.model.instance import Instance
from popmatch.reduction import Component


def count_steps(
    instance: Instance,
    method: str = "auto",
    *,
    samples: int | None = None,
    epsilon: float | None = None,
    delta: float | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    jobs: int = 1,
    memory: float = DEFAULT_MEMORY,
) -> Steps[Count]:
    """The work behind `popmatch.count`. A snapshot's `partial` is the estimate so far, if any."""
    request = Request(method, samples, epsilon, delta, time_limit, choose_seed(seed), jobs, memory)
    return paced(_timed(instance, request))


def _timed(instance: Instance, request: Request) -> Steps[Count]:
    start = time.perf_counter()
    steps = fpras(instance, request) if request.method == "fpras" else _count(instance, request)
    latest = stamped = None
    while True:
        try:
            snapshot = next(steps)
        except StopIteration as end:
            result: Count = end.value
            return replace(result, seconds=time.perf_counter() - start)
        seconds = time.perf_counter() - start
        if snapshot.partial is not None and snapshot.partial is not latest:
            latest, stamped = snapshot.partial, replace(snapshot.partial, seconds=seconds)
        if request.time_limit is not None and seconds > request.time_limit:
            steps.close()
            if stamped is None:
                raise CostError(
                    f"the time limit of {request.time_limit:g} s passed while {snapshot.stage}, "
                    "before there was any answer. Allow more time"
                )
            note = "The time limit ended the run early."
            note += "" if stamped.lower_bound else " This is the estimate so far."
            return warned(replace(stamped, seconds=seconds), note)
        yield snapshot if stamped is None else replace(snapshot, partial=stamped)


def _count(instance: Instance, request: Request) -> Steps[Count]:
    yield Progress("reducing")
    known = Known(instance.variant)
    if instance.variant == "HA" and instance.is_plain and request.method != "estimate":
        for agents, houses, ways in switching_parts(instance):
            if not ways:
                return none_popular(instance.variant)
            known.add(agents, houses, "switching", ways)
        return known.result()

    found = yield from find_regions(instance, request)
    if not is_one_graph(found):
        return (yield from count_regions(instance, request))
    if not found.items:
        return none_popular(instance.variant)
    reduced = found.items[0].reduced
    yield Progress("reducing")
    hard = list(reduced.components)
    if request.method != "estimate":
        hard = yield from _count_where_affordable(hard, request, known)
    return (yield from estimate(known, hard, request)) if hard else known.result()


def _count_where_affordable(
    components: list[Component], request: Request, known: Known
) -> Steps[list[Component]]:
    """Add to `known` the components that fit the limits, and return the others."""
    seconds = request.allowance
    if request.method == "auto":
        seconds = min(AUTO_SECONDS, seconds / 3)
    alike: dict[object, list[Component]] = {}
    for part in components:
        alike.setdefault((part.options, part.capacities, part.full, part.groups), []).append(part)

    # Planning everything first makes a refusal quick.
    plans: list[tuple[CountingPlan, list[Component]]] = []
    hard = []
    for copies in alike.values():
        plan = yield from counting_plan(copies[0], request.memory, seconds)
        if not isinstance(plan, str):
            plans.append((plan, copies))
        elif request.method == "auto":
            hard += copies
        else:
            raise CostError(
                f"a component of {len(copies[0].agents):,} agents and {len(copies[0].houses):,} "
                f"houses is too entangled to count exactly: {plan}. Use the method auto or estimate"
            )
        yield Progress("choosing an order")

    total, done = sum(plan.seconds for plan, _ in plans) or 1, 0.0
    for plan, copies in plans:
        ways = yield from portion(count_exactly(plan), done / total, (done + plan.seconds) / total)
        done += plan.seconds
        for part in copies:
            known.add(len(part.agents), len(part.houses), plan.method, ways)
        yield Progress("counting exactly", min(1.0, done / total))
    return hard
