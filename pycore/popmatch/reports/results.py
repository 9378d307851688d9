"""Matchings, lotteries, odds and comparisons as CSV or JSON, and a matching as lines of text.

>>> print(dumps_result({"a1": "=1+1", "a2": None}), end="")
agent,house
a1,'=1+1
a2,
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any, Protocol

from popmatch.allocation import Fallback
from popmatch.base.errors import InputError
from popmatch.formats.instances.text_grammar import quoted
from popmatch.formats.results.matchings import UNMATCHED_WORD, says_unmatched
from popmatch.formats.sheets.delimited import write_delimited
from popmatch.model.indexing import plain_name
from popmatch.reports.account import odds_rows
from popmatch.wording import shown


class Result(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


def dumps_result(
    result: Mapping[str, str | None] | Result | Fallback,
    format: str = "csv",
    *,
    number: int | None = None,
) -> str:
    """Write a matching, or what `solve`, `list_matchings`, `sample`, `odds` or `compare` gave.

    The format is "csv", "json" or, for a matching, "text". In CSV an unmatched agent has an empty
    house. What qualifies a result (its seed, that it is approximate or not popular) is repeated
    on every row, so that sorting or copying rows never loses it.

    To stream a listing as CSV, write each matching with its `number`, from 1.
    """
    if isinstance(result, Mapping):
        return _dumps_matching(result, format, number)
    if isinstance(result, Fallback):
        return _dumps_fields(asdict(result), format)
    if not hasattr(type(result), "to_dict"):
        raise InputError(f"expected a matching or a result, not {shown(result)}")
    return _dumps_fields(result.to_dict(), format)


def _dumps_matching(places: Mapping[str, str | None], format: str, number: int | None) -> str:
    matching = {plain_name(agent): plain_name(house) for agent, house in places.items()}
    if format == "text":
        return "".join(f"{quoted(agent)}: {_house(house)}\n" for agent, house in matching.items())
    if format == "csv" and number is not None:
        return write_delimited(_numbered_rows([matching], number, {}))
    return _dumps_fields(matching if format == "json" else {"matching": matching}, format)


def _dumps_fields(fields: dict[str, Any], format: str) -> str:
    if format == "json":
        return json.dumps(fields, ensure_ascii=False, indent=2) + "\n"
    if format != "csv":
        raise InputError(f"this result can be written as csv or json, not as {shown(format)}")
    return write_delimited(_rows(fields))


def _house(house: str | None) -> str:
    return UNMATCHED_WORD if house is None else quoted(house, always=says_unmatched(house))


def _rows(fields: dict[str, Any]) -> Iterator[Sequence[str]]:
    fields = fields.get("fallback") or fields
    qualifiers = ["popular", "uniform", "exact", "seed"]
    if fields.get("lottery") == "mixed":
        qualifiers += ["lottery", "margin"]
    elif "name" in fields:
        fields["method"] = fields["name"]
        qualifiers += ["method", "margin"]
    labels = {key: _cell(fields[key]) for key in qualifiers if fields.get(key) is not None}
    if "matching" in fields:
        yield "agent", "house", *labels
        for agent, house in (fields["matching"] or {}).items():
            yield agent, house or "", *labels.values()
    elif "matchings" in fields:
        yield from _numbered_rows(fields["matchings"], 1, labels)
    elif "odds" in fields:
        headings, *rows = (
            list(map(_cell, row)) for row in odds_rows(fields["odds"], fields.get("errors"))
        )
        yield *headings[:3], *labels, *headings[3:]
        yield from ((*row[:3], *labels.values(), *row[3:]) for row in rows)
    elif "methods" in fields:
        yield "method", "agent", "house", "popular", "margin", "seed"
        for method in fields["methods"]:
            facts = [_cell(method[key]) for key in ("popular", "margin", "seed")]
            for agent, house in method["matching"].items():
                yield method["name"], agent, house or "", *facts
    else:
        raise InputError("only matchings, lotteries, odds and comparisons can be written as CSV")


def _numbered_rows(
    matchings: Sequence[Mapping[str, str | None]], start: int, labels: dict[str, str]
) -> Iterator[Sequence[str]]:
    if start == 1:
        yield "matching", "agent", "house", *labels
    for number, matching in enumerate(matchings, start):
        for agent, house in matching.items():
            yield str(number), agent, house or "", *labels.values()


def _cell(value: object) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value)
