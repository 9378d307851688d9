"""The readings worth trying: columns that their headings number, or that share a vocabulary.

>>> from popmatch.formats.sheets.table import Row
>>> body = [Row(2, ("Ann", "Art", "Law", "7")), Row(3, ("Bob", "Law", "Art", "9"))]
>>> plan = propose(Grid(1, ("Name", "Liefst", "Anders", "Lot"), body), {})[0]
>>> plan.layout, plan.agents, plan.columns
('choices', [0], [1, 2])
"""

from collections.abc import Collection, Iterator
from itertools import chain, product
from typing import TypeAlias

from popmatch.formats.common.options import LAYOUTS, ReadOptions
from popmatch.formats.sheets.agents import labelled_agents, unlabelled_agents
from popmatch.formats.sheets.families import (
    Run,
    as_listed,
    as_matrix,
    find_families,
    trim,
    unheaded_choices,
)
from popmatch.formats.sheets.grid import Column, Columns, Grid, share
from popmatch.formats.sheets.lists import find_separator, is_numbered
from popmatch.formats.sheets.plan import Plan, gaps, repeated, repeats
from popmatch.formats.sheets.scale import is_numeric, kind, parse_scale, refuses
from popmatch.formats.sheets.vocabulary import choice_position, counted, key, words

Block: TypeAlias = tuple[str, Columns, Columns]
"""A layout, its columns, and those that it leaves out in doubt."""


def propose(grid: Grid, options: ReadOptions, listed: Collection[str] = ()) -> list[Plan]:
    """Every plan that the options allow. `listed` holds the keys of the houses that have seats."""
    layout, given = options.get("layout"), options.get("agent_columns")
    chosen = grid.find(options.get("columns") or (), "columns")
    names = [c for c in labelled_agents(grid) if c not in chosen]
    names = names if given is None else grid.find(given, "agent_columns")

    def plan(name: str, block: Columns, doubted: Columns = ()) -> Plan:
        agents = names if given is not None else _agents(grid, name, block, names)
        return Plan(grid, name, agents, block, [c for c in doubted if c not in agents])

    if chosen:
        fitting = [layout] if layout else [name for name in LAYOUTS if _fits(name, chosen)]
        return [plan(name, chosen) for name in fitting]
    free = [c for c in grid.columns if c not in names and not c.told]
    lead: list[Column] = []
    if not names and given is None:
        lead = [x for c in grid.columns[1:4] for x in unlabelled_agents(grid, [c]) if x < c][:1]
    blocks = list(_blocks(grid, free, lead, options.get("scale") or ""))
    # A first column with no label may be like the others, and name the rows all the same.
    blocks += [(name, block[1:], odd) for name, block, odd in blocks if block[:1] == lead]
    plans: dict[object, Plan] = {}
    for name, block, odd in blocks:
        if name == "choices" and not block[1:] and not layout:
            name = "cell"
        if name == "matrix" and not options.get("capacity"):
            block, odd = as_listed(grid, block, odd, listed)
        # The same block is proposed without the names, and is then trimmed afresh.
        if block and layout in (None, name) and not any(c.numeric and c in odd for c in lead):
            plans.setdefault((name, *block), plan(name, block, odd))
    found = list(plans.values())
    if layout in (None, "pairs"):
        found += _pairs(grid, names, rated=bool(options.get("numbers") or options.get("scale")))
    rest = [c for c in grid.with_role(None, "rank", "house") if c not in (*names, *lead)]
    return found or ([plan(layout, rest)] if layout and rest else [])


def _fits(layout: str, columns: Columns) -> bool:
    lists = len(columns) == 1 and bool(find_separator(columns[0]))
    fits = {"choices": not lists, "cell": lists, "ticks": lists, "pairs": len(columns) < 3}
    return fits.get(layout, len(columns) > 1)


