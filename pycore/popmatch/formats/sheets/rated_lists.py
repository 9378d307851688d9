"""Lists in which each house carries its own rank or score, such as `attic:2; loft:7.5`.

>>> _parts("Mon 9:00: 2", ":", 1), _parts("attic (3)", "(", 1)
(('Mon 9:00', '2'), ('attic', '3'))
"""

from collections import Counter
from itertools import chain

from popmatch.formats.common.draft import Draft
from popmatch.formats.sheets.agents import submissions
from popmatch.formats.sheets.lists import HouseCells, listed_houses, named_conflicts, splitter
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.ranks import Ranks
from popmatch.formats.sheets.table import row_error
from popmatch.formats.sheets.vocabulary import means_nothing
from popmatch.wording import shown


def read_rated_lists(plan: Plan, sign: str, draft: Draft) -> None:
    """`sign` stands between a house and its number."""
    listed = listed_houses(draft)
    split = splitter(plan, listed)
    agents = []
    for agent, identity, row, line in submissions(plan, draft):
        # Elsewhere, = inside a ranking marks a tie.
        cells = (cell.replace("=", "\1") if sign == "=" else cell for cell in filter(None, line))
        names = [name for cell in cells for name in chain(*split(cell, row.number))]
        texts = (name.replace("\1", "=") for name in names if not means_nothing(name))
        agents.append((agent, identity, row, [_parts(x, sign, row.number) for x in texts]))
    rated = [pair for *_, pairs in agents for pair in pairs]
    houses = HouseCells(draft, {house for house, _ in rated})
    ranks = Ranks(draft, plan.grid, plan.columns, Counter(value for _, value in rated if value))
    for agent, identity, row, pairs in agents:
        at = row.number
        entries = [(houses.alone(house, at), value, at) for house, value in pairs if value]
        ranks.add(agent, identity, at, entries, named=named_conflicts(plan, row, listed))
    ranks.finish()


def _parts(text: str, sign: str, row: int) -> tuple[str, str]:
    house, found, value = text.rpartition(sign)
    if not found:
        raise row_error(f"{shown(text)} has no {sign!r} between a house and its number", row)
    return house.strip(), value.strip(" )]}")
