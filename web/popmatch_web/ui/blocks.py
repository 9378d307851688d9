"""Cards, tables, notices and the state of a job."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, TypeAlias, TypeVar

from popmatch.wording import sentence
from popmatch_web.figures import Figure, Slot
from popmatch_web.jobs import Job
from popmatch_web.session import Session, act
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Attribute, Content, Html, tag

T = TypeVar("T")
Tone: TypeAlias = Literal["info", "good", "warning", "error"]


def card(key: str, title: str, *content: Content, tools: Content = None) -> Html:
    head = tag("header", tag("h2", title), tag("div.row", tools) if tools else None)
    return tag("section.card", head, *content, id=key, aria_label=title, data_test=key)


def section(key: str, title: str, *content: Content, tools: Content = None) -> Html:
    """One topic of a card."""
    head = tag("header", tag("h3", title), tools)
    return tag("section.topic", head, *content, id=key, aria_label=title, data_test=key)


def plot(session: Session, slot: Slot, figure: Figure, label: str) -> Html:
    """Room for a Bokeh plot, which the page fills with `figure`."""
    session.figures[slot] = figure
    return tag("div.plot", id=f"plot-{slot}", data_plot=slot, role="img", aria_label=label)


def columns(main: Content, side: Content, kind: str = "") -> Html:
    """Two stacks side by side, or one above the other on a narrow screen."""
    return tag(f"div.columns.{kind}", tag("div.stack", main), tag("div.stack", side), id="columns")


def row(*content: Content) -> Html:
    return tag("div.row", *content)


def hint(*content: Content) -> Html:
    return tag("p.hint", *content)


def notice(tone: Tone, *content: Content, tools: Content = None, **more: Attribute) -> Html:
    role = "alert" if tone == "error" else None
    return tag(f"div.notice.{tone}", tag("div", *content), tools, role=role, **more)


def warnings(sentences: Iterable[str]) -> list[Html]:
    return [notice("warning", sentence(text)) for text in sentences]


def table(
    label: str,
    headings: Sequence[Content],
    rows: Iterable[Sequence[Content] | Html],
    kind: str = "",
) -> Html:
    """A table whose rows are lists of cells, or finished ``<tr>`` elements."""
    head = tag("thead", tag("tr", (tag("th", text, scope="col") for text in headings)))
    body = (cells if isinstance(cells, Html) else table_row(cells) for cells in rows)
    grid = tag(f"table.{kind}", head, tag("tbody", body), aria_label=label)
    return tag("div.scroll", grid)


def table_row(cells: Sequence[Content], kind: str = "") -> Html:
    return tag(f"tr.{kind}", tag("th", cells[0], scope="row"), (tag("td", c) for c in cells[1:]))


def figure(value: str, label: Content, test: str) -> Html:
    """A large number above its caption."""
    return tag("div.figure", tag("strong", value, data_test=test), tag("span", label))


def progress(session: Session, job: Job[Any]) -> Html:
    """A bar with a Stop button for a running job."""
    stage = job.progress.stage
    return tag(
        "div.progress",
        tag("progress", value=job.progress.fraction, max=1, aria_label=stage),
        tag("span.hint", f"{stage[:1].upper()}{stage[1:]}…"),
        button("Stop", act(session.stop, job.key), "stop", "small"),
    )


def outcome(session: Session, job: Job[T], show: Callable[[T], Content]) -> Content:
    """The job's result, or why there is none yet."""
    if job.result is not None:
        return show(job.result)
    if job.running:
        return progress(session, job)
    again = button("Run again", act(session.forget, job.key), "play", "small")
    if job.error is None:
        return notice("info", "Stopped.", tools=again)
    return notice("warning", sentence(job.error))


def legend(keys: dict[str, str]) -> Html:
    """What each style of line means."""
    entries = (
        tag(
            "span",
            tag("svg", tag(f"path.{style}", d="M2 6H28"), viewBox="0 0 30 12", aria_hidden=True),
            text,
        )
        for style, text in keys.items()
    )
    return tag("div.legend", entries)
