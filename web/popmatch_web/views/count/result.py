"""The card with a count: its value, how far it can be trusted, and how its run stands."""

import popmatch
from popmatch import Count
from popmatch.wording import sentence
from popmatch_web.jobs import Job, best_count
from popmatch_web.session import Session
from popmatch_web.ui.blocks import card, figure, hint, notice, progress, warnings
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.wording import count_quality, count_text


def result_card(
    session: Session,
    job: Job[Count],
    exact: Count | None,
    copy: str,
    invitation: Content,
    *,
    timed: bool,
) -> Html:
    """`exact` is shown beside an estimate, and `invitation` under an exact count."""
    count = best_count(job)
    status: Content = None
    if job.running:
        status = progress(session, job)
    elif job.error:
        status = notice("warning", sentence(job.error))
    elif job.result is None:
        estimated = count and not count.lower_bound
        kept = "This is what had been computed." if estimated else "There was no estimate yet."
        status = notice("info", f"Stopped. {kept}")
    state = (
        "running" if job.running else "done" if job.result else "failed" if job.error else "stopped"
    )
    label = "Copy all digits" if count and count.exact else "Copy"
    return card(
        "result",
        "Popular matchings",
        tag(
            "div",
            status,
            id="status",
            data_test="status",
            data_state=state,
            hidden=status is None,
        ),
        _details(count, exact, timed) if count else None,
        invitation if count and count.exact and count.log10 is not None else None,
        tools=button(label, copy, "copy", "small") if count and not count.lower_bound else None,
    )


def _details(count: Count, exact: Count | None, timed: bool) -> Content:
    told = popmatch.describe(count, typeset=True)
    figures = [figure(count_text(count), count_quality(count), "result-count")]
    if exact and not count.exact:
        figures.append(figure(count_text(exact), "exact, for comparison", "exact-count"))
    facts = [f"{label[0].upper()}{label[1:]}: {value}" for label, value in told.facts.items()]
    if timed:
        facts.append(f"Time: {count.seconds:.1f} s")
    # The card of the proof's budget says what an FPRAS run guarantees.
    guarantee = None if count.budget and not count.lower_bound else told.says("quality")
    return [
        tag("div.figures", figures),
        tag("ul.facts", (tag("li", fact) for fact in facts)),
        hint(sentence(guarantee)) if guarantee else None,
        warnings(note.text for note in told.on("warning")),
    ]
