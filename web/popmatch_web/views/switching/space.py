"""The space of popular matchings, where a click on a point plays the way there."""

from dataclasses import dataclass
from typing import Final

from popmatch import Matching, MatchingSpace
from popmatch.wording import plural
from popmatch_web.drawing.stage import stage
from popmatch_web.figures import LiveFigure, Perform
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import card, hint, outcome
from popmatch_web.ui.controls import segments
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.shared.catalogue import Catalogue
from popmatch_web.views.switching.player import Player
from popmatch_web.views.switching.timeline import Timeline

_MOST_POINTS: Final = 400
_REACH: Final = 24
# The stage's sizes in pixels, as width + height·j.
_LOW: Final = 270 + 130j
_SQUARE: Final = 270 + 260j
_WIDE: Final = 640 + 320j
_MEASURES: Final = (("size", "Size"), ("cost", "Cost"))


@dataclass(frozen=True)
class SpaceFigure:
    space: MatchingSpace
    points: tuple[complex, ...]
    """In the stage's pixels."""
    goodness: tuple[float, ...]
    """From 0 for the worst size or cost to 1 for the best."""
    way: tuple[int, ...]
    """The matching on show, and then those that the planned moves lead through."""
    moving: bool
    tap: str

    def build(self, perform: Perform) -> LiveFigure:
        from popmatch_web.views.switching.space_plot import SpacePlot

        return SpacePlot(perform)


class Space(Part):
    measure: str | None = None
    _figure: SpaceFigure | None = None

    def changed(self) -> None:
        self._figure = None

    def replaced(self) -> None:
        self.measure = None

    def tap(self, x: float, y: float) -> None:
        if figure := self._figure:
            distance, number = min((abs(p - complex(x, y)), n) for n, p in enumerate(figure.points))
            if distance < _REACH:
                self.session.part(Player).travel(figure.space.matchings[number])

    def render(self, line: Timeline, wide: bool) -> Content:
        session, total = self.session, self.session.part(Catalogue).total
        if total == 1 or session.count().result is None:
            return None
        if total is None or total > _MOST_POINTS:
            return _card(
                hint(
                    f"These are too many to draw as points; the most is {_MOST_POINTS}. Take a "
                    "random walk, or go by number."
                )
            )
        job = session.job("space", lambda: MatchingSpace.steps(session.instance, _MOST_POINTS))
        return _card(outcome(session, job, lambda space: self._show(space, line, wide)))

    def _show(self, space: MatchingSpace, line: Timeline, wide: bool) -> Content:
        measure = self.measure or ("size" if len(set(space.sizes)) > 1 else "cost")
        values = space.sizes if measure == "size" else space.costs
        worst, best = sorted((min(values), max(values)), reverse=measure == "cost")
        few = len(values) < 20
        size = _LOW if few else _WIDE if wide else _SQUARE
        points = tuple(complex(p.real * size.real, p.imag * size.imag) for p in space.points)
        goodness = tuple((v - worst) / (best - worst) if best != worst else 1 for v in values)
        way = tuple(map(space.matchings.index, _way(line)))
        self._figure = SpaceFigure(
            space, points, goodness, way, line.flight is not None, act(self.tap)
        )
        label = (
            f"{len(values)} points and {plural(len(space.links), 'line')}, at number {way[0] + 1}"
        )
        return [
            hint(
                f"A line is one switch. Number {way[0] + 1} is on show: click another to go there.",
            ),
            stage(self.session, "space", self._figure, label, size),
            tag(
                "div.row.spread",
                segments("Colour by", _MEASURES, measure, lambda m: act(self.set, "measure", m)),
                _scale(worst, best, "placed" if measure == "size" else "rank sum"),
            ),
        ]


def _card(content: Content) -> Html:
    return card("space", "All popular matchings", content)


def _way(line: Timeline) -> list[Matching]:
    way = [line.graph.matching]
    taking_back = line.flight is not None and line.flight.step < 0
    for move in [line.flight.switches] if line.flight and taking_back else line.to_come:
        way.append(way[-1] | {edge.agent: edge.target for step in move for edge in step.edges})
    return way


def _scale(worst: int, best: int, unit: str) -> Html:
    ramp = [f"{worst:,}", tag("i.ramp"), f"{best:,}"] if worst != best else f"all {best:,}"
    return tag("span.legend.scale", f"{unit}: ", ramp, data_test="scale")
