"""How a sampled count came about: its two plots, and the proof's budget."""

from collections.abc import Sequence

from popmatch import Budget, Count, Phase
from popmatch.wording import magnitude, plural, sentence, whole
from popmatch_web.session import Session
from popmatch_web.ui.blocks import card, figure, hint, legend, notice, plot
from popmatch_web.ui.markup import Html, tag
from popmatch_web.views.count.trace import estimate_trace, phase_trace


def convergence_card(session: Session, counts: Sequence[Count], exact: float | None) -> Html:
    trace = estimate_trace(counts, exact)
    keys = {"link.chosen": "estimate", "band": "95% interval"}
    label = "The estimate and its interval against the number of samples"
    content = card(
        "convergence",
        "The estimate as samples come in",
        plot(session, "estimate", trace, label),
        legend(keys if exact is None else keys | {"link.exact": "exact count"}),
    )
    return _shown_if(bool(trace.points), "convergence", content)


def cooling_card(session: Session, phases: Sequence[Phase], exact: float | None) -> Html:
    content = card(
        "cooling",
        f"Cooling: {plural(max(len(phases) - 1, 0), 'phase')}",
        hint(
            "The walk starts with every pair allowed, where counting is easy. Each phase lowers "
            "the weight of the pairs that G′ lacks, and measures how much the total shrinks. "
            f"That weight has gone from 1 to {phases[-1].activity if phases else 1:.2g}."
        ),
        plot(session, "phases", phase_trace(phases, exact), "The weighted count after each phase"),
        None if exact is None else legend({"link.exact": "exact count"}),
    )
    return _shown_if(bool(phases), "cooling", content)


def _shown_if(filled: bool, key: str, content: Html) -> Html:
    """Building a plot during a run would delay Stop, so it is built early and hidden till then."""
    return tag("div", content, id=f"{key}-holder", data_test=f"{key}-holder", hidden=not filled)


def budget_card(budget: Budget) -> Html:
    promise = f"an error within {budget.epsilon:.0%} with probability {1 - budget.delta:.0%}"
    return card(
        "budget",
        "The proof's budget",
        tag(
            "div.figures.small",
            figure(whole(str(budget.steps_used)), "steps taken", "steps-used"),
            figure(magnitude(budget.log10_steps_needed), "steps for the proof", "steps-needed"),
        ),
        notice("good", f"Met: this run took the steps that the proof needs for {promise}.")
        if budget.met
        else notice(
            "warning",
            f"Not met, so {promise} is not proven. The interval comes from the spread of "
            "independent runs.",
        ),
        hint(sentence(budget.source)),
    )
