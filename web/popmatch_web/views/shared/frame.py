"""What surrounds every view: navigation, the instance's summary, messages and dialogs."""

from typing import Any, Final

from popmatch import Count
from popmatch.wording import plural, sentence
from popmatch_web.gallery import EXAMPLES
from popmatch_web.host import VIEWS
from popmatch_web.jobs import Job, best_count
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import notice, outcome
from popmatch_web.ui.controls import button, file_button, icon_button
from popmatch_web.ui.markup import Content, Html, join, tag
from popmatch_web.ui.wording import VARIANTS, count_quality, count_text
from popmatch_web.views.shared.dialogs import Dialogs
from popmatch_web.views.shared.importer import Importer

_TITLES: Final = ("Instance", "Matching", "Count", "Switching", "Experiments", "How it works")
_PLACING: Final = {"most": "placing as many as possible", "all": "placing off the lists too"}


class Frame(Part):
    def toggle_theme(self) -> None:
        session = self.session
        session.theme = "light" if session.theme == "dark" else "dark"
        session.host.set_theme(session.theme)

    def resize(self, narrow: bool) -> None:
        self.session.narrow = narrow

    def dismiss(self) -> None:
        self.session.problems = []

    def changed(self) -> None:
        self.dismiss()

    def header(self) -> Html:
        bar = None if self.session.compact else self._bar()
        if self.session.view == "experiments":
            return join(bar, self._experiments())
        return join(bar, self._summary(), self._banner(), self._way_back())

    def overlay(self) -> Html:
        close = icon_button("Dismiss", act(self.dismiss), "close")
        toasts = [notice("error", sentence(text), tools=close) for text in self.session.problems]
        return join(
            tag("div.toasts", toasts, data_test="problems", data_narrow=act(self.resize)),
            self.session.part(Dialogs).render(),
        )

    def _bar(self) -> Html:
        session = self.session
        dialogs = session.part(Dialogs)
        tabs = (
            tag(
                "button",
                title,
                type="button",
                data_click=act(session.show, view),
                aria_current="page" if view == session.view else None,
            )
            for view, title in zip(VIEWS, _TITLES, strict=True)
        )
        other, icon = ("light", "sun") if session.theme == "dark" else ("dark", "moon")
        return tag(
            "div.bar",
            tag("span.brand", tag("span", "pop"), "match"),
            tag("nav", tabs, aria_label="Views"),
            tag(
                "div.row",
                file_button("Open file", act(session.part(Importer).upload), "file", "primary"),
                button("Share", act(dialogs.set, "shown", "share"), "share", "quiet"),
                button("Embed", act(dialogs.set, "shown", "embed"), "embed", "quiet"),
                icon_button(f"Switch to the {other} theme", act(self.toggle_theme), icon),
            ),
        )

    def _experiments(self) -> Html:
        """The heading of the one view that is not about the current instance."""
        if self.session.compact:
            return tag("div.summary.compact")
        about = tag("p", "What happens on average, over many random instances.")
        return tag("div.summary", tag("div", tag("h1", "Experiments"), about))

    def _way_back(self) -> Html | None:
        """An embedded experiment has no tabs by which to return from one of its instances."""
        session = self.session
        if not (session.compact and session.experiment):
            return None
        back = button("Back to the experiment", act(session.show, "experiments"), "left", "small")
        return tag("div.banner", back)

    def _summary(self) -> Html:
        document, instance = self.session.document, self.session.given
        example = EXAMPLES.get(document.example or "")
        about = tag(
            "div",
            tag("h1", document.title or "Untitled instance", data_test="title"),
            tag(
                "p",
                tag("span.badge.accent", instance.variant, data_test="variant"),
                f" {VARIANTS[instance.variant]} · ",
                tag(
                    "span",
                    plural(len(instance.agents), "agent"),
                    ", ",
                    plural(len(instance.houses), "house"),
                ),
                ([" · ", tag("span", rule)] for rule in self._rules()),
            ),
            tag("p", example.lesson) if example and not self.session.compact else None,
        )
        total = tag("div.total", self._total())
        return tag("div.summary.compact" if self.session.compact else "div.summary", about, total)

    def _rules(self) -> list[str]:
        given = self.session.given
        counted = {
            "group": given.groups,
            "minimum": given.minimums,
            "fixed place": given.fixed,
            "weight": given.weights,
        }
        phrases = [plural(len(rules), noun) for noun, rules in counted.items() if rules]
        if closed := self.session.instance.closed:
            phrases.append(f"{plural(len(closed), 'house')} closed")
        if given.place in _PLACING:
            phrases.append(_PLACING[given.place])
        return phrases

    def _total(self) -> Content:
        session = self.session
        if not session.ready:
            return self._before_the_count()
        job = session.count()
        count = best_count(job)
        if count is None:
            return [self._without_count(job), outcome(session, job, lambda _: None)]
        state = "running" if job.running else "done" if job.result else "stopped"
        tone = "good" if count.exact else "warning"
        quality = tag(f"span.badge.{tone}", count_quality(count))
        noun = "popular matching" if count.count == "1" else "popular matchings"
        none_popular = state == "done" and count.count == "0"
        return [
            self._headline(count_text(count), state, noun, quality),
            outcome(session, job, lambda _: None),
            self._way_on("What now?") if none_popular else None,
        ]

    def _headline(self, figure: str, state: str, noun: str, badge: Html | None = None) -> Content:
        if self.session.document.fault:
            state, badge = "stale", tag("span.badge.warning", "out of date")
        among = " in the open houses" if self.session.instance.closed else None
        strong = tag(
            "strong",
            figure,
            data_test="count",
            data_state=state,
            aria_live="polite",
            aria_busy=state == "running",
        )
        return [strong, tag("span", noun, among, " ", badge)]

    def _without_count(self, job: Job[Count]) -> Content:
        """A count that was stopped or refused still leaves the question whether there is one."""
        solution = None if job.running else self.session.solution().result
        if solution is None:
            return self._headline("…", "running" if job.running else "stopped", "popular matchings")
        if solution.matching is None:
            return self._headline("0", "stopped", "popular matchings")
        return self._headline("at least 1", "stopped", "popular matching")

    def _before_the_count(self) -> Content:
        session, closing = self.session, self.session.closing()
        job: Job[Any] = closing or session.shortfalls()
        if job.error or job.result:
            noun = "allocations meet the minimums"
            return [self._headline("0", "unmet", noun), self._way_on("What now?")]
        return self._headline("…", "running" if job.running else "stopped", "popular matchings")

    def _way_on(self, label: str) -> Html | None:
        """Leads to the Matching view, which offers what can be done without a popular matching."""
        session = self.session
        if session.view == "matching" or session.compact:
            return None
        return button(label, act(session.show, "matching"), kind="small")

    def _banner(self) -> Content:
        session = self.session
        if session.document.fault is None or session.view == "instance":
            return None
        text = (
            "The text of the rankings has an error, so these answers are for its last valid form."
        )
        fix = button("Go to the text", act(session.show, "instance"), kind="small")
        return tag("div.banner", notice("warning", text, tools=fix))
