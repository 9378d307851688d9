"""Steps 1 to 3 on the current instance: first choices, their labels, and s(a)."""

from collections import Counter
from collections.abc import Sequence
from typing import Final

import popmatch
from popmatch import Explanation
from popmatch.wording import plural
from popmatch_web.drawing.bipartite import Link, Node, bipartite, house_order
from popmatch_web.session import Part, Session
from popmatch_web.ui.blocks import legend, outcome, table
from popmatch_web.ui.markup import Content, tag
from popmatch_web.ui.names import few_names
from popmatch_web.ui.pager import Pager
from popmatch_web.ui.wording import UNMATCHED
from popmatch_web.views.how.texts import STEPS


class LabelsPane(Part):
    def __init__(self, session: Session, agents: Pager) -> None:
        super().__init__(session)
        self._agents = agents
        self._group_rows = Pager(session, "explained-groups", "groups", 8)

    def render(self, step: int) -> Content:
        session = self.session
        job = session.quick_job("explain", lambda: popmatch.explain(session.instance))
        return outcome(session, job, lambda steps: self._choices(steps, step))

    def _choices(self, steps: Explanation, step: int) -> Content:
        instance = self.session.instance
        shown, pager = self._agents.window(instance.agents)

        def node(name: str, label: str) -> Node:
            return Node(name, label, label) if step else Node(name)

        agents = [
            Node(name, note="fixed")
            if name in steps.fixed
            else node(name, steps.agent_labels[name])
            for name in (instance.agents[a] for a in shown)
        ]
        names = [instance.houses[h] for h in house_order(instance, shown)]
        houses: dict[str | None, Node] = {h: node(h, steps.house_labels[h]) for h in names}
        links: list[Link] = []
        keys = {"link": "first choice"}
        if step < 2:
            keys["link.chosen"] = "in one largest matching of first choices"
            links += [
                (a, houses[h], "chosen") for a in agents if (h := steps.first_matching[a.name])
            ]
        links += [(a, houses[h], "") for a in agents for h in steps.first_choices[a.name]]
        if step == 2:
            keys["link.second"] = "s(a) of an even agent"
            seconds = [
                (a, h) for a in agents if a.style == "even" for h in steps.second_choices[a.name]
            ]
            if any(h is None for _, h in seconds):
                houses[None] = Node(UNMATCHED, "extra")
            links += [(a, houses[h], "second") for a, h in seconds]
        picture = bipartite(
            STEPS[step][1], agents, list(houses.values()), links, narrow=self.session.narrow
        )
        return [
            pager,
            picture,
            legend(keys),
            _findings(steps, step, [agent.name for agent in agents]),
            self._groups(steps, step) if instance.groups else None,
        ]

    def _groups(self, steps: Explanation, step: int) -> Content:
        instance, loads = self.session.instance, Counter(steps.first_matching.values())
        shown, pager = self._group_rows.window([group.name for group in instance.groups])
        rows = []
        for name, capacity, members in (instance.groups[number] for number in shown):
            houses = [instance.houses[house] for house in members]
            used = f"{sum(loads[house] for house in houses):,} of {capacity:,}"
            label: str = steps.group_labels[name]
            if name in steps.must_fill_groups:
                label += ", must be full"
            rows.append([name, _names(houses), label if step else used])
        headings = ("Group", "Houses", "Label" if step else "Seats used")
        return tag("div.stack", pager, table("Groups", headings, rows), data_test="groups")


def _findings(steps: Explanation, step: int, agents: Sequence[str]) -> Content:
    if step == 0:
        free = [h for agent, h in steps.first_matching.items() if agent not in steps.fixed]
        besides = f", besides {plural(len(steps.fixed), 'fixed place')}" if steps.fixed else ""
        return tag(
            "p",
            f"{len(free) - free.count(None):,} of {plural(len(free), 'agent')} can have a "
            f"first choice at once{besides}.",
            data_test="finding",
        )
    if step == 1:
        tallies = (
            (
                "Agents",
                Counter(v for a, v in steps.agent_labels.items() if a not in steps.fixed),
            ),
            ("Houses", Counter(steps.house_labels.values())),
        )
        labels: Final = ("even", "odd", "unreachable")
        return table(
            "Labels",
            ("", *labels),
            ([side, *(f"{tally[label]:,}" for label in labels)] for side, tally in tallies),
        )

    rows = (
        [
            f"{a} (fixed)" if a in steps.fixed else a,
            _names(steps.first_choices[a]),
            _names(steps.second_choices[a]),
            _names(steps.allowed[a]),
        ]
        for a in agents
    )
    return table("Choices", ("Agent", "f(a)", "s(a)", "May have"), rows)


def _names(houses: Sequence[str | None]) -> str:
    return few_names(houses, 5) or "–"
