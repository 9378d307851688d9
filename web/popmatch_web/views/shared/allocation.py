"""A matching as a table and as a rank profile, and what is said of it, for every view."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, Final

import popmatch
from popmatch import Description, Instance, Matching, Note, Solution
from popmatch.wording import OFF_LIST, ordinal, sentence
from popmatch_web.jobs import Job
from popmatch_web.session import Session, act
from popmatch_web.ui.blocks import Tone, hint, notice, table, table_row
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.wording import UNMATCHED
from popmatch_web.views.shared.choices import Choices

_TONES: Final[dict[str, Tone]] = {"good": "good", "warning": "warning"}


def description(session: Session, result: object, key: str = "matching") -> Job[Description]:
    """With what the instance's rules add. Results that are shown together need a `key` each."""
    instance = session.instance
    return session.job(
        f"describe {key}", lambda: popmatch.describe_steps(result, instance, typeset=True), result
    )


def placement_notice(session: Session, result: object, key: str = "matching") -> Content:
    """Who is left out, with a button for the rule that places them, and what else rules did."""
    if (told := description(session, result, key).result) is None:
        return None
    return [
        notices(session, told.on("left out", "shortage", "not proven", "off list", "closed")),
        [hint(note.text) for note in told.on("weights")],
    ]


def notices(session: Session, notes: Iterable[Note]) -> list[Html]:
    place = session.part(Choices).place
    return [
        notice(
            _TONES.get(note.tone, "info"),
            sentence(note.text),
            tools=[
                button(offer.label, act(place, offer.options["place"]), kind="small")
                for offer in note.offers
                if "place" in offer.options
            ],
            data_test=note.topic.replace(" ", "-"),
        )
        for note in notes
    ]


def house_cell(house: str | None) -> Content:
    return tag("i.hint", UNMATCHED) if house is None else house


def choice_cell(instance: Instance, agent: int, house: str | None) -> Content:
    rank = None if house is None else instance.rank(agent, instance.houses.index(house))
    if any(fixed == agent for fixed, _ in instance.fixed):
        return tag("span.badge", "fixed" if rank is None else f"fixed, {ordinal(rank)}")
    if rank is None:
        return "–" if house is None else tag("span.badge.warning", OFF_LIST)
    return tag("span.badge.good" if rank == 1 else "span.badge", ordinal(rank))


def matching_table(
    instance: Instance,
    matching: Matching,
    shown: Sequence[int],
    marked: Collection[str] = (),
    mark: tuple[str, str] = ("marked", "moved"),
) -> Html:
    """The rows of the `shown` agents. `mark` is the style and the word for the `marked` ones."""
    rows, weights = [], dict(instance.weights)
    for a in shown:
        agent = instance.agents[a]
        house = matching[agent]
        style, word = mark if agent in marked else ("", "")
        choice = [choice_cell(instance, a, house), word and tag("span.hint", f" {word}")]
        weight = [f"{weights.get(a, 1):,}"] if weights else []
        rows.append(table_row([agent, house_cell(house), choice, *weight], style))
    return table("Matching", ("Agent", "Gets", "Choice", *(["Weight"] if weights else [])), rows)


def rank_bars(told: Description) -> Html:
    """How many agents get their first choice, their second, and so on."""
    bars: list[Any] = list(told.tables["Profile"].rows())
    longest = max(1, *(agents for _, agents in bars))
    cells = (
        [tag("span", label), tag("div", style=f"width:{n / longest:.1%}"), tag("b", f"{n:,}")]
        for label, n in bars
    )
    return tag("div.bars", cells, data_test="profile")


def fallback_hint(solution: Solution) -> Content:
    if solution.fallback is None:
        return None
    return hint(popmatch.describe(solution.fallback).says("meaning", "verdict"))
