"""The instance files popmatch/1, 2 and 3, and a JSON parser that refuses repeated keys.

>>> print(write_json(Instance({"a1": ["h1", ["h2", "h3"]]})), end="")
{
  "format": "popmatch/1",
  "houses": {"h1": 1, "h2": 1, "h3": 1},
  "agents": {
    "a1": ["h1", ["h2", "h3"]]
  }
}
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import accumulate
from typing import Any, Final

from popmatch.base.limits import LIMITS, check_limit
from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import case_twins, hint
from popmatch.formats.common.problems import ReadError
from popmatch.model.instance import Instance
from popmatch.model.rules import RULES, Rule
from popmatch.wording import shown, some

_FORMATS: Final[dict[str, tuple[Rule, ...]]] = {
    "popmatch/1": (),
    "popmatch/2": ("groups", "minimums", "fixed"),
    "popmatch/3": ("groups", "minimums", "fixed", "place", "vetoes", "weights"),
}
"""Each version, oldest first, with the kinds of rule that it holds."""

# The closing quote is optional, so that an unclosed string is scanned once and not once a quote.
_STRING: Final = r'"(?:[^"\\]++|\\.)*+"?'
_EXAMPLES: Final = {
    "groups": '{"g1": {"capacity": 2, "houses": ["h1", "h2"]}}',
    "minimums": '{"h2": 1}',
    "fixed": '{"a3": "h3"}',
    "vetoes": '{"a3": ["h1", "h2"]}',
    "weights": '{"a2": 3}',
}
_encode: Final = json.JSONEncoder(ensure_ascii=False).encode


def looks_like_json(text: str) -> bool:
    """Comments above it are not JSON, but the parser is the one to say so."""
    comments = r"(?:\s*+(?://.*+|#.*+|/\*(?s:.*?)\*/))*+"
    return re.match(comments + r'\s*+(\{|\[\s*+[\[\]{"\d])', text) is not None


def parse_json(text: str) -> Any:
    """Like `json.loads`, with our limits, and with errors that give the line."""
    # Both checks come before the parser, which recurses and builds every value.
    bare = re.sub(_STRING, "", text)
    values = bare.count(",") - bare.count(":")
    check_limit("entries", max(values, bare.count("[") - bare.count(":")))
    check_limit("agents", bare.count(":") - LIMITS.houses - 3)
    brackets = re.sub(r"[^\[\]{}]+", "", bare)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    check_limit("nesting", next((depth for depth in depths if depth > LIMITS.nesting), 0))
    try:
        value = json.loads(text, object_pairs_hook=partial(_unique_object, text))
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            raise ReadError("the JSON ends too early; it may be cut short", error.lineno) from None
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
        reason = f"this is not valid JSON: {cause} at column {error.colno}"
        raise ReadError(reason, error.lineno) from None
    except ReadError:
        raise
    except ValueError:
        raise ReadError("the JSON holds a number with too many digits") from None
    if re.search(r"\\u[dD][89a-fA-F]", text) and re.search("[\ud800-\udfff]", _encode(value)):
        raise ReadError("a name holds half of a surrogate pair, which is not a character")
    return value


def _unique_object(text: str, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        lines: dict[tuple[int, str], int] = {}
        for owner, path, line in _keys(text):
            if (owner, path[-1]) in lines:
                first = lines[owner, path[-1]]
                raise ReadError(f"the key {shown(path[-1])} was already on line {first}", line)
            lines[owner, path[-1]] = line
    return found


def _keys(text: str) -> Iterator[tuple[int, tuple[str, ...], int]]:
    """Every key in valid JSON: where its object opens, the keys that lead to it, and its line."""
    owners: list[int] = []
    path: list[str] = []
    line = 1
    for token in re.finditer(rf"({_STRING})(\s*+:)?|[{{}}\n]", text):
        if token[0] == "{":
            owners.append(token.start())
            path.append("")
        elif token[0] == "}":
            del owners[-1], path[-1]
        elif token[2]:
            path[-1] = json.loads(token[1])
            yield owners[-1], tuple(path), line
        line += token[0].count("\n")


def key_lines(text: str) -> dict[tuple[str, ...], int]:
    """The line of each key in valid JSON, by the keys that lead to it."""
    return {path: line for _, path, line in _keys(text)}


def read_json(text: str, draft: Draft) -> None:
    """Read an instance file, or a bare object of agents and their lists."""
    document = parse_json(text)
    if not isinstance(document, dict):
        raise ReadError('expected a JSON object with the keys "houses" and "agents"')
    rules: dict[str, Any]
    bare = bool(document) and all(isinstance(value, list) for value in document.values())
    if bare and not {"agents", "houses"} & document.keys():
        agents, houses, root, rules = document, None, [], {}
    else:
        agents, rules = _sections(document, text, draft)
        houses, root = document.get("houses"), ["agents"]

    # Lines cost a second pass, so the draft is given positions among the keys instead.
    names, lines = list(agents), cache(partial(key_lines, text))
    listed = list(houses) if isinstance(houses, dict) else []
    stated = [(kind, name) for kind in rules if kind != "place" for name in rules[kind]]
    rule_keys = [*stated, ("place",)]

    def locate(key: int) -> int | None:
        if key >= len(names):
            return lines().get(rule_keys[key - len(names)])
        if key >= 0:
            return lines().get((*root, names[key]))
        return lines().get(("houses", *listed[~key : ~key + 1]))

    draft.locate = draft.rules.locate = locate
    known = _declare_houses(houses, draft)
    for key, agent in enumerate(names):
        ranking = agents.pop(agent)
        try:
            ties = [known[house] for house in ranking] if type(ranking) is list else None
        except (KeyError, TypeError):
            ties = None
        if ties is None:
            ties = _ties(agent, key, ranking, known, draft, may_add=houses is None)
        draft.add(agent, key, ties)
    if houses is None and (twins := list(case_twins(known))):
        pairs = some(f"{shown(one)} and {shown(other)}" for one, other in twins)
        draft.warnings.append(f"names that differ only in case were kept apart: {pairs}")
    draft.rules.strict = True
    if "place" in rules:
        draft.rules.set_place(rules["place"], len(names) + len(stated))
    for key, (kind, name) in enumerate(stated, len(names)):
        for house in _state_rule(kind, name, rules[kind][name], key, draft):
            if house not in known and houses is not None:
                raise draft.error(f'{shown(house)} is not in "houses"{hint(house, known)}', key)
            known[house] = known.get(house) or draft.declare(house, key)


def _sections(
    document: dict[str, Any], text: str, draft: Draft
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Check the outer object, and return its agents and its rules by their kind."""
    version = document.get("format")
    if "format" in document and version not in tuple(_FORMATS):
        readable = some(f'"{name}"' for name in _FORMATS)
        raise ReadError(f"the format is {shown(version)}, and this release reads {readable}")
    agents = document.get("agents")
    if not isinstance(agents, dict):
        raise ReadError('the JSON needs a key "agents" that maps each agent to a list of houses')
    rules: dict[str, Any] = {}
    kinds = _FORMATS[version] if version else RULES
    for kind in kinds:
        if isinstance(document.get(kind), str if kind == "place" else dict):
            rules[kind] = document[kind]
        elif version and document.get(kind) is not None:
            example = _EXAMPLES.get(kind)
            wanted = f"an object, such as {example}" if example else '"any", "most" or "all"'
            raise ReadError(f'"{kind}" must be {wanted}', key_lines(text).get((kind,)))
    read = ("format", "houses", "agents", *(kinds if version else rules))
    if unknown := [key for key in document if key not in read]:
        warning = f"unknown keys were not read: {some(map(shown, unknown))}"
        if unread := [key for key in unknown if key in RULES]:
            warning += f'; such rules are read with "format": "{_lowest_format(unread)}"'
        draft.warnings.append(warning)
    return agents, rules


