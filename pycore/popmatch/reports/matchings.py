"""One matching, what `solve` found or why it found none, and the verdict of `check`."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Final

from popmatch.allocation import Fallback, Obstacle, OddsVerdict, Solution, Verdict, rank_profile
from popmatch.allocation.expectation import holds_odds
from popmatch.reports import pictures
from popmatch.reports.description import (
    Context,
    Description,
    Fact,
    Note,
    Offer,
    Places,
    ResultTable,
    outline,
)
from popmatch.reports.glossary import GLOSSARY
from popmatch.wording import OFF_LIST, clause, house_or_none, ordinal, plural, some

NONE_POPULAR: Final = "No matching is popular"
MIXED_LOTTERY: Final = Offer("Hold a fair lottery", {"lottery": "mixed"}, command="sample")
COMPARISON: Final = Offer("Compare the usual methods", command="compare")
WAYS_ON: Final = Note(
    "ways on", "You can still allocate fairly.", offers=(MIXED_LOTTERY, COMPARISON)
)
MARGIN: Final = Note("margin", GLOSSARY["margin"].meaning, "aside")

_TITLES: Final = {
    "size": "A largest popular matching",
    "rank-maximal": "A rank-maximal popular matching",
    "fair": "A fair popular matching",
    "min-cost": "A largest popular matching of least total rank",
    "balanced": "A largest popular matching that fills the houses most evenly",
}
_BALLOTS: Final = {"rival": "the rival", "matching": "yours", "neither": "neither"}
_SHOWN_RANKS: Final = 10
_SHOWN_SEATS: Final = 8


def votes(number: float, context: Context) -> str:
    """So many votes, or an average of them."""
    noun = "weighted vote" if context.weighted else "vote"
    if isinstance(number, int):
        return plural(number, noun)
    return f"{number:.6g} {noun}{'' if number == 1 else 's'}"


def place_in_words(agent: str, house: str | None, context: Context) -> str:
    return f"{house} ({OFF_LIST})" if context.is_off_list(agent, house) else house_or_none(house)


def of_matching(
    title: str, matching: Places, profile: Sequence[int], context: Context
) -> Description:
    """What every description of a single matching starts from."""
    off_list = context.instance.off_list(matching) if context.instance else ()
    others = _without_rank(matching, sum(profile), len(off_list), context)
    parts = [f"{agents:,} at rank {rank}" for rank, agents in enumerate(profile, 1) if agents]
    parts += [f"{agents:,} {how}" for how, agents in others.items() if agents]

    bars = [(f"{ordinal(rank)} choice", n) for rank, n in enumerate(profile[:_SHOWN_RANKS], 1)]
    if later := sum(profile[_SHOWN_RANKS:]):
        bars.append(("a later choice", later))
    bars += [(how, agents) for how, agents in others.items() if agents or how == "unmatched"]

    places = context.marked(ResultTable(("agent", "house"), matching.items))
    return Description(
        title=title,
        notes=[Note("profile", f"Profile: {', '.join(parts) or 'no agents'}")],
        tables={"Matching": places, "Profile": ResultTable.of(("gets", "agents"), bars)},
        records=places,
        matchings={1: matching},
        picture=lambda: pictures.of_matching(title, matching, off_list),
    )


def _without_rank(matching: Places, ranked: int, off_list: int, context: Context) -> dict[str, int]:
    """How many agents have no house from their list, by what they have instead."""
    unmatched = sum(house is None for house in matching.values())
    unranked = len(matching) - unmatched - ranked
    how = "fixed to a house that they did not rank" if context.instance else "in an unranked house"
    return {OFF_LIST: off_list, how: unranked - off_list, "unmatched": unmatched}


def judged(told: Description, margin: int, context: Context, *first: Note) -> Description:
    """A matching's description, with its margin and with these notes before its own."""
    facts: dict[str, Fact] = {"Popular": "no" if margin else "yes", "Margin": margin}
    return replace(
        told,
        notes=[*first, _verdict(margin, context), *told.notes, MARGIN],
        facts={**told.facts, **facts},
        constants={**told.constants, "popular": not margin},
    )


def _verdict(margin: int, context: Context) -> Note:
    if margin:
        text = f"This matching is NOT POPULAR: another beats it by {votes(margin, context)}."
        return Note("verdict", text, "warning")
    return Note("verdict", "No other matching wins a vote against it.", "good")


@outline.register(Mapping)
def _of_places(places: Places, context: Context) -> Description:
    if holds_odds(places):
        return Description(title="A table of odds")
    if (instance := context.instance) is None:
        table = ResultTable(("agent", "house"), places.items)
        return Description(title="A matching", records=table, matchings={1: places})
    matching = instance.name_matching(instance.index_matching(places))
    return of_matching("A matching", matching, rank_profile(instance, matching), context)


@outline.register
def _of_fallback(fallback: Fallback, context: Context) -> Description:
    told = of_matching("The fallback", fallback.matching, fallback.profile, context)
    meaning = f"The fallback is rank-maximal: {clause(GLOSSARY['rank-maximal'].meaning)}"
    told = replace(told, facts={"Method": "rank-maximal"})
    return judged(told, fallback.margin, context, Note("meaning", meaning))


