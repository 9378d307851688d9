"""The steps of the reduction, in the instance's own names.

>>> steps = explain(Instance({"a1": ["h1", "h2"], "a2": ["h1"]}))
>>> steps.house_labels
{'h1': 'odd', 'h2': 'even'}
>>> steps.second_choices
{'a1': ('h2',), 'a2': (None,)}
"""

from dataclasses import asdict, dataclass, field
from itertools import compress
from typing import Any

from popmatch.base.display import Displayed
from popmatch.model.instance import Instance, Matching
from popmatch.reduction.decomposition import Houses, Label, decompose
from popmatch.reduction.reduced import Reduced, reduce


@dataclass(frozen=True)
class Explanation(Displayed):
    """None, in place of a house, is the agent's last resort: staying unmatched."""

    first_choices: dict[str, tuple[str, ...]]
    first_matching: Matching
    """A maximum matching of the first-choice graph."""
    agent_labels: dict[str, Label]
    house_labels: dict[str, Label]
    second_choices: dict[str, tuple[str | None, ...]]
    allowed: dict[str, tuple[str | None, ...]]
    must_fill: tuple[str, ...]
    """The houses that every popular matching fills."""
    components: tuple[tuple[str, ...], ...]
    """Sets of agents that choose independently. Any other agent always has the same house."""
    group_labels: dict[str, Label] = field(default_factory=dict)
    must_fill_groups: tuple[str, ...] = ()
    """The groups of houses that every popular matching fills to their limit."""
    fixed: dict[str, str] = field(default_factory=dict)
    """Places settled beforehand. Such an agent has its house as f(a), and no s(a)."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`, less those of rules that are absent."""
        absent = [] if self.group_labels else ["group_labels", "must_fill_groups"]
        absent += [] if self.fixed else ["fixed"]
        return {key: value for key, value in asdict(self).items() if key not in absent}


def explain(instance: Instance) -> Explanation:
    """Show f(a), the even/odd/unreachable labels, s(a) and what follows from them."""
    rules, reduced = decompose(instance), reduce(instance)
    agents, houses = instance.agents, instance.houses
    groups = [group.name for group in instance.groups]

    def named(lists: tuple[Houses, ...]) -> dict[str, tuple[str | None, ...]]:
        return {agents[a]: tuple(map(instance.house_name, hs)) for a, hs in enumerate(lists)}

    parts = reduced.components if isinstance(reduced, Reduced) else ()
    with_seats_to_fill = map(all, zip(rules.must_fill, instance.capacities, strict=True))
    return Explanation(
        first_choices={agents[a]: tuple(houses[h] for h in f) for a, f in enumerate(rules.first)},
        first_matching=instance.name_matching(rules.matching),
        agent_labels=dict(zip(agents, rules.agent_labels, strict=True)),
        house_labels=dict(zip(houses, rules.house_labels, strict=True)),
        second_choices=named(rules.second),
        allowed=named(rules.allowed),
        must_fill=tuple(compress(houses, with_seats_to_fill)),
        components=tuple(tuple(agents[a] for a in part.agents) for part in parts),
        group_labels=dict(zip(groups, rules.group_labels, strict=True)),
        must_fill_groups=tuple(compress(groups, rules.full_groups)),
        fixed={agents[agent]: houses[house] for agent, house in instance.fixed},
    )
