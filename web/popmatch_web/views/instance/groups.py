"""The groups of houses, with their limits and loads."""

from collections import Counter
from typing import Final

from popmatch import Instance, Matching
from popmatch.wording import some
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import hint, section
from popmatch_web.ui.controls import read_number
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.pager import Pager
from popmatch_web.views.instance import edits
from popmatch_web.views.instance.fields import Fields
from popmatch_web.views.shared.importer import Importer

_NAMED_HOUSES: Final = 6


class GroupsEditor(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._fields = session.part(Fields)
        self._groups = Pager(session, "edited-groups", "groups", 8)

    def set_limit(self, key: str, group: str, text: str) -> None:
        def change(old: Instance) -> Instance:
            limit = read_number(text, "The limit", least=0)
            return edits.set_limit(old, self._fields.now("group", group), limit)

        self._fields.attempt(key, text, change)

    def render(self, matching: Matching | None) -> Html:
        """`matching` is the one on show, whose loads the groups are given."""
        instance = self.session.given
        shown, pager = self._groups.window(edits.names_of(instance, "group"))
        loads = None if matching is None else Counter(matching.values())
        about = "The houses of a group, such as a supervisor's projects, share one limit. "
        if not instance.groups:
            about += "To make one, type its name beside each of its houses above."
        elif loads is not None:
            about += "A bar shows how much of it the matching on this page uses."
        return section(
            "groups",
            "Groups and their limits",
            hint(about),
            pager,
            tag("div", [self._group(g, loads) for g in shown], id="group-rows") if shown else None,
            tools=self._fields.from_file(self.session.part(Importer).upload_groups, "groups-file"),
        )

    def _group(self, g: int, loads: Counter[str | None] | None) -> Html:
        instance, fields = self.session.given, self._fields
        name, limit, members = instance.groups[g]
        houses, key = [instance.houses[h] for h in members], f"limit-{g}"
        load: Content = None
        if loads is not None:
            used = sum(loads[house] for house in houses)
            bar = tag(
                "span.full" if used == limit else "span", style=f"width:{used / (limit or 1):.0%}"
            )
            load = [tag("span.gauge", bar), tag("span", f"{used:,} of", data_test=f"load-{g}")]
        return tag(
            "div.house.group",
            fields.name("group", g, name),
            tag("span.load", load),
            fields.number(
                key, limit, act(self.set_limit, key, name), aria_label=f"Limit of {name}"
            ),
            fields.remover("group", name),
            hint(some(houses, _NAMED_HOUSES) or "No houses"),
            fields.complaint(f"group-{g}", key),
        )