@outline.register
def _of_solution(solution: Solution, context: Context) -> Description:
    if solution.matching is None:
        return _of_none_popular(solution, context)
    objective = solution.optimize
    title = _TITLES[objective] if solution.proven_best else "A popular matching"
    told = of_matching(title, solution.matching, solution.profile or (), context)
    aim = clause(GLOSSARY[objective].meaning)
    notes = [Note("meaning", f"Chosen among the popular matchings by this aim: {aim}", "aside")]
    if not solution.proven_best:
        doubt = (
            f"This is the best that was found for the objective {objective}, and is not proven "
            "best: the search was cut short, so another popular matching may be better."
        )
        notes.append(Note("not proven", doubt, "warning"))
    return replace(
        told,
        notes=[*notes, *told.notes, MARGIN],
        facts={"Method": f"popular ({objective})", "Popular": "yes", "Margin": 0},
        constants={"popular": True},
    )


def _of_none_popular(solution: Solution, context: Context) -> Description:
    notes = [Note("obstacle", solution.obstacle.message, "warning")] if solution.obstacle else []
    notes += [*_extra_seats(solution), WAYS_ON]
    if solution.fallback is None:
        nobody = ResultTable.of(("agent", "house"), ())
        return Description(
            title=NONE_POPULAR, notes=notes, records=nobody, constants={"popular": False}
        )
    fallback = _of_fallback(solution.fallback, context)
    return replace(fallback, title=NONE_POPULAR, notes=[*notes, *fallback.notes])


def _extra_seats(solution: Solution) -> Iterator[Note]:
    rises = list((solution.extra_seats or {}).items())
    for group, seats in (solution.extra_group_seats or {}).items():
        rises.append((f"the limit of {group}", seats))
    if rises:
        total = plural(sum(seats for _, seats in rises), "more seat")
        where = some((f"{seats:,} in {name}" for name, seats in rises), _SHOWN_SEATS)
        fewest = "No fewer would do." if solution.extra_seats_fewest else "Fewer might do."
        yield Note("extra seats", f"A popular matching exists with {total} ({where}). {fewest}")


@outline.register
def _of_obstacle(obstacle: Obstacle, context: Context) -> Description:
    named = {"agent": obstacle.agents, "house": obstacle.houses, "group": obstacle.groups}
    rows = [(kind, name) for kind, names in named.items() for name in names]
    return Description(
        title="Why no matching is popular",
        notes=[Note("obstacle", obstacle.message, "warning")],
        records=ResultTable.of(("kind", "name"), rows),
    )


@outline.register
def _of_verdict(verdict: Verdict, context: Context) -> Description:
    rows = [(vote.agent, vote.house, vote.rival_house, vote.prefers) for vote in verdict.votes]
    records = ResultTable.of(("agent", "house", "rival_house", "prefers"), rows)
    if verdict.popular:
        return Description(title="Popular", notes=[_verdict(0, context)], records=records)

    tally: Counter[str] = Counter()
    for vote in verdict.votes:
        tally[vote.prefers] += vote.weight
    ballots = [
        (
            vote.agent,
            place_in_words(vote.agent, vote.house, context),
            place_in_words(vote.agent, vote.rival_house, context),
            _BALLOTS[vote.prefers],
        )
        for vote in verdict.votes
    ]
    table = ResultTable.of(("agent", "yours", "rival", "votes for"), ballots)
    if context.weighted or any(vote.weight > 1 for vote in verdict.votes):
        weights = [vote.weight for vote in verdict.votes]
        table, records = (own.with_column("weight", weights) for own in (table, records))
    result = (
        f"Its strongest rival wins by {votes(tally['rival'], context)} to {tally['matching']:,}, "
        f"a margin of {verdict.margin:,}."
    )
    return Description(
        title="Not popular",
        notes=[
            Note("verdict", result, "warning"),
            Note("detail", "Agents who have the same house in both do not vote."),
        ],
        facts={"for the rival": tally["rival"], "for yours": tally["matching"]},
        tables={"Votes": table},
        records=records,
    )


def average_verdict(margin: float, context: Context, *, popular: bool) -> Note:
    """Whether any matching beats a table of odds."""
    if popular:
        text = "On average no matching beats these odds by even a millionth of a vote."
        return Note("verdict", text, "good")
    text = f"On average the strongest rival beats these odds by {votes(float(margin), context)}."
    return Note("verdict", text, "warning")


@outline.register
def _of_odds_verdict(verdict: OddsVerdict, context: Context) -> Description:
    rival = verdict.rival or {}
    rows = [(agent, place_in_words(agent, house, context)) for agent, house in rival.items()]
    return Description(
        title="Popular" if verdict.popular else "Not popular",
        notes=[average_verdict(verdict.margin, context, popular=verdict.popular)],
        tables={"Rival": ResultTable.of(("agent", "rival"), rows)} if rows else {},
        records=ResultTable(("agent", "rival_house"), rival.items),
    )
