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
from itertools import chain
from typing import TypeAlias

from popmatch.base.errors import InputError
from popmatch.base.limits import LIMITS, check_limit
from popmatch.formats.common.names import Roster, compounds, fold, hint, lookalikes
from popmatch.formats.common.options import ReadOptions, several
from popmatch.formats.common.problems import ReadError
from popmatch.formats.common.rulebook import JOINED, Context, Rulebook, apply_rules
from popmatch.model.instance import Instance
from popmatch.model.rules import RULES
from popmatch.wording import shown, some

Tie: TypeAlias = tuple[int, ...]
"""Tied houses, each as the number of its spelling in the draft."""


class Draft:
    """An instance under construction, in which every name remembers its line."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.warnings: list[str] = []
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
        self._entries = 0
        self._notes: dict[str, list[tuple[str, int]]] = {}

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
        self._notes.setdefault(warning, []).append((case, line))

    def declare(self, house: str, line: int, capacity: int = 1) -> Tie:
        if house in self.declared:
            raise self.error(f"house {shown(house)} is listed twice", line)
        if capacity > LIMITS.capacity:
            check_limit("capacity", capacity, self.place(line))
        self.declared[house] = capacity
        return self.house(house, line)

    def house(self, spelling: str, line: int) -> Tie:
        """The group of this house alone, which all lists share."""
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
    ) -> None:
        """Add an agent's list. Agents are the same if their keys are, by default their names.

        The option `unranked` never puts the `conflicts` on the list.
        """
        if not agent.strip():
            raise self.error("an agent has an empty name", line)
        key = key or agent
        if key in self._agents:
            keep = self.options.get("duplicate_agents")
            earlier = self._agents[key][1]
            if keep is None:
                reason = f"{shown(agent)} appears twice, here and on {self.place(earlier)}"
                raise self.error(reason, line, "duplicate_agents", ("last", "first"))
            dropped = line if keep == "first" else earlier
            self.note("repeated submissions were left out", shown(agent), dropped)
            if keep == "first":
                return
        self._agents[key] = (agent, line, ties)
        if conflicts or key in self._conflicts:
            self._conflicts[key] = conflicts
        self._entries += sum(map(len, ties))
        if self._entries > LIMITS.entries or len(self._agents) > LIMITS.agents:
            check_limit("entries", self._entries, self.place(line))
            check_limit("agents", len(self._agents), self.place(line))

    def agents_that_are_houses(self) -> Iterator[tuple[str, int]]:
        """With their lines. Numbers do not count, since both sides are often numbered from 1."""
        for agent, line, _ in self._agents.values():
            if agent in self._spellings and not agent.isdigit():
                yield agent, line

    def agents_without_houses(self) -> Iterator[tuple[str, int]]:
        return ((agent, line) for agent, line, ties in self._agents.values() if not ties)

    def finish(self) -> Instance:
        roster = Roster(self.declared or self.supplied or ())
        numbers = self._join_spellings(roster)
        capacities = self._capacities(roster, numbers)
        houses = roster.names
        if closed := [house for house, seats in zip(houses, capacities, strict=True) if not seats]:
            self.warnings.append(
                f"houses with no places were taken off every list: {some(map(shown, closed))}"
            )
            kept = {old: new for new, old in enumerate(n for n, c in enumerate(capacities) if c)}
            numbers = [kept.get(number, -1) for number in numbers]
            houses, capacities = [houses[n] for n in kept], [capacities[n] for n in kept]
        agents = [agent for agent, _, _ in self._agents.values()]
        lists = self._lists(numbers)
        if self.options.get("unranked") == "last":
            lists = self._with_last_ties(lists, numbers, len(houses))
        try:
            instance = Instance.from_indices(agents, houses, capacities, lists)
        except InputError:
            # Only a house ranked twice is left to go wrong, and finding its line is the slow way.
            lists = [
                self._without_repeats(agent, line, ties, houses)
                for (agent, line, _), ties in zip(self._agents.values(), lists, strict=True)
            ]
            instance = Instance.from_indices(agents, houses, capacities, lists)
        for warning, cases in self._notes.items():
            listed = some(f"{case} ({self.place(line)})" for case, line in cases)
            self.warnings.append(f"{warning}: {listed}")
        return self._with_rules(instance, closed)

    def _with_rules(self, instance: Instance, closed: list[str]) -> Instance:
        self.rules.unit, self.rules.locate = self.unit, self.locate
        books = [self.rules, *self.rulebooks]
        for kind in self.ignored:
            if any(getattr(book, kind) for book in books):
                noun = "fixed places" if kind == "fixed" else kind
                self.warnings.append(f"the {noun} were set aside, as asked")
                books = [book.without(kind) for book in books]
        if not any(books):
            return instance
        notes: dict[str, list[str]] = {}
        context = Context(
            closed,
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
        """The lists in house numbers, where -1 in `numbers` takes a house off every list."""
        lists = [ties for _, _, ties in self._agents.values()]
        if numbers == list(range(len(numbers))):
            return lists

        @cache
        def renumbered(group: Tie) -> Tie:
            return tuple([numbers[spelling] for spelling in group if numbers[spelling] >= 0])

        return [list(filter(None, map(renumbered, ties))) for ties in lists]

    def _with_last_ties(
        self, lists: list[Sequence[Tie]], numbers: list[int], houses: int
    ) -> list[Sequence[Tie]]:
        """Each list, followed by one tie of the houses that are neither on it nor conflicts."""
        barred = sum(map(len, self._conflicts.values()))
        check_limit("entries", len(lists) * houses - barred, "with the unranked houses last")
        everything = frozenset(range(houses))
        longer: list[Sequence[Tie]] = []
        for key, ties in zip(self._agents, lists, strict=True):
            conflicts = [numbers[spelling] for spelling in self._conflicts.get(key, ())]
            rest = everything.difference(conflicts, *ties)
            longer.append([*ties, tuple(rest)] if rest else ties)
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
        self.note("a house ranked twice kept its better place", case, line)
        seen: set[int] = set()
        kept = []
        for group in ties:
            if fresh := set(group) - seen:
                kept.append(tuple(fresh))
                seen |= fresh
        return kept
