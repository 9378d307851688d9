r"""Matchings from files: the output of `solve`, a JSON object, two columns or lines of text.

>>> load_matching("agent,house\na1,h2\na2,\n")
{'a1': 'h2', 'a2': None}
>>> load_matching('{"matching": {"a1": "H1"}}', Instance({"a1": ["h1"]}))
{'a1': 'h1'}
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Final, NamedTuple

from popmatch.formats.common.decoding import decode, fetch, numbered_lines, source_name
from popmatch.formats.common.names import Roster, fold, hint
from popmatch.formats.common.options import Source
from popmatch.formats.common.problems import ReadError, inside
from popmatch.formats.detection import has_named_lines
from popmatch.formats.instances.json_format import key_lines, looks_like_json, parse_json
from popmatch.formats.instances.text_grammar import parse_ranking, split_agent
from popmatch.formats.sheets.delimited import parse_delimited
from popmatch.formats.sheets.table import Row, Table, row_error
from popmatch.formats.sheets.vocabulary import NAMING_ROLES, means_nothing, role
from popmatch.formats.workbooks import Workbook, is_workbook
from popmatch.model.instance import Instance, Matching
from popmatch.wording import shown

UNMATCHED_WORD: Final = "unmatched"


class _Pair(NamedTuple):
    agent: str
    house: str | None
    line: int | None
    literal: bool
    """Whether the house is a name even if it reads like "none"."""


def says_unmatched(cell: str) -> bool:
    return means_nothing(cell) or fold(cell).strip("()") in (UNMATCHED_WORD, "unassigned")


def load_matching(
    source: Source, instance: Instance | None = None, *, name: str | None = None
) -> Matching:
    """Read a matching from bytes, text or a `pathlib.Path`.

    With `instance`, names take its spelling, and a pair that it does not allow is reported with
    its line. Raises `ReadError` or `LimitError`.
    """
    with inside(name or source_name(source)):
        data = fetch(source)
        if is_workbook(data):
            book = Workbook(data)
            tables = map(book.table, book.visible)
            table = next((table for table in tables if table.rows), Table([]))
            return _matching(_table_pairs(table, instance), instance, "row")
        text = decode(data, None, [])
        if looks_like_json(text):
            return _matching(_json_pairs(text), instance, "line")
        if text.strip() and has_named_lines(text):
            return _matching(_text_pairs(text), instance, "line")
        return _matching(_table_pairs(parse_delimited(text), instance), instance, "row")


def _json_pairs(text: str) -> Iterator[_Pair]:
    document = parse_json(text)
    path: tuple[str, ...] = ()
    if isinstance(document, dict):
        if isinstance(drawn := document.get("matchings"), list):
            if len(drawn) != 1:
                raise ReadError(f"expected one matching, but the file holds {len(drawn):,}")
            document, path = drawn[0], ("matchings",)
        elif isinstance(document.get("matching"), dict):
            document, path = document["matching"], ("matching",)
        elif isinstance(document.get("fallback"), dict):
            document, path = document["fallback"].get("matching"), ("fallback", "matching")
        elif "matching" in document and "obstacle" in document:
            raise ReadError("this file says that no matching is popular, so it holds none")
    if not isinstance(document, dict):
        raise ReadError("expected a JSON object that maps each agent to a house or to null")
    lines = key_lines(text)
    for agent, house in document.items():
        line = lines.get((*path, agent))
        if house is not None and type(house) not in (str, int):
            raise ReadError(f"{shown(agent)} needs one house or null, not {shown(house)}", line)
        yield _Pair(agent, None if house is None else str(house), line, literal=True)


def _text_pairs(text: str) -> Iterator[_Pair]:
    lines = [(line, row) for line, row in numbered_lines(text) if not row.startswith("#")]
    if not lines:
        raise ReadError("this file has only comments, so it holds no matching")
    for line, content in lines:
        agent, rest = split_agent(content, line)
        match parse_ranking(rest, line):
            case [] | [("loose", "unmatched")]:
                yield _Pair(agent.text, None, line, literal=True)
            case [(str(kind), str(house))]:
                yield _Pair(agent.text, house, line, literal=kind == "quoted")
            case _:
                raise ReadError(f"{shown(agent.text)} is given several houses", line)


def _table_pairs(table: Table, instance: Instance | None) -> Iterator[_Pair]:
    if not table.rows:
        raise ReadError("there is nothing to read: the file is empty")
    rows = table.rows
    start = next((i for i, row in enumerate(rows[:30]) if _heads(row, instance)), None)
    if start is not None and all(sum(map(bool, row.cells)) < 2 for row in rows[:start]):
        roles = list(map(role, rows[start].cells))
        rows = rows[start + 1 :]
    else:
        roles = []
    columns = [c for c in range(table.width) if any(row.cells[c] for row in table.rows)]
    agent = next((roles.index(naming) for naming in NAMING_ROLES if naming in roles), None)
    if agent is not None and "house" in roles:
        columns = [agent, roles.index("house")]
    if len(columns) > 2:
        row = next(row for row in table.rows if row.cells[columns[2]])
        raise row_error("expected two columns: an agent and its house", row.number)
    for number, cells in rows:
        house = cells[columns[1]] if len(columns) > 1 else ""
        yield _Pair(cells[columns[0]], house or None, number, literal=False)


def _heads(row: Row, instance: Instance | None) -> bool:
    """Whether a row holds headings: it has a label, and names nobody in the instance."""
    cells = list(filter(None, row.cells))
    if len(cells) < 2:
        return False
    if instance is None:
        return any(role(cell) in (*NAMING_ROLES, "house") for cell in cells)
    if cells[:2] == ["agent", "house"]:
        return True
    names = set(map(fold, (*instance.agents, *instance.houses)))
    if not names.isdisjoint(map(fold, cells)) or any(map(str.isdigit, "".join(cells))):
        return False
    return any(map(role, cells)) or not hint(cells[0], instance.agents)


def _matching(pairs: Iterable[_Pair], instance: Instance | None, unit: str) -> Matching:
    agents = Roster(instance.agents if instance else ())
    houses = Roster(instance.houses if instance else ())
    fixed = dict(instance.fixed if instance else ())
    matching: Matching = {}
    lines: dict[str, int | None] = {}
    loads: Counter[int] = Counter()
    for agent, house, line, literal in pairs:
        a = agents.find(agent)
        h = None if house is None else houses.find(house)
        if a is not None:
            agent = agents.names[a]
        if h is not None:
            house = houses.names[h]
            loads[h] += 1
        elif house and not literal and says_unmatched(house):
            house = None
        if not agent.strip():
            fault = "the agent's name is missing"
        elif agent in matching:
            fault = f"{shown(agent)} was already on {unit} {lines[agent]}"
        elif instance and a is None:
            fault = f"agent {shown(agent)} is not in the instance{hint(agent, agents.names)}"
        elif instance and house is not None and h is None:
            fault = f"house {shown(house)} is not in the instance{hint(house, houses.names)}"
        elif (
            instance
            and a is not None
            and h is not None
            and (why := _refusal(instance, a, h, fixed))
        ):
            fault = f"{shown(agent)} is given {shown(house)} but {why}"
        elif instance and h is not None and loads[h] > instance.capacities[h]:
            state = "already full" if instance.capacities[h] else "closed"
            fault = f"{shown(agent)} is given {shown(house)}, which is {state}"
        else:
            matching[agent], lines[agent] = house, line
            continue
        raise ReadError(fault, line, unit=unit)
    return matching


def _refusal(instance: Instance, agent: int, house: int, fixed: Mapping[int, int]) -> str | None:
    if fixed.get(agent) == house or instance.rank(agent, house) is not None:
        return None
    return instance.objection(agent, house)
