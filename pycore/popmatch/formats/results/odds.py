r"""A lottery's published odds: the JSON, CSV or workbook that popmatch wrote.

>>> load_odds("agent,house,probability\na1,h1,0.25\na1,,0.75\n")
{'a1': [('h1', 0.25), (None, 0.75)]}
"""

import math
from collections.abc import Iterable
from typing import Final, TypeAlias

from popmatch.formats.common.decoding import decode, fetch, source_name
from popmatch.formats.common.names import Roster, fold
from popmatch.formats.common.options import Source
from popmatch.formats.common.problems import ReadError, inside
from popmatch.formats.instances.json_format import looks_like_json, parse_json
from popmatch.formats.results.matchings import load_matching, says_unmatched
from popmatch.formats.sheets.delimited import parse_delimited
from popmatch.formats.sheets.table import Table, row_error
from popmatch.formats.workbooks import Workbook, is_workbook
from popmatch.model.instance import Instance, Matching
from popmatch.wording import shown

Published: TypeAlias = dict[str, list[tuple[str | None, float]]]

_HEADINGS: Final = ("agent", "house", "probability")


def load_odds(
    source: Source, instance: Instance | None = None, *, name: str | None = None
) -> Published:
    """Read odds from bytes, text or a `pathlib.Path`, for `check` or `sample`.

    With `instance`, names take its spelling. Raises `ReadError` or `LimitError`.
    """
    with inside(name or source_name(source)):
        if (odds := _odds_in(fetch(source), instance, alone=False)) is None:
            raise ReadError(
                "found no odds: expected what popmatch odds writes, or the columns agent, house "
                "and probability"
            )
        return odds


def load_matching_or_odds(
    source: Source, instance: Instance | None = None, *, name: str | None = None
) -> Matching | Published:
    """What `check` can judge. Of a draw that carries its odds, that is the matching."""
    name = name or source_name(source)
    with inside(name):
        data = fetch(source)
        odds = _odds_in(data, instance, alone=True)
    return load_matching(data, instance, name=name) if odds is None else odds


def _odds_in(data: bytes | str, instance: Instance | None, *, alone: bool) -> Published | None:
    if is_workbook(data):
        book = Workbook(data)
        tables = map(book.table, book.visible[:1] if alone else book.visible)
        return _from_tables(tables, instance)
    text = decode(data, None, [])
    if looks_like_json(text):
        return _from_json(parse_json(text), alone=alone)
    if _HEADINGS[-1] not in fold(text[:1000]):
        return None
    return _from_tables([parse_delimited(text)], instance)


def _from_json(document: object, *, alone: bool) -> Published | None:
    if not isinstance(document, dict):
        return None
    if isinstance(drawn := document.get("matchings"), list) and alone and len(drawn) == 1:
        return None
    if isinstance(table := document.get("odds"), dict):
        if not table and document.get("margin") is None:
            raise ReadError(
                "these odds are empty, as no matching is popular: use the mixed lottery"
            )
        if not table:
            return {}
        document = table
    elif not all(isinstance(own, list | dict) for own in document.values()):
        return None
    if not document or document.keys() & {"matching", "matchings"}:
        return None
    odds: Published = {}
    for agent, entries in document.items():
        pairs = list(entries.items()) if isinstance(entries, dict) else entries
        if not isinstance(pairs, list) or not all(map(_is_pair, pairs)):
            raise ReadError(f"{shown(agent)} needs a list of houses with their chances")
        odds[agent] = [(house, float(chance)) for house, chance in pairs]
    return odds


def _is_pair(entry: object) -> bool:
    match entry:
        case [str() | None, float() | 0 | 1]:
            return True
    return False


def _from_tables(tables: Iterable[Table], instance: Instance | None) -> Published | None:
    for table in tables:
        headings = [fold(cell) for row in table.rows[:1] for cell in row.cells]
        if set(_HEADINGS) <= set(headings):
            return _from_rows(table, [headings.index(heading) for heading in _HEADINGS], instance)
    return None


def _from_rows(table: Table, columns: list[int], instance: Instance | None) -> Published:
    agents = Roster(instance.agents if instance else ())
    houses = Roster(instance.houses if instance else ())
    odds: Published = {}
    for number, cells in table.rows[1:]:
        agent, name, chance = (cells[column] for column in columns)
        if not agent:
            raise row_error("the agent's name is missing", number)
        if (found := agents.find(agent)) is not None:
            agent = agents.names[found]
        house = name or None
        if (found := houses.find(name)) is not None:
            house = houses.names[found]
        elif instance and says_unmatched(name):
            house = None
        odds.setdefault(agent, []).append((house, _chance(chance, number)))
    return odds


def _chance(cell: str, row: int) -> float:
    try:
        chance = float(cell.removesuffix("%").replace(",", ".")) / (100 if "%" in cell else 1)
    except ValueError:
        chance = math.nan
    if not 0 <= chance <= 1:
        raise row_error(f"expected a probability from 0 to 1, not {shown(cell)}", row)
    return chance
