r"""PrefLib files: soc, soi, toc, toi and cat, and the layout used before 2022.

>>> from popmatch.formats.common.finishing import finish
>>> draft = Draft({})
>>> read_preflib("3\n1,x\n2,y\n3,z\n2,2,1\n2,3,{1,2}\n", draft)
()
>>> finish(draft).rankings()
{'a1': ['z', ['x', 'y']], 'a2': ['z', ['x', 'y']]}
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Final, TypeAlias

from popmatch.base.limits import check_limit
from popmatch.formats.common.decoding import numbered_lines
from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.names import tidy
from popmatch.formats.common.problems import ReadError
from popmatch.wording import shown, some

_Lines: TypeAlias = Iterator[tuple[int, str]]

_METADATA: Final = re.compile(
    r"^[ \t]*+#[ \t]*+(DATA TYPE|NUMBER (ALTERNATIVES|VOTERS)|ALTERNATIVE NAME \d+) *:",
    re.MULTILINE,
)
_TIE: Final = r"(?:\d++|\{(?:\d++(?:,\d++)*+)?\})"
_ORDER: Final = re.compile(rf"(?:{_TIE}(?:,{_TIE})*+)?")
_CONFLICT: Final = re.compile(r"(?i)conflict(s|ed)?( of interests?)?|coi")
_FEW: Final = 0.1
_CUT_SHORT: Final = "the file may be cut short"


@dataclass
class _Header:
    kind: str = ""
    voters: int | None = None
    houses: dict[str, Tie] = field(default_factory=dict)
    """By the number that the orders use."""
    categories: tuple[str, ...] = ()


def looks_like_preflib(text: str) -> bool:
    start = text[:100_000]
    if start.lstrip().startswith("#"):
        return _METADATA.search(start) is not None
    return bool(re.match(r"\s*+\d+\s*+(?<=\s)[01] *,", start))


def read_preflib(text: str, draft: Draft) -> tuple[str, ...]:
    """Read the file into the draft, and return the names of its categories if it has any."""
    lines = numbered_lines(text)
    old = text.lstrip()[:1].isdigit()
    header, lines = (_old_header if old else _header)(lines, draft)
    acceptable = _acceptable(header.categories, draft)
    barred = [n for n, name in enumerate(header.categories) if _CONFLICT.fullmatch(name)]
    omissions_bar = bool(header.categories) and not barred and _omits_conflicts(text, header, draft)
    barred = [category for category in barred if category not in acceptable]
    everything = {house for (house,) in header.houses.values()}
    line = voters = entries = 0
    for line, content in lines:
        if content.startswith("#"):
            continue
        count, _, order = content.partition("," if old else ":")
        times = _number(count, line, "the number of voters with this order")
        check_limit("agents", voters + times, f"line {line}")
        check_limit("entries", order.count(","), f"line {line}")
        ties = _ties(order, line, header)
        conflicts = tuple(chain.from_iterable(ties[category] for category in barred))
        if omissions_bar:
            conflicts = tuple(everything.difference(*ties))
        if header.categories:
            ties = [ties[category] for category in acceptable if ties[category]]
        entries += times * sum(map(len, ties))
        check_limit("entries", entries, f"line {line}")
        for agent in range(voters + 1, voters + times + 1):
            draft.add(f"a{agent}", line, ties, conflicts=conflicts)
        voters += times
    if header.voters is None and not voters:
        raise ReadError(f"there are no orders; {_CUT_SHORT}", _last_line(text))
    if header.voters is not None and header.voters != voters:
        reason = f"the header announces {header.voters:,} voters, but the orders hold {voters:,}"
        if voters < header.voters:
            reason += f"; {_CUT_SHORT}"
        raise ReadError(reason, _last_line(text))
    if voters and header.kind not in ("soc", "toc") and not text.endswith("\n"):
        # The counts still agree when the cut falls inside the last order.
        draft.warnings.append(f"line {line} has no line end; check that it is not cut short")
    return header.categories


def _last_line(text: str) -> int:
    return text.rstrip().count("\n") + 1


def _number(text: str, line: int, meaning: str) -> int:
    if not re.fullmatch(r"[0-9]{1,100}", text := text.strip()):
        raise ReadError(f"expected {meaning}, but found {shown(text)}", line)
    return int(text)


def _header(lines: _Lines, draft: Draft) -> tuple[_Header, _Lines]:
    fields: dict[str, tuple[str, int]] = {}
    line = 1
    for line, content in lines:
        if not content.startswith("#"):
            lines = chain([(line, content)], lines)
            break
        key, _, value = content[1:].partition(":")
        key = " ".join(key.upper().split())
        if key in fields and key.startswith(("ALTERNATIVE NAME", "CATEGORY NAME", "NUMBER")):
            raise ReadError(f"{shown(key)} was already on line {fields[key][1]}", line)
        fields[key] = (value.strip(), line)

    def number(key: str) -> int | None:
        return _number(*fields[key], "a number") if key in fields else None

    kind, kind_line = fields.get("DATA TYPE", ("", line))
    header = _Header(kind.lower(), number("NUMBER VOTERS"))
    if header.kind not in ("", "soc", "soi", "toc", "toi", "cat"):
        reason = f"PrefLib data of type {shown(kind)} holds no rankings"
        raise ReadError(f"{reason}; soc, soi, toc, toi and cat do", kind_line)
    names = {
        _number(key.removeprefix("ALTERNATIVE NAME"), entry[1], "an alternative's number"): entry
        for key, entry in fields.items()
        if key.startswith("ALTERNATIVE NAME")
    }
    size = number("NUMBER ALTERNATIVES")
    if size is None and not names:
        raise ReadError(f"the header lacks NUMBER ALTERNATIVES; {_CUT_SHORT}", line)
    check_limit("houses", size or 0)
    if names and size not in (None, len(names)):
        reason = f"the header announces {size:,} alternatives but names {len(names):,}"
        raise ReadError(f"{reason}; {_CUT_SHORT}", line)
    header.houses = _declare(names or dict.fromkeys(range(1, (size or 0) + 1), ("", line)), draft)
    named = sum(key.startswith("CATEGORY NAME") for key in fields)
    if header.kind == "cat" or named:
        count = number("NUMBER CATEGORIES") or named
        if not count:
            raise ReadError("the header lacks NUMBER CATEGORIES", line)
        check_limit("columns", count)
        header.categories = tuple(
            fields.get(f"CATEGORY NAME {n}", (str(n), line))[0] for n in range(1, count + 1)
        )
    return header, lines


def _old_header(lines: _Lines, draft: Draft) -> tuple[_Header, _Lines]:
    line, content = next(lines)
    size = _number(content, line, "the number of alternatives")
    check_limit("houses", size)
    names = {}
    for line, content in islice(lines, size):
        number, _, name = content.partition(",")
        names[_number(number, line, "an alternative's number")] = (name.strip(), line)
    line, content = next(lines, (line, ""))
    if len(names) < size or content.count(",") != 2:
        reason = f"expected {size:,} alternatives and then the three counts of voters and orders"
        raise ReadError(f"{reason}; {_CUT_SHORT}", line)
    # The second count is the sum of the multiplicities, which the first need not be.
    voters = _number(content.split(",")[1], line, "the number of votes")
    return _Header(voters=voters, houses=_declare(names, draft)), lines


def _declare(names: dict[int, tuple[str, int]], draft: Draft) -> dict[str, Tie]:
    houses = {}
    for number, (name, line) in names.items():
        house = tidy(name) or f"h{number}"
        while house in draft.declared:
            house += f" ({number})"
            draft.note("alternatives with one name were told apart", shown(house), line)
        houses[str(number)] = draft.declare(house, line)
    return houses


def _acceptable(categories: tuple[str, ...], draft: Draft) -> list[int]:
    leading = draft.options.get("categories")
    conflicts = [n for n, name in enumerate(categories) if _CONFLICT.fullmatch(name)]
    if leading is None:
        kept = sorted(set(range(len(categories))) - set(conflicts))
        if categories:
            draft.warnings.append(
                f"the categories {some(shown(categories[n]) for n in kept)} count as acceptable, "
                "in that order; to keep fewer, set the option categories"
            )
        return kept
    if categories and leading > len(categories):
        draft.warnings.append(f"the file has only {len(categories)} categories, not {leading}")
    if conflicts and conflicts[0] < leading:
        draft.warnings.append(f"the first {leading} categories include conflicts")
    return list(range(min(leading, len(categories))))


def _omits_conflicts(text: str, header: _Header, draft: Draft) -> bool:
    """Whether an alternative in none of a voter's categories is a conflict.

    PrefLib's reviewers' bids record conflicts that way. There nearly every alternative has a
    category, which tells them from files whose voters sort only the few that they care about.
    """
    orders = [line.partition(":")[2] for _, line in numbered_lines(text) if line[0] != "#"]
    pairs = len(orders) * len(header.houses)
    omitted = pairs - sum(len(re.findall(r"\d+", order)) for order in orders)
    are_conflicts = omitted <= _FEW * pairs
    if omitted > 0 and (
        draft.options.get("unranked") == "last" or draft.options.get("place") == "all"
    ):
        fate = "taken for conflicts, and stay unacceptable" if are_conflicts else "put last"
        draft.warnings.append(f"alternatives that are in none of a voter's categories were {fate}")
    return are_conflicts


def _ties(order: str, line: int, header: _Header) -> list[Tie]:
    """The ties of one order. Only a categorical file keeps its empty ones."""
    packed = "".join(order.split())
    if not _ORDER.fullmatch(packed) or re.search(r"\s(?<=\d\s)\s*+\d", order):
        cut = packed.endswith(",") or packed.count("{") > packed.count("}")
        reason = f"the order is unfinished; {_CUT_SHORT}" if cut else "this is not an order"
        raise ReadError(f"{reason} (expected the like of 3,{{1,4}},2)", line)
    houses = header.houses
    ties: list[Tie] = []
    try:
        # Splitting at braces leaves runs of single houses and ties in turn.
        for place, run in enumerate(packed.replace("}", "{").split("{")):
            singles = map(houses.__getitem__, filter(None, run.split(",")))
            ties += [tuple(chain.from_iterable(singles))] if place % 2 else singles
    except KeyError as error:
        raise ReadError(f"there is no alternative number {shown(error.args[0])}", line) from None
    if header.categories:
        if len(ties) != len(header.categories):
            reason = f"expected {len(header.categories)} categories, but found {len(ties)}"
            raise ReadError(f"{reason}; {_CUT_SHORT}", line)
        return ties
    if header.kind in ("soc", "toc") and (ranked := sum(map(len, ties))) < len(houses):
        reason = f"a {header.kind} order ranks all {len(houses):,} alternatives"
        raise ReadError(f"{reason}, but this one has {ranked:,}; {_CUT_SHORT}", line)
    return list(filter(None, ties))
