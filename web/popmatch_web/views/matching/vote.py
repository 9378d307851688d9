"""The user's own matching, and the vote that defeats it if any does."""

from collections import Counter
from collections.abc import Awaitable

import popmatch
from popmatch import Description, Instance, Matching, Verdict
from popmatch.wording import OFF_LIST, cell_text, ordinal
from popmatch_web.jobs import Job
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import card, columns, figure, hint, notice, outcome, row, table
from popmatch_web.ui.controls import button, file_button, select
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.pager import Pager
from popmatch_web.ui.wording import UNMATCHED
from popmatch_web.views.shared.allocation import description, placement_notice
from popmatch_web.views.shared.importer import Importer, Upload, contents


def _may_take(instance: Instance, agent: int, house: int) -> bool:
    return instance.rank(agent, house) is not None or instance.objection(agent, house) is None


class VotePane(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._agents = Pager(session, "own-agents", "agents", 12)
        self._voters = Pager(session, "voters", "voters", 12)
        self._own: Matching | None = None

    def replaced(self) -> None:
        self._own = None

    def changed(self) -> None:
        """Keep as much of the user's matching as still makes sense."""
        if (before := self._own) is None:
            return
        instance, self._own = self.session.instance, {}
        numbers = {house: number for number, house in enumerate(instance.houses)}
        for a, agent in enumerate(instance.agents):
            house = before.get(agent)
            allowed = house in numbers and _may_take(instance, a, numbers[house])
            self._own[agent] = house if allowed else None

    def give(self, agent: str, house: str) -> None:
        self._own = self._matching() | {agent: house or None}

    def clear(self) -> None:
        self._own = dict.fromkeys(self.session.instance.agents)

    def adopt_rival(self) -> None:
        if verdict := self._job().result:
            self._own = verdict.rival or self._own

    def upload(self, file: Upload) -> Awaitable[None] | None:
        def attempt() -> None:
            instance = self.session.instance
            read = popmatch.load_matching(contents(file), instance, name=file["name"])
            self._own = dict.fromkeys(instance.agents) | read

        return self.session.part(Importer).with_reader(attempt)

    def _matching(self) -> Matching:
        """The user's matching, which starts as the one that the other panes show."""
        session = self.session
        if self._own is not None:
            fixed: Matching = session.instance.named_rules().get("fixed", {})
            return self._own | fixed
        solution = session.solution().result
        start = (solution.fallback or solution).matching if solution else None
        return start or dict.fromkeys(session.instance.agents)

    def _job(self) -> Job[Verdict]:
        own = self._matching()
        return self.session.job(
            "check", lambda: popmatch.check_steps(self.session.instance, own), own
        )

    def render(self) -> Content:
        instance, own = self.session.instance, self._matching()
        shown, pager = self._agents.window(instance.agents)
        loads = Counter(own.values())
        entry = card(
            "own",
            "Your matching",
            hint("Change who gets what, and see whether another matching would outvote yours."),
            pager,
            table(
                "Your matching",
                ("Agent", "Gets"),
                ([instance.agents[a], self._menu(a, own, loads)] for a in shown),
            ),
            tools=[
                file_button("From a file", act(self.upload), "matching-file", "small"),
                button("Clear", act(self.clear), kind="small"),
            ],
        )
        job = self._job()
        verdict = card("verdict", "The vote", outcome(self.session, job, self._verdict))
        left_out = placement_notice(self.session, own) if job.result else None
        return columns(entry, [verdict, left_out], "even")

    def _menu(self, a: int, own: Matching, loads: Counter[str | None]) -> Html:
        instance = self.session.instance
        agent = instance.agents[a]
        if (fixed := dict(instance.fixed).get(a)) is not None:
            return tag("span", instance.houses[fixed], " ", tag("span.badge", "fixed"))
        labels = {
            house: ordinal(rank)
            for rank, tie in enumerate(instance.preferences[a], 1)
            for house in tie
        }
        if instance.place == "all":
            others = (h for h in range(len(instance.houses)) if h not in labels)
            labels |= {h: OFF_LIST for h in others if _may_take(instance, a, h)}
        names = instance.houses
        options = [(names[house], f"{names[house]} ({label})") for house, label in labels.items()]
        crowded = any(
            names[house] == own[agent] and loads[own[agent]] > instance.capacities[house]
            for house in labels
        )
        return select(
            [*options, ("", UNMATCHED)],
            own[agent] or "",
            act(self.give, agent),
            aria_label=f"House of {agent}",
            aria_invalid=crowded,
        )

    def _verdict(self, verdict: Verdict) -> Content:
        job = description(self.session, verdict, "verdict")
        return outcome(self.session, job, lambda told: self._votes(verdict, told))

    def _votes(self, verdict: Verdict, told: Description) -> Content:
        headline = [tag("b", f"{told.title}."), " ", told.says("verdict")]
        if verdict.popular:
            return notice("good", headline)
        shown, pager = self._voters.window([vote.agent for vote in verdict.votes])
        votes = told.tables["Votes"]
        ballots = list(votes.rows())
        rows = ([cell_text(value) for value in ballots[voter]] for voter in shown)
        tallies = zip(told.facts.items(), ("votes-rival", "votes-own"), strict=True)
        return [
            notice("warning", headline),
            tag("div.figures", (figure(cell_text(n), side, test) for (side, n), test in tallies)),
            pager,
            table("Votes", [column.capitalize() for column in votes.columns], rows),
            hint(told.says("detail")),
            row(button("Make the rival my matching", act(self.adopt_rival), kind="small")),
        ]
