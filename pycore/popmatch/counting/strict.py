"""McDermid and Irving's linear-time count for strict lists without capacities.

Each even agent is an edge between f(a) and s(a), and takes one end. A connected part with as many
agents as houses has one cycle, which turns either way. A tree leaves one house empty, and that
can be any but a first-choice house. More agents than houses leave no popular matching.

>>> from popmatch import Instance
>>> switching_parts(Instance({"a1": ["h1", "h2"], "a2": ["h1", "h2"], "a3": ["h3"]}))
[(2, 2, 2)]
"""

from popmatch.model.instance import UNMATCHED, Instance
from popmatch.reduction import decompose


def switching_parts(instance: Instance) -> list[tuple[int, int, int]]:
    """The agents, houses and popular matchings of each connected part."""
    rules = decompose(instance)
    links: dict[int, list[int]] = {}
    for houses in rules.allowed:
        if len(houses) == 2:
            first, second = houses
            links.setdefault(first, []).append(second)
            if second != UNMATCHED:
                links.setdefault(second, []).append(first)

    parts = []
    seen: set[int] = set()
    for start in links:
        if start in seen:
            continue
        seen.add(start)
        part = [start]
        agents = first_choices = last_resorts = 0
        for house in part:
            if rules.must_fill[house]:
                first_choices += 1
                agents += len(links[house])
            for other in links[house]:
                if other == UNMATCHED:
                    last_resorts += 1
                elif other not in seen:
                    seen.add(other)
                    part.append(other)
        places = len(part) + last_resorts
        if agents < places:
            ways = places - first_choices
        elif agents == places:
            ways = 2
        else:
            ways = 0
        parts.append((agents, len(part), ways))
    return parts
