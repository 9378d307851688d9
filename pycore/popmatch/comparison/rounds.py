"""A matching of low margin, by repeating the reduction's step until everyone is settled.

>>> from popmatch import finish
>>> finish(rounds_steps(Instance({agent: ["h1", "h2", "h3"] for agent in ("a1", "a2", "a3")})))
[0, 1, 2]

These are the rounds of Huang, Kavitha, Michail and Nasre. Each unmarked agent gains its best
unmarked houses, and the matching grows. All that is then odd or unreachable is marked for good, and
edges from an odd vertex to one that is not even go.
"""

from popmatch.base.progress import Progress, Steps, relay
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.model.rules import NO_GROUP
from popmatch.reduction.augmenting import augment
from popmatch.reduction.decomposition import Houses, Label, best_even, labels_of

STAGE = "looking for a low margin"

_MOST_EDGES = 3_000_000
"""Over all rounds. Agents who are still waiting then stay unmatched."""


def rounds_steps(instance: Instance) -> Steps[list[int]]:
    """The assignment keeps groups and fixed places, but takes no notice of minimums."""
    lists, outside = instance.remainder.preferences, len(instance.houses)
    seats = (*instance.capacities, len(lists) + 1)
    assignment = instance.with_fixed([UNMATCHED] * len(lists))
    options: list[Houses] = [() if home == UNMATCHED else (home,) for home in assignment]
    marks: list[Label] = ["even"] * outside
    unmarked = [agent for agent, home in enumerate(assignment) if home == UNMATCHED]
    kept_full: set[int] = set()
    edges = 0
    while UNMATCHED in assignment and edges < _MOST_EDGES:
        for agent in unmarked:
            best = best_even(lists[agent], marks)
            options[agent] += (outside,) if best == (UNMATCHED,) else best
        steps = augment(options, seats, assignment, instance.groups, kept_full)
        yield from relay(steps, lambda _: Progress(STAGE))
        agent_labels, labels = labels_of(options, seats, instance.groups, assignment)
        for house, group in enumerate(instance.remainder.group_of):
            if marks[house] == "even" != labels[house]:
                marks[house] = labels[house]
                if group == NO_GROUP or labels[len(seats) + group] == "even":
                    kept_full.add(house)
        unmarked = [a for a in unmarked if agent_labels[a] == "even" or assignment[a] == UNMATCHED]
        for agent, label in enumerate(agent_labels):
            if label != "even" and len(options[agent]) > 1:
                kept = "even" if label == "odd" else "unreachable"
                options[agent] = tuple([house for house in options[agent] if labels[house] == kept])
        edges += len(options) + sum(map(len, options))
        yield Progress(STAGE)
    return [UNMATCHED if house == outside else house for house in assignment]
