"""Other ways to read a sheet, as options to try when a reading fails or is in doubt.

Some are the plans that lost. Others no heading or weight speaks for, and only trying tells.

>>> from popmatch.formats.sheets.decision import rank_plans
>>> from popmatch.formats.sheets.table import make_table
>>> table = make_table([["1", "2", "5"], ["4", "5", "6"], ["2", "1", "4"]])
>>> bare = {"layout": "choices", "header_row": "0", "agent_columns": "none", "columns": "A:C"}
>>> bare in [other.options for other in alternatives(rank_plans(table, {}, ()), {})]
True
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby, islice
from typing import Final

from popmatch.formats.common.options import ReadOptions
from popmatch.formats.common.problems import ReadError
from popmatch.formats.common.roles import NO_COLUMN, ranges
from popmatch.formats.common.suspicions import Alternative
from popmatch.formats.sheets.agents import labelled_agents, unlabelled_agents
from popmatch.formats.sheets.decision import Ranking
from popmatch.formats.sheets.edges import block_options, blocks, bounds
from popmatch.formats.sheets.grid import Column, Columns, Grid
from popmatch.formats.sheets.joined import in_twos
from popmatch.formats.sheets.plan import Plan, named, part, ranked, repeated, repeats
from popmatch.formats.sheets.signs import with_mark
from popmatch.formats.sheets.vocabulary import key
from popmatch.wording import letter

_NEAR: Final = 4
"""The log odds within which a plan was nearly chosen."""
_MOST_PLANS: Final = 6
_MOST_COLUMNS: Final = 30
"""Only so many columns are searched for a table of pairs."""
_OFTEN: Final = 0.2
"""Where this part of the lists or pairs repeat a house, that is no slip."""
_TRIMS: Final = ((0, 1), (1, 0), (0, 2), (2, 0), (1, 1))
"""How many columns may be left out before and after the choices, the fewest first."""


def alternatives(ranking: Ranking, options: ReadOptions) -> Iterator[Alternative]:
    """Likeliest first, and none that goes against what the user said."""
    top, best = ranking[0]
    lost = [(weight, plan) for weight, plan in ranking[1:] if plan.layout and weight > -3]
    plans = [(plan, weight > max(0, top - _NEAR)) for weight, plan in lost[:_MOST_PLANS]]
    plans = [pair for pair in plans if pair[1]] + [
        *((plan, False) for plan in _by_shape(ranking)),
        *(pair for pair in plans if not pair[1]),
    ]
    for plan, near in plans:
        said = _said(plan, best)
        if all(_agrees(name, value, plan, options) for name, value in said.items()):
            yield Alternative({k: v for k, v in said.items() if options.get(k) is None}, near)


def _said(plan: Plan, best: Plan) -> dict[str, str]:
    said = {"layout": plan.layout, "header_row": str(plan.grid.header_row)}
    said |= {"agent_columns": ranges(plan.agents), "columns": ranges(plan.columns)}
    if plan.grid.header_row == best.grid.header_row > 0:
        del said["header_row"]
    elif plan.grid.left_out and not plan.grid.header_row:
        said["first_row"] = str(plan.grid.body[0].number)
    return said


def _agrees(name: str, value: str, plan: Plan, options: ReadOptions) -> bool:
    given = options.get(name)
    if isinstance(given, (list, tuple, range)):
        return ranges(plan.grid.find(given, name)) == value
    return given is None or name == "first_row" or str(given) == value


def _by_shape(ranking: Ranking) -> Iterator[Plan]:
    """The plans that only the shape of the cells suggests, for the two likeliest starts."""
    grids = {plan.grid.header_row: plan.grid for _, plan in reversed(ranking)}
    for header_row in islice(dict.fromkeys(plan.grid.header_row for _, plan in ranking), 2):
        grid = grids[header_row]
        yield from islice(_pairs_by_shape(grid), 3)
        for run in _runs(grid)[:2]:
            layout = "choices" if repeats(grid.lines(run)) < 0.5 else "matrix"
            names = [c for c in labelled_agents(grid) if c not in run]
            names = names or unlabelled_agents(grid, run)
            yield Plan(grid, layout, names if repeated(grid.sample, names) < 0.3 else (), run)
            if run[0] == 0 and run[2:] and run[0].distinct == 1:
                yield Plan(grid, layout, run[:1], run[1:])
        filled = [c for c in grid.columns if c.values and not c.told]
        if not header_row and filled[1:]:
            yield Plan(grid, "choices", (), filled)
            yield Plan(grid, "choices", filled[:1], filled[1:])
        if filled[1:] and len(grid.body) < 200 and not repeats(grid.lines(filled, down=True)):
            yield Plan(grid, "vertical", (), filled)


def _runs(grid: Grid) -> list[Columns]:
    """Neighbouring columns that share many of their cells, the widest run first."""
    runs: list[list[Column]] = []
    seen: set[str] = set()
    for column in grid.columns[:200]:
        shared = len(column.keys & seen) / max(1, len(column.keys | seen))
        held = column.keys and column.keys <= seen and column.filled < 1
        if runs and not column.told and (shared > 0.25 or held):
            runs[-1].append(column)
            seen |= column.keys
        else:
            runs.append([column])
            seen = set() if column.told else set(column.keys)
    return sorted((run for run in runs if run[1:]), key=lambda run: -len(run))


def _pairs_by_shape(grid: Grid) -> Iterator[Plan]:
    """An agent's rows name each house once, and give ranks that count up from 1."""
    columns = [c for c in grid.columns[:_MOST_COLUMNS] if c.filled > 0.9 and not c.told]
    agents = [c for c in columns if len(c.values) > 1 and c.distinct < 0.7]
    # The rows of one agent usually stand together, and a number that counts them is no name.
    agents.sort(key=lambda c: (_breaks(grid, c) > len(c.values), c.numbers[:2] == [1, 2]))
    for agent in agents[:1]:
        rows, by_agent = grid.sample, defaultdict(list)
        for row in rows:
            by_agent[row.cells[agent]].append(row)
        own = by_agent.values()
        apart = [c for c in columns if repeated(rows, [agent, c]) < 0.05 and c.distinct < 0.9]
        lines = {c: [[row.cells[c] for row in run] for run in own] for c in apart}
        ranks = [c for c in apart if c.numeric and ranked(lines[c]).loose > 0.9]
        for house in (c for c in apart if c not in ranks):
            nearest = sorted(ranks, key=lambda rank: abs(rank - house))
            yield Plan(grid, "pairs", [agent], [house, *nearest[:1]])


