r"""The Glasgow style: the sizes, the agents' lists, the houses' quotas, then any notes.

A third size announces lecturers. Each house's line then ends in its lecturer, and the lecturers'
own quotas follow the houses'. A lecturer becomes a group.

>>> from popmatch.formats.common.finishing import finish
>>> draft = Draft({})
>>> read_glasgow("2 2\n1: 2 1\n2: (1 2)\n1: 0: 3:\n2: 0: 1:\n", draft)
>>> instance = finish(draft)
>>> instance.rankings(), instance.capacities
({'1': ['2', '1'], '2': [['1', '2']]}, (3, 1))
"""

import re
from itertools import islice
from typing import Final, NamedTuple

from popmatch.base.limits import check_limit
from popmatch.formats.common.decoding import numbered_lines
from popmatch.formats.common.draft import Draft, Tie
from popmatch.formats.common.problems import ReadError
from popmatch.wording import shown

_SIZES: Final = r"([0-9]{1,99})[ \t]++([0-9]{1,99})(?:[ \t]++([0-9]{1,99}))?"
_LIST: Final = re.compile(r"(\d+)\s*+:((?:\s*+(?:\d++|\((?:\s*+\d++)++\s*+\)))*+)")
_QUOTAS: Final = re.compile(r"(\d+)\s*+:\s*+([0-9]{1,99})\s*+:\s*+([0-9]{1,99})\s*+(?::(.*))?")
_LECTURER: Final = re.compile(r"(\d+)" + 3 * r"\s*+:\s*+([0-9]{1,99})" + r"\s*+(?::(.*))?")


class _Quotas(NamedTuple):
    line: int
    house: str
    lower: int
    upper: int
    rest: str


def looks_like_glasgow(text: str) -> bool:
    return re.match(rf"\s*+{_SIZES}\s++(?<!\d)\d+\s*+:", text) is not None


def read_glasgow(text: str, draft: Draft) -> None:
    lines = numbered_lines(text)
    line, content = next(lines, (1, ""))
    sizes = re.fullmatch(_SIZES, content)
    if not sizes:
        raise ReadError(f"expected the numbers of agents and houses, not {shown(content)}", line)
    agents, houses, lecturers = (int(size or 0) for size in sizes.groups())
    check_limit("agents", agents, f"line {line}")
    check_limit("houses", max(houses, lecturers), f"line {line}")
    announced = f"{agents:,} agents and {houses:,} houses"
    if lecturers:
        announced = f"{agents:,} agents, {houses:,} houses and {lecturers:,} lecturers"
    body = list(islice(lines, length := agents + houses + lecturers))
    quotas = [_quotas(content, line) for line, content in body[agents : agents + houses]]
    known = {}
    for line, house, lower, upper, _ in quotas:
        known[house] = draft.declare(house, line, upper)
        draft.rules.minimum(house, lower, line)
    if len(body) < length:
        reason = f"{announced} need {length:,} lines"
        raise ReadError(f"{reason}; the file may be cut short", body[-1][0] if body else line)
    if lecturers:
        _read_lecturers(body[agents + houses :], quotas, draft)
    elif any(house.rest for house in quotas):
        draft.warnings.append("what follows each upper quota was not read: houses do not vote")
    for line, content in body[:agents]:
        _read_list(content, line, known, draft)
    line, content = next(lines, (0, ""))
    if re.match(r"\d+\s*+:", content):
        raise ReadError(f"the first line announces only {announced}", line)


def _quotas(content: str, line: int) -> _Quotas:
    parts = _QUOTAS.fullmatch(content)
    if not parts:
        reason = f"expected 'house: lower quota: upper quota', but found {shown(content)}"
        raise ReadError(reason, line)
    return _Quotas(line, parts[1], int(parts[2]), int(parts[3]), (parts[4] or "").strip())


def _read_lecturers(lines: list[tuple[int, str]], houses: list[_Quotas], draft: Draft) -> None:
    lecturers = set()
    for line, content in lines:
        parts = _LECTURER.fullmatch(content)
        if not parts:
            shape = "'lecturer: lower quota: target: upper quota'"
            raise ReadError(f"expected {shape}, but found {shown(content)}", line)
        number, lower, target, upper, ranking = parts.groups()
        name = f"Lecturer {number}"
        if int(lower) and not {"groups", "minimums"} & set(draft.ignored):
            reason = f"{name} has a lower quota of {lower}, but only houses can have minimums"
            raise ReadError(reason, line, option="ignore", choices=("minimums",))
        if int(lower):
            draft.note("lecturers' lower quotas were set aside, as asked", name, line)
        if int(target) not in (0, int(upper)):
            draft.note("lecturers' targets are no limits, and were not read", name, line)
        if ranking and ranking.strip():
            draft.note("lecturers do not vote, so their rankings were not read", name, line)
        draft.rules.group(name, line, int(upper))
        lecturers.add(number)
    for line, house, _, _, lecturer in houses:
        if lecturer not in lecturers:
            reason = f"the line of house {shown(house)} must end in one of the lecturers"
            raise ReadError(f"{reason}, not {shown(lecturer)}", line)
        draft.rules.group(f"Lecturer {lecturer}", line, houses=[house])


def _read_list(content: str, line: int, known: dict[str, Tie], draft: Draft) -> None:
    parts = _LIST.fullmatch(content)
    if not parts:
        raise ReadError(f"expected a list such as '1: 4 (2 3)', but found {shown(content)}", line)
    check_limit("entries", content.count(" "), f"line {line}")
    try:
        ties = [
            known[one] if one else tuple([known[house][0] for house in tie.split()])
            for one, tie in re.findall(r"(\d+)|\((.*?)\)", parts[2])
        ]
    except KeyError as error:
        raise ReadError(f"house {shown(error.args[0])} has no line of quotas", line) from None
    draft.add(parts[1], line, ties)
