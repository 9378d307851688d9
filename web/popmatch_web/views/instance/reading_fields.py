"""The menus and boxes for the reading options, of the preferences and of each further table."""

from collections.abc import Awaitable, Mapping, Sequence
from typing import Any, Final

from popmatch import Reading, SheetReading, TableReading
from popmatch.wording import letter
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import row
from popmatch_web.ui.controls import field, file_button, number_box, read_number, select
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.instance.remedies import RULES, TABLES, VALUES
from popmatch_web.views.shared.importer import Importer

_WHOLE_NUMBERS: Final = {
    "header_row": ("The heading row", 0),
    "first_row": ("The first row", 1),
    "last_row": ("The last row", 1),
    "capacity": ("The number of seats", 1),
    "categories": ("The number of categories", 1),
}
"""By the end of an option's name: what to call it in a complaint, and its least value."""
_ASK: Final = "stop and tell me"


class ReadingFields(Part):
    @property
    def _given(self) -> Mapping[str, Any]:
        source = self.session.part(Importer).source
        return source.options if source else {}

    def choose(self, option: str, text: str) -> Awaitable[None] | None:
        """Set one option from its field. An empty field leaves it to the reader."""
        value: object = text or None
        if option.endswith("columns"):
            value = [text] if text.strip() else None
        for ending, (what, least) in _WHOLE_NUMBERS.items():
            if option.endswith(ending):
                value = read_number(text, what, least) if text.strip() else None
        return self.session.part(Importer).change(option, value)

    def set_aside(self, rule: str) -> Awaitable[None] | None:
        earlier = self._given.get("ignore")
        return self.choose("ignore", f"{earlier},{rule}" if earlier else rule) if rule else None

    def of_preferences(self, sheet: SheetReading | None, reading: Reading | None) -> Content:
        where = [self._menu("Read as", "format", now=reading.format if reading else None)]
        meaning: list[Content] = []
        if sheet:
            where.append(self._menu("Layout", "layout", now=sheet.layout))
            if len(sheet.sheets) > 1:
                where.append(self._sheets("Sheet of rankings", "sheet", sheet.sheets, sheet.sheet))
            where += self._rows(sheet)
            meaning += self._cells(sheet)
        meaning += [
            self._menu("If a name repeats", "duplicate_agents", unset=_ASK),
            self._menu("If a house is ranked twice", "duplicate_houses", unset=_ASK),
            self._menu("Unranked houses are", "unranked", unset="unacceptable"),
        ]
        unfound = self._unfound_tables() if sheet else {}
        sheets = [
            self._sheets(f"Sheet of {what}", f"{table}_sheet", sheet.sheets, optional=True)
            for table, what in unfound.items()
            if sheet and len(sheet.sheets) > 1
        ]
        within = [
            self._number(f"A table of {what} starts in row", f"{table}_first_row", None)
            for table, what in unfound.items()
        ]
        rare = tag("div.settings", _rows_of(self._rare(sheet, reading), within))
        return [
            _rows_of(where, sheets, meaning),
            tag("details", tag("summary", "More settings"), rare),
        ]

    def _cells(self, sheet: SheetReading) -> list[Html]:
        """Only the fields that the layout has a use for, or that were filled in."""
        given, in_one_cell = self._given, sheet.layout in ("cell", "ticks")
        rates = sheet.layout in ("matrix", "transposed", "pairs") or given.get("number_separator")
        fields = []
        if in_one_cell or given.get("separator"):
            fields.append(self._text("Between houses", "separator", "detect"))
        if sheet.layout == "cell" or given.get("number_separator"):
            fields.append(self._text("Between house and number", "number_separator", "such as :"))
        if rates or given.get("numbers"):
            fields.append(self._menu("Numbers are", "numbers"))
        return [*fields, self._text("Mark for empty", "empty", "such as 0")]

    def _rare(self, sheet: SheetReading | None, reading: Reading | None) -> list[Content]:
        importer = self.session.part(Importer)
        fields: list[Content] = []
        if sheet:
            fields += [
                self._text("Names in columns", "agent_columns", "such as A:B", size=12),
                self._text("Preferences in columns", "columns", "such as C:F", size=12),
                self._text("Only rows with", "where", "Day=Monday", size=12),
            ]
        if sheet and not sheet.sheets:
            fields.append(self._menu("Between cells", "delimiter"))
        is_workbook = sheet and sheet.sheets
        if importer.source and isinstance(importer.source.data, bytes) and not is_workbook:
            fields.append(self._text("Encoding", "encoding", "detect"))
        if rules := [rule for rule in RULES if reading and rule in reading.instance.rules]:
            entries = [("", "nothing more"), *((rule, RULES[rule]) for rule in rules)]
            fields.append(field("Set aside", select(entries, "", act(self.set_aside))))
        return fields

    def _unfound_tables(self) -> dict[str, str]:
        """The kinds of table that the user may yet point to in the file of preferences."""
        found = {table.option for table in self.session.part(Importer).tables}
        return {t: what for t, what in TABLES.items() if t not in found and t not in self._given}

    def of_table(self, found: TableReading) -> Html:
        table, what = found.option, TABLES[found.option]
        fields = []
        if len(found.sheets) > 1:
            option, optional = f"{table}_sheet", not self._given.get(table)
            fields.append(
                self._sheets(
                    f"Sheet of {what}", option, found.sheets, found.sheet, optional=optional
                )
            )
        if table == "capacities":
            fields.append(self._menu("Layout of the seats", "capacities_layout", now=found.layout))
        fields += self._rows(found, f"{table}_", f" of the {what}")
        if table == "capacities":
            fields.append(self._menu("If a house has several rows", "duplicate_seats", unset=_ASK))
        if self._given.get(table) and not found.sheets:
            label, option = f"Between cells of the {what}", f"{table}_delimiter"
            fields.append(self._menu(label, option, entries=VALUES["delimiter"]))
        return row(fields)

    def seats(self, reading: Reading | None) -> Html:
        """What a file of rankings usually leaves open: the seats, and which bids count."""
        listed = "capacities" not in self._unfound_tables()
        label = "Seats in other houses" if listed else "Seats in each house"
        upload = act(self.session.part(Importer).upload_capacities)
        fields = [
            self._number(label, "capacity", None if listed else 1),
            file_button("Seats from a file", upload, "reading-capacities"),
        ]
        if reading and (bids := reading.categories):
            entries = {str(k): ", ".join(bids[:k]) for k in range(1, len(bids) + 1)}
            fields.append(
                self._menu("Acceptable bids", "categories", entries=entries, unset="as read")
            )
        return row(fields)

    def _rows(
        self, found: SheetReading | TableReading, prefix: str = "", of: str = ""
    ) -> list[Html]:
        """Each box shows the row that was found until the user types another."""
        boxes = (
            ("Heading row (0: none)", "header_row", found.header_row),
            ("First row", "first_row", found.first_row or None),
            ("Last row", "last_row", found.last_row or None),
        )
        return [self._number(label, prefix + option, now, of) for label, option, now in boxes]

    def _sheets(
        self,
        label: str,
        option: str,
        sheets: tuple[str, ...],
        now: str | None = None,
        *,
        optional: bool = False,
    ) -> Html:
        entries = {name: name for name in sheets} | ({"none": "none"} if optional else {})
        return self._menu(label, option, entries=entries, now=now)

    def _menu(
        self,
        label: str,
        option: str,
        *,
        entries: Mapping[str, str] | None = None,
        now: str | None = None,
        unset: str = "detect",
    ) -> Html:
        current = str(self._given.get(option) or now or "")
        choices = {"": unset, **(entries or VALUES[option])}
        # A remedy may have set a value that the menu does not list.
        choices.setdefault(current, current)
        return field(label, select(choices.items(), current, act(self.choose, option)))

    def _number(self, label: str, option: str, found: int | None, of: str = "") -> Html:
        action, name = act(self.choose, option), label + of if of else None
        box = number_box(self._given.get(option), action, placeholder=found, aria_label=name)
        return field(label, box)

    def _text(self, label: str, option: str, placeholder: str, size: int = 8) -> Html:
        action, value = act(self.choose, option), self._given.get(option)
        if isinstance(value, list):
            value = ",".join(letter(x - 1) if isinstance(x, int) else x for x in value) or "none"
        box = tag("input", value=value, placeholder=placeholder, size=size, data_change=action)
        return field(label, box)


def _rows_of(*groups: Sequence[Content]) -> list[Html]:
    return [row(fields) for fields in groups if fields]
