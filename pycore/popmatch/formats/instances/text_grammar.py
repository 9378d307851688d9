"""The grammar of one line of the text format: names, quotes, brackets and separators.

>>> first, tie = parse_ranking('h1 > "a: b" = h3  # note', 1)
>>> first.text, [token.text for token in tie]
('h1', ['a: b', 'h3'])
>>> quoted("Room 1"), quoted("Room 1, east")
('Room 1', '"Room 1, east"')
"""

import json
import re
from collections.abc import Iterator
from itertools import accumulate, groupby
from typing import Final, NamedTuple, TypeAlias

from popmatch.base.limits import check_limit
from popmatch.formats.common.names import tidy
from popmatch.formats.common.problems import ReadError
from popmatch.wording import shown


class Token(NamedTuple):
    kind: str
    """A name is "quoted", "words" beside a separator, or "loose" words with none beside them.
    The signs are "open", "close", "then", "equals" and "colon"."""
    text: str


TokenRanking: TypeAlias = list[Token | list[Token]]


_SIGNS: Final = r',;>≻=~:()\[\]{}"“”<'
# A colon between digits is a time of day, and a # before a digit is a number sign.
_WORD: Final = rf"(?!#(?!\d))(?:[^\s{_SIGNS}]|(?<=\d):(?=\d\d))++"
_QUOTES: Final = r""""(?:[^"\\]|\\.)*+"|“[^”]*+”|'[^']*+'(?!\w)"""
_TOKENS: Final = (
    rf"(?P<quoted>{_QUOTES})|(?P<words>{_WORD}(?:\s++(?!'[^']*+'(?!\w)){_WORD})*+)"
    r"|(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<then>[,;>≻])|(?P<equals>[=~])|(?P<colon>:)"
    r"|(?P<comment>#.*)|(?P<stray>.)"
)
# Where a name is due, one that starts like markup or a formula is taken as it stands.
_LITERAL: Final = r"(?P<literal>[<@=][^\s,;)\]]++)"
_NAME_DUE: Final = re.compile(rf"\s*+(?:{_LITERAL}|{_TOKENS})")
_AFTER_NAME: Final = re.compile(rf"\s*+(?:(?!=)(?<=\s){_LITERAL}|{_TOKENS})")
_AGENT: Final = re.compile(rf"""({_QUOTES}|[^:"“]++(?:(?<=\d):\d\d\b[^:"]*+(?=:))?)\s*+:""")
_ONLY_COMMAS: Final = re.compile(r" *+\w[\w .-]*+(?:, *+\w[\w .-]*+)++")
_CLOSERS: Final = {"(": ")", "[": "]", "{": "}"}
_NAMES: Final = ("words", "quoted")
_EDGE: Final = Token("edge", "")
_NEEDS_QUOTES: Final = re.compile(rf"[{_SIGNS}#\\]|^@|(^|\s)'")


def split_agent(content: str, line: int) -> tuple[Token, str]:
    """The name before the colon, and the text after it."""
    match = _AGENT.match(content)
    if not match:
        reason = f"expected an agent, a colon and its houses, but found {shown(content)}"
        raise ReadError(f"{reason} (a line of notes starts with #)", line)
    name = match[1].rstrip()
    if name[0] in "\"“'" and re.fullmatch(_QUOTES, name):
        return Token("quoted", _unquoted(name, line)), content[match.end() :]
    return Token("words", tidy(name)), content[match.end() :]


def parse_houses(text: str, line: int) -> Iterator[tuple[Token, int]]:
    """The names and capacities of `h1, h2 = 3`."""
    for part in split_at_commas(tokenize(text, line)):
        name, *rest = part
        kinds = [token.kind for token in rest]
        if name.kind not in _NAMES or kinds not in ([], ["equals", "words"], ["colon", "words"]):
            found = shown(" ".join(token.text for token in part))
            raise ReadError(f"expected houses such as h1, h2 = 3 but found {found}", line)
        yield name, whole_number(rest[1], "capacity", name, line) if rest else 1


def split_at_commas(tokens: list[Token]) -> list[list[Token]]:
    runs = groupby(tokens, lambda token: token.kind == "then")
    return [list(run) for is_comma, run in runs if not is_comma]


def whole_number(number: Token, meaning: str, owner: Token, line: int) -> int:
    if not re.fullmatch(r"0|[1-9][0-9]{0,99}", number.text):
        reason = f"the {meaning} of {shown(owner.text)} must be a whole number of at least 0"
        raise ReadError(f"{reason}, not {shown(number.text)}", line)
    return int(number.text)


