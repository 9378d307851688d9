"""A sheet's first rows, with each column's role above it and the resulting lists beside it."""

from collections.abc import Awaitable
from typing import Any, Final

import popmatch
from popmatch import Instance, SheetReading
from popmatch.wording import letter, ordinal, shorten
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import hint, row, table
from popmatch_web.ui.controls import field, select
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.instance.excerpt import COLUMNS, ROWS, Menus, excerpt
from popmatch_web.views.shared.importer import Importer

_SINGLE_ROLES: Final = {"cell": ["the ranking"], "pairs": ["the house", "its rank"]}
"""In these layouts, one column has each of these places among the columns of preferences."""
_SHARED_ROLES: Final = {
    "matrix": "a house",
    "transposed": "an agent",
    "vertical": "an agent",
    "ticks": "ticks",
}
"""In these, the columns of preferences are all alike."""
_NAMES: Final = {"transposed": "the houses' names", "vertical": "the choices' labels"}
_PRIORITIES: Final = {"high": "priority, high first", "low": "priority, low first"}
_FURTHER_ROLES: Final = {**popmatch.ROLES["preferences"], "identifier": "ID or address"}
_OWN_OPTIONS: Final = ("agent", "preference", "priority")
"""The roles that the option `roles` does not give."""
_HOUSES: Final = 8


class SheetPreview(Part):
    @property
    def _importer(self) -> Importer:
        return self.session.part(Importer)

    def assign(self, column: int, entry: str) -> Awaitable[None] | None:
        """Apply an entry of a column's menu: a role, a place in the ranking, or nothing."""
        if (sheet := self._importer.sheet) is None:
            return None
        agents = [other for other in sheet.agent_columns if other != column]
        # Only one column can have each further role, so the one that had it gives way.
        further = {
            role: other
            for other, role in enumerate(sheet.roles, 1)
            if role and role not in _OWN_OPTIONS and other != column
        }
        changes: dict[str, Any] = {"layout": sheet.layout, "header_row": sheet.header_row}
        if sheet.roles[column - 1 : column] == ("priority",):
            changes |= {"priority": None, "priority_first": None}
        if entry == "agent":
            agents = sorted([*agents, column])
        elif entry in _PRIORITIES:
            changes |= {"priority": column, "priority_first": entry}
        elif entry and not entry.isdecimal():
            further[entry] = column
        place = int(entry) if entry.isdecimal() else None
        source = self._importer.source
        given = source.options.get("columns") if source else None
        columns = _preference_columns(sheet, column, place)
        changes |= {
            "agent_columns": agents,
            "columns": _with_joins(columns, given, changed=column) or None,
            "roles": ",".join(f"{letter(c - 1)}={role}" for role, c in further.items()) or "none",
        }
        return self._importer.correct(changes)

    def head(self, number: int) -> Awaitable[None] | None:
        """Make a row the headings, or make it data if it is the headings."""
        sheet = self._importer.sheet
        header_row = 0 if sheet and sheet.header_row == number else number
        return self._importer.change("header_row", header_row)

    def place(self, word: str, place: str) -> Awaitable[None] | None:
        """Move a word of the scale into a tie, between two (at a half) or off the scale."""
        if (sheet := self._importer.sheet) is None:
            return None
        places = {
            other: float(at) for at, tie in enumerate(sheet.scale) for other in tie if other != word
        }
        places |= {word: float(place)} if place else {}
        ties = [[w for w in places if places[w] == at] for at in sorted(set(places.values()))]
        return self._importer.correct({"scale": popmatch.write_scale(ties) or None})

    def render(
        self, sheet: SheetReading | None, instance: Instance | None, *, whole: bool
    ) -> Content:
        """With `whole`, the last rows are shown too."""
        if sheet is None or not sheet.preview:
            return None
        rows = excerpt(sheet, self._menus(sheet), lambda row: act(self.head, row), whole=whole)
        advice = "The first rows. Say what a column holds, or press the row that has the headings."
        cells = tag("div", hint(advice), rows)
        beside = (
            tag("div", hint("The lists that they give."), _lists(instance)) if instance else None
        )
        return tag("div.sheet", cells, beside, data_test="sheet")

    def scale(self, sheet: SheetReading | None) -> Content:
        """A menu for the place of each word, where the cells rate houses in words."""
        if sheet is None or not sheet.words:
            return None
        places = {word.casefold(): at for at, tie in enumerate(sheet.scale) for word in tie}
        entries = [("-0.5", "above all")]
        for at in range(len(sheet.scale)):
            entries += [(str(at), ordinal(at + 1)), (f"{at}.5", f"below the {ordinal(at + 1)}")]
        entries.append(("", "unacceptable"))
        words = sorted(sheet.words, key=lambda word: places.get(word.casefold(), len(places)))
        fields = (
            field(
                shorten(word, 40),
                select(
                    entries,
                    str(places.get(word.casefold(), "")),
                    act(self.place, word),
                    aria_label=f"Place of {word}",
                ),
            )
            for word in words
        )
        return tag("div.scale", hint("The words, best first."), row(fields), data_test="scale")

    def _menus(self, sheet: SheetReading) -> Menus:
        layout, source = sheet.layout or "", self._importer.source
        if shared := _SHARED_ROLES.get(layout):
            places = [shared]
        else:
            choices = range(1, min(len(sheet.columns), COLUMNS) + 2)
            places = _SINGLE_ROLES.get(layout) or [f"{ordinal(n)} choice" for n in choices]
        entries = [("agent", _NAMES.get(layout, "the agent's name"))]
        entries += [(str(place), words) for place, words in enumerate(places)]
        for role in sheet.possible_roles:
            if role == "priority":
                entries += _PRIORITIES.items()
            elif role not in _OWN_OPTIONS:
                entries.append((role, _FURTHER_ROLES[role]))

        current = [role or "" for role in sheet.roles] or [""] * len(sheet.headings)
        for place, column in enumerate(sheet.columns):
            current[column - 1] = "0" if shared else str(place)
        if "priority" in current and source:
            current[current.index("priority")] = source.options.get("priority_first", "")
        return Menus(entries, current, lambda column: act(self.assign, column))


