"""The first-choice graph and its even, odd and unreachable vertices.

A matching is popular exactly when every agent has an `allowed` house and every `must_fill` house
is full (Abraham, Irving, Kavitha and Mehlhorn for ties; Sng and Manlove for capacities). With
groups, the `full_groups` must be full too. A house or group is *even* if one more first choice
could flow through it, from agent to house to group.

>>> parts = decompose(Instance({"a1": ["h1", "h2"], "a2": ["h1"]}))
>>> parts.house_labels, parts.allowed
(('odd', 'even'), ((0, 1), (0, -1)))
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from popmatch.base.progress import Progress, Steps, finish
from popmatch.model.instance import UNMATCHED, Instance, Preference
from popmatch.model.refusal import refuse_rules
from popmatch.model.rules import NO_GROUP, Group
from popmatch.reduction.augmenting import augment, reach
from popmatch.reduction.cache import per_instance

Label: TypeAlias = Literal["even", "odd", "unreachable"]
Houses: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Decomposition:
    """Tuples indexed by agent or by house. `UNMATCHED` stands for the agent's last resort."""

    first: tuple[Houses, ...]
    """f(a): the best houses that fixed places leave a seat in, if any; or a fixed agent's own."""
    matching: tuple[int, ...]
    """A maximum matching of the first-choice graph."""
    agent_labels: tuple[Label, ...]
    house_labels: tuple[Label, ...]
    second: tuple[Houses, ...]
    """s(a): the even houses in the best tie group that has any. Empty for a fixed agent."""
    allowed: tuple[Houses, ...]
    must_fill: tuple[bool, ...]
    group_labels: tuple[Label, ...] = ()

    @property
    def full_groups(self) -> tuple[bool, ...]:
        return tuple(label != "even" for label in self.group_labels)


def decompose(instance: Instance) -> Decomposition:
    """Label the first-choice graph, and derive the houses that each agent may take."""
    return finish(decompose_steps(instance))


@per_instance
def decompose_steps(instance: Instance) -> Steps[Decomposition]:
    refuse_rules(instance, "the reduced graph", groups=False)
    lists = instance.preferences if instance.is_plain else instance.remainder.preferences
    first = [ties[0] if ties else () for ties in lists]
    for agent, house in instance.fixed:
        first[agent] = (house,)
    matching = instance.with_fixed([UNMATCHED] * len(first))
    yield from augment(first, instance.capacities, matching, instance.groups)
    agent_labels, labels = labels_of(first, instance.capacities, instance.groups, matching)
    house_labels, group_labels = labels[: len(instance.houses)], labels[len(instance.houses) :]
    yield Progress("reducing")
    second = [best_even(ties, house_labels) for ties in lists]
    allowed = []
    for label, f, s in zip(agent_labels, first, second, strict=True):
        if label == "even":
            allowed.append(f + s)
        elif label == "odd":
            # An odd agent has an even first choice, so s(a) is its even first choices.
            allowed.append(s)
        elif len(f) == 1:
            allowed.append(f)
        else:
            allowed.append(tuple([h for h in f if house_labels[h] == "unreachable"]))
    for agent, house in instance.fixed:
        agent_labels[agent], second[agent], allowed[agent] = "unreachable", (), (house,)
    must_fill = [label != "even" for label in house_labels]
    for group, label in zip(instance.groups, group_labels, strict=True):
        if label != "even":
            for house in group.houses:
                must_fill[house] = False
    return Decomposition(
        first=tuple(first),
        matching=tuple(matching),
        agent_labels=tuple(agent_labels),
        house_labels=tuple(house_labels),
        second=tuple(second),
        allowed=tuple(allowed),
        must_fill=tuple(must_fill),
        group_labels=tuple(group_labels),
    )


def labels_of(
    first: Sequence[Houses], capacities: Sequence[int], groups: Sequence[Group], matching: list[int]
) -> tuple[list[Label], list[Label]]:
    """The labels of the agents, and those of the houses followed by those of the groups."""
    agent_labels: list[Label] = ["unreachable"] * len(first)
    labels: list[Label] = ["unreachable"] * (len(capacities) + len(groups))

    unmatched = [agent for agent, house in enumerate(matching) if house == UNMATCHED]
    even_agents, odd_nodes = reach(first, capacities, matching, unmatched, groups)
    for agent in even_agents:
        agent_labels[agent] = "even"
    for node in odd_nodes:
        labels[node] = "odd"
        if node >= len(capacities):
            for house in groups[node - len(capacities)].houses:
                labels[house] = "odd"

    admirers: dict[int, list[int]] = {}
    for agent, houses in enumerate(first):
        if len(houses) > 1 and agent_labels[agent] != "even":
            for house in houses:
                admirers.setdefault(house, []).append(agent)
    room = [*capacities, 0]
    for house in matching:
        room[house] -= 1
    group_of = [NO_GROUP] * len(capacities)
    for group, (_, _, houses) in enumerate(groups):
        for house in houses:
            group_of[house] = group
    for house, group in enumerate(group_of):
        if room[house] and group == NO_GROUP:
            labels[house] = "even"
    queue = [house for house in admirers if labels[house] == "even"]

    def open_group(group: int) -> None:
        labels[len(capacities) + group] = "even"
        for house in groups[group].houses:
            if room[house] and labels[house] != "even":
                labels[house] = "even"
                queue.append(house)

    for group, (_, capacity, houses) in enumerate(groups):
        if sum(capacities[house] - room[house] for house in houses) < capacity:
            open_group(group)
    for house in queue:
        for agent in admirers.get(house, ()):
            if labels[home := matching[agent]] != "even":
                labels[home] = "even"
                queue.append(home)
                if (
                    group_of[home] != NO_GROUP
                    and labels[len(capacities) + group_of[home]] != "even"
                ):
                    open_group(group_of[home])
    for agent, home in enumerate(matching):
        if home != UNMATCHED and labels[home] == "even":
            agent_labels[agent] = "odd"
    return agent_labels, labels


def best_even(ties: Preference, labels: list[Label]) -> Houses:
    for tie in ties:
        if len(tie) == 1:
            if labels[tie[0]] == "even":
                return tie
        elif even := [house for house in tie if labels[house] == "even"]:
            return tie if len(even) == len(tie) else tuple(even)
    return (UNMATCHED,)
