"""A switching graph as houses and arrows on a page."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from copy import copy
from typing import Final, NamedTuple, Self

import numpy as np

from popmatch.base.errors import InputError
from popmatch.base.progress import Progress, Steps, paced
from popmatch.pictures.geometry import Box
from popmatch.pictures.placement import place_steps
from popmatch.pictures.switching.arrangement import Points, arrange, fit, pack
from popmatch.pictures.switching.outline import Outline, Pair
from popmatch.pictures.switching.routing import LABEL_HEIGHT, Bundle, Lane, clashes, route
from popmatch.pictures.switching.shapes import (
    Arrow,
    House,
    agents_text,
    house_size,
    inner_lane,
    label_width,
)
from popmatch.pictures.switching.svg import draw_switching
from popmatch.switching import SwitchingGraph

_FILL: Final = 0.92 + 0.85j
_MOST_STRETCH: Final = 1.6 + 1.35j
_LOOSENINGS: Final = (1, 1.05, 1.1, 1.2)
_LOOSENED: Final = 80
_OVERFLOW: Final = 1.15
_FEW_SITES: Final = 20
_SIDE_BY_SIDE: Final = 4

_Arcs = list[tuple[int, int]]
"""Edges, each as its agent and its head."""


class _Part(NamedTuple):
    sites: list[int]
    boxes: tuple[Box, ...]
    """Around the part's own origin, so that parts of one shape share their routes."""
    origin: complex = 0

    def stretched(self, across: float, down: float) -> "_Part":
        boxes = (Box(complex(p.real * across, p.imag * down), *size) for p, *size in self.boxes)
        return _Part(self.sites, tuple(boxes))


