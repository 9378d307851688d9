"""The houses with their seats and, once rules are in use, their minimums and groups."""

from popmatch import Instance
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import card, hint
from popmatch_web.ui.controls import button, field, file_button, read_number
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.pager import Pager
from popmatch_web.views.instance import edits
from popmatch_web.views.instance.fields import Fields, suggestions
from popmatch_web.views.instance.rules import RulesEditor
from popmatch_web.views.shared.importer import Importer


class HousesEditor(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._fields = session.part(Fields)
        self._rules = session.part(RulesEditor)
        self._pager = Pager(session, "edited-houses", "houses", 10)

    def add(self) -> None:
        position = len(self.session.given.houses)
        self.session.edit(edits.add_house(self.session.given))
        self._pager.reveal(position)
        self._fields.focus = f"house-{position}"

    def set_seats(self, key: str, house: str | None, text: str) -> None:
        def change(old: Instance) -> Instance:
            seats = read_number(text, "The number of seats", least=0)
            name = house and self._fields.now("house", house)
            if name and seats == 0:
                return edits.close_house(old, name)
            return edits.set_capacity(old, name, seats)

        self._fields.attempt(key, text, change)

    def set_minimum(self, key: str, house: str, text: str) -> None:
        def change(old: Instance) -> Instance:
            least = read_number(text.strip() or "0", "The minimum", least=0)
            return edits.set_minimum(old, self._fields.now("house", house), least)

        self._fields.attempt(key, text, change)

    def set_group(self, key: str, house: str, text: str) -> None:
        house = self._fields.now("house", house)
        self._fields.attempt(key, text, lambda old: edits.set_group(old, house, text))

    def render(self) -> Html:
        instance, fields, ruled = self.session.given, self._fields, self._rules.shown
        locked = self.session.document.fault is not None
        shown, pager = self._pager.window(instance.houses)
        sizes = set(instance.capacities)
        common = sizes.pop() if len(sizes) == 1 else None
        upload = act(self.session.part(Importer).upload_capacities)
        everywhere = tag(
            "div.row",
            field(
                "Seats in every house",
                fields.number("all-seats-box", common, act(self.set_seats, "all-seats-box", None)),
            ),
            file_button("Seats from a file", upload, "capacities"),
            fields.complaint("all-seats-box"),
            inert=locked,
            id="all-seats",
        )
        rows = self._ruled_rows(list(shown)) if ruled else [self._row(h) for h in shown]
        label = "Edit the rules" if instance.has_rules else "Add rules"
        offer = button(label, act(self._rules.open), "plus", "quiet.small")
        return card(
            "houses",
            "Houses and seats",
            pager,
            tag("div.ruled" if ruled else "div", rows, inert=locked, id="house-rows"),
            everywhere,
            None
            if ruled
            else tag(
                "div.offer",
                offer,
                hint("Place all, limits, priority"),
                id="offer",
            ),
            tools=button("Add house", act(self.add), "plus", "small", disabled=locked),
        )

    def _row(self, h: int, *rules: Content) -> Html:
        instance, fields = self.session.given, self._fields
        house, key = instance.houses[h], f"seats-{h}"
        action = act(self.set_seats, key, house)
        title = self.session.document.titles.get(house)
        closed = h in self.session.instance.closed
        remarks = [tag("span.badge.warning", "closed") if closed else None, " ", title]
        return tag(
            "div.house",
            fields.name("house", h, house),
            rules,
            fields.number(key, instance.capacities[h], action, aria_label=f"Seats in {house}"),
            fields.remover("house", house),
            hint(remarks) if closed or title else None,
            fields.complaint(f"house-{h}", key, f"minimum-{h}", f"group-of-{h}"),
        )

    def _ruled_rows(self, shown: list[int]) -> Content:
        instance, fields = self.session.given, self._fields
        minimums = dict(instance.minimums)
        owners = {h: group.name for group in instance.groups for h in group.houses}
        headings = (tag("span", word) for word in ("House", "Group", "Min", "Seats"))
        rows = [tag("div.house.headings", headings, aria_hidden=True)]
        for h in shown:
            house = instance.houses[h]
            group = tag(
                "input",
                list="group-names",
                placeholder="none",
                autocomplete="off",
                title=owners.get(h),
                aria_label=f"Group of {house}",
                data_change=act(self.set_group, f"group-of-{h}", house),
                **fields.state(f"group-of-{h}", owners.get(h, "")),
            )
            minimum = fields.number(
                f"minimum-{h}",
                minimums.get(h),
                act(self.set_minimum, f"minimum-{h}", house),
                aria_label=f"Minimum of {house}",
            )
            rows.append(self._row(h, group, minimum))
        return [rows, suggestions("group-names", edits.names_of(instance, "group"))]
