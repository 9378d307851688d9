"""Instances as CSV, with a row for each agent and house that it ranks.

A row with no agent lists a house, a row with no house lists an agent, and a row with neither lists
a group. The columns for rules are there only if the instance has such rules.

>>> print(write_pairs(Instance({"a1": [["h1", "h2"]], "a2": []}, capacity=2), []), end="")
agent,house,rank,capacity
,h1,,2
,h2,,2
a1,h1,1,
a1,h2,1,
a2,,,
"""

from collections.abc import Iterator
from itertools import chain
from typing import Final

from popmatch.formats.common.names import fold, tidy
from popmatch.formats.common.options import either
from popmatch.formats.common.rulebook import RULE_NOUNS
from popmatch.formats.sheets.delimited import write_delimited
from popmatch.formats.sheets.pairs import OWN_HEADINGS
from popmatch.formats.sheets.vocabulary import formula_fault
from popmatch.model.instance import Instance
from popmatch.wording import shown, some

_RULE_HEADINGS: Final = {
    "groups": ("group", "group capacity"),
    "minimums": ("minimum",),
    "fixed": ("fixed",),
}


def write_pairs(instance: Instance, warnings: list[str]) -> str:
    names = (*instance.agents, *instance.houses, *(group.name for group in instance.groups))
    if changed := [name for name in names if not _survives(name)]:
        warnings.append(
            f"these names will not be read back as written: {some(map(shown, changed))}"
        )
    if len(set(map(fold, instance.agents))) < len(instance.agents):
        warnings.append("agents whose names differ only in case will be read back as one")
    if not instance.agents:
        warnings.append("a sheet without agents cannot be read back")
    if lost := [RULE_NOUNS[kind] for kind in instance.rules if kind not in _RULE_HEADINGS]:
        warnings.append(f"CSV files hold no {either(lost)}: JSON and text keep them")
    headings = list(OWN_HEADINGS)
    for kind in instance.rules:
        headings += _RULE_HEADINGS.get(kind, ())
    rows = ([str(row.get(heading, "")) for heading in headings] for row in _rows(instance))
    return write_delimited(chain([headings], rows))


def _rows(instance: Instance) -> Iterator[dict[str, object]]:
    minimums, fixed = dict(instance.minimums), dict(instance.fixed)
    owners = {house: group.name for group in instance.groups for house in group.houses}
    for group in instance.groups:
        yield {"group": group.name, "group capacity": group.capacity}
    for at, (house, seats) in enumerate(zip(instance.houses, instance.capacities, strict=True)):
        yield {
            "house": house,
            "capacity": seats,
            "minimum": minimums.get(at, ""),
            "group": owners.get(at, ""),
        }
    for at, (agent, ties) in enumerate(zip(instance.agents, instance.preferences, strict=True)):
        ranks: dict[int, object] = {
            house: rank for rank, tie in enumerate(ties, 1) for house in tie
        }
        if at in fixed:
            ranks.setdefault(fixed[at], "")
        if not ranks:
            yield {"agent": agent}
        for number, rank in ranks.items():
            mark = "yes" if fixed.get(at) == number else ""
            yield {"agent": agent, "house": instance.houses[number], "rank": rank, "fixed": mark}


def _survives(name: str) -> bool:
    return name == tidy(name) and "\0" not in name and not formula_fault(name)
