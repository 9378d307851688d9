"""The Matching view: the best popular matching, all of them, lotteries, rivals and a vote."""

from collections.abc import Iterable
from typing import Final

from popmatch import GLOSSARY, LOTTERIES, OBJECTIVES, Matching, Objective, Solution
from popmatch.wording import clause
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import card, hint, outcome, row
from popmatch_web.ui.controls import icon_button, number_box, segments
from popmatch_web.ui.markup import Content, tag
from popmatch_web.views.matching.comparison import ComparisonPane
from popmatch_web.views.matching.exhibit import Exhibit
from popmatch_web.views.matching.lottery import LotteryPane
from popmatch_web.views.matching.odds import OddsPane
from popmatch_web.views.matching.vote import VotePane
from popmatch_web.views.shared.allocation import fallback_hint, placement_notice
from popmatch_web.views.shared.catalogue import Catalogue
from popmatch_web.views.shared.choices import Choices

_PANES: Final = {
    "best": "Best",
    "browse": "Browse all",
    "lottery": "Lottery",
    "odds": "Odds",
    "compare": "Compare",
    "vote": "Try your own",
}
_POPULAR: Final = ("best", "browse")
"""The panes that show popular matchings and nothing else."""


def _titled(names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, GLOSSARY[name].title) for name in names]


class MatchingView(Part):
    objective: Objective = "size"
    number = 1

    def changed(self) -> None:
        self.number = 1

    def jump(self, text: str) -> None:
        self.number = self.session.part(Catalogue).read_number(text)

    def render(self) -> Content:
        session, choices = self.session, self.session.part(Choices)
        pane = choices.pane
        body = outcome(session, session.solution(), lambda found: self._solved(pane, found))
        return [
            segments("What to show", _PANES.items(), pane, lambda key: act(choices.go, key)),
            choices.last_change(),
            tag("div.stack", body, id=f"pane-{pane}"),
        ]

    def _solved(self, pane: str, solution: Solution) -> Content:
        if solution.matching is not None:
            own = {"best": self._best, "browse": self._browse}.get(pane)
            return own() if own else self._common(pane, None)
        if pane in _POPULAR:
            return self._obstacle(solution)
        return self._common(pane, "No single matching is popular, but the mixed lottery is.")

    def _common(self, pane: str, only_mixed: str | None) -> Content:
        """The panes that every instance has. `only_mixed` says why no uniform lottery is held."""
        session, choices = self.session, self.session.part(Choices)
        if pane == "vote":
            return session.part(VotePane).render()
        if pane == "compare":
            return session.part(ComparisonPane).render()
        mixed = bool(only_mixed) or choices.lottery == "mixed"
        switch = (
            None
            if only_mixed
            else segments(
                "Lottery to use",
                _titled(LOTTERIES),
                choices.lottery,
                lambda k: act(choices.set, "lottery", k),
            )
        )
        if pane == "odds":
            return session.part(OddsPane).render(mixed=mixed, switch=switch)
        lottery = session.part(LotteryPane)
        reason = only_mixed or ""
        return lottery.mixed(switch, reason) if mixed else lottery.uniform(switch)

    def _obstacle(self, solution: Solution) -> Content:
        session, fallback = self.session, solution.fallback
        ways = session.part(Choices).without_popular(solution)
        return [
            card("none", "No popular matching", ways, fallback_hint(solution)),
            placement_notice(session, solution),
            None
            if fallback is None
            else session.part(Exhibit).render(
                fallback.matching,
                "Fallback (not popular)",
                solution,
                "fallback-not-popular",
                popular=False,
                obstacle=solution.obstacle,
            ),
        ]

    def _best(self) -> Content:
        session = self.session
        names = _titled(OBJECTIVES)
        name, meaning = GLOSSARY[self.objective]

        def show(solution: Solution) -> Content:
            title = f"Popular matching: {name.lower()}"
            exhibit = session.part(Exhibit).render(solution.matching or {}, title, solution)
            return [placement_notice(session, solution), exhibit]

        return [
            card(
                "choice",
                "The best popular matching",
                hint(f"Among the popular matchings: {clause(meaning)}"),
                tools=segments(
                    "Best means", names, self.objective, lambda key: act(self.set, "objective", key)
                ),
            ),
            outcome(session, session.solution(self.objective), show),
        ]

    def _browse(self) -> Content:
        catalogue, number = self.session.part(Catalogue), self.number
        total = catalogue.total
        turn = row(
            icon_button(
                "Previous matching",
                act(self.set, "number", number - 1),
                "left",
                disabled=number == 1,
            ),
            number_box(number, act(self.jump), aria_label="Matching number"),
            tag("span", f"of {total:,}") if total else None,
            icon_button(
                "Next matching",
                act(self.set, "number", number + 1),
                "right",
                disabled=number == total,
            ),
        )
        return [
            card("choice", "Every popular matching", tools=turn),
            outcome(self.session, catalogue.job(number), self._numbered),
        ]

    def _numbered(self, matching: Matching) -> Content:
        session, title = self.session, f"Popular matching {self.number:,}"
        exhibit = session.part(Exhibit).render(matching, title, matching)
        return [placement_notice(session, matching), exhibit]