def _agents(grid: Grid, layout: str, block: Columns, labelled: Columns) -> Columns:
    """The columns that name the rows. Where those are houses, a code or a title comes first."""
    others = sorted({*grid.with_role(None, "house")} - {*block})
    apart = [c for c in others if c.distinct > 0.7 and layout == "transposed"]
    early = [c for c in apart if not c.numeric and c < min(labelled, default=0)]
    titles = [c for c in apart if c.role] or early
    return titles[:1] or labelled or unlabelled_agents(grid, block) or others[: layout == "pairs"]


def _blocks(grid: Grid, free: Columns, lead: Columns, scale: str) -> Iterator[Block]:
    """`lead` holds the first column that could name the rows, if none is labelled so."""
    plain = [c for c in free if c.values and c.role in (None, "rank", "house")]
    ordinals = [share(columns, choice_position) for columns in (plain[:1], plain[1:])]
    if grid.header_row and ordinals[0] == 1 > 2 * ordinals[1] and plain[0].distinct == 1:
        yield "vertical", [c for c in free if c > plain[0] and c.heading], ()
        return
    families, texts = find_families(plain), [c for c in plain if not c.numeric]
    runs = _runs(grid, free, families) or _counted_runs(free) or _tiers(texts)
    runs = runs or [unheaded_choices(grid, texts, families, lead)]
    yield from (("choices", *run) for run in runs)
    for question in dict.fromkeys(c.question for c in free if c.question):
        yield "matrix", [c for c in free if c.question == question], ()
    families[:0] = [family[1:] for family in families if family[:1] == lead and family[2:]]
    claimed = {c for run, odd in runs if run[1:] for c in (*run, *odd) if c in texts or c.position}
    for family in families:
        if not claimed or not (family[0].position or is_numbered(family) or claimed & {*family}):
            yield "choices", *trim(grid, family, "choices")
        yield from _rounds(grid, family)
        yield "vertical", family if grid.header_row else (), ()
    # A small matrix may have ranks in one column only, or a scale's words that never recur.
    lone = [c for c in plain if c.numeric and not (c.role or c.position or c in lead)]
    said = set(map(key, chain(*parse_scale(scale))))
    seeds = [lone if grid.header_row and not lone[1:] else [], [c for c in free if c.keys & said]]
    for seed in filter(None, (*families, *seeds)):
        block = as_matrix(grid, [c for c in free if c not in lead or c in seed], seed)
        yield from ((name, *trim(grid, block, name)) for name in ("matrix", "transposed"))
    # A survey may give each tick box a column, which holds its own label or nothing.
    kin = set(chain(*families))
    boxes = [c for c in texts if len(c.values) == 1 > c.filled and not c.position]
    if gaps(grid.lines(boxes)) and kin.isdisjoint(texts):
        yield "ticks", boxes, ()
    for c in (c for c in plain[:200] if not (c.position and claimed)):
        if not (c in kin or c in claimed) or (len(c.numbers) < len(c.texts) and find_separator(c)):
            yield from (("cell", [c], ()), ("ticks", [c], ()))


def _tiers(texts: Columns) -> list[Run]:
    """Columns that are headed Keen, Willing and so on, each of which holds a tie."""
    found = [c for c in texts if kind(c.heading) == "verdict" and not c.role]
    found = [c for c in found if not refuses(c.heading)]
    return [(found, ())] if found[1:] else []


