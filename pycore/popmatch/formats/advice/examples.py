"""A line from each of several readings, chosen to tell them apart.

>>> one, other = (Instance({"Ann": ["Art"], "Bob": houses}) for houses in (["Law"], ["Art", "Law"]))
>>> examples([one, other], about_seats=False)
['Bob: Law', 'Bob: Art, Law']
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import Final

from popmatch.model.instance import Instance
from popmatch.model.rules import Pairs
from popmatch.wording import plural, shorten

_SEARCHED: Final = 300


def examples(instances: Sequence[Instance], *, about_seats: bool) -> list[str]:
    """An agent's list from each or, where the lists are all alike, some houses' seats."""
    if not instances:
        return []
    agent = _telling(instances)
    lines = [sample_list(instance, agent) for instance in instances]
    if about_seats and len(set(lines)) == 1:
        return list(map(_seats, instances))
    # Where one line stands for several readings, their seats may be what differs.
    seats = list(map(_seats, instances))
    terms = {(line, x.capacities[:3], x.minimums) for line, x in zip(lines, instances, strict=True)}
    readings = Counter(line for line, seats, _ in terms if max(seats, default=1) > 1)
    return [
        f"{line}; {own}" if readings[line] > 1 else line
        for line, own in zip(lines, seats, strict=True)
    ]


def sample_list(instance: Instance, agent: int | None = None) -> str:
    """An agent's list on one short line; by default, the first that has two houses."""
    if not instance.agents:
        return ""
    agent = min(_telling([instance]) if agent is None else agent, len(instance.agents) - 1)
    ties = (
        [shorten(instance.houses[house], 30) for house in tie[:7]]
        for tie in instance.preferences[agent][:7]
    )
    ranking = ", ".join(tie[0] if len(tie) == 1 else f"({', '.join(tie)})" for tie in ties)
    line = shorten(f"{shorten(instance.agents[agent], 40)}: {ranking or 'nothing'}", 110)
    fixed = _value_of(agent, instance.fixed)
    if fixed is not None:
        line += f"; fixed to {shorten(instance.houses[fixed], 30)}"
    if instance.weights:
        line += f"; weight {_value_of(agent, instance.weights) or 1:,}"
    return line


def _value_of(agent: int, rule: Pairs) -> int | None:
    at = bisect_left(rule, (agent,))
    return rule[at][1] if at < len(rule) and rule[at][0] == agent else None


def _seats(instance: Instance) -> str:
    least = {house: f"{n:,} to " for house, n in instance.minimums}
    houses = enumerate(zip(instance.houses[:3], instance.capacities, strict=False))
    seats = ", ".join(f"{shorten(name, 30)} = {least.get(at, '')}{n:,}" for at, (name, n) in houses)
    if instance.groups:
        return f"{seats} and {plural(len(instance.groups), 'shared limit')}"
    return seats


def _telling(instances: Sequence[Instance]) -> int:
    """The first agent whose lists differ between as many of the readings as any does."""
    agents = range(min(len(instance.agents) for instance in instances))[:_SEARCHED]

    def merit(agent: int) -> tuple[int, ...]:
        lengths = (sum(map(len, instance.preferences[agent])) for instance in instances)
        shortest = min(*lengths, 2)
        return shortest > 0, len({sample_list(x, agent) for x in instances}), shortest

    return max(agents, key=merit, default=0)
