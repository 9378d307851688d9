"""An experiment's cells as curves: one parameter runs along the axis, and the others tell apart."""

from collections import Counter
from dataclasses import dataclass
from typing import Final, NamedTuple

from popmatch import Cell, Experiment, InputError
from popmatch_web.figures import LiveFigure, Perform
from popmatch_web.views.experiments.settings import GRID

MOST_CURVES: Final = 6
THRESHOLD: Final = 1.4215
"""The root of x² = exp(1/x)."""
_PLAIN: Final = {"ties": 0, "capacity": 1, "skew": 0}
"""The instances for which the threshold holds."""

AXES: Final = {
    "popular": "Share with a popular matching",
    "count": "Popular matchings, log₁₀",
    "size": "Agents placed",
    "margin": "Margin of defeat",
}


class Point(NamedTuple):
    curve: int
    cell: int
    x: float
    y: float
    low: float
    high: float


@dataclass(frozen=True)
class Curves:
    points: tuple[Point, ...]
    """In order of curve, and then of x."""
    names: tuple[str, ...]
    """Of each curve."""
    x_label: str
    x_ends: tuple[float, float]
    measure: str
    mark: float | None
    """Where a vertical line stands."""
    on_click: str
    """An action that takes the number of a cell."""

    def build(self, perform: Perform) -> LiveFigure:
        from popmatch_web.views.experiments.plot import CurvesPlot

        return CurvesPlot(perform)


class Arrangement:
    """Where each cell goes. The parameter with the most values takes the axis."""

    def __init__(self, cells: tuple[Cell, ...]) -> None:
        spread = {name: len({cell.parameters.get(name) for cell in cells}) for name in GRID}
        ratio_numbers = _ratio_numbers(cells)
        spread["ratio"] = max(ratio_numbers)
        self.varying = [name for name in GRID if spread[name] > 1]
        self.axis = max(self.varying, key=spread.__getitem__, default="agents")
        self.labels = [cell.labels | {"ratio": f"{_value(cell, 'ratio'):.3g}"} for cell in cells]
        self.xs = [_value(cell, self.axis) for cell in cells]

        names: dict[tuple[object, ...], str] = {}
        keys = []
        apart = [name for name in self.varying if name != self.axis]
        for labels, ratio_number in zip(self.labels, ratio_numbers, strict=True):
            key = tuple(ratio_number if name == "ratio" else labels[name] for name in apart)
            keys.append(key)
            names[key] = ", ".join(f"{GRID[name]}: {labels[name]}" for name in apart)
        if len(names) > MOST_CURVES:
            raise InputError(
                f"these lists make {len(names)} curves, and the plot holds {MOST_CURVES}. Give "
                "many values to one parameter only, or use the command popmatch experiment"
            )
        self.names = tuple(names.values())
        self.curve_of = [list(names).index(key) for key in keys]

    def curves(self, result: Experiment, measure: str, on_click: str) -> Curves:
        points = []
        for number, cell in enumerate(result.cells):
            if mean := cell.mean(measure):
                low, high = mean.interval or (mean.mean, mean.mean)
                curve, x = self.curve_of[number], self.xs[number]
                points.append(Point(curve, number, x, mean.mean, low, high))
        points.sort(key=lambda point: (point.curve, point.x))
        plain = all(_PLAIN.items() <= cell.parameters.items() for cell in result.cells)
        ends = min(self.xs), max(self.xs)
        marked = plain and (self.axis, measure) == ("ratio", "popular")
        mark = THRESHOLD if marked and ends[0] < THRESHOLD < ends[1] else None
        return Curves(tuple(points), self.names, GRID[self.axis], ends, measure, mark, on_click)


def _ratio_numbers(cells: tuple[Cell, ...]) -> list[int]:
    """The place of each cell's ratio in their list. Rounding the houses has blurred its value."""
    seen: Counter[tuple[object, ...]] = Counter()
    numbers = []
    for cell in cells:
        others = tuple(value for name, value in cell.parameters.items() if name != "houses")
        seen[others] += 1
        numbers.append(seen[others])
    return numbers


def _value(cell: Cell, name: str) -> float:
    """A parameter as a number. A range counts as its middle."""
    if name == "ratio":
        return float(cell.parameters["houses"] / max(cell.parameters["agents"], 1))
    value = cell.parameters[name]
    return float(sum(value) / 2 if isinstance(value, tuple) else value)
