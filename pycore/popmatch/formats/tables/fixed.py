"""A table of places that were settled beforehand: an agent and its house on each row.

>>> from popmatch.formats.tables.side import text_sides
>>> (side,) = text_sides("Topic,Student,Why\\nOptics,s1,Own proposal", "t.csv", "fixed")
>>> read_fixed(side, Ranked(["Optics"]), {"s1"})
>>> side.account()
"t.csv: fixed places from 'Topic' and agents from 'Student'. Left out: 'Why'."
"""

from collections.abc import Collection, Sequence

from popmatch.formats.common.names import fold, tidy
from popmatch.formats.sheets.agents import labelled_agents
from popmatch.formats.sheets.grid import Column, share
from popmatch.formats.sheets.table import row_error
from popmatch.formats.sheets.vocabulary import means_nothing
from popmatch.formats.tables.ranked import Ranked
from popmatch.formats.tables.side import Side
from popmatch.wording import shown


def read_fixed(side: Side, ranked: Ranked, agents: Collection[str]) -> None:
    """`agents` holds the folded names of those who ranked."""
    side.roles = side.told or _guessed_roles(side, ranked, agents)
    house, names = side.only("house"), side.with_role("agent")
    if house is None or not names:
        reason = "one column must have the role house, and one or more the role agent"
        raise row_error(reason, None, "fixed_roles")
    for row in side.grid.body:
        agent, cell = tidy(" ".join(row.cells[c] for c in names)), tidy(row.cells[house])
        if not cell or (means_nothing(cell) and not ranked.has(cell)):
            side.skipped.append(row)
        elif not agent:
            raise row_error(f"nobody is named for the place in {shown(cell)}", row.number)
        else:
            side.book.fix(agent, ranked.spell(cell) or cell, row.number)


def _guessed_roles(side: Side, ranked: Ranked, agents: Collection[str]) -> dict[Column, str]:
    grid = side.grid

    def known(columns: Sequence[Column]) -> int:
        return sum(fold(" ".join(row.cells[c] for c in columns)) in agents for row in grid.sample)

    def merit(column: Column) -> tuple[float, ...]:
        houses = share([column], ranked.spell)
        labelled = column.role in ("house", "fixed") and (houses or not known([column]))
        # Agents and houses may both be numbered from 1, and then the agents come first.
        return bool(labelled), houses, column in side.texts[1:2]

    house = max(side.texts, key=merit)
    others = [(column,) for column in side.texts if column != house]
    if not others:
        raise row_error("expected an agent and its house on each row", grid.body[0].number)
    names = max(filter(None, [labelled_agents(grid), *others]), key=known)
    return {house: "house"} | dict.fromkeys(names, "agent")
