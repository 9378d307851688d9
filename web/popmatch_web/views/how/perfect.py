"""Steps 4 and 5 on the current instance: the graph G′, and the division by |D|!."""

import math
from collections.abc import Sequence
from typing import Final

import popmatch
from popmatch import Count, Instance, PerfectMatchingGraph, Vertex
from popmatch.wording import magnitude, plural, whole
from popmatch_web.drawing.bipartite import MOST_ON_THE_RIGHT, Node, bipartite
from popmatch_web.session import Part, Session
from popmatch_web.ui.blocks import figure, hint, legend, outcome
from popmatch_web.ui.markup import Content, tag
from popmatch_web.ui.pager import Pager
from popmatch_web.ui.wording import count_text

_RECOUNTED_SIDE: Final = 16


class PerfectPane(Part):
    def __init__(self, session: Session, agents: Pager) -> None:
        super().__init__(session)
        self._agents = agents

    def render(self, *, divide: bool) -> Content:
        session, instance = self.session, self.session.instance
        job = session.quick_job("perfect", lambda: popmatch.perfect_matching_graph(instance))
        return outcome(session, job, self._division if divide else self._perfect)

    def _perfect(self, graph: PerfectMatchingGraph) -> Content:
        fits = max(len(graph.left), len(graph.right)) <= MOST_ON_THE_RIGHT
        shown: Sequence[int] = range(len(graph.left))
        pager = None
        if not fits:
            shown, pager = self._agents.window([vertex.name for vertex in graph.left])
        left = {i: _node(graph.left[i]) for i in shown}
        right = [_node(vertex) for vertex in graph.right]
        links = [
            (node, right[j], "dummy" if node.style else "")
            for i, node in left.items()
            for j in graph.neighbours[i]
        ]
        agents = len(graph.left) - graph.dummies
        finding = (
            f"{plural(len(right), 'house')} (last resorts included) − {plural(agents, 'agent')}: "
            f"|D| = {graph.dummies:,}."
            if len(right) >= agents
            else f"{plural(agents, 'agent')} may have only {plural(len(right), 'house')}, so no "
            "matching is popular."
        )
        return [
            pager,
            bipartite(
                "The graph G′",
                list(left.values()),
                right,
                links,
                narrow=self.session.narrow,
                captions=("Agents and dummies", "Houses"),
            ),
            legend({"link": "may have", "link.dummy": "a dummy's house"}),
            tag("p", finding, data_test="finding"),
        ]

    def _division(self, graph: PerfectMatchingGraph) -> Content:
        session = self.session
        orders = math.lgamma(graph.dummies + 1) / math.log(10)

        def show(popular: Count, perfect: str, source: str) -> Content:
            equation = tag(
                "div.sum",
                figure(perfect, "perfect matchings of G′", "perfect"),
                tag("b", "÷"),
                figure(
                    whole(str(math.factorial(graph.dummies))) if orders < 20 else magnitude(orders),
                    f"|D|! = {graph.dummies:,}!",
                    "orders",
                ),
                tag("b", "="),
                figure(count_text(popular), "popular matchings", "popular"),
            )
            return [equation, hint(source)]

        def counted(popular: Count) -> Content:
            if popular.log10 is None:
                return show(popular, "0", "G′ has no perfect matching.")
            if len(graph.left) > _RECOUNTED_SIDE:
                product = ("" if popular.exact else "≈ ") + magnitude(popular.log10 + orders)
                return show(
                    popular,
                    product,
                    "G′ is large, so its count is worked back from the popular matchings.",
                )
            job = session.job(
                "perfect count", lambda: popmatch.count_steps(_indifferent(graph), "exact")
            )
            return outcome(
                session,
                job,
                lambda perfect: show(
                    popular, count_text(perfect), "The two counts are computed separately."
                ),
            )

        return outcome(session, session.count(), counted)


def _node(vertex: Vertex) -> Node:
    if vertex.kind in ("agent", "house"):
        return Node(vertex.name)
    return Node(vertex.name, "extra", "dummy" if vertex.kind == "dummy" else "last resort")


def _indifferent(graph: PerfectMatchingGraph) -> Instance:
    """With every edge a first choice, the popular matchings are the graph's perfect ones."""
    return Instance({f"l{i}": [[f"r{j}" for j in row]] for i, row in enumerate(graph.neighbours)})
