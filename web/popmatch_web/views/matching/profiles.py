"""The comparison's chart, as plain data: a bar for each method, cut by the choice that agents get.

>>> list(Profiles((("Greedy", (3, 0, 1), 4),), 5, False).pieces())[1:]
[Piece(method='Greedy', label='3rd', left=3, right=4, shade=0.2), Piece(method='Greedy', \
label='unmatched', left=4, right=5, shade=None)]
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, NamedTuple

from popmatch.wording import ordinal
from popmatch_web.figures import LiveFigure, Perform
from popmatch_web.ui.wording import UNMATCHED

_RANKS: Final = 9


class Piece(NamedTuple):
    method: str
    label: str
    left: int
    right: int
    shade: float | None
    """From 1 for a first choice downwards, or None for agents who have no rank."""


@dataclass(frozen=True)
class Profiles:
    bars: tuple[tuple[str, tuple[int, ...], int], ...]
    """Each method's title, its rank profile and how many it places."""
    agents: int
    narrow: bool

    def pieces(self) -> Iterator[Piece]:
        worst = min(_RANKS, max(len(profile) for _, profile, _ in self.bars) - 1) or 1
        for method, profile, placed in self.bars:
            parts: list[tuple[str, int, float | None]] = [
                (ordinal(rank + 1), agents, round(0.2 ** (rank / worst), 3))
                for rank, agents in enumerate(profile[:_RANKS])
            ]
            parts.append(("later", sum(profile[_RANKS:]), 0.2))
            parts.append(("not ranked", placed - sum(profile), None))
            left = 0
            for label, agents, shade in (*parts, (UNMATCHED, self.agents - placed, None)):
                if agents:
                    yield Piece(method, label, left, left + agents, shade)
                    left += agents

    def build(self, perform: Perform) -> LiveFigure:
        from popmatch_web.views.matching.plot import ProfilePlot

        return ProfilePlot()
