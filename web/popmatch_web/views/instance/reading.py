"""How a file was read, or why it could not be, with the controls that correct it."""

from typing import Final

from popmatch import InputError, Instance, ReadError, Reading, TableReading
from popmatch.wording import plural, sentence
from popmatch_web.session import Part, Session, Source, act
from popmatch_web.ui.blocks import card, hint, notice, row, warnings
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.instance.reading_fields import ReadingFields
from popmatch_web.views.instance.remedies import TABLES, VALUES, answers, settled
from popmatch_web.views.instance.sheet_preview import SheetPreview
from popmatch_web.views.instance.table_preview import TablePreview
from popmatch_web.views.shared.importer import Importer

_SHOWN_WARNINGS: Final = 5
_NARROW: Final = 3
"""A table of up to so many columns that holds no rankings may well hold seats or rules."""


class ReadingCard(Part):
    adjusting = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._importer = session.part(Importer)
        self._fields = session.part(ReadingFields)
        self._preview = session.part(SheetPreview)

    def render(self) -> Html | None:
        if self._importer.failure:
            return self._refusal(*self._importer.failure)
        origin = self.session.document.origin
        return self._account(*origin) if origin else None

    def _account(self, source: Source, reading: Reading) -> Html:
        sheet, instance = reading.sheet, reading.instance
        how = sheet.describe() if sheet else f"Read as {VALUES['format'][reading.format]}."
        if self._importer.stands_in(source):
            how = "Added to the current instance."
        has_own_seats = reading.format in ("json", "glasgow") and not self.adjusting
        seats = None if has_own_seats else self._fields.seats(reading)
        agents, houses, few = len(instance.agents), len(instance.houses), None
        if not reading.seats_given and houses < agents:
            lack = tag("b", f"Only {plural(houses, 'seat')} for {agents:,} agents. ")
            cause = "No seats were given, so each house has one. Do the houses take more?"
            seats, few = None, notice("warning", lack, cause, tools=seats, data_test="few-seats")
        whole = self.adjusting or bool(reading.doubts)
        return card(
            "reading",
            "How the file was read",
            # A misreading comes first, since it may be why the seats seem few.
            self._doubts(source, reading),
            few,
            tag("div.row.spread", tag("p.how", sentence(how)), seats),
            [hint(sentence(note)) for note in reading.notes],
            self._warnings(reading),
            settled(self._importer, source),
            self._preference_fields(source, reading) if self.adjusting else None,
            self._preview.scale(sheet),
            self._preview.render(sheet, instance, whole=whole),
            [self._table(table, instance) for table in reading.tables if self.adjusting],
            tools=[self._reset(source) if self.adjusting else None, self._toggle()],
        )

    def _preference_fields(self, source: Source, reading: Reading | None) -> Content:
        if self._importer.stands_in(source):
            return None
        return self._fields.of_preferences(self._importer.sheet, reading)

    def _doubts(self, source: Source, reading: Reading) -> Content:
        """Each with its remedies. The last one has the way to keep the reading as it is."""
        keep = button("Keep this reading", act(self._importer.confirm), kind="small")
        confirmed = reading.options.keys() <= source.options.keys()
        doubts = [
            notice(
                "warning",
                tag("p", sentence(doubt.message)),
                answers(self._importer, doubt.remedies),
                tools=keep if doubt is reading.doubts[-1] and not confirmed else None,
                data_test="doubt",
            )
            for doubt in reading.doubts
        ]
        if confirmed and doubts:
            return tag("details", tag("summary", "Doubts that remain"), doubts)
        return doubts

    def _warnings(self, reading: Reading) -> Content:
        """What was assumed or left out, and is no doubt."""
        doubted = {doubt.message for doubt in reading.doubts}
        told = warnings(text for text in reading.warnings if text not in doubted)
        hidden = told[_SHOWN_WARNINGS:]
        more = tag("details", tag("summary", "More warnings"), hidden) if hidden else None
        return [told[:_SHOWN_WARNINGS], more]

    def _table(self, found: TableReading, instance: Instance | None) -> Html:
        return tag(
            "section.further",
            tag("h3", f"The table of {TABLES[found.option]}"),
            self._fields.of_table(found),
            self.session.part(TablePreview).render(found, instance),
        )

    def _toggle(self) -> Html:
        action = act(self.set, "adjusting", not self.adjusting)
        return button("Correct it", action, kind="small", aria_pressed=self.adjusting)

    def _reset(self, source: Source) -> Html | None:
        if not source.options.keys() - TABLES.keys():
            return None
        return button("Start again", act(self._importer.reset), "undo", "quiet.small")

    def _refusal(self, source: Source, failure: InputError) -> Html:
        importer = self._importer
        error = failure if isinstance(failure, ReadError) else ReadError(str(failure))
        keep = button("Keep the current instance", act(importer.set, "failure", None), kind="small")
        uses = {
            option: button(f"Use it as the {what}", act(importer.reuse, option), kind="small")
            for option, what in TABLES.items()
        }
        if option := error.belongs_to:
            advice = f"This is a table of {TABLES[option]}, which goes with rankings. "
            advice += "Open their file, or add this one to the current instance."
            told = notice("info", advice, tools=uses[option])
            return card("reading", f"{source.name} holds no rankings", told, tools=keep)

        asks = bool(error.remedies)
        adjusting = self.adjusting or not asks
        sheet, tables = importer.sheet, importer.tables
        offered = {option for remedy in error.remedies for option in remedy.options}
        at_fault = [table for table in tables if table.option == error.table]
        preferences = [
            self._preview.scale(sheet) if self.adjusting or error.option == "scale" else None,
            self._preview.render(sheet, None, whole=adjusting or "last_row" in offered),
            self._preference_fields(source, None) if adjusting else None,
        ]
        if at_fault:
            preferences = [tag("section.further", tag("h3", "The rankings"), preferences)]
        name = f"the table of {TABLES[error.table]}" if error.table else source.name
        return card(
            "reading",
            f"A question about {name}" if asks else f"Could not read {name}",
            self._problem(error),
            answers(importer, error.remedies),
            row(uses.values()) if _may_hold_rules(source, error) else None,
            settled(importer, source),
            [self._table(table, None) for table in at_fault],
            preferences if self.adjusting or not at_fault else None,
            [self._table(table, None) for table in tables if adjusting and table not in at_fault],
            self._fields.seats(None),
            tools=[self._reset(source), self._toggle() if asks or at_fault else None, keep],
        )

    def _problem(self, error: ReadError) -> Html:
        if error.remedies:
            return tag("div.notice.info", tag("div", sentence(error.problem)), role="alert")
        without = act(self._importer.correct, dict.fromkeys(error.unused))
        undo = button("Take that back", without, "undo", "small") if error.unused else None
        return notice("error", sentence(error.problem), tools=undo)


def _may_hold_rules(source: Source, error: ReadError) -> bool:
    """Whether a file that was opened as rankings more likely goes with the current instance."""
    sheet = error.sheet
    if sheet is None or len(sheet.headings) > _NARROW or source.options:
        return False
    nearly_read = error.remedies and sheet.header_row and error.option != "header_row"
    return not nearly_read and error.option in (None, "layout", "header_row")