def _breaks(grid: Grid, column: Column) -> int:
    return sum(1 for _ in groupby(row.cells[column] for row in grid.sample))


def ways_past(error: ReadError, plan: Plan, options: ReadOptions) -> list[Mapping[str, str]]:
    """Small changes to a plan that may remove the cause of an error."""
    if error.unused:
        return []
    ways: list[Mapping[str, str]] = []
    if plan.layout and not (options.get("first_row") or options.get("last_row")):
        if found := blocks(plan):
            ways += block_options(found, plan.grid.header_row)
        elif cut := bounds(plan):
            ways.append(cut)
    if options.get("header_row") is None:
        rows = dict.fromkeys([_row_above_the_data(plan.grid), _first_full_row(plan.grid)])
        ways += ({"header_row": str(row)} for row in rows if row)
    if error.option == "duplicate_agents" and options.get("agent_columns") is None:
        ways += _other_names(plan)
    if error.option == "where" and plan.layout != "pairs" and options.get("where") is None:
        # In rounds, nearly everybody has a row for each. Otherwise these may be namesakes.
        rows_each = 1 / (1 - repeated(plan.grid.body, plan.agents))
        ways += [{"duplicate_agents": "all"}] if rows_each < 0.7 * len(error.choices) else []
    if error.option in ("duplicate_houses", "layout", "scale") and not options.get("columns"):
        ways += (
            _houses_in_two_columns(plan.grid) if options.get("layout") in (None, "choices") else []
        )
    if error.option == "agent_columns" and error.line and not options.get("last_row"):
        # A row with no name may end the table, or sum it up.
        above = [row.number for row in plan.grid.body if row.number < error.line]
        ways += [{"last_row": str(above[-1])}] if above[2:] else []
    if error.option == "duplicate_houses" and not plan.rates:
        ways += [with_mark(mark, options) for mark in _fillers(plan)]
    about_columns = error.option in ("duplicate_houses", "columns", "layout", "where")
    if about_columns and not options.get("columns") and not options.get("where"):
        if plan.layout == "choices" and error.option != "where":
            ways += _without_like_columns(plan)
        elif plan.layout == "pairs":
            ways += _pairs_with_joined_house(plan)
    return ways


