"""A table of limits that houses share: a name with its limit, its houses or both on each row.

PrefLib's .dat files of supervisors are such tables.

>>> from popmatch.formats.tables.side import text_sides
>>> (side,) = text_sides("Supervisor,Capacity,Projects\\nA,1,7 8", "t.dat", "groups")
>>> read_groups(side, Ranked(["Project 7", "Project 8"]))
>>> side.book.groups[0][:3]
('A', 1, ['Project 7', 'Project 8'])
"""

from collections.abc import Collection, Mapping

from popmatch.formats.common.names import fold, tidy
from popmatch.formats.common.problems import ReadError
from popmatch.formats.sheets.grid import Column, all_values, share
from popmatch.formats.sheets.table import Table, make_table, row_error
from popmatch.formats.sheets.terms import whole_number
from popmatch.formats.sheets.vocabulary import names_group, role
from popmatch.formats.tables.ranked import Ranked
from popmatch.formats.tables.side import Side


def holds_groups(side: Side, ranked: Ranked) -> bool:
    """Whether what could be a table of capacities has supervisors in its rows, not houses."""
    grid = side.grid
    houses = [c for c in grid.with_role("house", "name") if not names_group(c.heading)]
    lists = any(sum(map(ranked.has, ranked.members(cell))) > 1 for cell in all_values(houses))
    ranks_them = any(ranked.fit(c.values)[0] for c in side.texts)
    if side.kind == "staff":
        return lists or not ranks_them
    return any(map(names_group, grid.headings)) and (lists or not (houses or ranks_them))


def read_groups(side: Side, ranked: Ranked, owners: Collection[str] = ()) -> None:
    """`owners` holds, folded, what other tables may call the groups."""
    side.roles = side.told or _guessed_roles(side, ranked, owners)
    names, limit, lists = side.only("group"), side.only("limit"), side.with_role("houses")
    if names is None or (limit is None and not lists):
        reason = "expected a group on each row, with its limit, its houses or both"
        raise row_error(reason, side.grid.body[0].number)
    name = ""
    for row in side.grid.body:
        houses = [house for column in lists for house in ranked.members(row.cells[column])]
        most = "" if limit is None else row.cells[limit]
        # A name that is merged down its houses' rows stands only on the first.
        name = tidy(row.cells[names]) or ("" if most else name)
        if role(name) == "total" or not (houses or most) or not (name or most):
            side.skipped.append(row)
        elif not name:
            raise row_error("the group's name is missing", row.number)
        else:
            capacity = whole_number("limit", name, most, row.number) if most else None
            side.book.group(name, row.number, capacity, houses)


def _guessed_roles(side: Side, ranked: Ranked, owners: Collection[str]) -> dict[Column, str]:
    grid = side.grid
    known = {c: share([c], lambda x: any(map(ranked.has, ranked.members(x)))) for c in side.texts}

    def doubt(column: Column) -> tuple[float, ...]:
        elsewhere = share([column], lambda cell: fold(cell) in owners) > 0.5
        labelled = names_group(column.heading)
        return (
            known[column] > 0.5,
            side.amounts(column) and not labelled,
            not elsewhere,
            not labelled,
        )

    names = min(side.texts, key=doubt)
    names = grid.columns[0] if side.amounts(names) and not grid.header_row else names
    others = [c for c in side.texts if c != names]
    numbers = [
        c for c in others if side.amounts(c) and not c.role and (known[c] < 1 or c == names + 1)
    ]
    limits = grid.with_role("limit") or grid.with_role("capacity") or numbers
    limit = min(limits, key=lambda c: c != names + 1, default=None)
    lists = [c for c in others if c != limit and known[c] > 0.3 * bool(c.heading)]
    lists = lists or [c for c in others if c.role == "house" and not names_group(c.heading)]
    roles = {names: "group"} | dict.fromkeys(lists, "houses")
    return roles if limit is None else roles | {limit: "limit"}


def group_rows(groups: object) -> Table:
    """Groups in the shape of an instance's JSON, or names with their limits, as a table."""
    rows = [["group", "group capacity", "house"]]
    for name, group in groups.items() if isinstance(groups, Mapping) else [("", None)]:
        terms = group if isinstance(group, Mapping) else {"capacity": group, "houses": []}
        capacity, houses = terms.get("capacity"), terms.get("houses")
        if type(capacity) is not int or not isinstance(houses, (list, tuple)):
            raise ReadError('expected each group with its "capacity" and a list of its "houses"')
        rows += ([str(name), str(capacity), str(house)] for house in houses or [""])
    return make_table(rows)