def _lowest_format(kinds: Iterable[str]) -> str:
    return next(name for name, held in _FORMATS.items() if set(kinds) <= set(held))


def _state_rule(kind: str, name: str, value: Any, key: int, draft: Draft) -> list[str]:
    """Put one entry of a kind of rule in the draft, and return its houses."""
    if kind == "weights":
        whole = isinstance(value, float) and value.is_integer()
        draft.rules.weigh(name, int(value) if whole else value, key)
        return []
    if kind == "vetoes" and type(value) is list and all(type(h) in (str, int) for h in value):
        for house in value:
            draft.rules.veto(name, str(house), key)
        return list(map(str, value))
    if kind == "minimums":
        draft.rules.minimum(name, _whole(value, f"the minimum of {shown(name)}", key, draft), key)
        return [name]
    if kind == "fixed" and type(value) in (str, int):
        draft.rules.fix(name, str(value), key)
        return [str(value)]
    if kind == "groups" and isinstance(value, dict) and value.keys() == {"capacity", "houses"}:
        capacity = _whole(value["capacity"], f"the capacity of {shown(name)}", key, draft)
        if type(value["houses"]) is list and all(type(h) in (str, int) for h in value["houses"]):
            houses = list(map(str, value["houses"]))
            draft.rules.group(name, key, capacity, houses)
            return houses
    reason = f'{shown(name)} in "{kind}" must be written as in {_EXAMPLES[kind]}'
    raise draft.error(f"{reason}, not as {shown(value)}", key)