def _without_like_columns(plan: Plan) -> list[Mapping[str, str]]:
    """A column beside the choices may repeat one of them, as the house that was given does."""
    grid = plan.grid
    span = sorted(column for column in (*plan.columns, *plan.doubted) if column.values)
    repeating = repeats(grid.lines(span))
    if repeating < _OFTEN or all(column.position for column in span):
        return []
    runs = (span[before : len(span) - after] for before, after in _TRIMS)
    clean = [run for run in runs if run[1:] and repeats(grid.lines(run)) < _OFTEN * repeating]
    widest = [run for run in clean if not any({*run} < {*other} for other in clean)]
    return [{"layout": "choices", "columns": ranges(run)} for run in widest]


def _pairs_with_joined_house(plan: Plan) -> list[Mapping[str, str]]:
    """Where agents name a house again and again, its neighbour may be part of its name."""
    rows, (house, *ranks) = plan.grid.sample, plan.columns
    if not plan.agents or repeated(rows, [*plan.agents, house]) < _OFTEN:
        return []
    if ranks and repeated(rows, [*plan.agents, *ranks]) >= _OFTEN:
        return []  # Ranks that start again belong to rounds.
    same = {"layout": "pairs", "agent_columns": ranges(plan.agents)}
    ways: list[Mapping[str, str]] = []
    for other in plan.grid.columns[max(0, house - 1) : house + 2]:
        free = other not in (*plan.agents, *plan.columns) and not other.numeric
        if free and not repeated(rows, [*plan.agents, house, other]):
            joined = "+".join(map(letter, sorted([house, other])))
            ways.append(same | {"columns": ",".join([joined, *map(letter, ranks)])})
    return ways


def _row_above_the_data(grid: Grid) -> int | None:
    """The row before the longest run that is filled in the first column, if it comes late."""
    rows = grid.body[:100]
    runs = [list(run) for filled, run in groupby(rows, lambda row: bool(row.cells[0])) if filled]
    longest = max(runs, key=len, default=[])
    start = rows.index(longest[0]) if 2 * len(longest) > len(rows) else 0
    return rows[start - 1].number if start else None


def _first_full_row(grid: Grid) -> int | None:
    """The first row that is as full as the data, if it is much fuller than all rows above it."""
    sizes = [sum(map(bool, row.cells)) for row in grid.body[:100]]
    usual = sorted(sizes)[len(sizes) // 2] if sizes else 0
    at = next((at for at, size in enumerate(sizes) if size >= 0.8 * usual), 0)
    above = [sum(map(bool, grid.headings)), *sizes[:at]]
    return grid.body[at].number if at and max(above) < 0.6 * usual else None


def _houses_in_two_columns(grid: Grid) -> list[Mapping[str, str]]:
    """Where the headings say each number twice, two neighbours may name one house together."""
    numbers = [re.search(r"\d+", heading) for heading in grid.headings[:200]]
    said = [int(found[0]) if found else None for found in numbers]
    start = next((at for at in range(len(said)) if said[at : at + 4] == [1, 1, 2, 2]), None)
    if start is None:
        return []
    houses = 2
    while said[start + 2 * houses : start + 2 * houses + 2] == [houses + 1] * 2:
        houses += 1
    # A second column that is mostly empty holds remarks.
    first, second = grid.columns[start : start + 2]
    fits = second.filled >= 0.9 * first.filled
    return [{"layout": "choices", "columns": in_twos(start, houses)}] if fits else []


def _other_names(plan: Plan) -> Iterator[Mapping[str, str]]:
    """Where many names repeat, another column may tell the rows apart, or none."""
    grid = plan.grid
    if plan.down or plan.layout == "pairs":
        return
    if repeated(grid.body, plan.agents) < max(0.2, 2.5 / len(grid.body)):
        return
    free = [c for c in grid.columns[:_MOST_COLUMNS] if c not in (*plan.agents, *plan.columns)]
    apart = [c for c in free if c.distinct == 1 and c.kind != "time" and c.role != "aside"]
    yield {"agent_columns": ranges(apart[:1]) if apart else NO_COLUMN}


def _fillers(plan: Plan) -> list[str]:
    """The cell that lists repeat, if it is always the same one and comes at their ends."""
    lines = plan.grid.lines(plan.columns, down=plan.down)
    twice = [[word for word, n in Counter(named(line)).items() if n > 1] for line in lines]
    twice = list(filter(None, twice))
    word = twice[0][0] if twice else ""
    if not word or part(twice, lambda words: word in words) < 0.8:
        return []
    ends = (names[names.index(word) :] for names in map(named, lines) if word in names)
    if part(list(ends), lambda end: len(set(end)) == 1) < 0.8:
        return []
    return [next(cell for line in lines for cell in line if key(cell) == word)]
