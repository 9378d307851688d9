"""The card beside the editors: a popular matching, or what can be had instead."""

import popmatch
from popmatch import Matching, Solution
from popmatch.wording import sentence
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import card, hint, notice, outcome
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.instance.editor import Editor
from popmatch_web.views.shared.allocation import fallback_hint, matching_table, placement_notice
from popmatch_web.views.shared.choices import Choices
from popmatch_web.views.shared.minimums import Minimums


class AnswerCard(Part):
    def render(self) -> tuple[Html, Matching | None]:
        """The card, and the matching that it shows."""
        session = self.session
        if not session.ready:
            return session.part(Minimums).card("answer"), None
        job = session.solution()
        solution = job.result
        none_popular = solution is not None and solution.matching is None
        explore = button("Explore", act(session.show, "matching"), kind="small")
        answer = card(
            "answer",
            "No popular matching" if none_popular else "A popular matching",
            session.part(Choices).last_change(),
            outcome(session, job, self._none_popular if none_popular else self._popular),
            tools=None if session.compact else explore,
        )
        return answer, (solution.fallback or solution).matching if solution else None

    def _popular(self, solution: Solution) -> Content:
        within = " within the rules" if self.session.instance.has_rules else ""
        claim = f"No other way to share out the houses{within} would win a vote among the agents."
        return [hint(claim), self._allocation(solution)]

    def _none_popular(self, solution: Solution) -> Content:
        if self.session.compact:
            obstacle = sentence(popmatch.describe(solution).says("obstacle"))
            why: Content = notice("warning", obstacle, data_test="obstacle")
        else:
            why = self.session.part(Choices).without_popular(solution)
        return [why, fallback_hint(solution), self._allocation(solution)]

    def _allocation(self, solution: Solution) -> Content:
        session, matching = self.session, (solution.fallback or solution).matching
        if matching is None:
            return None
        shown, paged = session.part(Editor).agents.window(session.instance.agents)
        everyone = session.instance.place != "any" and None not in matching.values()
        return [
            tag("p", tag("b", "Everyone is placed."), data_test="everyone") if everyone else None,
            placement_notice(session, solution, "answer"),
            matching_table(session.instance, matching, shown),
            paged and hint("These are the agents shown under Rankings."),
        ]
