"""What the picture of a switching graph holds, whichever popular matching it shows.

A *site* is one box: a house, a last resort, or many houses that a tie makes interchangeable.

>>> Outline(Instance({"a1": [[f"h{n}" for n in range(20)]], "a2": ["g"]}), None).sites
[(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19)]
"""

from collections import defaultdict
from itertools import combinations
from typing import Final, TypeAlias

from popmatch.base.limits import check_limit
from popmatch.model.instance import Instance
from popmatch.reduction import Reduced, reduce
from popmatch.switching.choices import Choices

Pair: TypeAlias = tuple[int, int]
"""Two sites, the lesser first."""

_SMALL: Final = 12
"""Up to this many edges, all are drawn, each on its own."""
_STILL: Final = 200
"""Up to this many edges are drawn if none can turn, rather than nothing."""
_ALIKE: Final = 4
_FEW_OPTIONS: Final = 5


class Outline:
    """With `everyone` it has the edges that never turn too; None leaves that to their number."""

    def __init__(self, instance: Instance, everyone: bool | None) -> None:
        self.choices = choices = Choices(instance)
        reduced = reduce(instance)
        assert isinstance(reduced, Reduced)
        self.usable = {
            a: {choices.vertex(a, part.outer(house)) for house in options}
            for part in reduced.components
            for a, options in zip(part.agents, part.options, strict=True)
        }
        """For each agent that can move, the vertices that some popular matching gives it."""
        ends = {a: own for a in choices.options if len(own := choices.ends(a)) > 1}
        edges = sum(len(own) - 1 for own in ends.values())
        check_limit("drawn_edges", edges)
        self.still = edges - sum(len(own) - 1 for own in self.usable.values())
        """How many edges never turn."""
        self.small = edges <= _SMALL
        if everyone is None:
            everyone = self.small or self.still == edges <= _STILL
        self.everyone = everyone
        if not everyone:
            ends = {
                a: tuple(v for v in ends[a] if v in self.usable[a]) for a in sorted(self.usable)
            }
        self.ends = ends
        """For each agent that is drawn, the vertices that its arrows join."""
        self.sites = self._sites()
        self.site_of = {vertex: site for site, own in enumerate(self.sites) for vertex in own}
        self.homes = [choices.vertex(a, house) for a, house in enumerate(reduced.assignment)]
        """One popular matching, whose arrows the arrangement suits best."""

    def _sites(self) -> list[tuple[int, ...]]:
        users = defaultdict(list)
        for a, own in self.ends.items():
            for vertex in own:
                users[vertex].append((a, vertex in self.usable.get(a, ())))
        kinds = defaultdict(list)
        for vertex, agents in users.items():
            role = self.choices.must_fill(vertex), self.choices.name(vertex) is None
            kinds[role, tuple(agents)].append(vertex)
        sites: list[tuple[int, ...]] = []
        for alike in kinds.values():
            sites += zip(alike) if self.small or len(alike) < _ALIKE else [tuple(alike)]
        return sites

    def pairs(self) -> dict[Pair, list[int]]:
        """The sites to keep close, with the agents that have an arrow between them in `homes`."""
        pairs: dict[Pair, list[int]] = {}
        for a, own in self.ends.items():
            sites, home = sorted({self.site_of[v] for v in own}), self.site_of[self.homes[a]]
            for site in sites:
                if site != home:
                    pairs.setdefault((min(site, home), max(site, home)), []).append(a)
            for pair in combinations(sites, 2) if len(sites) <= _FEW_OPTIONS else ():
                pairs.setdefault(pair, [])
        return pairs

    def parts(self) -> list[list[int]]:
        """The sites of each connected part, those with an agent that can move first."""
        neighbours = defaultdict(list)
        for one, other in self.pairs():
            neighbours[one].append(other)
            neighbours[other].append(one)
        lively = [self.site_of[self.homes[a]] for a in self.ends if a in self.usable]
        parts, seen = [], set()
        for start in (*lively, *range(len(self.sites))):
            found = [start]
            part = []
            for site in found:
                if site not in seen:
                    seen.add(site)
                    part.append(site)
                    found += neighbours[site]
            if part:
                parts.append(sorted(part))
        return parts
