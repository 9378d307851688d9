"""Each agent's chance of each house under the lottery: a heat map, or a list for each agent."""

from collections.abc import Callable
from heapq import nlargest
from typing import Final, TypeVar

import popmatch
from popmatch import Instance, Odds
from popmatch.wording import OFF_LIST, plural, sentence
from popmatch_web.drawing.bipartite import house_order
from popmatch_web.jobs import Job
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import card, hint, notice, outcome, table, warnings
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.pager import Pager
from popmatch_web.views.matching.exhibit import Exhibit, file_buttons
from popmatch_web.views.shared.allocation import house_cell, placement_notice
from popmatch_web.views.shared.choices import Choices

T = TypeVar("T")

_COLUMNS: Final = 12
"""With more houses, most of a heat map is empty cells, and the rest is out of sight."""
_LISTED: Final = 12


def uniform_outcome(session: Session, job: Job[T], show: Callable[[T], Content]) -> Content:
    """The uniform lottery's result. Where it cannot be held, the mixed one still can."""
    if job.error is None:
        return outcome(session, job, show)
    mixed = act(session.part(Choices).set, "lottery", "mixed")
    return notice(
        "warning",
        sentence(job.error),
        tools=button("Use the mixed lottery", mixed, "dice", "small"),
    )


class OddsPane(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._agents = Pager(session, "odds-agents", "agents", 12)
        self._mixed = False
        self._alone = True

    def _job(self) -> Job[Odds]:
        session = self.session
        if self._mixed:
            return session.part(Choices).mixed_odds()
        return session.job(
            "odds", lambda: popmatch.odds_steps(session.instance, seed=session.seed), session.seed
        )

    def download(self, kind: str) -> None:
        if odds := self._job().result:
            self.session.part(Exhibit).save("mixed-odds" if self._mixed else "odds", kind, odds)

    def render(self, *, mixed: bool, switch: Content = None, alone: bool = True) -> Html:
        """Unless the odds are `alone`, the draw beside them says who is left out."""
        self._mixed, self._alone = mixed, alone
        job = self._job()
        files = file_buttons(self.download, "csv", "json", prefix="Odds as " * mixed)
        return card(
            "odds",
            "Odds in the mixed lottery" if mixed else "Odds in the lottery",
            (outcome if mixed else uniform_outcome)(self.session, job, self._page),
            tools=[switch, files if job.result else None],
        )

    def _page(self, odds: Odds) -> Content:
        instance = self.session.instance
        shown, pager = self._agents.window(instance.agents)
        agents = [instance.agents[a] for a in shown]
        possible = {house for agent in agents for house, _ in odds.odds[agent]}
        if len(possible) > _COLUMNS:
            body = table("Odds", ["Agent", "Chances"], (_listed(odds, a, instance) for a in agents))
        else:
            ordered = (instance.houses[h] for h in house_order(instance, shown))
            houses = [house for house in (*ordered, None) if house in possible]
            rows = (_in_columns(odds, agent, houses, instance) for agent in agents)
            headings = ["Agent", *(tag("span", house_cell(h), title=h) for h in houses)]
            body = table("Odds", headings, rows, "heat")
        told = popmatch.describe(odds)
        # The mixed lottery's meaning stands beside its Draw button.
        meaning = told.says("verdict") if self._mixed else told.says("meaning", "quality")
        return [
            hint(f"Each agent's chance of each house. {meaning}"),
            warnings(note.text for note in told.on("warning")),
            placement_notice(self.session, odds, "odds") if self._alone else None,
            pager,
            body,
        ]


def _in_columns(odds: Odds, agent: str, houses: list[str | None], instance: Instance) -> Html:
    chances, errors = dict(odds.odds[agent]), _errors(odds, agent)
    cells = (
        _shaded("td", chances[house], errors.get(house), mark=_mark(instance, agent, house))
        if chances.get(house)
        else tag("td")
        for house in houses
    )
    return tag("tr", tag("th", agent, scope="row"), cells)


def _listed(odds: Odds, agent: str, instance: Instance) -> Html:
    """The agent's likeliest houses, in the order of its list."""
    chances, errors = odds.odds[agent], _errors(odds, agent)
    kept = dict(nlargest(_LISTED, chances, key=lambda pair: pair[1]))
    items = [
        _shaded(
            "li",
            chance,
            errors.get(house),
            label=tag("span", house_cell(house)),
            mark=_mark(instance, agent, house),
        )
        for house, chance in chances
        if kept.get(house)
    ]
    if hidden := len(chances) - len(kept):
        items.append(tag("li.hint", f"and {plural(hidden, 'other')} in the download"))
    return tag("tr", tag("th", agent, scope="row"), tag("td", tag("ul.chances", items)))


def _errors(odds: Odds, agent: str) -> dict[str | None, float]:
    return dict(odds.errors[agent]) if odds.errors else {}


def _mark(instance: Instance, agent: str, house: str | None) -> Html | None:
    return tag("small", OFF_LIST) if instance.off_list({agent: house}) else None


def _shaded(
    element: str, chance: float, error: float | None, *, label: Content = None, mark: Content = None
) -> Html:
    text = "<1%" if chance < 0.005 else ">99%" if 0.995 <= chance < 1 else f"{chance:.0%}"
    return tag(
        element,
        label,
        text if not error or text[0] in "<>" else f"≈{chance:.1%}",
        tag("small", f"±{100 * max(error, 0.001):.1f}") if error else None,
        mark,
        style=f"--chance:{chance:.2f}",
        title=f"{chance:.2%}",
    )
