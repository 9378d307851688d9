"""The hardness construction for a small bipartite graph that the user edits."""

from typing import Final

import popmatch
from popmatch import Count, Steps, SwitchingGraph, SwitchingPicture
from popmatch.wording import plural
from popmatch_web.drawing.bipartite import Node, bipartite
from popmatch_web.drawing.graph import GraphFigure
from popmatch_web.drawing.library import Networkx
from popmatch_web.drawing.stage import stage
from popmatch_web.session import Document, Part, Session, act
from popmatch_web.ui.blocks import card, columns, figure, hint, notice, outcome, row, table
from popmatch_web.ui.controls import button, field, select
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.wording import count_text

_SIDES: Final = tuple(str(size) for size in range(1, 6))


class HardnessPane(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.left, self.right = "2", "3"
        self._ticked = {("u1", "v1"), ("u1", "v2"), ("u2", "v2"), ("u2", "v3")}

    def tick(self, u: str, v: str, joined: bool) -> None:
        self._ticked = self._ticked | {(u, v)} if joined else self._ticked - {(u, v)}

    def adopt(self) -> None:
        self.session.open(Document(popmatch.construct(self._edges()), "Hardness construction"))
        self.session.show("switching")

    def _vertices(self) -> tuple[list[str], list[str]]:
        left = [f"u{n}" for n in _SIDES[: int(self.left)]]
        right = [f"v{n}" for n in _SIDES[: int(self.right)]]
        return left, right

    def _edges(self) -> list[tuple[str, str]]:
        us, vs = self._vertices()
        return [(u, v) for u in us for v in vs if (u, v) in self._ticked]

    def render(self) -> Content:
        session, edges = self.session, self._edges()
        job = session.job(
            "hardness", lambda: popmatch.count_steps(popmatch.construct(edges), "exact"), edges
        )

        def both(count: Count) -> Html:
            return tag(
                "div.sum",
                figure(
                    f"{popmatch.count_graph_matchings(edges):,}",
                    "matchings of the graph",
                    "graph-count",
                ),
                tag("b", "="),
                figure(count_text(count), "popular matchings of the instance", "built-count"),
            )

        about = card(
            "hardness",
            "Why counting is hard",
            tag(
                "p",
                "Counting the matchings of a bipartite graph, the empty one included, is #P-hard: "
                "no fast method is known or expected. The paper turns any such graph into an "
                "instance with just as many popular matchings, so counting those is as hard. Both "
                "are counted here, separately.",
            ),
            outcome(session, job, both) if edges else notice("info", "Tick at least one edge."),
        )
        return [
            about,
            columns(self._editor(edges), self._instance(edges) if edges else None, "side-first"),
        ]

    def _editor(self, edges: list[tuple[str, str]]) -> Html:
        us, vs = self._vertices()
        links = [(Node(u), Node(v), "chosen") for u, v in edges]
        picture = bipartite(
            "The graph",
            [*map(Node, us)],
            [*map(Node, vs)],
            links,
            narrow=True,
            captions=("Left", "Right"),
        )
        if self.session.compact:
            return card("graph", "The graph", picture)
        sizes = (
            field(
                f"{side.title()} vertices",
                select(zip(_SIDES, _SIDES, strict=True), size, act(self.set, side)),
            )
            for side, size in (("left", self.left), ("right", self.right))
        )

        def box(u: str, v: str) -> Html:
            return tag(
                "input",
                type="checkbox",
                checked=(u, v) in edges,
                aria_label=f"Edge from {u} to {v}",
                data_change=act(self.tick, u, v),
            )

        grid = table("Edges", ("Edges", *vs), ([u, *(box(u, v) for v in vs)] for u in us), "grid")
        return card("graph", "Your graph", row(sizes), grid, picture)

    def _instance(self, edges: list[tuple[str, str]]) -> Html:
        instance = popmatch.construct(edges)
        return card(
            "built",
            f"Its instance: {plural(len(instance.agents), 'agent')}, "
            f"{plural(len(instance.houses), 'house')}",
            hint(
                "Each edge becomes an agent, and each left vertex u gains a copy u′. Choosing the "
                "edge from u to v is the switching path u′ → u → v. Only one path can leave u′ and "
                "only one fits into v, so the sets of paths are exactly the matchings."
            ),
            self.session.part(Networkx).waiting() or self._switching(edges),
            tools=None
            if self.session.compact
            else button("Open this instance", act(self.adopt), kind="small"),
        )

    def _switching(self, edges: list[tuple[str, str]]) -> Content:
        session = self.session

        def lay_out() -> Steps[SwitchingPicture]:
            graph = SwitchingGraph(
                popmatch.construct(edges), popmatch.to_popular_matching(edges, [])
            )
            return SwitchingPicture.steps(graph, narrow=session.narrow)

        def show(picture: SwitchingPicture) -> Html:
            graph = GraphFigure(picture)
            return stage(session, "graph", graph, graph.label, picture.size)

        return outcome(session, session.job("built", lay_out, (edges, session.narrow)), show)