def parse_ranking(text: str, line: int) -> TokenRanking:
    """The names of one list, best first, where an inner list is a tie."""
    check_limit("entries", text.count(",") or text.count(" "), f"line {line}")
    if _ONLY_COMMAS.fullmatch(text):
        return [Token("words", tidy(name)) for name in text.split(",")]
    tokens = _unwrapped(tokenize(text, line))
    separated = any(
        token.kind == "then" and not depth
        for token, depth in zip(tokens, _depths(tokens), strict=True)
    )
    ranking: TokenRanking = []
    closer = None
    for before, token, after in zip([_EDGE, *tokens], tokens, [*tokens[1:], _EDGE], strict=False):
        if fault := _fault(before, token, after, closer, separated=separated):
            raise ReadError(fault, line)
        if token.kind == "open":
            closer = _CLOSERS[token.text]
            if before.kind != "equals":
                ranking.append([])
        elif token.kind == "close":
            closer = None
        elif token.kind == "equals" and isinstance(ranking[-1], Token):
            ranking[-1] = [ranking[-1]]
        elif token.kind in _NAMES:
            if token.kind == "words" and not {before.kind, after.kind} & {"then", "equals"}:
                token = Token("loose", token.text)
            if (closer or before.kind == "equals") and isinstance(ranking[-1], list):
                ranking[-1].append(token)
            else:
                ranking.append(token)
    if closer:
        raise ReadError(f"a bracket is not closed: {closer!r} is missing", line)
    return ranking


def _fault(
    before: Token, token: Token, after: Token, closer: str | None, *, separated: bool
) -> str | None:
    """Why a token cannot stand here. `closer` is the bracket that would end the open tie."""
    match token.kind:
        case "words" if separated and after.kind == "open":
            return (
                f"the bracket after {shown(token.text)} is unclear: put a comma before a tie, "
                "or double quotes around a name with brackets"
            )
        case "open" if closer:
            return "a tie cannot hold another tie"
        case "close" if token.text != closer:
            return f"{token.text!r} closes no bracket of its kind"
        case "close" if before.kind == "open":
            return "a tie must hold at least one house"
        case "colon":
            return "each agent needs its own line, and a name with ':' needs double quotes"
        case "then" | "equals" if before.kind not in (*_NAMES, "close"):
            return f"a house is missing before {token.text!r}"
        case "equals" if after.kind not in (*_NAMES, "open"):
            return f"a house is missing after {token.text!r}"
        case "then" if closer and token.text in ">≻":
            return f"houses in brackets are tied, so {token.text!r} cannot stand between them"
    return None


def _depths(tokens: list[Token]) -> Iterator[int]:
    return accumulate((token.kind == "open") - (token.kind == "close") for token in tokens)


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Square brackets around a whole list are the paper's notation, not a tie."""
    wrapped = tokens[:1] == [("open", "[")] and tokens[-1:] == [("close", "]")]
    return tokens[1:-1] if wrapped and all(_depths(tokens[:-1])) else tokens


def tokenize(text: str, line: int) -> list[Token]:
    check_limit("entries", sum(map(text.count, ",;>=~()[]{}")) // 2, f"line {line}")
    tokens: list[Token] = []
    pattern, position = _NAME_DUE, 0
    while (match := pattern.match(text, position)) and match.lastgroup != "comment":
        kind = str(match.lastgroup)
        found = match[kind]
        if kind == "stray" and found in '"“”':
            raise ReadError("a quotation mark is not closed", line)
        attached = match[0] == found and bool(tokens) and tokens[-1].kind == "words"
        if kind == "stray" or (kind == "open" and attached):
            raise ReadError(f"a name with {found!r} in it must be in double quotes", line)
        if kind == "quoted":
            found = _unquoted(found, line)
        elif kind == "words":
            found = tidy(found)
        tokens.append(Token("quoted" if kind == "literal" else kind, found))
        pattern = _AFTER_NAME if tokens[-1].kind in (*_NAMES, "close") else _NAME_DUE
        position = match.end()
    return tokens


def _unquoted(text: str, line: int) -> str:
    if not text.startswith('"'):
        return text[1:-1]
    try:
        name: str = json.loads(text, strict=False)
        name.encode()
    except ValueError:
        reason = f"{shown(text)} holds an unknown escape (write a backslash as two)"
        raise ReadError(reason, line) from None
    return name


def quoted(name: str, *, always: bool = False) -> str:
    """A name as it must be written to be read back unchanged."""
    if not always and name.isprintable() and name == tidy(name) and not _NEEDS_QUOTES.search(name):
        return name
    text = json.dumps(name, ensure_ascii=False)
    # Editors hide or rewrite unprintable characters, so those are spelled out.
    return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in text)
