"""What the Bokeh plots on a stage share: pan, zoom, hover and tap, and sources that send little.

The plot's size and ranges, and the sizes that a glyph's tags name, belong to static/stage.js.
"""

from collections.abc import Callable, Sequence
from typing import Any, Final, Generic, TypeVar

from bokeh.events import Tap
from bokeh.models import ColumnDataSource, HoverTool, PanTool, Plot, Range1d, WheelZoomTool
from panel.pane.plot import Bokeh

from popmatch_web.figures import Perform

T = TypeVar("T")

_PATCHED_SHARE: Final = 0.2
# Bokeh escapes the value of a field. Names reach a tooltip in no other way.
_TOOLTIP: Final = '<div style="max-width:18rem;font-size:0.86rem;overflow-wrap:anywhere">@tip</div>'


class ItemSource(Generic[T]):
    """A data source with a row for each item. Only the rows that differ go to the page."""

    def __init__(self, name: str, columns: Sequence[str]) -> None:
        self._columns = columns
        self._items: Sequence[T] = ()
        self._style: object = None
        empty: Any = {column: [] for column in self._columns}
        self.source = ColumnDataSource(empty, name=name, syncable=False)
        self.source.selected.syncable = False

    def show(self, items: Sequence[T], row: Callable[[T], Sequence[object]], style: object) -> None:
        """`row` gives an item's cells, which depend on nothing else but `style`."""
        before, self._items = self._items, items
        restyled, self._style = style != self._style, style
        if len(items) == len(before) and not restyled:
            changed = [n for n, item in enumerate(items) if item != before[n]]
            if not changed:
                return
            if len(changed) < _PATCHED_SHARE * len(items):
                cells = zip(*(row(items[n]) for n in changed), strict=True)
                patches: Any = {
                    column: list(zip(changed, values, strict=True))
                    for column, values in zip(self._columns, cells, strict=True)
                }
                self.source.patch(patches)
                return
        rows: list[Any] = [row(item) for item in items]
        self.source.data = {
            column: [cells[place] for cells in rows] for place, column in enumerate(self._columns)
        }


class StagePlot:
    def __init__(self, perform: Perform) -> None:
        self.tap: str | None = None
        """The action that gets the x and y of a tap."""
        self._hover = HoverTool(tooltips=_TOOLTIP, renderers=[], attachment="vertical", limit=1)
        # The plain wheel scrolls the page.
        zoom, pan = WheelZoomTool(modifiers={"ctrl": True}, speed=1 / 400), PanTool()
        plot = self._plot = Plot(
            x_range=Range1d(start=0, end=1, syncable=False),
            y_range=Range1d(start=1, end=0, syncable=False),
            toolbar_location=None,
            background_fill_color=None,
            border_fill_color=None,
            outline_line_color=None,
            min_border=0,
            lod_threshold=None,
        )
        plot.add_tools(pan, zoom, self._hover)
        plot.toolbar.update(active_drag=pan, active_scroll=zoom)

        def tapped(event: Any) -> None:
            if self.tap:
                perform(self.tap, event.x, event.y)

        plot.on_event(Tap, tapped)
        self.pane = Bokeh(plot, margin=0)  # type: ignore[no-untyped-call]

    def add(
        self,
        items: ItemSource[Any],
        glyph: Any,
        *,
        level: str = "glyph",
        tip: bool = False,
        **sizes: float,
    ) -> None:
        """Draw above what is there. `sizes` are properties in pixels that follow the zoom.

        The level "overlay" has a canvas of its own, so what moves there redraws nothing else.
        """
        glyph.update(tags=[part for size in sizes.items() for part in size], syncable=False)
        renderer = self._plot.add_glyph(items.source, glyph, level=level, syncable=False)
        renderer.view.syncable = False
        if tip:
            self._hover.renderers = [*self._hover.renderers, renderer]


def xy(point: complex) -> tuple[float, float]:
    return round(point.real, 1), round(point.imag, 1)


def xys(points: Sequence[complex]) -> tuple[list[float], list[float]]:
    return [round(p.real, 1) for p in points], [round(p.imag, 1) for p in points]
