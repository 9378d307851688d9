"""What a reader has found so far, and the checks that every format shares.

A reader declares houses and adds agents with their lines. `finish` then joins spellings, applies
the capacities and the rules, and reports whatever is repeated or missing.

>>> draft = Draft({"capacity": 2})
>>> draft.add("Ann", 1, draft.strict(["Robotics", "Graphics"], 1))
>>> draft.add("Bob", 2, draft.strict(["robotics"], 2))
>>> draft.finish().rankings()
{'Ann': ['Robotics', 'Graphics'], 'Bob': ['Robotics']}
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, islice
from typing import Any, Final, TypeAlias

from popmatch.base.errors import InputError
from popmatch.base.limits import LIMITS, check_limit
from popmatch.formats.common.names import Roster, compounds, fold, hint, lookalikes
from popmatch.formats.common.options import ReadOptions, several
from popmatch.formats.common.problems import ReadError
from popmatch.formats.common.rulebook import JOINED, RULE_NOUNS, Context, Rulebook, apply_rules
from popmatch.formats.common.suspicions import Alternative, Suspicion
from popmatch.model.instance import Instance
from popmatch.model.rules import RULES
from popmatch.wording import shown, some

Tie: TypeAlias = tuple[int, ...]
"""Tied houses, each as the number of its spelling in the draft."""

_RESUBMITTED: Final = "repeated submissions were left out"
_RANKED_TWICE: Final = "a house ranked twice kept its better place"


class Draft:
    """An instance under construction, in which every name remembers its line."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.warnings: list[str] = []
        self.suspicions: list[Suspicion] = []
        self.notes: list[str] = []
        """How something was read, where that is no cause for a warning."""
        self.dropped_rows = 0
        self.spelled: dict[str, Any] = {}
        """Each guess that was made, as the option that would say it."""
        self.alternatives: Callable[[], Iterable[Alternative]] = tuple
        """Finds other ways to read the file, which is worth the time only after a doubt."""
        self.other_sheets: Sequence[str] = ()
        """The sheets that were not read and may hold preferences, likeliest first."""
        self.unit = "line"
        self.locate: Callable[[int], int | None] = lambda line: line
        """Turns what a reader passes as a line into the real one, where that is slow to find."""
        self.declared: dict[str, int] = {}
        """The houses that the file lists, with their capacities."""
        self.supplied: Mapping[str, int] | None = None
        """Capacities from a second file or sheet."""
        self.rules = Rulebook()
        """The rules that stand in the file itself."""
        self.rulebooks: list[Rulebook] = []
        """Rules from other files or sheets."""
        self._spellings: dict[str, Tie] = {}
        self._spelling_lines: list[int] = []
        self._agents: dict[str, tuple[str, int, Sequence[Tie]]] = {}
        self.grouped = False
        """Whether another table gives limits, so that a column of supervisors matters."""
        self._conflicts: dict[str, Tie] = {}
        self._named_conflicts: dict[str, Sequence[str]] = {}
        self._below: dict[str, Sequence[Tie]] = {}
        self._namesakes: Counter[str] = Counter()
        self._entries = 0
        self._cases: dict[str, list[tuple[str, int]]] = {}

    @property
    def ignored(self) -> list[str]:
        """The kinds of rule to set aside."""
        return [kind for kind in RULES if kind in several(self.options.get("ignore"))]

    def place(self, line: int) -> str:
        return f"{self.unit} {self.locate(line)}"

    def error(
        self, reason: str, line: int, option: str | None = None, choices: Sequence[str] = ()
    ) -> ReadError:
        return ReadError(reason, self.locate(line), unit=self.unit, option=option, choices=choices)

    def note(self, warning: str, case: str, line: int) -> None:
        """Add one case to a warning, which is given once however many cases it has."""
        self._cases.setdefault(warning, []).append((case, line))

    def declare(self, house: str, line: int, capacity: int = 1) -> Tie:
        if house in self.declared:
            raise self.error(f"house {shown(house)} is listed twice", line)
        if capacity > LIMITS.capacity:
            check_limit("capacity", capacity, self.place(line))
        self.declared[house] = capacity
        return self.house(house, line)

    def house(self, spelling: str, line: int) -> Tie:
        """The tie of this house alone, which all lists share."""
        if spelling not in self._spellings:
            if not spelling.strip():
                raise self.error("a house has an empty name", line)
            if len(self._spellings) == LIMITS.houses:
                check_limit("houses", LIMITS.houses + 1, self.place(line))
            self._spellings[spelling] = (len(self._spellings),)
            self._spelling_lines.append(line)
        return self._spellings[spelling]

    def spellings(self) -> Iterable[str]:
        """The houses met so far."""
        return self._spellings.keys()

    def agents(self) -> Iterator[str]:
        """The agents added so far."""
        return (agent for agent, _, _ in self._agents.values())

    def strict(self, spellings: Iterable[str], line: int) -> list[Tie]:
        known = self._spellings.get
        return [known(spelling) or self.house(spelling, line) for spelling in spellings]

    def tie(self, spellings: Iterable[str], line: int) -> Tie:
        return tuple(chain.from_iterable(self.strict(spellings, line)))

    def add(
        self,
        agent: str,
        line: int,
        ties: Sequence[Tie],
        key: str | None = None,
        conflicts: Tie = (),
        *,
        named_conflicts: Sequence[str] = (),
        below: Sequence[Tie] = (),
    ) -> None:
        """Add an agent's list. Agents are the same if their keys are, by default their names.

        Neither `unranked` nor `place` ever gives an agent one of its `conflicts`, or one of its
        `named_conflicts`, which count only if they turn out to be houses. `unranked` puts the ties
        that are `below` after the houses of which the agent said nothing.
        """
        if not agent.strip():
            raise self.error("an agent has an empty name", line)
        key = key or agent
        keep = self.options.get("duplicate_agents")
        if key in self._agents and keep == "all":
            agent, key = self._namesake(agent, key)
            self.note("repeated names were numbered", shown(agent), line)
        elif key in self._agents:
            earlier = self._agents[key][1]
            if keep is None:
                reason = f"{shown(agent)} appears twice, here and on {self.place(earlier)}"
                raise self.error(reason, line, "duplicate_agents", ("last", "first", "all"))
            dropped = line if keep == "first" else earlier
            self.note(_RESUBMITTED, shown(agent), dropped)
            self.dropped_rows += 1
            if keep == "first":
                return
        self._agents[key] = (agent, line, ties)
        if conflicts or key in self._conflicts:
            self._conflicts[key] = conflicts
        if named_conflicts or key in self._named_conflicts:
            self._named_conflicts[key] = named_conflicts
        if below:
            self._below[key] = below
        elif self._below:
            self._below.pop(key, None)
        self._entries += sum(map(len, ties))
        if self._entries > LIMITS.entries or len(self._agents) > LIMITS.agents:
            check_limit("entries", self._entries, self.place(line))
            check_limit("agents", len(self._agents), self.place(line))

    def _namesake(self, agent: str, key: str) -> tuple[str, str]:
        """The next of Ann (2), Ann (3), … that is free, with its key."""
        while True:
            self._namesakes[key] += 1
            ending = f" ({self._namesakes[key] + 1})"
            if key + ending not in self._agents:
                return agent + ending, key + ending

    def suspect(
        self, kind: str, message: str, *candidates: Mapping[str, str], thorough: bool = False
    ) -> None:
        """Warn of a sign that the file is misread, with options that may read it better."""
        self.warnings.append(message)
        self.suspicions.append(Suspicion(kind, message, candidates, thorough))

    def suspect_agents_that_are_houses(self, *candidates: Mapping[str, str]) -> None:
        """Such a line may list the houses, or be a house's own ranking of the agents.

        Numbers do not count, since both sides are often numbered from 1.
        """
        both = [
            (agent, line)
            for agent, line, _ in self._agents.values()
            if agent in self._spellings and not agent.isdigit()
        ]
        if both and not (2 * len(both) > len(self._agents) and self._rank_one_another()):
            listed = some(f"{shown(agent)} ({self.place(line)})" for agent, line in both)
            message = f"names of houses were also read as agents: {listed}"
            self.suspect("agents are houses", message, *candidates, thorough=True)

    def _rank_one_another(self) -> bool:
        """Whether two agents rank each other's choices, which two sides of a market never do."""
        lists = {
            self._spellings[agent][0]: set(chain.from_iterable(ties))
            for agent, _, ties in islice(self._agents.values(), 200)
            if agent in self._spellings
        }
        return any(own & lists.get(other, set()) for own in lists.values() for other in own)

    def lines(self) -> Iterator[tuple[str, int]]:
        """The agents added so far, each with the line that was kept."""
        return ((agent, line) for agent, line, _ in self._agents.values())

    def agents_without_houses(self) -> Iterator[tuple[str, int]]:
        return ((agent, line) for agent, line, ties in self._agents.values() if not ties)

    def finish(self) -> Instance:
        roster = Roster(self.declared or self.supplied or ())
        numbers = self._join_spellings(roster)
        capacities = self._capacities(roster, numbers)
        houses = roster.names
        closed = [house for house, seats in zip(houses, capacities, strict=True) if not seats]
        if closed and not (self.rules.strict and self.supplied is None):
            self.warnings.append(f"houses with no places take nobody: {some(map(shown, closed))}")
        agents = [agent for agent, _, _ in self._agents.values()]
        lists = self._lists(numbers)
        conflicts = self._numbered_conflicts(roster, numbers)
        if self.options.get("unranked") == "last":
            lists = self._with_last_ties(lists, conflicts, numbers, roster, capacities)
        try:
            instance = Instance.from_indices(agents, houses, capacities, lists)
        except InputError:
            # Only a house ranked twice is left to go wrong, and finding its line is the slow way.
            lists = [
                self._without_repeats(agent, line, ties, houses)
                for (agent, line, _), ties in zip(self._agents.values(), lists, strict=True)
            ]
            instance = Instance.from_indices(agents, houses, capacities, lists)
        self._suspect_repeats()
        for warning, cases in self._cases.items():
            listed = some(f"{case} ({self.place(line)})" for case, line in cases)
            self.warnings.append(f"{warning}: {listed}")
        return self._with_conflicts(self._with_rules(instance), conflicts)

    def _suspect_repeats(self) -> None:
        """A few repeats are slips. Many show that the names or the houses are something else."""
        agents, dropped = len(self._agents), len(self._cases.get(_RESUBMITTED, ()))
        if dropped > 2 and 2 * dropped > agents:
            message = (
                f"{dropped:,} of {agents + dropped:,} lists were left out, as their names repeat"
            )
            self.suspect("dropped rows", message, {"duplicate_agents": "all"}, thorough=True)
        twice = len(self._cases.get(_RANKED_TWICE, ()))
        if twice > 2 and twice > 0.4 * agents:
            message = f"{twice:,} of {agents:,} lists name a house twice, as ratings would"
            self.suspect("repeated houses", message, thorough=True)

    def _numbered_conflicts(self, roster: Roster, numbers: list[int]) -> dict[int, set[int]]:
        """The houses that each agent rules out, by the agent's position."""
        found: dict[int, set[int]] = {}
        if self._conflicts or self._named_conflicts:
            for agent, key in enumerate(self._agents):
                houses = {numbers[spelling] for spelling in self._conflicts.get(key, ())}
                for name in self._named_conflicts.get(key, ()):
                    if matches := roster.matches(name):
                        houses.update(matches)
                    else:
                        case = shown(name) + (hint(name, roster.names) if agent < 50 else "")
                        self.note("conflicts that name no house", case, self._agents[key][1])
                if houses:
                    found[agent] = houses
        return found

    def _with_conflicts(self, instance: Instance, conflicts: dict[int, set[int]]) -> Instance:
        """The instance with `place` as asked, and the conflicts that placing all makes vetoes."""
        place = self.options.get("place") or instance.place
        fixed, entries = dict(instance.fixed), list(self._agents.values())
        named, clashes = [], []
        for agent, houses in conflicts.items() if "vetoes" not in self.ignored else ():
            name, line, _ = entries[agent]
            wanted = houses.intersection(chain([fixed.get(agent)], *instance.preferences[agent]))
            if wanted:
                house = shown(instance.houses[min(wanted)])
                if place == "all":
                    reason = f"{shown(name)} has {house} as a conflict, and as a choice or a place"
                    raise self.error(reason, line)
                clashes.append(f"{house} for {shown(name)} ({self.place(line)})")
            if barred := sorted(houses - wanted):
                named.append((name, tuple(instance.houses[house] for house in barred)))
        if clashes:
            self.warnings.append(f"choices that are also conflicts were kept: {some(clashes)}")
        if not named and place == instance.place:
            return instance
        return instance.replace(place=place, conflicts=tuple(named))

    def _with_rules(self, instance: Instance) -> Instance:
        self.rules.unit, self.rules.locate = self.unit, self.locate
        books = [self.rules, *self.rulebooks]
        for kind in self.ignored:
            if any(getattr(book, kind) for book in books):
                self.warnings.append(f"the {RULE_NOUNS[kind]} were set aside, as asked")
                books = [book.without(kind) for book in books]
        if not any(books):
            return instance
        notes: dict[str, list[str]] = {}
        context = Context(
            listed=bool(self.declared or self.supplied),
            note=lambda warning, case: notes.setdefault(warning, []).append(case),
            capacity=self.options.get("capacity") or 1,
        )
        instance = apply_rules(instance, books, context)
        self.warnings += [f"{warning}: {some(cases)}" for warning, cases in notes.items()]
        return instance

    def _join_spellings(self, roster: Roster) -> list[int]:
        """Each spelling's house in the roster, which gains the houses that nobody listed."""
        listed = len(roster.names)
        usual = self._usual_spellings()
        numbers = []
        for spelling, line in zip(self._spellings, self._spelling_lines, strict=True):
            found = roster.matches(spelling)
            if len(found) > 1:
                rivals = " or ".join(shown(roster.names[number]) for number in found[:2])
                raise self.error(f"{shown(spelling)} could be {rivals}", line)
            number = found[0] if found else roster.add(usual.get(spelling, spelling))
            if (house := roster.names[number]) != spelling:
                case = f"{shown(spelling)} as {shown(house)}"
                self.note(JOINED, case, line)
            if not found and self.declared:
                # Hints are slow, and a warning shows only its first few cases.
                case = shown(spelling) + hint(
                    spelling, self.declared if number < listed + 5 else ()
                )
                self.note("houses that are ranked but not listed were added", case, line)
            numbers.append(number)
        if not listed:
            self._note_slips(roster.names)
        return numbers

    def _note_slips(self, houses: list[str]) -> None:
        """With no list of houses to check against, every slip of the hand makes a new house."""

        def line(house: str) -> int:
            return self._spelling_lines[self._spellings[house][0]]

        for house, other in lookalikes(houses):
            case = f"{shown(house)} and {shown(other)}"
            self.note("names that look alike were kept as different houses", case, line(other))
        for house in compounds(houses):
            self.note(
                "names that look like lists were kept as one house", shown(house), line(house)
            )

    def _usual_spellings(self) -> dict[str, str]:
        """Maps the spellings of a house that has several to the commonest of them."""
        loose = [spelling for spelling in self._spellings if spelling not in self.declared]
        if len(set(map(fold, loose))) == len(loose):
            return {}
        uses = Counter(n for *_, ties in self._agents.values() for tie in ties for n in tie)
        loose.sort(key=lambda spelling: -uses[self._spellings[spelling][0]])
        commonest: dict[str, str] = {}
        return {spelling: commonest.setdefault(fold(spelling), spelling) for spelling in loose}

    def _capacities(self, roster: Roster, numbers: list[int]) -> list[int]:
        default = self.options.get("capacity")
        if self.supplied is None:
            return [default or self.declared.get(house, 1) for house in roster.names]
        given: dict[int, int] = {}
        in_file = len(roster.names)
        for house, capacity in self.supplied.items():
            number = roster.find(house)
            spelling = house if number is None else roster.names[number]
            if number is None or (spelling != house and spelling in self.supplied):
                number = roster.add(house)
            given[number] = capacity
        if unknown := roster.names[in_file:]:
            self.warnings.append(
                f"houses found only in the capacities were added: {some(map(shown, unknown))}"
            )
        lines = dict(zip(reversed(numbers), reversed(self._spelling_lines), strict=True))
        missing = [number for number in range(in_file) if number not in given]
        if missing and default is None:
            house, *others = (roster.names[number] for number in missing)
            reason = f"house {shown(house)} is missing from the capacities"
            reason += hint(house, self.supplied)
            if others:
                reason += f", as well as {some(map(shown, others))}"
            raise self.error(reason, lines[missing[0]], "capacity", ("1",))
        for number in missing:
            warning = f"houses missing from the capacities were given capacity {default}"
            self.note(warning, shown(roster.names[number]), lines[number])
        return [given.get(number, default or 1) for number in range(len(roster.names))]

    def _lists(self, numbers: list[int]) -> list[Sequence[Tie]]:
        """The lists in house numbers."""
        lists = [ties for _, _, ties in self._agents.values()]
        if numbers == list(range(len(numbers))):
            return lists

        @cache
        def renumbered(tie: Tie) -> Tie:
            return tuple([numbers[spelling] for spelling in tie])

        return [list(map(renumbered, ties)) for ties in lists]

    def _with_last_ties(
        self,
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
        for name, house, _ in self.rules.vetoes if "vetoes" not in self.ignored else ():
            vetoed.setdefault(fold(name), []).extend(roster.matches(house))
        longer: list[Sequence[Tie]] = []
        for agent, ((key, (name, _, _)), ties) in enumerate(
            zip(self._agents.items(), lists, strict=True)
        ):
            stated = vetoed.get(fold(name), ()) if vetoed else ()
            worse = [
                tuple(numbers[spelling] for spelling in tie) for tie in self._below.get(key, ())
            ]
            rest = everything.difference(conflicts.get(agent, ()), stated, *ties, *worse)
            longer.append([*ties, tuple(rest), *worse] if rest else [*ties, *worse])
        return longer

    def _without_repeats(
        self, agent: str, line: int, ties: Sequence[Tie], houses: Sequence[str]
    ) -> Sequence[Tie]:
        if len(set(chain.from_iterable(ties))) == sum(map(len, ties)):
            return ties
        twice = houses[Counter(chain.from_iterable(ties)).most_common(1)[0][0]]
        case = f"{shown(agent)} ranks {shown(twice)} twice"
        if self.options.get("duplicate_houses") is None:
            raise self.error(case, line, "duplicate_houses", ("first",))
        self.note(_RANKED_TWICE, case, line)
        seen: set[int] = set()
        kept = []
        for tie in ties:
            if fresh := set(tie) - seen:
                kept.append(tuple(fresh))
                seen |= fresh
        return kept
