"""A table of seats or rules: its rows under their roles, beside what they give."""

from collections.abc import Awaitable
from itertools import islice
from typing import Final

import popmatch
from popmatch import Instance, TableReading
from popmatch.wording import letter, some
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import hint, table
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.instance.excerpt import ROWS, Menus, excerpt
from popmatch_web.views.instance.remedies import TABLES
from popmatch_web.views.shared.importer import Importer

_SEVERAL_COLUMNS: Final = ("seats", "houses")
"""Columns of seats add up, and a group's houses may have a column each."""


class TablePreview(Part):
    def _table(self, option: str) -> TableReading | None:
        tables = self.session.part(Importer).tables
        return next((found for found in tables if found.option == option), None)

    def assign(self, option: str, column: int, role: str) -> Awaitable[None] | None:
        """Give a column a role. Where only one column can have it, the other gives way."""
        if (found := self._table(option)) is None:
            return None
        roles = [
            None if old == role and role not in _SEVERAL_COLUMNS else old for old in found.roles
        ]
        roles[column - 1] = role
        said = [f"{letter(at)}={role}" for at, role in enumerate(roles) if role]
        if option == "capacities" and "seats" in roles and "house" not in roles:
            said.append("none=house")  # The houses are then numbered by their rows.
        changes = {
            f"{option}_roles": ",".join(said) or "none",
            f"{option}_header_row": found.header_row,
        }
        if option == "capacities":
            changes |= {"capacity_column": None, "capacities_layout": found.layout}
        return self.session.part(Importer).correct(changes)

    def head(self, option: str, number: int) -> Awaitable[None] | None:
        """Make a row the headings, or make it data if it is the headings."""
        found = self._table(option)
        header_row = 0 if found and found.header_row == number else number
        return self.session.part(Importer).change(f"{option}_header_row", header_row)

    def render(self, found: TableReading, instance: Instance | None) -> Content:
        option = found.option
        menus = Menus(
            entries=list(popmatch.ROLES[option].items()),
            current=[role or "" for role in found.roles],
            action=lambda column: act(self.assign, option, column),
        )
        of = f" of the {TABLES[option]}"
        rows = excerpt(found, menus, lambda row: act(self.head, option, row), of=of, whole=True)
        advice = "Say what a column holds."
        advice += " Several columns of seats are added up." if option == "capacities" else ""
        beside = tag("div", hint("What they give."), _given(option, instance)) if instance else None
        return tag("div.sheet", tag("div", hint(advice), rows), beside, data_test=f"{option}-table")


def _given(option: str, instance: Instance) -> Html:
    agents, houses = instance.agents, instance.houses
    if option == "fixed":
        headings = ["Agent", "Fixed in"]
        rows = ([agents[agent], houses[house]] for agent, house in instance.fixed)
    elif option == "groups":
        headings = ["Group", "Limit", "Houses"]
        rows = (
            [group.name, f"{group.capacity:,}", some(houses[house] for house in group.houses)]
            for group in instance.groups
        )
    else:
        headings, least = ["House", "Seats"], {h: f"{n:,} to " for h, n in instance.minimums}
        rows = ([houses[h], f"{least.get(h, '')}{n:,}"] for h, n in enumerate(instance.capacities))
    return table(f"The first {TABLES[option]}", headings, islice(rows, ROWS), "lists")
