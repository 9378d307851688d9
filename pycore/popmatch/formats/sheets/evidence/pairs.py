"""The signs that each row holds one agent and one house, and perhaps a rank or a bid."""

from itertools import chain
from typing import Final

from popmatch.formats.sheets.agents import round_column
from popmatch.formats.sheets.evidence.measures import JUDGED_COLUMNS
from popmatch.formats.sheets.evidence.weights import Evidence, Sign
from popmatch.formats.sheets.grid import share
from popmatch.formats.sheets.pairs import round_ranks
from popmatch.formats.sheets.plan import Plan, ranked, repeated
from popmatch.formats.sheets.scale import is_verdict
from popmatch.formats.sheets.vocabulary import NAMING_ROLES, is_person, speaks_of

_JUDGED_ROWS: Final = 3000
_USUAL_REPEATS: Final = 0.4
"""In a table of pairs, at least this part of the rows have the agent of an earlier row."""
_NEARLY_ALL: Final = 0.9
_FEW_ROWS: Final = 4


def pair_signs(plan: Plan) -> Evidence:
    rows, agent = plan.grid.body[:_JUDGED_ROWS], plan.agents[0]
    house, *rating = plan.columns[:2]
    recurring = repeated(rows, plan.agents)
    rounds, same_pairs = [], 0.0
    if recurring:
        found = round_column(plan, [*plan.agents, house], rows)
        if found is not None and (found > agent or speaks_of("a round", found.heading)):
            rounds.append(found)
        named_rows = [row for row in rows if row.cells[agent]]
        same_pairs = repeated(named_rows, [*plan.agents, house, *rounds])
    labels = (house.role == "house") + any(column.role == "rank" for column in rating)
    if labels == 2:
        # A name may stand only on the first of an agent's rows.
        recurring = max(recurring, 1 - agent.distinct)
    rankings = ranked(round_ranks(plan, rounds, rows) if rating else ())

    yield Sign.AGENTS_HAVE_SEVERAL_ROWS, min(1, recurring / _USUAL_REPEATS)
    yield Sign.PAIRS_LABELLED, labels
    yield Sign.HOUSES_ARE_VERDICTS, share([house], is_verdict)
    yield Sign.PAIRS_REPEAT, same_pairs
    yield Sign.PAIRS_ARE_RANKED, rankings.tight
    yield Sign.NO_RANK_COLUMN, not rating
    if rating and not rating[0].numeric:
        verdicts = share(rating, is_verdict)
        yield Sign.BIDS_ARE_VERDICTS, verdicts
        yield Sign.BIDS_ARE_OTHER_TEXT, not verdicts and not rating[0].role
    if labels < 2:
        # Then the rows must look the part, and no other column may be like these.
        yield from _unread_columns(plan)
        one_row = Sign.ONE_ROW_EACH if plan.grid.header_row else Sign.ONE_ROW_EACH_UNHEADED
        yield one_row, not recurring
        all_differ = house.distinct > _NEARLY_ALL and len(rows) > _FEW_ROWS
        yield Sign.HOUSES_NEVER_RECUR, all_differ and not labels
        yield Sign.RANK_IS_A_QUESTION, any(column.heading.endswith("?") for column in rating)
        yield Sign.ONE_AGENT, len(agent.values) == 1 < len(rows) and rankings.strict < 1
        yield from _order_of_columns(plan)


def _unread_columns(plan: Plan) -> Evidence:
    agent, read = plan.agents[0], (*plan.agents, *plan.columns)
    unread = [c for c in plan.grid.with_role(None, "serial")[:JUDGED_COLUMNS] if c not in read]
    elsewhere = set(chain(*(column.keys for column in unread)))
    alike = [c for c in (agent, *plan.columns) if 2 * len(c.keys & elsewhere) > len(c.keys)]
    yield Sign.LIKE_UNREAD_COLUMNS, len(alike)
    names = [c for c in unread if c.distinct == 1 and c.numbers[:2] != [1, 2]]
    yield Sign.BETTER_NAMES_BEFORE, any(column < agent for column in names)


def _order_of_columns(plan: Plan) -> Evidence:
    """Agents come before houses and those before ranks, and addresses are agents'."""
    agent, (house, *rating) = plan.agents[0], plan.columns[:2]
    yield Sign.RANK_BEFORE_HOUSE, any(c < house and c.numeric and not c.role for c in rating)
    if agent.role in NAMING_ROLES:
        return
    unknown_heading = bool(agent.heading) and not agent.role
    yield Sign.AGENTS_ARE_LATE_NUMBERS, agent.numeric and unknown_heading and agent > 0
    swapped = Sign.HOUSE_BEFORE_AGENT if plan.grid.header_row else Sign.HOUSE_BEFORE_AGENT_UNHEADED
    yield swapped, house < agent
    yield Sign.AGENTS_ARE_ADDRESSES, agent.kind == "email"
    yield Sign.AGENTS_HEADED_AS_PEOPLE, is_person(agent.heading)
