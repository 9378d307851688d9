"""Reading a table: decide on a plan, follow it, and account for every row and column.

>>> from popmatch.formats.sheets.table import make_table
>>> table = make_table([["Name", "Optics", "Logic"], ["Ann", "2", "1"], ["Bob", "1", "1"]])
>>> draft = Draft({})
>>> read_table(table, draft).layout, draft.finish().rankings()
('matrix', {'Ann': ['Logic', 'Optics'], 'Bob': [['Optics', 'Logic']]})
"""

from collections.abc import Iterator
from dataclasses import replace

from popmatch.formats.common.draft import Draft
from popmatch.formats.common.findings import SheetReading
from popmatch.formats.common.options import LAYOUTS, ReadOptions
from popmatch.formats.common.problems import ReadError
from popmatch.formats.sheets.decision import Ranking, ask_layout, near_layouts, question, rank_plans
from popmatch.formats.sheets.grid import Column, all_values, ranges, share
from popmatch.formats.sheets.lists import is_numbered, read_lists
from popmatch.formats.sheets.matrix import read_matrix, without_term_rows
from popmatch.formats.sheets.pairs import read_pairs
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.ranks import scale_words
from popmatch.formats.sheets.scale import parse_scale, suggest_scales
from popmatch.formats.sheets.table import Table, letter, row_error
from popmatch.formats.sheets.terms import TERMS, read_fixed_column, sheet_terms
from popmatch.formats.sheets.vocabulary import NAMING_ROLES, key, number, rank_value
from popmatch.wording import shown, some


def read_table(table: Table, draft: Draft) -> SheetReading:
    """Read the lists into the draft. An error carries what was understood before it."""
    options, draft.unit = draft.options, "row"
    draft.warnings += table.notes
    letters, preview = tuple(map(letter, range(table.width))), tuple(table.rows[:12])
    found = SheetReading(options.get("layout"), None, (), None, 0, letters, (), (), preview)
    try:
        ranking = rank_plans(table, options, set(map(key, draft.supplied or ())))
        plan, term_rows = without_term_rows(ranking[0][1])
        found = _findings(found, plan, draft)
        if doubt := question(ranking, options) or _misplaced(plan, options):
            raise doubt
        for why, row in plan.grid.left_out:
            draft.note(f"{why} were left out", shown(row.first), row.number)
        draft.warnings += _assumptions(ranking, found, options)
        if plan.layout == "pairs":
            read_pairs(plan, draft)
        elif plan.rates:
            read_matrix(plan, term_rows, draft)
        else:
            read_lists(plan, draft)
        read_fixed_column(plan, draft)
    except ReadError as error:
        # Numbers that are no ranks may be houses, if the sheet nearly read so.
        other = error.option == "numbers" and "choices" in near_layouts(ranking)
        doubt = ask_layout(ranking) if other else error
        doubt.sheet = found
        raise doubt from None
    # Where people rank people most are both, and otherwise such a row may list the houses.
    if len(both := list(draft.agents_that_are_houses())) == 1 and not plan.rates:
        draft.note("names of houses were also read as agents", shown(both[0][0]), both[0][1])
    fixed = {agent for agent, _, _ in draft.rules.fixed}
    for agent, at in draft.agents_without_houses() if options.get("unranked") != "last" else ():
        if agent not in fixed:
            draft.note("agents who rank no house stay unmatched", shown(agent), at)
    return found


