"""A switching graph on its stage, as plain data: what is marked or moves, and what a tap hits."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise
from typing import Final

from popmatch import Edge, SwitchingPicture
from popmatch.wording import plural, some
from popmatch_web.figures import LiveFigure, Perform

_REACH: Final = 14
"""How far from an arrow a tap still hits it."""
_PIECES: Final = 8
"""The straight pieces that stand for a curved arrow."""
_MOST_DESCRIBED: Final = 24


@dataclass(frozen=True)
class GraphFigure:
    picture: SwitchingPicture
    picked: Collection[Edge] = ()
    moving: Collection[Edge] = ()
    found: Collection[str] = ()
    """The names of the agents and houses that a search has found."""
    tap: str | None = None

    def build(self, perform: Perform) -> LiveFigure:
        from popmatch_web.drawing.graph_plot import GraphPlot

        return GraphPlot(perform)

    def arrows_with(self, edges: Collection[Edge]) -> list[tuple[int, Edge]]:
        """Each of `edges` that is drawn, after the position of its arrow."""
        agents = {edge.agent for edge in edges}
        return [
            (n, edge)
            for n, arrow in enumerate(self.picture.arrows if edges else ())
            if not agents.isdisjoint(arrow.agents)
            for edge in arrow.edges
            if edge in edges
        ]

    def found_boxes(self) -> list[tuple[complex, float, float]]:
        """The centre, width and height of each house and label that has been found."""
        if not (names := set(self.found)):
            return []
        houses = [house for house in self.picture.houses if not names.isdisjoint(house.names)]
        arrows = [arrow for arrow in self.picture.arrows if not names.isdisjoint(arrow.agents)]
        return [*(house.box for house in houses), *(arrow.label for arrow in arrows)]

    @property
    def label(self) -> str:
        """The picture in words."""
        arrows = self.picture.arrows
        described, others = arrows[:_MOST_DESCRIBED], arrows[_MOST_DESCRIBED:]
        listed = some((arrow.description for arrow in described), _MOST_DESCRIBED)
        more = f", and {plural(len(others), 'more arrow')}" if others else ""
        return f"Switching graph: {listed or 'no arrows'}{more}"


def hit(picture: SwitchingPicture, point: complex) -> Edge | str | None:
    """An edge of the arrow at `point`, or the name of the house there."""
    for arrow in reversed(picture.arrows):
        if arrow.label.holds(point, 2):
            return arrow.edges[0]
    for house in picture.houses:
        if house.box.holds(point):
            return house.names[0] if house.names else None
    distances = (
        (_distance(point, start, end), n)
        for n, arrow in enumerate(picture.arrows)
        for start, end in pairwise(arrow.line.points(_PIECES if abs(arrow.line.bulge) > 1 else 1))
    )
    distance, nearest = min(distances, default=(_REACH, 0))
    return picture.arrows[nearest].edges[0] if distance < _REACH else None


def _distance(point: complex, start: complex, end: complex) -> float:
    along = ((point - start) / (end - start)).real if end != start else 0
    return abs(start + min(max(along, 0), 1) * (end - start) - point)
