"""How well a plan explains the cells, as log odds against their being no preferences at all.

Headings are evidence, but cells decide: names are distinct, choices draw on one vocabulary and
seldom recur in a list, ranks count up from 1, and houses are those of the capacities.

>>> from popmatch.formats.sheets.grid import Grid, Row
>>> grid = Grid(1, ("Name", "Art", "Law"), [Row(2, ("Ann", "1", "2")), Row(3, ("Bob", "2", "1"))])
>>> plans = (Plan(grid, name, grid.columns[:1], grid.columns[1:]) for name in ("matrix", "choices"))
>>> [weigh(plan, {}, set()) > 3 for plan in plans]
[True, False]
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import chain, combinations, pairwise
from math import comb, factorial, log2
from typing import TypeAlias

from popmatch.formats.common.options import ReadOptions
from popmatch.formats.sheets.agents import column_names, round_column
from popmatch.formats.sheets.families import common_words
from popmatch.formats.sheets.grid import share
from popmatch.formats.sheets.lists import CODES, find_separator, is_numbered
from popmatch.formats.sheets.pairs import round_ranks
from popmatch.formats.sheets.plan import Lines, Plan, gaps, named, part, ranked, repeated, repeats
from popmatch.formats.sheets.scale import is_numeric, is_verdict
from popmatch.formats.sheets.vocabulary import (
    NAMING_ROLES,
    is_person,
    is_value,
    key,
    mark_value,
    number,
    speaks_of,
    words,
)

Evidence: TypeAlias = Iterator[float]


def weigh(plan: Plan, options: ReadOptions, listed: Collection[str]) -> float:
    """`listed` holds the keys of the houses that the capacities name."""
    return sum(_evidence(plan, options, listed))


def _evidence(plan: Plan, options: ReadOptions, listed: Collection[str]) -> Evidence:
    grid, columns = plan.grid, plan.columns
    lines, houses = grid.lines(columns, down=plan.down), [x for c in columns[:60] for x in c.texts]
    if plan.layout == "pairs":
        houses = columns[0].texts
        yield from _pairs(plan) if plan.agents else ()
    elif plan.rates:
        yield from _matrix(plan, lines)
        yield -3 * part(named(houses), listed.__contains__) * (not columns[0].numeric)
        houses = [x for c in plan.agents for x in c.texts] if plan.down else column_names(columns)
    elif plan.layout in ("cell", "ticks"):
        sign = options.get("separator") or find_separator(columns[0]) or "\0"
        lines = [named(re.sub(r"[][']", "", sign.join(line)).split(sign)) for line in lines]
        houses = list(chain(*lines))
        yield from _cell(plan, lines)
        yield 3 * bool(options.get("separator"))
    else:
        yield from _choices(plan, lines)
    yield 5 * part(named(houses), listed.__contains__)
    # Whoever says what the cells mean has seen the sheet, and would say if it were turned.
    told = plan.rates and (options.get("numbers") or options.get("scale"))
    yield (5.5 if plan.down else 6) * bool(told)
    # A form that asks for a first and a second choice asks its other questions for other ends.
    yield -5 * (
        plan.layout != "choices" and {1, 2} <= {c.position for c in {*grid.columns} - {*columns}}
    )
    if plan.layout not in ("pairs", "vertical"):
        twice = repeated(grid.sample, plan.agents)
        yield 0.5 * log2(len(columns))
        rounds = round_column(plan, plan.agents, grid.sample) is not None
        yield -(3 if rounds else 18) * max(0, twice - 0.3)
        yield -2.5 * (not plan.agents)
        yield -2 * any(c > columns[0] and not c.role for c in plan.agents)
        # Among a few rows, names that are also ranked are more likely choices.
        yield (
            -2
            * share(plan.agents, lambda x: x in houses and not is_value(x))
            * (not plan.rates and not grid.body[5:])
        )
        yield -3 * (not plan.agents and columns[0].numbers[:3] == [1, 2, 3][: len(grid.body)])


def _choices(plan: Plan, lines: Lines) -> Evidence:
    grid, columns = plan.grid, plan.columns
    numeric, numbered = share(columns, is_numeric) >= 0.5, is_numbered(columns)
    positions = any(c.position for c in columns)
    alike = numbered or (numeric and common_words(columns) and not columns[0].question)
    untold = not positions and bool(alike or not any(c.heading for c in columns))
    if numeric and untold and columns[1:] and not plan.down and share(columns, is_verdict) < 0.5:
        yield from _matrix(plan, lines)
        yield from _numbers_as_houses(plan, lines)
        return
    spread = Counter(chain(*(c.keys for c in columns[:60])))
    yield 2.5
    yield 1.2 * share(columns, lambda cell: spread[key(cell)] > 1)
    yield -5 * share(columns, is_verdict)
    # No scale has many words, so then a repeat is only a slip.
    yield -(7 if len(spread) < 14 else 2.5) * max(0, repeats(lines) - 0.15)
    if plan.down:
        counted = any(c.role == "rank" and c.numbers[:2] == [1, 2] for c in plan.agents)
        across = repeats(grid.lines(columns))
        yield 12 * (counted or share(plan.agents, is_verdict) > 0.8)
        yield -3 - 3 * numeric
        yield 3 * across
        yield 5 * (
            len(grid.body) > 3 and across > 0.8 and repeats(lines) + ranked(lines).loose < 0.05
        )
        yield 3 * part(columns[:60], lambda c: is_person(c.heading))
        yield -5 * (
            positions or not grid.body[1:] or any(c.role in NAMING_ROLES for c in plan.agents)
        )
    elif positions and columns[1:]:
        yield 7
    else:
        asked = speaks_of("choices", columns[0].heading) and not any(c.role for c in columns[1:])
        yield 5 * all(is_verdict(c.heading) and not c.role for c in columns)
        yield 2.5 * (numbered and not numeric and repeats(lines) + gaps(lines) < 0.3)
        yield 1.5 if asked or positions or numbered else 1.1 * untold - 5 * (numeric and not untold)
        yield 0.5 * bool(common_words(columns)) - 3 * gaps(lines)


def _numbers_as_houses(plan: Plan, lines: Lines) -> Evidence:
    """That numbers name houses and do not rank them, where headings leave that open."""
    heading, lists = plan.columns[0].heading, [cells for line in lines if (cells := named(line))]
    uses, ranks = Counter(chain(*lists)), ranked(lines).loose > 0.7
    values = [number(cell) or 0 for cell in uses]
    # Scores repeat in a row as often as chance has it, where houses seldom do.
    chance = sum(comb(n, 2) for n in uses.values()) / max(1, comb(uses.total(), 2))
    expected = 0 if ranks else sum(1 - (1 - chance) ** comb(len(x), 2) for x in lists)
    twice = repeats(lines) * len(lists)
    yield 0.3 * (not ranks and not twice)
    yield min(2.7, max(0, 0.6 * expected - 1.2 * twice - 0.5))
    yield -min(6 if heading or ranks else 0.9, max(0, twice - 0.3 * expected))
    yield 1.4 * (not ranks and len(uses) > 7 and max(values) > 1.5 * len(plan.columns))
    ragged = len(set(map(len, lists))) > 1 and len(lists) > 3
    yield 1.5 * (ragged and not (ranks or heading or twice))
    worded = words(heading) not in ("", "1", "option 1")
    # Headings that are there for the houses' sake leave the corner empty.
    yield -2.2 * bool(heading and not plan.grid.headings[0] and (ranks or not worded))
    yield -1.5 * (ranks and worded)
    yield -8 * part(values, lambda value: value % 1)
    # A form that branches leaves gaps too.
    yield -6 * gaps(lines) * bool(heading or ranks or twice)


def _matrix(plan: Plan, lines: Lines) -> Evidence:
    grid, columns = plan.grid, plan.columns
    rows, said = grid.lines(columns), len(set(chain(*(c.keys for c in columns[:60]))))
    if share(columns, is_value) >= 0.5:
        loose, _, tight = ranked(lines)
        yield 2 - 0.5 * (not grid.header_row)
        yield 4.3 * tight
        # Under headings that name no house, cells such as `3 - Optics` more likely do.
        yield -4 * (
            share(columns, is_numeric) < 0.5 and (is_numbered(columns) or not grid.header_row)
        )
        # Long rankings, and many, are no accident.
        yield tight * min(3, log2(max(1, sum(len(named(line)) - 1 for line in lines) / 8)))
        # A mark beside a draw number: unlike ranks, their ranges do not meet.
        spans = sorted((min(c.numbers), max(c.numbers)) for c in columns[:4] if c.numbers)
        apart = any(low > high + 1 for (_, high), (low, _) in pairwise(spans))
        yield -2 * (apart and len(columns) < 4 <= len(rows) and not loose)
    else:
        yield 1 - 5 * (not grid.header_row)
        yield 3 * repeats(rows)
        yield 1.5 * gaps(rows)
        yield 1.5 * (said <= 5 and not any("0" in c.kind for c in columns))
        yield -4 * (said > 12)
    yield 4 * share(columns, is_verdict)
    yield 4 * all(c.question for c in columns)
    yield -9 * part(columns, lambda c: c.position)
    yield -4 * part(columns, lambda c: c.heading.endswith("?"))
    yield -5.5 * (len(columns) < 2)
    if plan.down:
        yield from _houses_in_rows(plan) if plan.agents and grid.header_row else [-3]


def _houses_in_rows(plan: Plan) -> Evidence:
    """What the labels of the rows say, and on which side the people are."""
    corner, before = plan.agents[0], [c for c in plan.grid.columns[: plan.columns[0]] if c.values]
    titles = [c for c in before if c.distinct > 0.7 and not c.numeric]
    # After a column of codes, Name may be the name of anything.
    codes = [c for c in before if c in titles or (c.role == "house" and c.distinct > 0.7)]
    labels = [c for c in before if c <= min(codes, default=c) or words(c.heading) != "name"]
    labels = [c for c in labels if c.role in NAMING_ROLES and (c <= corner or c.role != "email")]
    people = labels or is_person(corner.heading)
    houses = any(c.role == "house" or "descr" in c.heading.lower() for c in before)
    across, down = (ranked(plan.grid.lines(plan.columns, down=turn)) for turn in (False, True))
    ranks = across.loose > 0.7
    only_across = across.strict > 0.9 > 3 * down.strict and plan.grid.body[3:]
    yield -1.1
    # Hospitals and schools may be the ones who rank, which only their rows' being rankings shows.
    yield -3 if people else houses * (2 if only_across else 6)
    # Staff are ranked as often as they rank.
    yield 2.5 * part(plan.columns[:60], lambda c: is_person(c.heading, staff=False))
    yield -2.5 * share([corner], lambda cell: is_person(cell, staff=False))
    yield 1.4 * (not ranks and down.tight > 0.7)
    yield 0.5 * (ranks and plan.columns[0].heading == "1" and not corner.heading)
    # Scores and words fit either way up, unless the corner is empty and rows have no titles.
    marks = share(plan.columns, lambda cell: mark_value(cell) is not None) > 0.8
    yield 0.5 * bool(not (marks or corner.role) and (titles[1:] or (corner.heading and not ranks)))


def _cell(plan: Plan, lists: Lines) -> Evidence:
    grid, (column, *boxes) = plan.grid, plan.columns
    if boxes:
        yield 3 + len(boxes[:3]) - 4 * part(lists, lambda line: not line)
        return
    heading, distinct = column.heading, list(set(map(tuple, filter(None, lists))))
    several, uses = part(distinct, lambda line: len(line) > 1), Counter(chain(*distinct))
    recur = part([*uses.values()], lambda n: n > 1) > 0.25 or column.distinct < 0.5 < several
    asked = speaks_of("choices", heading) or speaks_of("ticks", heading)
    yield 1.3
    yield 1.2 * several * (1 + asked)
    yield 2.6 * recur * (min(1, 2 * several) + asked)
    yield 1.5 * (asked or column.role == "house")
    yield -5 * (len(distinct) == 1 < len(lists) and len(grid.headings) > 3 and not asked)
    yield 1.5 * share([column], lambda cell: ">" in cell)
    yield -3 * share([column], is_verdict)
    yield -3 * (1 - column.filled) * (len(grid.headings) > 2 and not asked and not column.role)
    yield -1.5 * (not several and column.numeric and not asked and not column.role)
    # Where people are written as Lee, Ann, a cell with one comma is a person too.
    two = max(map(len, distinct), default=0) == 2 and find_separator(column) == ","
    yield -6 * two * share(plan.agents, lambda cell: "," in cell)
    # Prose with commas in it has no label, no code and nothing that recurs.
    coded = share([column], lambda cell: CODES.match(cell) or re.search(r"\d$|[;>]", cell))
    yield -2.6 * (not (asked or recur or coded or any(c.role for c in grid.columns)))
    if plan.layout == "ticks":
        ordered = share([column], lambda cell: ">" in cell or re.match("1[.):] ", cell)) > 0.5
        bits = _agreement(lists) if several and not ordered else 0
        if speaks_of("ticks", heading):
            yield 2.5 if bits >= 8 else 0.5
        elif bits < 2 or len(distinct) < 3 or speaks_of("order", heading):
            yield -5
        else:
            # Luck is likelier under a heading that speaks of preferences, or only names houses.
            yield 0.1 if bits >= (8 if asked or not heading else 5 if column.role else 2) else -1.5


def _agreement(lists: Lines) -> float:
    """Tick boxes come in the form's order. The bits of luck that rankings need to agree as well."""
    pairs = [pair for line in lists for pair in pairwise(line[:12])]
    order: TopologicalSorter[str] = TopologicalSorter()
    for better, worse in pairs:
        order.add(worse, better)
    try:
        houses = len(list(order.static_order()))
    except CycleError:
        return 0
    if all(a < b for a, b in pairs) or all((len(a), a) < (len(b), b) for a, b in pairs):
        return sum(log2(factorial(len(line[:12]))) for line in lists) - 1
    met = [pair for line in lists for pair in combinations(line[:12], 2)]
    return max(len(met) - len(set(met)), len(pairs) - houses + 1)


