"""Matchings, lotteries, odds and votes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from popmatch.allocation import Fallback, Obstacle, OddsVerdict, Solution, Verdict
from popmatch.base.display import Summary, summarise
from popmatch.comparison import Compared, Comparison
from popmatch.lottery import Listing, Lottery, Odds
from popmatch.model.instance import Matching
from popmatch.notebook import pictures
from popmatch.wording import ordinal, percent, plural, some


def _of_matching(name: str, matching: Matching, profile: Sequence[int], margin: int) -> Summary:
    placed = sum(house is not None for house in matching.values())
    ranks = [
        f"{agents:,} at their {ordinal(rank)}" for rank, agents in enumerate(profile, 1) if agents
    ]
    notes = [f"By choice: {some(ranks, 8)}."] if ranks else []
    if margin:
        notes.append(f"Not popular: its strongest rival wins by {plural(margin, 'vote')}.")
    return Summary(
        f"{name}: {placed:,} of {plural(len(matching), 'agent')} placed",
        ("agent", "house"),
        matching.items(),
        notes,
        {"popular": not margin},
        lambda: pictures.of_matching(name, matching),
    )


@summarise.register
def _of_fallback(fallback: Fallback) -> Summary:
    return _of_matching("Fallback", fallback.matching, fallback.profile, fallback.margin)


@summarise.register
def _(solution: Solution) -> Summary:
    if solution.matching is not None:
        return _of_matching("A popular matching", solution.matching, solution.profile or (), 0)
    notes = [solution.obstacle.message] if solution.obstacle else []
    if solution.extra_seats:
        seats = some(f"{number:,} in {house}" for house, number in solution.extra_seats.items())
        groups = some(
            f"{n:,} in {group}" for group, n in (solution.extra_group_seats or {}).items()
        )
        notes.append(f"Extra seats that allow one: {seats}{groups and f'; in groups, {groups}'}.")
    title = "No matching is popular"
    if solution.fallback is None:
        return Summary(title, ("agent", "house"), (), notes, {"popular": False})
    fallback = _of_fallback(solution.fallback)
    return replace(fallback, title=title, notes=[*notes, f"{fallback.title}.", *fallback.notes])


@summarise.register
def _(obstacle: Obstacle) -> Summary:
    named = {"agent": obstacle.agents, "house": obstacle.houses, "group": obstacle.groups}
    rows = ((kind, name) for kind, names in named.items() for name in names)
    return Summary("Why no matching is popular", ("kind", "name"), rows, [obstacle.message])


@summarise.register
def _(verdict: Verdict) -> Summary:
    lead = plural(verdict.margin, "vote")
    return Summary(
        "Popular" if verdict.popular else f"Not popular: a rival wins by {lead}",
        ("agent", "house", "rival_house", "prefers"),
        ((vote.agent, vote.house, vote.rival_house, vote.prefers) for vote in verdict.votes),
    )


@summarise.register
def _(verdict: OddsVerdict) -> Summary:
    lead = f"a rival wins by {verdict.margin:.3g} votes on average"
    title = "These odds lose to no matching" if verdict.popular else f"Not popular: {lead}"
    return Summary(title, ("agent", "rival_house"), (verdict.rival or {}).items())


def _of_matchings(title: str, matchings: Sequence[Matching]) -> Summary:
    """Shown as a row for each matching. Its frame has a row for each agent in each."""
    numbered = list(enumerate(matchings, 1))
    agents = list(matchings[0])[:8] if matchings else []
    more = ["…"] if matchings and len(matchings[0]) > len(agents) else []
    return Summary(
        title,
        ("matching", "agent", "house"),
        ((number, *pair) for number, matching in numbered for pair in matching.items()),
        glance=(
            ("matching", *agents, *more),
            ((number, *map(matching.get, agents), *more) for number, matching in numbered),
        ),
    )


@summarise.register
def _(listing: Listing) -> Summary:
    title = plural(len(listing.matchings), "popular matching")
    summary = _of_matchings(title if listing.complete else f"The first {title}", listing.matchings)
    return replace(summary, constants={"complete": listing.complete})


@summarise.register
def _(drawn: Lottery) -> Summary:
    how = "approximately " if drawn.uniform == "approximate" else ""
    title = f"{plural(len(drawn.matchings), 'draw')} of the {how}{drawn.lottery} lottery"
    return replace(
        _of_matchings(f"{title}, with seed {drawn.seed}", drawn.matchings),
        notes=drawn.warnings,
        constants={"lottery": drawn.lottery, "uniform": drawn.uniform, "seed": drawn.seed},
    )


@summarise.register
def _(odds: Odds) -> Summary:
    how = "Odds" if odds.exact else "Estimated odds"
    notes = [] if odds.odds or odds.lottery == "mixed" else ["No matching is popular."]
    if odds.margin is not None:
        notes.append(f"The strongest rival leads by {round(odds.margin, 6):g} votes on average.")

    def rows() -> Iterator[Sequence[object]]:
        for agent, chances in odds.odds.items():
            errors = dict(odds.errors[agent]) if odds.errors else {}
            for house, chance in chances:
                yield agent, house, chance, *([errors[house]] if errors else [])

    def worded(agent: str) -> str:
        errors = dict(odds.errors[agent]) if odds.errors else {}
        return ", ".join(
            f"{house or 'unmatched'} {percent(chance)}"
            + (f" ± {errors[house]:.1%}" if errors else "")
            for house, chance in odds.odds[agent]
        )

    return Summary(
        f"{how} of the {odds.lottery} lottery, for {plural(len(odds.odds), 'agent')}",
        ("agent", "house", "probability", *(["error"] if odds.errors else [])),
        rows(),
        [*notes, *odds.warnings],
        {"lottery": odds.lottery, "exact": odds.exact},
        glance=(("agent", "chances"), ((agent, worded(agent)) for agent in odds.odds)),
    )


@summarise.register
def _(method: Compared) -> Summary:
    summary = _of_matching(method.name, method.matching, method.profile, method.margin)
    return replace(summary, constants={"method": method.name, "popular": method.popular})


@summarise.register
def _(comparison: Comparison) -> Summary:
    return Summary(
        f"{plural(len(comparison.methods), 'method')} compared, with seed {comparison.seed}",
        ("method", "placed", "profile", "margin", "popular"),
        ((m.name, m.placed, m.profile, m.margin, m.popular) for m in comparison.methods),
        ["The margin is the lead of a matching's strongest rival."],
    )
