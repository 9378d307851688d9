"""The houses that are off an agent's list: its conflicts, and the others as a last tie."""

from collections.abc import Sequence
from itertools import chain

from popmatch.base.limits import check_limit
from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import Roster, fold, hint
from popmatch.formats.common.problems import ReadError
from popmatch.formats.common.rulebook import Line
from popmatch.model.instance import Instance
from popmatch.wording import shown, some


def numbered_conflicts(draft: Draft, roster: Roster, numbers: list[int]) -> dict[int, set[int]]:
    """The houses that each agent rules out, by the agent's position."""
    found: dict[int, set[int]] = {}
    if draft.conflicts or draft.named_conflicts:
        for agent, key in enumerate(draft.lists):
            houses = {numbers[spelling] for spelling in draft.conflicts.get(key, ())}
            for name in draft.named_conflicts.get(key, ()):
                if matches := roster.matches(name):
                    houses.update(matches)
                else:
                    case = shown(name) + (hint(name, roster.names) if agent < 50 else "")
                    draft.note("conflicts that name no house", case, draft.lists[key][1])
            if houses:
                found[agent] = houses
    return found


def with_last_ties(
    draft: Draft,
    lists: list[Sequence[Tie]],
    conflicts: dict[int, set[int]],
    numbers: list[int],
    roster: Roster,
    capacities: list[int],
) -> list[Sequence[Tie]]:
    """Each list, followed by one tie of the open houses that are neither on it nor barred."""
    everything = frozenset(house for house, seats in enumerate(capacities) if seats)
    entries = len(lists) * len(everything) - sum(map(len, conflicts.values()))
    check_limit("entries", entries, "with the unranked houses last")
    vetoed: dict[str, list[int]] = {}
    for name, house, _ in draft.rules.vetoes if "vetoes" not in draft.ignored else ():
        vetoed.setdefault(fold(name), []).extend(roster.matches(house))
    longer: list[Sequence[Tie]] = []
    for agent, ((key, (name, _, _)), ties) in enumerate(
        zip(draft.lists.items(), lists, strict=True)
    ):
        stated = vetoed.get(fold(name), ()) if vetoed else ()
        worse = [tuple(numbers[spelling] for spelling in tie) for tie in draft.below.get(key, ())]
        rest = everything.difference(conflicts.get(agent, ()), stated, *ties, *worse)
        longer.append([*ties, tuple(rest), *worse] if rest else [*ties, *worse])
    return longer


def with_conflicts(draft: Draft, instance: Instance, conflicts: dict[int, set[int]]) -> Instance:
    """The instance with `place` as asked, and the conflicts that placing all makes vetoes."""
    place = draft.options.get("place") or instance.place
    fixed, entries = dict(instance.fixed), list(draft.lists.values())
    named, clashes = [], []
    for agent, houses in conflicts.items() if "vetoes" not in draft.ignored else ():
        name, line, _ = entries[agent]
        wanted = houses.intersection(chain([fixed.get(agent)], *instance.preferences[agent]))
        if wanted:
            house = shown(instance.houses[min(wanted)])
            if place == "all":
                raise _clash(draft, name, line, house, fixed=fixed.get(agent) == min(wanted))
            clashes.append(f"{house} for {shown(name)} ({draft.place(line)})")
        if barred := sorted(houses - wanted):
            named.append((name, tuple(instance.houses[house] for house in barred)))
    if clashes:
        draft.warnings.append(f"choices that are also conflicts were kept: {some(clashes)}")
    if not named and place == instance.place:
        return instance
    return instance.replace(place=place, conflicts=tuple(named))


def _clash(draft: Draft, agent: str, line: int, house: str, *, fixed: bool) -> ReadError:
    """The error for a conflict that is also a choice, or the agent's fixed place."""
    books = [draft.rules, *draft.rulebooks] if fixed else []
    for name, _, stated in (rule for book in reversed(books) for rule in book.fixed):
        if fold(name) == fold(agent):
            reason = f"{shown(agent)} is fixed to {house}, its conflict on {draft.place(line)}"
            return stated.error(reason, "fixed")
    reason = f"{shown(agent)} has {house} as a conflict, and as a choice"
    return Line(draft.rules, line).error(reason, "vetoes")