def _pairs(plan: Plan) -> Evidence:
    grid, agent, (house, *value) = plan.grid, plan.agents[0], plan.columns[:2]
    rows = grid.body[:3000]
    rounds = [c for c in [round_column(plan, [*plan.agents, house], rows)] if c is not None]
    rounds = [c for c in rounds if c > agent or speaks_of("a round", c.heading)]
    labels = (house.role == "house") + sum(c.role == "rank" for c in value)
    # A name may stand only on the first of an agent's rows.
    twice = max(repeated(rows, plan.agents), (1 - agent.distinct) * (labels == 2))
    yield 2.5 * min(1, twice / 0.4)
    yield 1.5 * labels
    yield -5 * share([house], is_verdict)
    yield -12 * repeated([x for x in rows if x.cells[agent]], [*plan.agents, house, *rounds])
    _, strict, tight = ranked(round_ranks(plan, rounds, rows) if value else ())
    yield 4 * tight
    yield -2.5 * (not value)
    if value and not value[0].numeric:
        yield 3 * share(value, is_verdict) or -3 * (not value[0].role)
    if labels < 2:
        # Then the rows must look the part, and no other column may be like these.
        unread = [
            c for c in grid.with_role(None, "serial")[:60] if c not in (*plan.agents, *plan.columns)
        ]
        others = set(chain(*(c.keys for c in unread)))
        yield -2 * sum(2 * len(c.keys & others) > len(c.keys) for c in (agent, *plan.columns))
        yield -(2 if grid.header_row else 0.7) * (twice == 0)
        yield -3 * any(c < agent and c.distinct == 1 and c.numbers[:2] != [1, 2] for c in unread)
        yield -4 * (house.distinct > 0.9 and len(rows) > 4 and not labels)
        yield -3 * any(c.heading.endswith("?") for c in value)
        yield -5 * (len(agent.values) == 1 < len(rows) and strict < 1)
        # Agents come before houses and those before ranks, and addresses are agents'.
        yield -3.5 * any(c < house and c.numeric and not c.role for c in value)
        if agent.role not in NAMING_ROLES:
            yield -3 * (agent.numeric and bool(agent.heading) and not agent.role and agent > 0)
            yield -(0.7 if grid.header_row else 1.2) * (house < agent)
            yield 3 * (agent.kind == "email") + 1.5 * is_person(agent.heading)
