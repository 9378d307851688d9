r"""Lines of `agent: houses`, the format to type by hand. It holds any instance whole.

>>> from popmatch.formats.common.finishing import finish
>>> draft = Draft({})
>>> read_text("houses: h2 = 3, h1\na1: [h1, h2]\na2: (h1 h2)\na3:", draft)
>>> print(write_text(finish(draft)), end="")
houses: h2 = 3, h1
<BLANKLINE>
a1: h1, h2
a2: (h2, h1)
a3:
"""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Final

from popmatch.base.limits import check_limit
from popmatch.formats.common.decoding import numbered_lines
from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import fold
from popmatch.formats.common.problems import ReadError
from popmatch.formats.instances.text_grammar import (
    Token,
    parse_houses,
    parse_ranking,
    quoted,
    split_agent,
)
from popmatch.formats.instances.text_rules import (
    EXAMPLES,
    is_rule,
    read_rule,
    resembles_rule,
    rule_lines,
)
from popmatch.model.instance import Instance
from popmatch.wording import shown

_HOUSES: Final = "houses"
_RESERVED: Final = (_HOUSES, "capacity", "capacities")
_CODE: Final = r"(?:[A-Za-z]{0,3}_?\d++|[A-Za-z])"
_CODES: Final = re.compile(rf"{_CODE}(?: {_CODE})++")
"""Words such as h1 h2, 4 5 or A B, which nobody means as one name."""
_NUMBERED: Final = re.compile(r"[^\W\d]+ (?:\d+|[A-Z])")
"""One name such as Project 3 or Room B."""
_PLAIN_LIST: Final = re.compile(
    rf" *+(?:[\w.-]++(?:, *+[\w.-]++)*+|{_CODE}(?: {_CODE})++)", re.ASCII
)
"""The commonest lists, which need no grammar."""
_WIDTH: Final = 90


def read_text(text: str, draft: Draft) -> None:
    """Read the houses first, because they may show that some words are one name."""
    if re.search(rf"(?i){_HOUSES}[^:\n]{{0,100}}:", text):
        _declare_houses(text, draft)
    phrases = _Phrases(text, draft)
    draft.rules.strict = True
    for line, agent, ranking, states_rule in _entries(text):
        if agent is None:
            continue
        if states_rule:
            read_rule(agent, ranking, line, draft.rules, _listed_houses)
            continue
        if resembles_rule(agent, ranking, line):
            warning = "these were read as agents; a rule has two colons, as in "
            draft.note(warning + shown(EXAMPLES[agent.lower()]), shown(agent), line)
        if _PLAIN_LIST.fullmatch(ranking) and not phrases.is_listed(ranking):
            check_limit("entries", ranking.count(",") or ranking.count(" "), f"line {line}")
            ties = draft.strict(ranking.replace(",", " ").split(), line)
        else:
            ties = phrases.ties(ranking, line)
        draft.add(agent, line, ties)
    if _resembles_orders(text):
        draft.warnings.append(
            "each line was read as one agent; if these are PrefLib orders, restore their header"
        )
    draft.suspect_agents_that_are_houses()


def _resembles_orders(text: str) -> bool:
    """PrefLib lists its orders by falling number of voters, where agents' numbers would rise."""
    orders = [
        re.fullmatch(r"([0-9]{1,9}):[\d,{} ]+", line)
        for _, line in islice(numbered_lines(text), 50)
    ]
    counts = [int(order[1]) for order in orders if order]
    return 1 < len(counts) == len(orders) and counts == sorted(counts, reverse=True)


def _entries(text: str) -> Iterator[tuple[int, str | None, str, bool]]:
    """Each line's number, its name (None for houses), what follows, and whether it is a rule."""
    for line, content in numbered_lines(text):
        if content.startswith("#"):
            continue
        (kind, name), rest = split_agent(content, line)
        if kind == "quoted" or name.lower() not in _RESERVED:
            yield line, name, rest, kind != "quoted" and is_rule(name, rest, line)
        elif name.lower() == _HOUSES:
            yield line, None, rest, False
        else:
            raise ReadError("capacities are written as in: houses: h1 = 2, h2 = 3", line)


def _rankings(text: str) -> Iterator[tuple[int, str]]:
    for line, agent, rest, states_rule in _entries(text):
        if agent is not None and not states_rule:
            yield line, rest


def _listed_houses(token: Token) -> list[str]:
    kind, name = token
    return name.split() if kind == "words" and _CODES.fullmatch(name) else [name]


