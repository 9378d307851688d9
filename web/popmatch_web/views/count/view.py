"""The Count view: choose a method and a sample size, and watch the estimate settle."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Final

import popmatch
from popmatch import GLOSSARY, CostError, Count, Instance, Rule, Steps
from popmatch.wording import roughly, sentence
from popmatch_web.jobs import Job, best_count
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import card, columns, hint, notice, row
from popmatch_web.ui.controls import button, field, segments
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.count.cards import budget_card, convergence_card, cooling_card
from popmatch_web.views.count.result import result_card
from popmatch_web.views.shared.allocation import notices
from popmatch_web.views.shared.seed import Seed

_METHODS: Final = ("auto", "exact", "estimate", "fpras")
_SAMPLE_SIZES: Final = {n: (1, 2, 5)[n % 3] * 10 ** (2 + n // 3) for n in range(-1, 21)}
"""By the slider's position: 50, 100, 200, 500 and so on."""


@dataclass(frozen=True)
class _Settings:
    method: str
    samples: int | None
    seed: int


def _against_fpras(instance: Instance) -> tuple[Rule, ...]:
    """The kinds of rule that the FPRAS cannot keep."""
    beyond = instance.rules_beyond_reduction
    return ("groups", *beyond) if instance.groups else beyond


def _has_fpras(instance: Instance) -> bool:
    return not (instance.has_capacities or _against_fpras(instance))


def _named(kinds: Iterable[Rule], conjunction: str) -> str:
    return f" {conjunction} ".join("rule on placing" if kind == "place" else kind for kind in kinds)


class CountView(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.method = "auto"
        self._samples: dict[str, int] = {}
        self._run: _Settings | None = None
        self._ignored: tuple[Rule, ...] = ()

    @property
    def _instance(self) -> Instance:
        """What is counted: the session's instance, less the kinds of rule that are ignored."""
        return self.session.instance.ignoring(*self._ignored)

    def changed(self) -> None:
        self.ignore()

    def ignore(self, *kinds: Rule) -> None:
        """Count as if there were no such rules. The instance keeps them."""
        self._ignored = kinds
        self._run = None
        self.session.forget("run")

    def slide(self, position: str) -> None:
        self._samples[self.method] = _SAMPLE_SIZES[int(position)]

    def run(self) -> None:
        if self.session.part(Seed).refused and self.method != "exact":
            return
        self.session.forget("run")
        self._run = _Settings(self.method, self._samples.get(self.method), self.session.seed)

    def copy(self) -> None:
        if count := best_count(self._job()):
            self.session.host.copy(count.count)

    def _job(self) -> Job[Count]:
        """The user's own run, or else the automatic count."""
        session, run = self.session, self._run
        if run is None:
            return self._automatic()
        return session.job(
            "run",
            lambda: popmatch.count_steps(
                self._instance, run.method, samples=run.samples, seed=run.seed
            ),
        )

    def _automatic(self) -> Job[Count]:
        session = self.session
        if not self._ignored:
            return session.count()
        return session.job(
            "count without rules",
            lambda: popmatch.count_steps(self._instance, seed=session.seed),
            self._ignored,
        )

    def render(self) -> Content:
        job = self._job()
        count = best_count(job)
        known = self._automatic().result
        exact = known if known and known.exact else None
        line = exact.log10 if exact else None
        result = result_card(
            self.session, job, exact, act(self.copy), self._invitation(), timed=bool(self._run)
        )
        results = [self._ignoring(), result, self._closed()]
        phases = job.result.phases if job.result else job.progress.phases
        if phases or self.method == "fpras":
            results.append(cooling_card(self.session, phases, line))
        if self.method in ("estimate", "fpras") or (count and not count.exact):
            counts = [*job.partials, *filter(None, [count])]
            results.append(convergence_card(self.session, counts, line))
        budget = budget_card(count.budget) if count and count.budget else None
        return columns([self._controls(), budget], results, "side-first")

    def _closed(self) -> Content:
        return notices(self.session, popmatch.describe(self.session.instance).on("closed"))

    def _ignoring(self) -> Html | None:
        if not self._ignored:
            return None
        return notice(
            "info",
            f"Counted as if there were no {_named(self._ignored, 'or')}. Your instance keeps them.",
            tools=button("Keep all rules", act(self.ignore), "undo", "small"),
            id="ignoring",
            data_test="ignoring",
        )

    def _refusal(self, message: str) -> Content:
        """Why the chosen method does not apply, and the way on."""
        instance = self._instance
        if self.method != "fpras" or _has_fpras(instance):
            return notice("warning", sentence(message))
        kinds = _against_fpras(instance)
        without = None
        if instance.has_capacities:
            cause = "The FPRAS is known only for houses with one seat."
        else:
            cause = f"The FPRAS cannot keep the {_named(kinds, 'or')}."
            action = act(self.ignore, *self._ignored, *kinds)
            without = button(f"Count without the {_named(kinds, 'and')}", action)
        other = "auto" if instance.rules_beyond_reduction else "estimate"
        return [
            notice("info", f"{cause} {GLOSSARY[other].title} can count this instance."),
            row(button(f"Use {GLOSSARY[other].title}", act(self.set, "method", other)), without),
        ]

    def _controls(self) -> Html:
        instance, method = self._instance, self.method
        chosen = self._samples.get(method)

        def plan() -> Steps[tuple[int, float]]:
            samples, seconds = yield from popmatch.forecast_steps(instance, method, chosen)
            if math.isinf(seconds):
                raise CostError(
                    "An exact count would need too much memory. Choose Auto or Estimate."
                )
            return samples, seconds

        job = self.session.job("plan", plan, (method, chosen, self._ignored))
        samples, seconds = job.result or (chosen or 0, None)
        sampling = method != "exact" and job.error is None
        names = ((key, GLOSSARY[key].title) for key in _METHODS)
        return card(
            "method",
            "Method",
            segments("Method", names, method, lambda key: act(self.set, "method", key)),
            hint(GLOSSARY[method].meaning),
            self._refusal(job.error) if job.error else None,
            tag(
                "div.stack",
                self._slider(samples),
                row(self.session.part(Seed).render()),
                id="sampling",
            )
            if sampling
            else None,
            tag(
                "div.row",
                button("Run", act(self.run), "play", "primary", disabled=job.error is not None),
                None
                if seconds is None
                else tag("span.hint", f"Projected time: {roughly(seconds)}", data_test="projected"),
                id="start",
            ),
        )

    def _slider(self, samples: int) -> Html:
        sizes = _SAMPLE_SIZES
        nearest = min(sizes, key=lambda i: abs(math.log(sizes[i] / max(samples, 1))))
        slider = tag(
            "input",
            type="range",
            min=min(sizes),
            max=max(sizes),
            value=nearest,
            aria_label="Sample size",
            aria_valuetext=f"{samples:,}",
            data_input=act(self.slide),
        )
        return field(f"Sample size: {samples:,}" if samples else "Sample size", slider)

    def _invitation(self) -> Html | None:
        instance = self._instance
        if instance.rules_beyond_reduction:
            return None
        has_fpras = _has_fpras(instance)
        if self.method == "auto":
            start = f"Choose Estimate{' or FPRAS' if has_fpras else ''} and press"
        elif self.method == "estimate" or (self.method == "fpras" and has_fpras):
            start = "Press"
        else:
            return None
        return notice("info", f"{start} Run to watch sampling find this number.")
