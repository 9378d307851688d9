"""The mixed lottery's odds, from the instance to exact fractions."""

from popmatch.base.progress import Progress, Steps
from popmatch.counting.exact import MEGABYTE
from popmatch.lottery.mixed.exact_limits import NOISE, keep_limits_exactly
from popmatch.lottery.mixed.flow import Class, Flow
from popmatch.lottery.mixed.interior import central_chances
from popmatch.lottery.mixed.problem import STAGE, problem_of
from popmatch.model.instance import Instance


def mixed_chances(instance: Instance, memory: float) -> Steps[list[dict[int, float]]]:
    """For each agent, the chance of each house that it can get, best first.

    Raises `CostError` if the work would take more than `memory` MB.
    """
    problem = yield from problem_of(instance)
    classes = [Class([agent], {house: 1.0}) for agent, house in instance.fixed]
    if problem.kinds:
        found = iter((yield from central_chances(problem, memory * MEGABYTE)).tolist())
        for agents, ties in problem.kinds:
            least = NOISE / len(agents)
            own = {house: p for tie in ties for house in tie if (p := next(found)) > least}
            classes.append(Class(agents, own))
            yield Progress(STAGE, 1.0)
    flow = Flow(instance, classes)
    yield from keep_limits_exactly(flow)
    chances: list[dict[int, float]] = [{}] * len(instance.agents)
    for (agents, rough), share in zip(classes, flow.shares(), strict=True):
        own = {house: share[house] / (len(agents) * flow.unit) for house in rough if house in share}
        for agent in agents:
            chances[agent] = own
    return chances