def _rounds(grid: Grid, family: Columns) -> Iterator[Block]:
    """Where every row repeats houses, equal blocks in which none does: one for each round."""
    bare = len(grid.body) > 3 and not (
        family[0].numeric or family[0].position or is_numbered(family[:2])
    )
    twice = bare and repeats(grid.lines(family)) > 0.7
    for size in range(2, len(family) // 2 + 1) if twice else ():
        blocks = [family[at : at + size] for at in range(0, len(family), size)]
        if len(family) % size == 0 and all(repeats(grid.lines(x)) < 0.05 for x in blocks):
            yield from (("choices", x, [c for c in family if c not in x]) for x in blocks)


def _runs(grid: Grid, free: Columns, families: list[list[Column]]) -> list[Run]:
    """Columns whose headings say which choice they hold, in one run for each question."""
    said = {c: set(words(c.heading).split()) for c in free if c.position}
    several = len({c.position for c in said}) < len(said)
    found: dict[tuple[str, int], dict[int, Column]] = {}
    # "Choice 1 supervisor" gives way to "Choice 1".
    shortest = {c.position: said[c] for c in sorted(said, key=lambda c: -len(said[c]))}
    for c in said:
        question = c.question if several and c.heading.endswith("]") else ""
        if c.position and (question or not shortest[c.position] < said[c]):
            at = sum(c.position in run for (other, _), run in found.items() if other == question)
            found.setdefault((question, at), {})[c.position] = c
    runs = [[run[position] for position in sorted(run)] for run in found.values()]
    if runs[1:] and all(sum(any(row[c] for c in x) for x in runs) < 2 for _, row in grid.sample):
        # A form that branches gives each agent one of the runs.
        return [([*chain(*runs)], ())]
    if len(runs) == 1 and (run := runs[0])[0].position == 2:
        # A first choice may go by another name, such as Favourite.
        kin = [c for family in families if run[0] in family for c in family if c < min(run)]
        return [(kin[-1:] + run, [c for c in free if c == run[0] - 1 and not kin])]
    for run in runs:
        # The last heading may be misspelt, but for its number.
        after = [c for family in families if run[-1] in family for c in family if c == run[-1] + 1]
        run += [c for c in after if not c.position and c.heading.endswith(str(len(run) + 1))]
    return [(run, ()) for run in runs]


def _counted_runs(free: Columns) -> list[Run]:
    """Columns such as Project 1, Project 2. Of those that hold text, only the first longest."""
    found: dict[str, dict[int, Column]] = {}
    for c in free:
        if stem_and_number := counted(c.heading):
            found.setdefault(stem_and_number[0], {})[stem_and_number[1]] = c
    runs = [[run[n] for n in sorted(run)] for run in found.values()]
    runs = sorted(
        filter(is_numbered, runs), key=lambda x: (not any(c.texts[1:] for c in x), -len(x))
    )
    numeric = {run[0]: share(run, is_numeric) >= 0.5 for run in runs}
    runs = [run for run in runs if numeric[run[0]] or run == runs[0]]
    # A quiz numbers all its answers, of which some may be about something else.
    odd = {c for run in runs for c in run if c.texts and c.numeric != numeric[run[0]]}
    return [([c for c in run if c not in odd], [c for c in run if c in odd]) for run in runs]


def _pairs(grid: Grid, labelled: Columns, *, rated: bool) -> Iterator[Plan]:
    """`rated` says that the user knows of a column that rates the houses."""
    rows = grid.body[:3000]
    plain = [
        c for c in grid.with_role(None, "rank", "house", "serial", "team")[:30] if not c.position
    ]
    unnamed = [
        c for c in plain if c.role not in ("rank", "house") and c.kind not in ("0/0/0", "time")
    ]
    unnamed = unnamed[:1] + [c for c in unnamed[1:] if c.filled == 1][:3]
    for agents in [labelled] if labelled else [[c] for c in unnamed]:
        # A column that never differs between an agent's rows describes the agent.
        twice, others = repeated(rows, agents), [c for c in plain if c not in agents]
        varied = [c for c in others if not twice or repeated(rows, [*agents, c]) < twice]
        free = [c for c in others if c.role in ("house", "rank") or c in varied]
        # Of a project's code, title and supervisor, the title is the one to show.
        titles = [c for c in free if c.role == "house"]
        titles.sort(key=lambda c: (-c.distinct, c.numeric))
        ratings = [c for c in free if c.numeric or c.kind == "verdict"]
        ratings += [c for c in free if titles and len(c.values) < 9 and c not in ratings]
        if rated and not ratings:
            ratings = [c for c in others if c.numeric or c.kind == "verdict"]
        values = [c for c in ratings if c.role == "rank"] or [c for c in ratings if c not in titles]
        unranked: list[list[Column]] = [] if any(c.role == "rank" for c in values) else [[]]
        for house, value in product(titles[:1] or free[:4], [[c] for c in values[-3:]] + unranked):
            if house not in value:
                yield Plan(grid, "pairs", agents, [house, *value])
