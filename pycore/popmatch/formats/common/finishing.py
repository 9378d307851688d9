"""From a draft to its instance, with the checks and warnings that every format shares.

>>> draft = Draft({"capacity": 2})
>>> draft.add("Ann", 1, draft.strict(["Robotics", "Graphics"], 1))
>>> draft.add("Bob", 2, draft.strict(["robotics"], 2))
>>> finish(draft).rankings()
{'Ann': ['Robotics', 'Graphics'], 'Bob': ['Robotics']}
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import Final

from popmatch.base.errors import InputError
from popmatch.formats.common.draft import RESUBMITTED, Draft, Tie
from popmatch.formats.common.joining import join_spellings, seats_of
from popmatch.formats.common.names import Roster
from popmatch.formats.common.rulebook import RULE_NOUNS
from popmatch.formats.common.ruling import Context, apply_rules
from popmatch.formats.common.unranked import numbered_conflicts, with_conflicts, with_last_ties
from popmatch.model.instance import Instance
from popmatch.wording import shown, some

_RANKED_TWICE: Final = "a house ranked twice kept its better place"


def finish(draft: Draft) -> Instance:
    roster = Roster(draft.declared or draft.supplied or ())
    numbers = join_spellings(draft, roster)
    capacities = seats_of(draft, roster, numbers)
    houses = roster.names
    closed = [house for house, seats in zip(houses, capacities, strict=True) if not seats]
    if closed and not (draft.rules.strict and draft.supplied is None):
        draft.warnings.append(f"houses with no places take nobody: {some(map(shown, closed))}")
    agents = [agent for agent, _, _ in draft.lists.values()]
    lists = _lists(draft, numbers)
    conflicts = numbered_conflicts(draft, roster, numbers)
    if draft.options.get("unranked") == "last":
        lists = with_last_ties(draft, lists, conflicts, numbers, roster, capacities)
    try:
        instance = Instance.from_indices(agents, houses, capacities, lists)
    except InputError:
        # Only a house ranked twice is left to go wrong, and finding its line is the slow way.
        lists = [
            _without_repeats(draft, agent, line, ties, houses)
            for (agent, line, _), ties in zip(draft.lists.values(), lists, strict=True)
        ]
        instance = Instance.from_indices(agents, houses, capacities, lists)
    _suspect_repeats(draft)
    for warning, cases in draft.cases.items():
        listed = some(f"{case} ({draft.place(line)})" for case, line in cases)
        draft.warnings.append(f"{warning}: {listed}")
    return with_conflicts(draft, _with_rules(draft, instance), conflicts)


def _lists(draft: Draft, numbers: list[int]) -> list[Sequence[Tie]]:
    """The lists in house numbers."""
    lists = [ties for _, _, ties in draft.lists.values()]
    if numbers == list(range(len(numbers))):
        return lists

    @cache
    def renumbered(tie: Tie) -> Tie:
        return tuple([numbers[spelling] for spelling in tie])

    return [list(map(renumbered, ties)) for ties in lists]


def _without_repeats(
    draft: Draft, agent: str, line: int, ties: Sequence[Tie], houses: Sequence[str]
) -> Sequence[Tie]:
    if len(set(chain.from_iterable(ties))) == sum(map(len, ties)):
        return ties
    twice = houses[Counter(chain.from_iterable(ties)).most_common(1)[0][0]]
    case = f"{shown(agent)} ranks {shown(twice)} twice"
    if draft.options.get("duplicate_houses") is None:
        raise draft.error(case, line, "duplicate_houses", ("first",))
    draft.note(_RANKED_TWICE, case, line)
    seen: set[int] = set()
    kept = []
    for tie in ties:
        if fresh := set(tie) - seen:
            kept.append(tuple(fresh))
            seen |= fresh
    return kept


def _suspect_repeats(draft: Draft) -> None:
    """A few repeats are slips. Many show that the names or the houses are something else."""
    agents, dropped = len(draft.lists), len(draft.cases.get(RESUBMITTED, ()))
    if dropped > 2 and 2 * dropped > agents:
        message = f"{dropped:,} of {agents + dropped:,} lists were left out, as their names repeat"
        draft.suspect("dropped rows", message, {"duplicate_agents": "all"}, thorough=True)
    twice = len(draft.cases.get(_RANKED_TWICE, ()))
    if twice > 2 and twice > 0.4 * agents:
        message = f"{twice:,} of {agents:,} lists name a house twice, as ratings would"
        draft.suspect("repeated houses", message, thorough=True)


def _with_rules(draft: Draft, instance: Instance) -> Instance:
    draft.rules.unit, draft.rules.locate = draft.unit, draft.locate
    books = [draft.rules, *draft.rulebooks]
    for kind in draft.ignored:
        if any(getattr(book, kind) for book in books):
            draft.warnings.append(f"the {RULE_NOUNS[kind]} were set aside, as asked")
            books = [book.without(kind) for book in books]
    if not any(books):
        return instance
    notes: dict[str, list[str]] = {}
    context = Context(
        listed=bool(draft.declared or draft.supplied),
        note=lambda warning, case: notes.setdefault(warning, []).append(case),
        capacity=draft.options.get("capacity") or 1,
    )
    instance = apply_rules(instance, books, context)
    draft.warnings += [f"{warning}: {some(cases)}" for warning, cases in notes.items()]
    return instance
