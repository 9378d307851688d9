"""Results as CSV or JSON, and a matching as lines of text.

>>> print(dumps_result({"a1": "=1+1", "a2": None}), end="")
agent,house
a1,'=1+1
a2,
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import chain
from typing import Any, Protocol

from popmatch.allocation import Fallback, Solution
from popmatch.base.display import instance_of
from popmatch.base.errors import InputError
from popmatch.comparison import Compared, Comparison
from popmatch.formats.instances.text_grammar import quoted
from popmatch.formats.results.matchings import UNMATCHED_WORD, says_unmatched
from popmatch.formats.sheets.delimited import write_delimited
from popmatch.lottery import Listing, Lottery, Odds
from popmatch.model.indexing import plain_name
from popmatch.model.instance import Instance
from popmatch.reports.description import Context, Places, ResultTable, outline
from popmatch.reports.lotteries import odds_records
from popmatch.reports.rules import rule_keys
from popmatch.wording import OFF_LIST, shown


class Result(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


def dumps_result(
    result: Mapping[str, str | None] | Result | Fallback,
    format: str = "csv",
    *,
    number: int | None = None,
    instance: Instance | None = None,
) -> str:
    """Write a matching or a result as "csv" or "json", or a matching as "text"."""
    context = Context(instance or instance_of(result))
    if isinstance(result, Mapping):
        result = {plain_name(agent): plain_name(house) for agent, house in result.items()}
        if format == "text":
            return "".join(_lines(result, context))
    elif not isinstance(result, Fallback) and not hasattr(type(result), "to_dict"):
        raise InputError(f"expected a matching or a result, not {shown(result)}")
    if format == "json":
        return json.dumps(_fields(result, context), ensure_ascii=False, indent=2) + "\n"
    if format != "csv":
        raise InputError(f"this result can be written as csv or json, not as {shown(format)}")

    table = _allocations(result, number)
    table = outline(result, context).records if table is None else context.marked(table)
    rows = ([cell if type(cell) is str else _cell(cell) for cell in row] for row in table.rows())
    continued = isinstance(result, Mapping) and number not in (None, 1)
    return write_delimited(rows if continued else chain([table.columns], rows))


def _lines(matching: Places, context: Context) -> Iterator[str]:
    off_list = set(context.instance.off_list(matching) if context.instance else ())
    for agent, house in matching.items():
        name = UNMATCHED_WORD if house is None else quoted(house, always=says_unmatched(house))
        remark = f"  # {OFF_LIST}" if agent in off_list else ""
        yield f"{quoted(agent)}: {name}{remark}\n"


def _fields(result: Places | Result | Fallback, context: Context) -> Mapping[str, object]:
    added = rule_keys(result, outline(result, context), context) if context.instance else {}
    if isinstance(result, Mapping):
        # The keys of a bare matching are agents, so there is no room for another beside them.
        return {"matching": result, **added} if added else result
    return (asdict(result) if isinstance(result, Fallback) else result.to_dict()) | added


def _allocations(result: object, number: int | None) -> ResultTable | None:
    """A row for each agent in each matching, or each chance. None for other kinds of result."""
    match result:
        case Mapping():
            return _pairs(result) if number is None else _numbered([result], number)
        case Solution(fallback=Fallback() as fallback):
            return _allocations(fallback, None)
        case Solution():
            return _pairs(result.matching or {})
        case Fallback():
            return _qualified(_pairs(result.matching), popular=False)
        case Compared():
            facts = {"popular": result.popular, "seed": result.seed, "method": result.name}
            return _qualified(_pairs(result.matching), **facts, margin=result.margin)
        case Comparison():
            return _methods(result)
        case Listing():
            return _numbered(result.matchings, 1)
        case Lottery():
            table = _numbered(result.matchings, 1)
            return _qualified(table, uniform=result.uniform, seed=result.seed, **_mixed(result))
        case Odds():
            table = odds_records(result.odds, result.errors)
            return _qualified(table, exact=result.exact, seed=result.seed, **_mixed(result))
    return None


def _pairs(matching: Places) -> ResultTable:
    return ResultTable(("agent", "house"), matching.items)


def _numbered(matchings: Sequence[Places], start: int) -> ResultTable:
    def rows() -> Iterator[Sequence[object]]:
        for number, matching in enumerate(matchings, start):
            label = str(number)
            for agent, house in matching.items():
                yield label, agent, house

    return ResultTable(("matching", "agent", "house"), rows)


def _methods(comparison: Comparison) -> ResultTable:
    def rows() -> Iterator[Sequence[object]]:
        for method in comparison.methods:
            for agent, house in method.matching.items():
                yield method.name, agent, house, method.popular, method.margin, method.seed

    return ResultTable(("method", "agent", "house", "popular", "margin", "seed"), rows)


def _mixed(result: Lottery | Odds) -> dict[str, object]:
    return {"lottery": "mixed", "margin": result.margin} if result.lottery == "mixed" else {}


def _qualified(table: ResultTable, **facts: object) -> ResultTable:
    """With a column for each fact that is not None. An estimate's error stays the last column."""
    given = {name: _cell(value) for name, value in facts.items() if value is not None}
    names, values = tuple(given), tuple(given.values())
    if table.columns[-1] == "error":
        return ResultTable(
            (*table.columns[:-1], *names, "error"),
            lambda: ((*row, *values, error) for *row, error in table.rows()),
        )
    return ResultTable((*table.columns, *names), lambda: ((*row, *values) for row in table.rows()))


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, tuple):
        return "; ".join(UNMATCHED_WORD if part is None else _cell(part) for part in value)
    return str(value) if type(value) is int else json.dumps(value)
