"""The lines of the text format that state rules.

    group: Supervisor A = 2: h1, h2
    minimums: h2: 1, h3: 2
    fixed: a3: h3
    rule: place: all
    veto: a1: h2, h3
    weights: a1: 2, a2: 5

A second colon marks them. No ranking can hold one, so an agent may be called "group" or "fixed".

>>> is_rule("Fixed", " a3: h3", 1), is_rule("Fixed", " a3, h3", 1)
(True, False)
"""

import re
from collections.abc import Callable, Iterator
from typing import Final

from popmatch.formats.common.problems import ReadError
from popmatch.formats.common.rulebook import Rulebook
from popmatch.formats.instances.text_grammar import (
    Token,
    quoted,
    split_at_commas,
    tokenize,
    whole_number,
)
from popmatch.model.instance import Instance
from popmatch.model.rules import PLACES
from popmatch.wording import shown

_GROUP: Final = "group: Supervisor A = 2: h1, h2"
_MINIMUMS: Final = "minimums: h1: 2, h2: 1"
_FIXED: Final = "fixed: a1: h1, a2: h2"
_PLACE: Final = "rule: place: all"
_VETO: Final = "veto: a1: h1, h2"
_WEIGHTS: Final = "weights: a1: 2, a2: 5"
EXAMPLES: Final = {
    "group": _GROUP,
    "groups": _GROUP,
    "minimum": _MINIMUMS,
    "minimums": _MINIMUMS,
    "fixed": _FIXED,
    "rule": _PLACE,
    "place": _PLACE,
    "veto": _VETO,
    "vetoes": _VETO,
    "weight": _WEIGHTS,
    "weights": _WEIGHTS,
}
"""A line of the right shape for each word that may start a rule."""


def is_rule(word: str, rest: str, line: int) -> bool:
    return _has(word, rest, Token("colon", ":"), line)


def resembles_rule(word: str, rest: str, line: int) -> bool:
    """Whether an agent's line may be a rule that lacks its second colon."""
    if word.lower() == "place":
        return rest.strip().lower() in PLACES
    return _has(word, rest, Token("equals", "="), line)


def _has(word: str, rest: str, sign: Token, line: int) -> bool:
    return sign.text in rest and word.lower() in EXAMPLES and sign in tokenize(rest, line)


def read_rule(
    word: str, rest: str, line: int, book: Rulebook, houses: Callable[[Token], list[str]]
) -> None:
    """`houses` says which houses a run of words stands for."""
    tokens, example = tokenize(rest, line), EXAMPLES[word.lower()]

    def expect(part: list[Token], *kinds: str) -> list[Token]:
        if tuple("name" if t.kind in ("words", "quoted") else t.kind for t in part) != kinds:
            found = shown(" ".join(token.text for token in part))
            raise ReadError(f"{found} does not fit here; write the like of {example}", line)
        return part[::2]

    if example == _GROUP:
        name, limit = expect(tokens[:4], "name", "equals", "name", "colon")
        members = [expect(part, "name")[0] for part in split_at_commas(tokens[4:])]
        own = [house for member in members for house in houses(member)]
        book.group(name.text, line, whole_number(limit, "limit", name, line), own)
        return
    if example == _VETO:
        (agent,) = expect(tokens[:2], "name", "colon")
        for part in split_at_commas(tokens[2:]):
            for house in houses(expect(part, "name")[0]):
                book.veto(agent.text, house, line)
        return
    for part in split_at_commas(tokens):
        name, value = expect(part, "name", "colon", "name")
        if example == _FIXED:
            book.fix(name.text, value.text, line)
        elif example == _MINIMUMS:
            book.minimum(name.text, whole_number(value, "minimum", name, line), line)
        elif example == _WEIGHTS:
            digits = re.fullmatch("[0-9]{1,30}", value.text)
            book.weigh(name.text, int(value.text) if digits else value.text, line)
        elif name.text.lower() == "place":
            book.set_place(value.text, line)
        else:
            raise ReadError(f"{shown(name.text)} is no rule; write the like of {example}", line)


def rule_lines(instance: Instance, houses: list[str]) -> Iterator[str]:
    """One rule a line. `houses` are the houses' names as the file writes them."""
    for name, limit, members in instance.groups:
        own = ", ".join(houses[house] for house in members)
        yield f"group: {quoted(name)} = {limit}: {own}".rstrip()
    for house, least in instance.minimums:
        yield f"minimum: {houses[house]}: {least}"
    for agent, house in instance.fixed:
        yield f"fixed: {quoted(instance.agents[agent])}: {houses[house]}"
    if instance.place != "any":
        yield f"rule: place: {instance.place}"
    for agent, vetoed in instance.vetoes:
        own = ", ".join(houses[house] for house in vetoed)
        yield f"veto: {quoted(instance.agents[agent])}: {own}"
    for agent, weight in instance.weights:
        yield f"weight: {quoted(instance.agents[agent])}: {weight}"
