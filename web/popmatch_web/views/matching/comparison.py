"""The usual allocations side by side, the votes between them, and any one of them in full."""

from collections.abc import Sequence
from typing import Final

import popmatch
from popmatch import GLOSSARY, Compared, Comparison, Description
from popmatch.wording import cell_text
from popmatch_web.jobs import Job
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import card, hint, outcome, plot, row, table, table_row
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.matching.exhibit import Exhibit, file_buttons
from popmatch_web.views.matching.profiles import Profiles
from popmatch_web.views.shared.allocation import description, placement_notice
from popmatch_web.views.shared.seed import Seed

_HEADINGS: Final = {
    "placed": "Placed",
    "off list": "Off their list",
    "1st": "First choice",
    "mean rank": "Mean rank",
    "worst": "Worst",
    "margin": "Margin",
}
"""The columns of the description's table that are shown. The chart has the other choices."""


class ComparisonPane(Part):
    chosen: str | None = None

    def replaced(self) -> None:
        self.chosen = None

    def _job(self) -> Job[Comparison]:
        instance, seed = self.session.instance, self.session.seed
        return self.session.job(
            "compare", lambda: popmatch.compare_steps(instance, seed=seed), seed
        )

    def download(self, kind: str) -> None:
        if comparison := self._job().result:
            self.session.part(Exhibit).save("comparison", kind, comparison)

    def render(self) -> Content:
        return outcome(self.session, self._job(), self._described)

    def _described(self, comparison: Comparison) -> Content:
        job = description(self.session, comparison, "comparison")
        return outcome(self.session, job, lambda told: self._show(comparison, told))

    def _show(self, comparison: Comparison, told: Description) -> Content:
        session, methods = self.session, comparison.methods
        chosen = next((method for method in methods if method.name == self.chosen), methods[0])
        bars = tuple((_title(method), method.profile, method.placed) for method in methods)
        figure = Profiles(bars, len(session.instance.agents), session.narrow)
        return [
            card(
                "comparison",
                "The usual methods, side by side",
                hint("Choose a method to see its allocation below, and to hand it out."),
                self._methods(methods, chosen, told),
                hint(told.says("margin"), " ", told.says("verdict", "detail")),
                row(session.part(Seed).render(), hint("The seed sets the random order.")),
                tools=file_buttons(self.download, "xlsx", "csv", "json", prefix="All as "),
            ),
            tag(
                # Votes of three digits need the page's width.
                "div.columns.even" if max(map(max, comparison.votes)) < 100 else "div.stack",
                card(
                    "profiles",
                    "Which choice the agents get",
                    plot(session, "comparison", figure, "Each method's ranks, as in the table"),
                    hint("Grey is for agents who get no house from their list."),
                ),
                card(
                    "votes",
                    "Head to head",
                    _votes(comparison, told),
                    hint(told.says("tables")),
                ),
                id="overview",
            ),
            placement_notice(session, chosen),
            session.part(Exhibit).render(
                chosen.matching,
                f"{_title(chosen)}{'' if chosen.popular else ' (not popular)'}",
                chosen,
                chosen.name,
                popular=chosen.popular,
            ),
        ]

    def _methods(self, methods: Sequence[Compared], chosen: Compared, told: Description) -> Html:
        figures = told.tables["Comparison"]
        shown = [column for column in _HEADINGS if column in figures.columns]
        rows = []
        for method, values in zip(methods, figures.rows(), strict=True):
            cells: dict[str, Content] = dict(
                zip(figures.columns, map(cell_text, values), strict=True)
            )
            if method.popular:
                cells["margin"] = tag("span.badge.good", "popular")
            name = self._name(method, method is chosen)
            style = "marked" if method is chosen else ""
            rows.append(table_row([name, *(cells[column] for column in shown)], style))
        return table("Methods", ["Method", *(_HEADINGS[c] for c in shown)], rows, "methods")

    def _name(self, method: Compared, chosen: bool) -> Html:
        title, meaning = GLOSSARY[method.name]
        choose = button(
            title,
            act(self.set, "chosen", method.name),
            kind="small",
            aria_label=f"Choose {title.lower()}",
            aria_pressed=chosen,
        )
        return tag("div.method", choose, hint(meaning))


def _title(method: Compared) -> str:
    return GLOSSARY[method.name].title


def _votes(comparison: Comparison, told: Description) -> Html:
    duels, votes = told.tables["Votes"], comparison.votes
    rows = []
    for own, (_, *tallies) in enumerate(duels.rows()):
        cells = [
            tag("b.won" if votes[own][other] > votes[other][own] else "span", str(tally or ""))
            for other, tally in enumerate(tallies)
        ]
        rows.append([f"{own + 1}. {_title(comparison.methods[own])}", *cells])
    return table("Votes between methods", ["Method", *duels.columns[1:]], rows, "duels")
