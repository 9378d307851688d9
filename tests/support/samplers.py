"""Stand-ins for the choice between the estimate's samplers, each of which insists on one."""

import math

from popmatch.counting.estimate.beliefs import propagate
from popmatch.counting.estimate.decimation import make_schedule
from popmatch.counting.estimate.fronts import narrow_order
from popmatch.counting.estimate.guide import guide_along, make_guide
from popmatch.counting.estimate.samplers import Decimating, Guided
from popmatch.counting.estimate.schedule import graph_of


def guided(component):
    return Guided((yield from make_guide(component)))


def decimating(component):
    graph = graph_of(component)
    return Decimating((yield from make_schedule(graph, len(component.agents), math.inf)))


def thorough(component):
    beliefs = yield from propagate(component, thorough=True)
    order = (yield from narrow_order(beliefs)) if len(component.agents) > 1 else [0]
    return Guided((yield from guide_along(component, beliefs, order)))


SAMPLERS = {"thorough": thorough, "guided": guided, "decimating": decimating}
