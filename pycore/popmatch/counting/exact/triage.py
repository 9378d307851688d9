"""Decide which components are counted exactly."""

import math
from typing import Final, TypeAlias

from popmatch.base.progress import Steps
from popmatch.counting.exact.plan import Plan, make_plan
from popmatch.counting.exact.pooling import Pooling, make_pooling
from popmatch.counting.exact.refusals import Refusals, make_refusals
from popmatch.reduction import Component
from popmatch.wording import duration, scientific

MEGABYTE: Final = 10**6
AUTO_SECONDS: Final = 20.0
"""`auto` estimates a component whose exact count is predicted to take longer."""
_HOPELESS_SECONDS = 20 * AUTO_SECONDS
"""A longer search seldom gains so large a factor."""
_QUICK_SECONDS = 0.5
"""A table that takes no longer is used without trying pools."""
_SMALL_SIDE = 18
"""The table of so few agents and houses is quick, whatever their lists."""

ExactPlan: TypeAlias = Plan | Pooling
"""Gives the count, the odds and draws."""
CountingPlan: TypeAlias = ExactPlan | Refusals
"""Gives the count."""


def counting_plan(
    component: Component, megabytes: float, seconds: float
) -> Steps[CountingPlan | str]:
    """`affordable_plan`, for a caller who wants only the count."""
    is_small = max(len(component.agents), len(component.houses)) <= _SMALL_SIDE
    refusals = None if is_small else make_refusals(component, megabytes * MEGABYTE)
    if refusals and refusals.seconds > seconds:
        refusals = None
    if refusals and refusals.seconds < _QUICK_SECONDS:
        return refusals
    plan = yield from affordable_plan(component, megabytes, seconds)
    return refusals if refusals and isinstance(plan, str) else plan


def affordable_plan(
    component: Component, megabytes: float, seconds: float, *, prefer_table: bool = False
) -> Steps[ExactPlan | str]:
    """A plan that fits both limits, or the reason why there is none.

    The plan decides which matching a seed draws, so lotteries `prefer_table` even when it is slow.
    """
    # A hunch may not change what a seed draws, nor refuse a user who will wait for an exact count.
    patient = prefer_table or seconds > AUTO_SECONDS
    table = yield from _affordable_table(component, megabytes, seconds, patient)
    if isinstance(table, Plan) and (prefer_table or table.seconds < _QUICK_SECONDS):
        return table
    return (yield from make_pooling(component, megabytes * MEGABYTE, patient=patient)) or table


def _affordable_table(
    component: Component, megabytes: float, seconds: float, patient: bool
) -> Steps[Plan | str]:
    hopeless_seconds = math.inf if patient else _HOPELESS_SECONDS
    plan = yield from make_plan(component, megabytes * MEGABYTE, hopeless_seconds)
    if plan is None:
        return f"every order that was tried needs far more than the memory cap of {megabytes:g} MB"
    if plan.memory > megabytes * MEGABYTE:
        needed = scientific(math.log10(plan.memory / MEGABYTE), 3)
        return f"it needs about {needed} MB, and the memory cap is {megabytes:g} MB"
    if plan.seconds > seconds:
        return f"it would take about {duration(plan.seconds)}"
    return plan
