"""A bipartite graph as two columns of labelled boxes, in inline SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, TypeAlias

from popmatch import BipartitePicture
from popmatch.wording import plural
from popmatch_web.ui.blocks import hint
from popmatch_web.ui.markup import Content, Html, tag

MOST_ON_THE_RIGHT: Final = 20

house_order: Final = BipartitePicture.house_order


@dataclass(frozen=True)
class Node:
    name: str
    style: str = ""
    note: str = ""
    """A word that says what the style shows, so that nothing rests on colour."""


Link: TypeAlias = tuple[Node, Node, str]


def bipartite(
    label: str,
    left: Sequence[Node],
    right: Sequence[Node],
    links: Sequence[Link],
    *,
    narrow: bool,
    captions: tuple[str, str] = ("Agents", "Houses"),
) -> Content:
    """Draw `links`, each with its style, the first ones on top.

    If `right` is too long, only the nodes of the first links are drawn.
    """
    omitted = 0
    if len(right) > MOST_ON_THE_RIGHT:
        linked = list(dict.fromkeys(node for _, node, _ in links))
        right, omitted = linked[:MOST_ON_THE_RIGHT], len(linked) - MOST_ON_THE_RIGHT
    box, gap = (124, 92) if narrow else (152, 146)
    layout = BipartitePicture.lay_out(len(left), len(right), box=box, gap=gap)
    left_row = {node: row for row, node in enumerate(left)}
    right_row = {node: row for row, node in enumerate(right)}
    lines = (
        _line(style, *layout.line(left_row[start], right_row[end]))
        for start, end, style in reversed(links)
        if end in right_row
    )
    sides = [_column(captions[0], left, layout.left), _column(captions[1], right, layout.right)]
    picture = tag(
        "svg.picture",
        lines,
        sides,
        viewBox=f"0 0 {layout.width} {layout.height}",
        style=f"width:{layout.width / 16}rem",
        role="img",
        aria_label=label,
    )
    left_out = f"Not drawn: {plural(omitted, 'more house')}. Search for one agent to see fewer."
    return [picture, hint(left_out) if omitted > 0 else None]


def _xy(point: complex) -> str:
    return f"{point.real:g} {point.imag:g}"


def _line(style: str, start: complex, end: complex) -> Html:
    return tag(f"path.link.{style}", d=f"M{_xy(start)}L{_xy(end)}")


def _column(
    caption: str, nodes: Sequence[Node], boxes: Sequence[tuple[complex, float, float]]
) -> Content:
    if not boxes:
        return None
    first_centre, _, _ = boxes[0]
    heading = tag("text.caption", caption, x=first_centre.real, y=8)
    return [heading, [_node(node, *box) for node, box in zip(nodes, boxes, strict=True)]]


def _node(node: Node, centre: complex, width: float, height: float) -> Html:
    room = int(width) // 8
    below = bool(node.note) and len(node.name) + len(node.note) >= room
    offset = {"x": 0, "dy": 14} if below else {"dx": 6}
    note = tag("tspan.note", node.note, **offset) if node.note else None
    return tag(
        f"g.node.{node.style}",
        tag("title", node.name),
        tag("rect", x=-width / 2, y=-height / 2, width=width, height=height, rx=8),
        tag("text", BipartitePicture.fitted(node.name, width), note, y=-6 if below else 0),
        transform=f"translate({_xy(centre)})",
    )