def _whole(value: object, meaning: str, key: int, draft: Draft) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is not int or value < 0:
        raise draft.error(
            f"{meaning} must be a whole number of at least 0, not {shown(value)}", key
        )
    return value


def _declare_houses(houses: object, draft: Draft) -> dict[str, Tie]:
    if houses is None:
        return {}
    if isinstance(houses, list) and all(type(house) in (str, int) for house in houses):
        return {str(house): draft.declare(str(house), -1) for house in houses}
    if not isinstance(houses, dict):
        raise ReadError('"houses" must map each house to its capacity')
    known = {}
    for key, (house, capacity) in enumerate(houses.items()):
        if type(capacity) is not int or capacity < 0:
            capacity = _whole(capacity, f"the capacity of {shown(house)}", ~key, draft)
        known[house] = draft.declare(house, ~key, capacity)
    return known


def _ties(
    agent: str, key: int, ranking: object, known: dict[str, Tie], draft: Draft, *, may_add: bool
) -> list[Tie]:
    if not isinstance(ranking, list):
        raise draft.error(f"the ranking of {shown(agent)} must be a list of houses", key)
    ties = []
    for position, entry in enumerate(ranking, 1):
        tie = entry if isinstance(entry, list) else [entry]
        if not tie or not all(type(house) in (str, int) for house in tie):
            reason = f"choice {position} of {shown(agent)} must be a house or a list of tied houses"
            raise draft.error(f"{reason}, not {shown(entry)}", key)
        houses = list(map(str, tie))
        for house in houses:
            if house in known:
                continue
            if not may_add:
                reason = f'{shown(agent)} ranks {shown(house)}, which is not in "houses"'
                raise draft.error(reason + hint(house, known), key)
            known[house] = draft.declare(house, key)
        ties.append(known[houses[0]] if len(houses) == 1 else draft.tie(houses, key))
    return ties


def write_json(instance: Instance) -> str:
    """The instance file, with one agent or group a line."""
    sections = {
        "format": _encode(_lowest_format(instance.rules)),
        "houses": _encode(dict(zip(instance.houses, instance.capacities, strict=True))),
        "agents": _one_a_line(instance.rankings()),
    }
    for kind, rules in instance.named_rules().items():
        sections[kind] = _one_a_line(rules) if kind in ("groups", "vetoes") else _encode(rules)
    return "{" + ",".join(f'\n  "{key}": {text}' for key, text in sections.items()) + "\n}\n"


def _one_a_line(entries: Mapping[str, object]) -> str:
    lines = (f"\n    {_encode(name)}: {_encode(value)}" for name, value in entries.items())
    return "{" + ",".join(lines) + "\n  }"