def _findings(found: SheetReading, plan: Plan, draft: Draft) -> SheetReading:
    grid, terms = plan.grid, sheet_terms(plan, draft)
    used = {*plan.agents, *plan.columns, *terms.values()}
    rating = plan.columns[plan.layout == "pairs" :] if plan.rates else ()
    words = scale_words(all_values(rating), draft.options)
    scale = parse_scale(draft.options.get("scale") or "") or next(iter(suggest_scales(words)), [])
    return replace(
        found,
        layout=plan.layout or found.layout,
        header_row=grid.header_row,
        headings=tuple(c.heading or letter(c) for c in grid.columns),
        agent_columns=tuple(c + 1 for c in plan.agents),
        columns=tuple(c + 1 for c in plan.columns),
        rule_columns=tuple((c + 1, TERMS[term]) for term, c in terms.items()),
        left_out=tuple(c + 1 for c in grid.columns if c.values and c not in used),
        numbers=(draft.options.get("numbers") or "ranks")
        if share(rating, number) and not words
        else None,
        words=tuple(words),
        scale=tuple(map(tuple, scale)) if words else (),
    )


def _misplaced(plan: Plan, options: ReadOptions) -> ReadError | None:
    """A column that is used twice, a choice that is missing, or cells beyond the headings."""
    grid, columns, beyond = plan.grid, plan.columns, plan.grid.columns[max(plan.columns) + 1 :]
    if len({*plan.agents, *columns}) < len(plan.agents) + len(columns):
        return row_error("a column is used twice", None, "columns")
    if options.get("columns") or not grid.header_row:
        return None
    positions, listed = {c.position or 1 for c in columns}, some((c.label for c in columns), 8)
    if plan.layout == "choices" and max(positions) > len(positions):
        reason = f"the choices in columns {listed} do not run 1, 2, 3, …"
        return row_error(reason, grid.header_row, "columns", [ranges(columns)])
    if not beyond or any(c.heading for c in beyond) or beyond[0].role or beyond[0] in plan.agents:
        return None
    for at, cells in grid.body:
        # Beside a matrix, only a rank can have slipped there. Anything else is a legend.
        cell = cells[beyond[0]]
        if cell and (not plan.is_matrix or (rank_value(cell) and "=" not in cell)):
            reason = f"{shown(cell)} is in column {beyond[0].label}, which has no heading"
            choices = [ranges(columns), ranges([*columns, beyond[0]])]
            return row_error(f"{reason}; a name may have split at a comma", at, "columns", choices)
    return None


def _assumptions(ranking: Ranking, found: SheetReading, options: ReadOptions) -> Iterator[str]:
    plan = ranking[0][1]
    grid, columns = plan.grid, plan.columns
    matrix, at = plan.is_matrix, grid.header_row
    for other in near_layouts(ranking)[1:]:
        yield f"if the sheet has {LAYOUTS[other]}, set the option layout to {other}"
    labelled = matrix or any(c.heading and (c.role or c.position) for c in grid.columns)
    if at and not labelled and options.get("header_row") is None:
        yield f"row {at} was read as headings; if it is data, set the option header_row to 0"
    if matrix and not grid.header_row and not options.get("layout"):
        yield "there are no headings, so each column was read as a house named by its letter"
    if options.get("scale") and not plan.rates:
        yield "the scale was not used, since the cells name houses"
    if not plan.agents and not plan.down and options.get("agent_columns") is None:
        yield "no column of names was found, so the agents are a1, a2, …"
    ordered = all(c.position for c in columns) or is_numbered(columns) or options.get("columns")
    if plan.layout == "choices" and any(c.heading for c in columns[1:]) and not ordered:
        yield f"columns {some((c.label for c in columns), 8)} were read as choices, best first"

    def may_matter(c: Column) -> bool:
        if options.get("columns") or (options.get("where") and len(c.values) == 1):
            return c.role in ("limit", "minimum", "fixed")
        # Numbers at the edge of a matrix might be a house with a name like Time.
        ranks = c in (min(columns) - 1, max(columns) + 1) and c.numeric and columns[0].numeric
        harmless = c.role in (*NAMING_ROLES, "aside", "serial", "total")
        return ranks or not (harmless or any(c.subject == x.subject != "" for x in columns[:200]))

    unread = (grid.columns[column - 1] for column in found.left_out)
    if listed := some((c.label for c in unread if may_matter(c)), 8):
        yield f"these columns were not read: {listed}"