def _declare_houses(text: str, draft: Draft) -> None:
    for line, agent, rest, _ in _entries(text):
        for token, capacity in parse_houses(rest, line) if agent is None else ():
            *others, last = _listed_houses(token)
            for house in others:
                draft.declare(house, line)
            draft.declare(last, line, capacity)


class _Phrases:
    """Decides whether words with only spaces between them are one house or several."""

    def __init__(self, text: str, draft: Draft) -> None:
        self._text, self._draft = text, draft
        self._decided: dict[Token, list[Tie]] = {}
        self._listed = [*draft.declared, *(draft.supplied or ())]
        self._listed_phrases = {fold(house) for house in self._listed if " " in house}

    def is_listed(self, phrase: str) -> bool:
        return bool(self._listed_phrases) and fold(phrase) in self._listed_phrases

    def ties(self, ranking: str, line: int) -> list[Tie]:
        ties = []
        for entry in parse_ranking(ranking, line):
            if isinstance(entry, list):
                tie = [alone for token in entry for alone in self._houses(token, line)]
                ties.append(tuple([house for (house,) in tie]))
            else:
                ties += self._houses(entry, line)
        return ties

    def _houses(self, token: Token, line: int) -> list[Tie]:
        if token not in self._decided:
            self._decided[token] = self._draft.strict(self._names(token, line), line)
        return self._decided[token]

    def _names(self, token: Token, line: int) -> list[str]:
        kind, phrase = token
        if kind == "quoted" or " " not in phrase or self.is_listed(phrase):
            return [phrase]
        words = phrase.split()
        if kind == "loose" and _CODES.fullmatch(phrase):
            return words
        if kind == "loose" and not self._spaces_are_in_names and not _NUMBERED.fullmatch(phrase):
            if phrase[0].isupper() and not all(word[0].isupper() for word in words):
                self._draft.note("words were read as several houses", shown(phrase), line)
            return words
        houses = sum(fold(word) in self._known for word in words)
        if kind == "words" and (houses == len(words) or _CODES.fullmatch(phrase)):
            reason = f"{shown(phrase)} needs commas if it is several houses, or quotes if it is one"
            raise ReadError(reason, line)
        if kind == "words" or not houses or fold(phrase) in self._known:
            return [phrase]
        if houses == len(words):
            return words
        warning = "words without commas between them were read as one house"
        self._draft.note(warning, shown(phrase), line)
        return [phrase]

    @cached_property
    def _separated(self) -> set[str]:
        """The names that commas or quotes mark off somewhere in the lists."""
        names: set[str] = set()
        for line, ranking in _rankings(self._text):
            for entry in parse_ranking(ranking, line) if re.search("[,;>≻\"“']", ranking) else ():
                tie = entry if isinstance(entry, list) else [entry]
                names.update(name for kind, name in tie if kind != "loose" or " " not in name)
        return names

    @cached_property
    def _known(self) -> set[str]:
        return set(map(fold, [*self._listed, *self._separated]))

    @cached_property
    def _spaces_are_in_names(self) -> bool:
        return bool(self._listed_phrases or self._separated)


def write_text(instance: Instance) -> str:
    """One line for each agent, after the houses and rules unless the lists say it all."""
    names = [quoted(house, always=bool(_CODES.fullmatch(house))) for house in instance.houses]
    lines: list[str] = []
    if not _lists_suffice(instance):
        lines += [*_house_lines(names, instance.capacities), *rule_lines(instance, names), ""]
    for agent, ties in zip(instance.agents, instance.preferences, strict=True):
        ranking = ", ".join(
            names[tie[0]] if len(tie) == 1 else f"({', '.join([names[house] for house in tie])})"
            for tie in ties
        )
        lines.append(f"{quoted(agent, always=agent.lower() in _RESERVED)}: {ranking}".rstrip())
    return "\n".join(lines) + "\n"


def _lists_suffice(instance: Instance) -> bool:
    houses = instance.houses
    met = dict.fromkeys(h for ties in instance.preferences for tie in ties for h in tie)
    return (
        bool(instance.agents)
        and set(instance.capacities) <= {1}
        and not instance.rules
        and list(met) == list(range(len(houses)))
        and len({fold(house) for house in houses if " " not in house}) == len(houses)
    )


def _house_lines(names: list[str], capacities: tuple[int, ...]) -> Iterator[str]:
    listed = ""
    for name, capacity in zip(names, capacities, strict=True):
        house = name if capacity == 1 else f"{name} = {capacity}"
        if listed and len(listed) + len(house) > _WIDTH:
            yield f"{_HOUSES}: {listed}"
            listed = ""
        listed += f", {house}" if listed else house
    yield f"{_HOUSES}: {listed}".rstrip()