class SwitchingPicture:
    """`houses` and `arrows`, in pixels, between the corners 0 and `size`. `steps` makes one.

    Agents who run the same way between two houses share an arrow, unless the graph is small.
    """

    graph: SwitchingGraph
    size: complex
    houses: tuple[House, ...]
    arrows: tuple[Arrow, ...]

    def __init__(self, outline: Outline) -> None:
        self._outline = outline
        self._parts: list[_Part] = []
        names = (map(outline.choices.name, vertices) for vertices in outline.sites)
        self._names = [tuple(filter(None, own)) for own in names]
        self._seats = [sum(map(outline.choices.seats, vertices)) for vertices in outline.sites]

    def __repr__(self) -> str:
        return f"<switching picture: {len(self.houses)} boxes, {len(self.arrows)} arrows>"

    @classmethod
    def steps(
        cls, graph: SwitchingGraph, *, everyone: bool | None = None, narrow: bool = False
    ) -> Steps[Self]:
        """Lay out `graph` for a wide page or a `narrow` one. Raises `LimitError` if it is huge.

        `everyone` says whether to draw the edges that never turn, by default only if few.
        """
        outline = Outline(graph.instance, everyone)
        for frame in _frames(outline, narrow):
            picture = cls(outline)
            yield from paced(picture._arrange(frame))
            if fit(picture.size, frame) < _OVERFLOW:
                break
        return picture.showing(graph)

    @property
    def everyone(self) -> bool:
        return self._outline.everyone

    @property
    def still(self) -> int:
        """How many edges of the graph never turn, whether they are drawn or not."""
        return self._outline.still

    def showing(self, graph: SwitchingGraph) -> Self:
        """The picture of another popular matching, with every house in the same place."""
        outline, picture = self._outline, copy(self)
        if graph.instance != outline.choices.instance:
            raise InputError("the graph belongs to another instance than the picture")
        homes = outline.choices.homes(graph.matching)
        loads = Counter(outline.site_of.get(home) for home in homes)
        lively = {outline.site_of[vertex] for own in outline.usable.values() for vertex in own}
        picture.graph = graph
        picture.houses = tuple(
            House(
                self._names[site],
                loads[site],
                self._seats[site] - loads[site],
                box.shifted(part.origin),
                site not in lively,
            )
            for part in self._parts
            for site, box in zip(part.sites, part.boxes, strict=True)
        )
        picture.arrows = tuple(self._arrows(homes))
        return picture

    def to_svg(self) -> str:
        """The text of a standalone file."""
        return draw_switching(self)

    _repr_svg_ = to_svg

    def _arrange(self, frame: complex) -> Steps[None]:
        outline = self._outline
        parts, pairs = outline.parts(), outline.pairs()
        where = _positions(parts)
        bundles: list[list[Bundle]] = [[] for _ in parts]
        for (one, other), agents in pairs.items():
            (number, i), (_, j) = where[one], where[other]
            bundles[number].append(Bundle(i, j, *self._room(agents, outline.homes)))
        known: dict[object, Points] = {}
        for number, (sites, own) in enumerate(zip(parts, bundles, strict=True)):
            sizes = [house_size(self._names[site], self._seats[site]) for site in sites]
            links = tuple(bundle[:2] for bundle in own)
            if links not in known:
                known[links] = yield from place_steps(len(sites), links)
            if (shape := (*sizes, *own)) not in known:
                share = len(sites) / len(outline.sites)
                known[shape] = arrange(known[links], np.array(sizes), own, frame, share)
            placed = zip(known[shape].tolist(), sizes, strict=True)
            self._parts.append(_Part(sites, tuple(Box(p, s.real, s.imag) for p, s in placed)))
            yield Progress("laying out", number / len(parts))
        yield from self._loosen()
        yield from self._pack(frame)
        # Longer arrows make a move easier to follow, where the frame has room for them.
        across = min(_FILL.real * frame.real / max(self.size.real, 1), _MOST_STRETCH.real)
        down = min(_FILL.imag * frame.imag / max(self.size.imag, 1), _MOST_STRETCH.imag)
        if across > 1 or down > 1:
            compact = self._parts, self.size
            self._parts = [part.stretched(max(across, 1), max(down, 1)) for part in self._parts]
            yield from self._pack(frame)
            if fit(self.size, frame) > max(fit(compact[1], frame), 1):
                self._parts, self.size = compact

    def _loosen(self) -> Steps[None]:
        """Enlarge a part a little, where that clears its last few labels."""
        homes = self._outline.homes
        for number, pairs in enumerate(self._pairs(homes)):
            bundles = self._bundles(pairs, homes)
            for factor in _LOOSENINGS if len(bundles) <= _LOOSENED else ():
                part = self._parts[number].stretched(factor, factor)
                if not clashes(part.boxes, bundles):
                    self._parts[number] = part
                    break
                yield Progress("laying out")

    def _pack(self, frame: complex) -> Steps[None]:
        frames = yield from self._bounds()
        corners, self.size = pack([complex(box.width, box.height) for box in frames], frame)
        self._parts = [
            part._replace(origin=corner - box.corner)
            for part, corner, box in zip(self._parts, corners, frames, strict=True)
        ]

    def _bounds(self) -> Steps[list[Box]]:
        """A box round each part, with its labels."""
        frames = []
        for part, pairs in zip(self._parts, self._pairs(self._outline.homes), strict=True):
            lanes = route(part.boxes, self._bundles(pairs, self._outline.homes))
            shapes = [
                box
                for own in lanes
                for lane in own
                for box in (lane.label, Box(lane.line.middle, 0, 0))
            ]
            frames.append(Box.around([*part.boxes, *shapes]))
            yield Progress("laying out")
        return frames

    def _pairs(self, homes: Sequence[int]) -> list[dict[Pair, _Arcs]]:
        """For each part, the edges between each two of its boxes."""
        outline = self._outline
        where = _positions([part.sites for part in self._parts])
        pairs: list[dict[Pair, _Arcs]] = [defaultdict(list) for _ in self._parts]
        for a, ends in outline.ends.items():
            number, tail = where[outline.site_of[homes[a]]]
            for vertex in ends:
                if vertex != homes[a]:
                    head = where[outline.site_of[vertex]][1]
                    pairs[number][min(tail, head), max(tail, head)].append((a, vertex))
        return pairs

    def _bundles(self, pairs: dict[Pair, _Arcs], homes: Sequence[int]) -> tuple[Bundle, ...]:
        return tuple(
            Bundle(one, other, *self._room({a for a, _ in arcs}, homes))
            for (one, other), arcs in pairs.items()
            if one != other
        )

    def _apart(self, agents: int) -> bool:
        """Whether so many agents between two boxes have a lane each, or else one for each way."""
        return agents <= (_SIDE_BY_SIDE if self._outline.small else 1)

    def _room(self, agents: Collection[int], homes: Sequence[int]) -> tuple[int, int]:
        """The lanes for these agents and the widest label, whichever way each of them points."""
        names = [self._outline.choices.instance.agents[a] for a in agents]
        texts = [agents_text([name]) for name in names]
        if self._apart(len(names)):
            return len(names), max(map(label_width, texts), default=label_width("a1"))
        # Strict lists keep a lane for each way, so that labels stay put. Ties rewire the graph.
        ways = {self._outline.site_of[homes[a]] for a in agents}
        lanes = len(ways) if self._outline.choices.instance.has_ties else 2
        return lanes, max(map(label_width, [agents_text(names), *texts]))

    def _arrows(self, homes: Sequence[int]) -> Iterator[Arrow]:
        site_of = self._outline.site_of
        for part, pairs in zip(self._parts, self._pairs(homes), strict=True):
            routes = iter(route(part.boxes, self._bundles(pairs, homes)))
            for (one, other), arcs in pairs.items():
                if one == other:
                    yield self._arrow(arcs, homes, inner_lane(part.boxes[one]), part.origin, "↻ ")
                    continue
                lanes, agents = next(routes), list(dict.fromkeys(a for a, _ in arcs))
                apart, shares = self._apart(len(agents)), defaultdict(list)
                for a, head in arcs:
                    backwards = site_of[homes[a]] != part.sites[one]
                    number = agents.index(a) if apart else backwards * (len(lanes) - 1)
                    shares[number, backwards].append((a, head))
                for (number, backwards), own in sorted(shares.items()):
                    lane = lanes[number].reversed() if backwards else lanes[number]
                    yield self._arrow(own, homes, lane, part.origin)

    def _arrow(
        self, arcs: _Arcs, homes: Sequence[int], lane: Lane, origin: complex, sign: str = ""
    ) -> Arrow:
        edges = tuple([self._outline.choices.edge(a, homes[a], head) for a, head in arcs])
        agents = tuple(dict.fromkeys(edge.agent for edge in edges))
        text, (a, head) = sign + agents_text(agents), arcs[0]
        return Arrow(
            edges,
            agents,
            lane.route.shifted(origin),
            lane.line.shifted(origin),
            text,
            Box(lane.label.centre + origin, label_width(text), LABEL_HEIGHT),
            still=head not in self._outline.usable.get(a, ()),
        )


def _frames(outline: Outline, narrow: bool) -> list[complex]:
    """The sizes to aim for in turn: a phone's, or those of a page's column and a whole screen."""
    if narrow:
        return [320 + (420j if outline.small else 620j)]
    smaller = [740 + 340j] * outline.small + [800 + 540j] * (len(outline.sites) <= _FEW_SITES)
    return [*smaller, 1150 + 620j]


def _positions(parts: Sequence[Sequence[int]]) -> dict[int, tuple[int, int]]:
    """For each site, the number of its part and its position there."""
    return {site: (n, i) for n, sites in enumerate(parts) for i, site in enumerate(sites)}