def _preference_columns(sheet: SheetReading, column: int, place: int | None) -> list[int]:
    """The columns of preferences, with `column` at this place among them or else left out."""
    single = _SINGLE_ROLES.get(sheet.layout or "")
    columns = [c for c in sheet.columns[: len(single) if single else None] if c != column]
    if place is None:
        return columns
    if sheet.layout in _SHARED_ROLES:
        return sorted([*columns, column])
    # Where one column has each place, the column that had this one gives way.
    columns[place : place + bool(single)] = [column]
    return columns


def _with_joins(columns: list[int], given: object, *, changed: int) -> list[int] | str:
    """The columns, each still joined as in a `given` B+C,D+E, unless to the one that `changed`."""
    text = ",".join(map(str, given)) if isinstance(given, (list, tuple)) else str(given)
    joins = {first: others for first, *others in (part.split("+") for part in text.split(","))}
    houses = [
        [first, *(other for other in joins.get(first, ()) if other != letter(changed - 1))]
        for first in (letter(column - 1) for column in columns)
    ]
    return ",".join(map("+".join, houses)) if any(house[1:] for house in houses) else columns


def _lists(instance: Instance) -> Html:
    def ranking(agent: int) -> str:
        ties = instance.preferences[agent]
        names = (
            [instance.houses[house] for house in tie[:_HOUSES]] + ["…"] * (len(tie) > _HOUSES)
            for tie in ties[:_HOUSES]
        )
        return " > ".join([*map(" = ".join, names), *["…"] * (len(ties) > _HOUSES)]) or "nothing"

    rows = ([name, ranking(agent)] for agent, name in enumerate(instance.agents[:ROWS]))
    return table("The first lists", ["Agent", "Best first"], rows, "lists")
