"""The mixed lottery's odds, from the instance to exact fractions."""

from popmatch.base.progress import Progress, Steps
from popmatch.counting.exact import MEGABYTE
from popmatch.election.standing import election_steps
from popmatch.lottery.mixed.exact_limits import NOISE, keep_limits_exactly
from popmatch.lottery.mixed.flow import Class, Flow
from popmatch.lottery.mixed.interior import central_chances
from popmatch.lottery.mixed.problem import STAGE, problem_of
from popmatch.model.instance import UNMATCHED, Instance


def mixed_chances(instance: Instance, memory: float) -> Steps[list[dict[int, float]]]:
    """For each agent, the chance of each house that it can get, best first.

    Raises `CostError` if the work would take more than `memory` MB.
    """
    election = yield from election_steps(instance)
    problem = yield from problem_of(instance, election)
    classes = [Class([agent], {house: 1.0}) for agent, house in instance.fixed]
    if problem.kinds:
        found = iter((yield from central_chances(problem, memory * MEGABYTE)).tolist())
        for agents, ties, _ in problem.kinds:
            least = NOISE / len(agents)
            own = {house: p for tie in ties for house in tie if (p := next(found)) > least}
            classes.append(Class(agents, own))
            yield Progress(STAGE, 1.0)
    if problem.has_stand_ins:
        classes = _out_of_the_hub(classes[:-1], classes[-1], election.seats.hub)
    flow = Flow(instance, classes)
    yield from keep_limits_exactly(flow, election.seats)
    chances: list[dict[int, float]] = [{}] * len(instance.agents)
    for (agents, rough), share in zip(classes, flow.shares(), strict=True):
        own = {house: share[house] / (len(agents) * flow.unit) for house in rough if house in share}
        for agent in agents:
            chances[agent] = own
    return chances


def _out_of_the_hub(classes: list[Class], stand_ins: Class, hub: int) -> list[Class]:
    """Each class's chance of the hub becomes chances of the houses that the stand-ins went to.

    All those houses are the same to the agents. So the classes take them in turn, each from where
    the last one stopped, which gives most agents one such house and keeps the table short.
    """
    vacancies = {h: p * len(stand_ins.agents) for h, p in stand_ins.chances.items() if h != hub}
    dealt = []
    for agents, chances in classes:
        own = {house: p for house, p in chances.items() if house not in (hub, UNMATCHED)}
        wanted = chances.get(hub, 0.0) * len(agents)
        while wanted > NOISE and vacancies:
            house = next(iter(vacancies))
            taken = min(wanted, vacancies[house])
            own[house] = taken / len(agents)
            wanted -= taken
            vacancies[house] -= taken
            if vacancies[house] <= NOISE:
                del vacancies[house]
        if UNMATCHED in chances:
            own[UNMATCHED] = chances[UNMATCHED]
        dealt.append(Class(agents, own))
    return dealt
