"""The Bokeh plot of a `SpaceFigure`."""

from itertools import pairwise
from typing import Any, Final

from bokeh.models import Scatter, Segment

from popmatch_web.drawing.stage_plot import ItemSource, StagePlot, xy, xys
from popmatch_web.figures import COLOURS, Perform
from popmatch_web.host import Theme
from popmatch_web.views.switching.space import SpaceFigure

_MOST_LINKS: Final = 8000
"""Beyond this they would be one grey blot, so only those of the matching on show are drawn."""


def _segments(**options: Any) -> Any:
    return Segment(x0="x0", y0="y0", x1="x1", y1="y1", **options)


class SpacePlot:
    def __init__(self, perform: Perform) -> None:
        self._shown: tuple[SpaceFigure, Theme] | None = None
        self._links: ItemSource[tuple[int, int]] = ItemSource("links", ["x0", "y0", "x1", "y1"])
        self._near: ItemSource[tuple[int, int]] = ItemSource("near", ["x0", "y0", "x1", "y1"])
        self._way: ItemSource[tuple[int, int]] = ItemSource("way", ["x0", "y0", "x1", "y1"])
        self._points: ItemSource[int] = ItemSource("points", ["x", "y", "size", "colour", "tip"])
        self._ring: ItemSource[tuple[int, ...]] = ItemSource(
            "ring", ["x", "y", "x_frames", "y_frames", "size"]
        )
        self._link, self._near_link = _segments(), _segments(line_width=1.5)
        self._way_link = _segments(line_width=4, line_cap="round")
        self._point = Scatter(x="x", y="y", size="size", fill_color="colour")
        self._marker = Scatter(x="x", y="y", size="size", fill_color=None, line_width=3)
        stage = self._stage = StagePlot(perform)
        stage.add(self._links, self._link)
        stage.add(self._near, self._near_link)
        stage.add(self._way, self._way_link)
        stage.add(self._points, self._point, tip=True)
        stage.add(self._ring, self._marker, level="overlay")
        self.pane = stage.pane

    def update(self, figure: SpaceFigure, theme: Theme) -> None:
        if self._shown == (figure, theme):
            return
        self._shown, self._stage.tap = (figure, theme), figure.tap
        space, points, way = figure.space, figure.points, figure.way
        colours = COLOURS[theme]
        crowding = max(len(space.links), 1) ** 0.5
        self._link.update(line_color=colours.edge, line_alpha=min(0.8, 5 / crowding))
        self._near_link.line_color = self._point.line_color = colours.muted
        self._way_link.line_color = self._marker.line_color = colours.good
        size = min(max(0.3 * max(p.real for p in points) / len(points) ** 0.5, 7), 18)

        def link_row(link: tuple[int, int]) -> tuple[float, ...]:
            return *xy(points[link[0]]), *xy(points[link[1]])

        def point_row(n: int) -> tuple[object, ...]:
            colour = _mix(colours.surface, colours.accent, 0.1 + 0.9 * figure.goodness[n])
            tip = f"Number {n + 1}: {space.sizes[n]:,} placed, cost {space.costs[n]:,}"
            return *xy(points[n]), size, colour, tip

        def ring_row(stops: tuple[int, ...]) -> tuple[object, ...]:
            return *xy(points[stops[0]]), *xys([points[stops[0]], points[stops[-1]]]), size + 9

        self._links.show(space.links if len(space.links) <= _MOST_LINKS else (), link_row, points)
        self._near.show([link for link in space.links if way[0] in link], link_row, points)
        self._way.show(list(pairwise(way)), link_row, points)
        look = (theme, points, figure.goodness, space.sizes, space.costs)
        self._points.show(range(len(points)), point_row, look)
        self._ring.show([way[: 1 + figure.moving]], ring_row, points)


def _mix(one: str, other: str, share: float) -> str:
    channels = zip(bytes.fromhex(one[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + share * (b - a)) for a, b in channels).hex()
