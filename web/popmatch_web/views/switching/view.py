"""The Switching view: the graph of a popular matching, and the moves that lead to the others."""

from popmatch import Rule, Solution, SwitchingGraph
from popmatch_web.drawing.library import Networkx
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import card, columns, notice, outcome
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html
from popmatch_web.ui.pager import Pager
from popmatch_web.views.shared.allocation import matching_table
from popmatch_web.views.shared.choices import Choices
from popmatch_web.views.shared.dialogs import Dialogs
from popmatch_web.views.shared.refusal import Refusal
from popmatch_web.views.switching.board import Board
from popmatch_web.views.switching.moves import Moves
from popmatch_web.views.switching.player import Player
from popmatch_web.views.switching.route import Route
from popmatch_web.views.switching.space import Space
from popmatch_web.views.switching.timeline import Timeline


class SwitchingView(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._player, self._board = session.part(Player), session.part(Board)
        self._moves = session.part(Moves)
        self._rows = Pager(session, "switching-agents", "agents", 12)

    def advance(self, keep_going: bool) -> None:
        """Play or step. With nothing planned, the first move on the list is made."""
        line = self._player.timeline
        if line and line.at_end and not line.flight and not self._player.picked:
            self._player.pick(tuple(self._moves.listed[:1]))
        if keep_going:
            self._player.play()
        else:
            self._player.step(1)

    def render(self) -> Content:
        return [self.session.part(Choices).last_change(), self._content()]

    def _content(self) -> Content:
        session, instance = self.session, self.session.instance
        groups: list[Rule] = ["groups"] if instance.groups else []
        if refused := [*groups, *instance.rules_beyond_reduction]:
            return _bare(session.part(Refusal).render("The paper's switching graph", refused))
        return outcome(session, session.solution(), self._solved)

    def _absent(self, reason: str, offer: Html, ways_on: Content) -> Html:
        if self.session.compact:
            return _bare(notice("info", reason))
        return _bare([notice("info", reason, tools=offer), ways_on])

    def _solved(self, solution: Solution) -> Content:
        session, matching = self.session, solution.matching
        if matching is None:
            example = act(session.part(Dialogs).open_example, "path-and-cycle")
            return self._absent(
                "A switching graph belongs to a popular matching, and there is none.",
                button("Open an example that has one", example, kind="small"),
                session.part(Choices).without_popular(solution),
            )
        job = session.quick_job("switching", lambda: SwitchingGraph(session.instance, matching))
        return outcome(session, job, self._started)

    def _started(self, graph: SwitchingGraph) -> Content:
        session, line = self.session, self._player.begin(graph)
        if waiting := session.part(Networkx).waiting():
            return _bare(waiting)
        job = self._board.lay_out(line.graph)
        # A journey sets out only when there is a picture to show it in.
        return self._show(line) if self._board.picture else _bare(outcome(session, job, str))

    def _show(self, line: Timeline) -> Content:
        player, board, route = self._player, self._board, self.session.part(Route)
        waiting = route.set_out(line)
        moves = self._moves.render(line.graph, board.found)
        planned = line.graph.fault(player.picked) is None if player.picked else not line.at_end
        can_start = bool(self._moves.listed) and not player.picked
        stuck = not (planned or can_start)
        graph = board.render(
            line, player.transport(line, act(self.advance, True), act(self.advance, False), stuck)
        )
        space = self.session.part(Space).render(line, board.wide)
        side = [self._table(line), route.render(line, waiting)]
        if board.wide:
            return [graph, columns([space, moves], side, "wide")]
        return columns([graph, moves], [space, side], "wide")

    def _table(self, line: Timeline) -> Html:
        instance, matching = self.session.instance, line.graph.matching
        marked = line.flight.agents if line.flight else line.landed
        order = list(range(len(instance.agents)))
        if len(order) > self._rows.size:
            found = set(self._board.found)
            arrows = self._board.picture.arrows if self._board.picture else ()
            lively = {agent for arrow in arrows if not arrow.still for agent in arrow.agents}
            # First what the search found, then who has just moved, then who can move.
            places = [
                (found.isdisjoint((name, house)), name not in marked, name not in lively)
                for name, house in matching.items()
            ]
            order.sort(key=places.__getitem__)
        shown, pager = self._rows.window([instance.agents[a] for a in order])
        mark = ("marked", "moving" if line.flight else "moved")
        rows = matching_table(instance, matching, [order[i] for i in shown], marked, mark)
        return card("current", "The matching now", pager, rows)


def _bare(content: Content) -> Html:
    return card("switching", "Switching graph", content)
