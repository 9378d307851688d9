"""The Bokeh plot of a `GraphFigure`.

Names go only into `Text` glyphs, which read neither markup nor mathematics. A column ``x_frames``
holds the values that static/stage.js gives ``x`` in the course of a move.
"""

import cmath
import math
from collections.abc import Collection, Sequence
from typing import Any, Final, NamedTuple

from bokeh.models import Circle, MultiLine, Ngon, Patches, Rect, Text

from popmatch import Edge
from popmatch.wording import shorten
from popmatch_web.drawing.graph import GraphFigure
from popmatch_web.drawing.stage_plot import ItemSource, StagePlot, xy, xys
from popmatch_web.figures import COLOURS, FONT, Perform
from popmatch_web.host import Theme

_DASHES: Final[dict[int, list[int]]] = {-1: [], 0: [2, 4], 1: [7, 5]}
"""By an arrow's weight."""
_LAST_RESORT_DASH: Final = [4, 3]
_PIECES: Final = 14
"""The straight pieces of a curved line."""
_FRAMES: Final = 24
_HEAD_RADIUS: Final = 8
_MOST_FOUND: Final = 500
_GLOW_MARGIN: Final = 9
_LONGEST_TRAVELLER: Final = 22
"""In letters."""


class _HouseRow(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    dash: list[int]
    ink: str
    name_y: float
    name: str
    seats_y: float
    seats: str
    tip: str


class _ArrowRow(NamedTuple):
    """The line, its head, and its label."""

    xs: list[float]
    ys: list[float]
    head_xs: list[float]
    head_ys: list[float]
    head_alpha: int
    dash: list[int]
    colour: str
    ink: str
    x: float
    y: float
    width: float
    height: float
    name_x: float
    name: str
    weight_x: float
    weight: str
    tip: str


class _HeadRow(NamedTuple):
    """The head of an arrow that turns round."""

    x: float
    y: float
    angle: float
    x_frames: list[float]
    y_frames: list[float]
    angle_frames: list[float]
    colour: str


class _TravellerRow(NamedTuple):
    """An agent's name on its way to another house."""

    x: float
    y: float
    x_frames: list[float]
    y_frames: list[float]
    width: float
    height: float
    name: str


def _source(name: str, columns: Sequence[str]) -> ItemSource[Any]:
    return ItemSource(name, columns)


def _text(x: str, y: str, text: str, colour: str, style: str = "normal") -> Any:
    options: dict[str, Any] = {"text_font": {"value": FONT}, "text_font_style": style}
    return Text(
        x=x,
        y=y,
        text=text,
        text_color=colour,
        text_align="center",
        text_baseline="middle",
        **options,
    )


def _box(**options: Any) -> Any:
    return Rect(x="x", y="y", width="width", height="height", **options)


class GraphPlot:
    def __init__(self, perform: Perform) -> None:
        self._shown: tuple[GraphFigure, Theme] | None = None
        self._houses = _source("houses", _HouseRow._fields)
        self._seats = _source("seats", ["x", "y", "fill", "ink"])
        self._arrows = _source("arrows", _ArrowRow._fields)
        self._halos = _source("halos", ["xs", "ys"])
        self._found = _source("found", ["x", "y", "width", "height"])
        self._heads = _source("heads", _HeadRow._fields)
        self._travellers = _source("travellers", _TravellerRow._fields)

        self._halo = MultiLine(xs="xs", ys="ys", line_alpha=0.3, line_cap="round")
        self._glow = _box(line_color=None, fill_alpha=0.45)
        self._house, self._label = _box(line_dash="dash"), _box(line_color="colour")
        self._pill, self._rider = _box(), _text("x", "y", "name", "white", "bold")
        stage = self._stage = StagePlot(perform)
        stage.add(self._halos, self._halo, line_width=13)
        stage.add(self._found, self._glow, border_radius=16)
        wires = MultiLine(xs="xs", ys="ys", line_color="colour", line_dash="dash")
        stage.add(self._arrows, wires, line_width=2)
        heads = Patches(
            xs="head_xs",
            ys="head_ys",
            fill_color="colour",
            fill_alpha="head_alpha",
            line_color=None,
        )
        stage.add(self._arrows, heads)
        stage.add(self._houses, self._house, tip=True, border_radius=9, line_width=1.3)
        stage.add(self._houses, _text("x", "name_y", "name", "ink", "bold"), text_font_size=14)
        stage.add(self._houses, _text("x", "seats_y", "seats", "ink"), text_font_size=12)
        seats = Circle(x="x", y="y", radius=5, fill_color="fill", line_color="ink")
        stage.add(self._seats, seats, line_width=1.4)
        stage.add(self._arrows, self._label, tip=True, border_radius=11, line_width=1.1)
        stage.add(self._arrows, _text("name_x", "y", "name", "ink"), text_font_size=13)
        stage.add(
            self._arrows, _text("weight_x", "y", "weight", "colour", "bold"), text_font_size=13
        )
        turning = Ngon(
            x="x",
            y="y",
            radius=_HEAD_RADIUS,
            n=3,
            angle="angle",
            fill_color="colour",
            line_color=None,
        )
        stage.add(self._heads, turning, level="overlay")
        stage.add(self._travellers, self._pill, level="overlay", border_radius=14, line_width=2)
        stage.add(self._travellers, self._rider, level="overlay", text_font_size=13)
        self.pane = stage.pane

    def update(self, figure: GraphFigure, theme: Theme) -> None:
        if self._shown == (figure, theme):
            return
        self._shown, self._stage.tap = (figure, theme), figure.tap
        colours = COLOURS[theme]
        self._halo.line_color = self._pill.fill_color = colours.good
        self._glow.fill_color, self._house.line_color = colours.warm, colours.edge
        self._house.fill_color = self._label.fill_color = colours.surface
        self._pill.line_color = self._rider.text_color = colours.surface
        self._show_houses(figure, theme)
        self._show_arrows(figure, theme)
        self._found.show(figure.found_boxes()[:_MOST_FOUND], _glow_row, None)

    def _show_houses(self, figure: GraphFigure, theme: Theme) -> None:
        colours, houses = COLOURS[theme], figure.picture.houses

        def ink(still: bool) -> str:
            return colours.edge if still else colours.ink

        def house_row(house: Any) -> _HouseRow:
            centre, width, height = house.box
            x, y = xy(centre)
            return _HouseRow(
                x=x,
                y=y,
                width=width,
                height=height,
                dash=[] if house.names else _LAST_RESORT_DASH,
                ink=ink(house.still),
                name_y=xy(house.text_at)[1],
                name=house.text,
                seats_y=xy(house.seats_at)[1],
                seats=house.seats_text,
                tip=house.description,
            )

        def seat_row(seat: tuple[complex, bool, bool]) -> tuple[object, ...]:
            centre, filled, still = seat
            return *xy(centre), ink(still) if filled else colours.surface, ink(still)

        self._houses.show(houses, house_row, theme)
        self._seats.show([(*seat, h.still) for h in houses for seat in h.seats], seat_row, theme)

    def _show_arrows(self, figure: GraphFigure, theme: Theme) -> None:
        colours, arrows = COLOURS[theme], figure.picture.arrows
        moving = [(arrows[n], edge) for n, edge in figure.arrows_with(figure.moving)]
        turning = _turning(figure, figure.moving)

        def colour(arrow: Any) -> str:
            by_weight = {0: colours.muted, 1: colours.warm, -1: colours.accent}
            return colours.edge if arrow.still else by_weight[int(arrow.weight)]

        def arrow_row(item: tuple[Any, bool]) -> _ArrowRow:
            arrow, turns = item
            centre, width, height = arrow.label
            x, y = xy(centre)
            xs, ys = _course(arrow.line)
            head_xs, head_ys = xys(arrow.head)
            return _ArrowRow(
                xs=xs,
                ys=ys,
                head_xs=head_xs,
                head_ys=head_ys,
                head_alpha=0 if turns else 1,
                dash=_DASHES[arrow.weight],
                colour=colour(arrow),
                ink=colours.edge if arrow.still else colours.ink,
                x=x,
                y=y,
                width=width,
                height=height,
                name_x=xy(arrow.text_at)[0],
                name=arrow.text,
                weight_x=xy(arrow.weight_at)[0],
                weight=arrow.weight_text,
                tip=arrow.description,
            )

        self._arrows.show([(a, n in turning) for n, a in enumerate(arrows)], arrow_row, theme)
        marked = {n for n, _ in figure.arrows_with({*figure.picked, *figure.moving})}
        self._halos.show([arrows[n].line for n in sorted(marked)], _course, None)
        heads = [(arrows[n].line, colour(arrows[n])) for n in sorted(turning)]
        self._heads.show(heads, _head_row, None)
        self._travellers.show([(arrow.route, e.agent) for arrow, e in moving], _traveller_row, None)


def _turning(figure: GraphFigure, edges: Collection[Edge]) -> set[int]:
    """The arrows that lose all their agents, and so turn round."""
    arrows = figure.picture.arrows
    return {n for n, _ in figure.arrows_with(edges) if all(e in edges for e in arrows[n].edges)}


def _course(line: Any) -> tuple[list[float], list[float]]:
    return xys(line.points(_PIECES if abs(line.bulge) > 1 else 1))


def _glow_row(box: tuple[complex, float, float]) -> tuple[float, ...]:
    centre, width, height = box
    return *xy(centre), width + 2 * _GLOW_MARGIN, height + 2 * _GLOW_MARGIN


def _head_row(item: tuple[Any, str]) -> _HeadRow:
    """The head slides back along its line while it turns through half a circle."""
    line, colour = item
    points, angles = [], []
    for frame in range(_FRAMES + 1):
        done = frame / _FRAMES
        heading = line.heading(1 - done)
        points.append(line.at(1 - done) + heading * (_HEAD_RADIUS - 2) * (2 * done - 1))
        # Bokeh's angles run anticlockwise from a corner at the top.
        bend = cmath.phase(line.heading(1)) + cmath.phase(heading / line.heading(1))
        angles.append(round(math.pi * (done - 0.5) - bend, 3))
    xs, ys = xys(points)
    return _HeadRow(
        x=xs[0],
        y=ys[0],
        angle=angles[0],
        x_frames=xs,
        y_frames=ys,
        angle_frames=angles,
        colour=colour,
    )


def _traveller_row(item: tuple[Any, str]) -> _TravellerRow:
    route, agent = item
    name = shorten(" ".join(agent.split()), _LONGEST_TRAVELLER)
    x, y = xy(route.start)
    xs, ys = xys(route.points(_FRAMES))
    width = 9 * len(name) + 22
    return _TravellerRow(x=x, y=y, x_frames=xs, y_frames=ys, width=width, height=28, name=name)
