"""A Bokeh plot of `Curves`, whose points can be clicked."""

from itertools import groupby
from typing import Final

from bokeh.models import ColumnDataSource, MultiLine, Scatter, Segment, TapTool
from bokeh.models.annotations.geometry import Span

from popmatch_web.chart import Chart
from popmatch_web.figures import COLOURS, Perform
from popmatch_web.host import Theme
from popmatch_web.views.experiments.curves import AXES, Curves, Point

# The legend has the same: theme.css's accent, warm, good, ink, bad and muted.
_INKS: Final = {
    "light": ("#3847c2", "#a84a08", "#146c46", "#1b2230", "#b3261e", "#596273"),
    "dark": ("#9daaff", "#f5b06b", "#6fd6a3", "#e9ecf2", "#ff9c94", "#a3acbd"),
}
_MARKERS: Final = ("circle", "square", "triangle", "diamond", "inverted_triangle", "hex")


class CurvesPlot(Chart):
    def __init__(self, perform: Perform) -> None:
        super().__init__(height=340)
        self._perform = perform
        self._shown: tuple[Curves, Theme] | None = None
        self._points = ColumnDataSource({name: [] for name in (*Point._fields, "ink", "marker")})
        self._lines = ColumnDataSource({"xs": [], "ys": [], "ink": []})
        self._mark = Span(dimension="height", line_dash="dashed", line_width=2)
        plot = self.plot
        plot.add_layout(self._mark)
        bars = Segment(x0="x", x1="x", y0="low", y1="high", line_color="ink", line_alpha=0.45)
        bars.line_width = 2
        plot.add_glyph(self._points, bars)
        plot.add_glyph(self._lines, MultiLine(xs="xs", ys="ys", line_color="ink", line_width=2))
        dots = Scatter(x="x", y="y", marker="marker", size=11, fill_color="ink", line_color=None)
        dots.hit_dilation = 2
        plot.add_tools(TapTool(renderers=[plot.add_glyph(self._points, dots)], mode="replace"))
        self._points.selected.on_change("indices", self._clicked)

    def _clicked(self, attr: str, old: list[int], new: list[int]) -> None:
        if new and self._shown:
            curves = self._shown[0]
            # The same point can then be clicked again.
            self._points.selected.indices = []
            if new[0] < len(curves.points):
                self._perform(curves.on_click, curves.points[new[0]].cell)

    def update(self, curves: Curves, theme: Theme) -> None:
        if self._shown == (curves, theme):
            return
        self._shown = (curves, theme)
        points, inks = curves.points, _INKS[theme]
        self._points.data = {
            **{name: [getattr(point, name) for point in points] for name in Point._fields},
            "ink": [inks[point.curve] for point in points],
            "marker": [_MARKERS[point.curve] for point in points],
        }
        lines = [list(line) for _, line in groupby(points, lambda point: point.curve)]
        self._lines.data = {
            "xs": [[point.x for point in line] for line in lines],
            "ys": [[point.y for point in line] for line in lines],
            "ink": [inks[line[0].curve] for line in lines],
        }
        mark = curves.mark
        self._mark.update(location=mark, visible=mark is not None, line_color=COLOURS[theme].muted)

        share = curves.measure == "popular"
        # The first intervals are very wide, and would flatten the curves if the axis held them.
        top = max((min(point.high, 1.5 * point.y) for point in points), default=0)
        for span, (low, high) in (
            (self.plot.x_range, curves.x_ends),
            (self.plot.y_range, (0, 1 if share else top or 1)),
        ):
            margin = (high - low or high or 1) * 0.05
            span.update(start=low - margin, end=high + margin)
        self.y_axis.formatter.update(format="0%" if share else "0,0.[00]")
        self.dress(curves.x_label, AXES[curves.measure], theme)
