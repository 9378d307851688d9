"""How a file was read, or why it could not be, with the controls that correct it."""

import re
from collections.abc import Awaitable
from typing import Any, Final

import popmatch
from popmatch import InputError, ReadError, Reading, SheetReading
from popmatch.wording import plural
from popmatch_web.session import Part, Source, act
from popmatch_web.ui.blocks import card, hint, notice, row, sentence
from popmatch_web.ui.controls import button, field, file_button, number_box, read_number, select
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.instance.sheet_preview import SheetPreview
from popmatch_web.views.shared.importer import Importer

_FORMATS: Final = {
    "json": "a popmatch JSON file",
    "text": "one line of rankings for each agent",
    "preflib": "a PrefLib file",
    "glasgow": "a Glasgow-style file",
    "sheet": "a spreadsheet",
}
_MENUS: Final = {
    "numbers": (
        "Numbers are",
        {
            "ranks": "ranks, 1 is best",
            "scores": "scores, highest is best",
            "costs": "costs, lowest is best",
        },
    ),
    "duplicate_agents": (
        "If an agent submitted twice",
        {
            "first": "keep the first entry",
            "last": "keep the last entry",
            "apart": "keep namesakes apart",
        },
    ),
    "duplicate_houses": ("If a house is ranked twice", {"first": "keep its best place"}),
    "unranked": ("Unranked houses are", {"last": "acceptable, as a last tie"}),
}
_UNSET: Final = {
    "duplicate_agents": "stop and tell me",
    "duplicate_houses": "stop and tell me",
    "unranked": "unacceptable",
}
_LAYOUTS: Final = {
    "choices": "a column for each choice",
    "matrix": "a column for each house",
    "transposed": "a row for each house",
    "cell": "a ranking in one cell",
    "ticks": "tick boxes, all equally good",
    "pairs": "a row for each agent and house",
    "vertical": "choices down the rows",
}
_ANSWERS: Final = {
    "where": "only the rows with {}",
    "columns": "preferences in {}",
    "agent_columns": "names in {}",
    "agent_columns none": "number the agents",
    "header_row": "row {} holds headings",
    "header_row 0": "there are no headings",
    "last_row": "stop after row {}",
    "capacity": "give those {} seat",
    "capacity_column": "seats in column {}",
    "capacity_column none": "a limit that houses share",
    "separator": "split at “{}”",
    "separator most-commas": "keep them as one house",
    "ignore": "go on without the {}",
    "ignore fixed": "go on without the fixed places",
}
"""A choice in words, by its option or by its option and value."""
_FILES: Final = {"capacities": "seats", "groups": "shared limits", "fixed": "fixed places"}
_COUNTS: Final = {
    "header_row": ("The heading row", 0),
    "capacity": ("The number of seats", 1),
    "categories": ("The number of categories", 1),
}
_SHOWN_WARNINGS: Final = 5
_ADVICE: Final = re.compile(r"(?s)(.*), set the option (layout|header_row|numbers) to (\w+)")


def _answer(option: str, choice: str) -> str:
    known = _LAYOUTS if option == "layout" else _MENUS.get(option, ("", {}))[1]
    pattern = _ANSWERS.get(f"{option} {choice}") or _ANSWERS.get(option)
    return known.get(choice) or (pattern or option.replace("_", " ") + ": {}").format(choice)


class ReadingCard(Part):
    adjusting = False

    def choose(self, option: str, value: Any) -> Awaitable[None] | None:
        """Set one option from its field. An empty field leaves it to the reader."""
        if option in _COUNTS and isinstance(value, str) and value.strip():
            value = read_number(value, *_COUNTS[option])
        options = {option: None if value == "" else value}
        if option in ("layout", "sheet", "format"):
            options |= dict.fromkeys(("agent_columns", "columns", "scale"))
        return self.session.part(Importer).correct(options)

    def settle(self, option: str, choice: str) -> Awaitable[None] | None:
        """Answer the reader's question, keeping what was settled before."""
        importer = self.session.part(Importer)
        earlier = importer.source.options.get("ignore") or [] if importer.source else []
        return importer.correct({option: [*earlier, choice] if option == "ignore" else choice})

    def render(self) -> Html | None:
        failure, origin = self.session.part(Importer).failure, self.session.document.origin
        if failure:
            return self._refusal(*failure)
        if origin is None:
            return None
        source, reading = origin
        how = reading.sheet.describe() if reading.sheet else f"Read as {_FORMATS[reading.format]}."
        told = list(map(self._warning, reading.warnings))
        hidden = told[_SHOWN_WARNINGS:]
        agents, houses = len(reading.instance.agents), len(reading.instance.houses)
        seats, few = self._seats(source, reading), None
        if not reading.seats_given and houses < agents:
            lack = tag("b", f"Only {plural(houses, 'seat')} for {agents:,} agents. ")
            cause = "No seats were given, so each house has one. Do the houses take more?"
            seats, few = None, notice("warning", lack, cause, tools=seats, data_test="few-seats")
        return card(
            "reading",
            "How the file was read",
            few,
            tag("div.row.spread", tag("p.how", sentence(how)), seats),
            [hint(sentence(note)) for note in reading.notes],
            told[:_SHOWN_WARNINGS],
            tag("details", tag("summary", "More warnings"), hidden) if hidden else None,
            self._settled(source),
            self._controls(source, reading.sheet, reading) if self.adjusting else None,
            self.session.part(SheetPreview).render(reading.sheet, reading.instance),
            tools=self._toggle(),
        )

    def _warning(self, text: str) -> Html:
        """Advice to set an option becomes a button that sets it."""
        if not (advice := _ADVICE.fullmatch(text)):
            return notice("warning", sentence(text))
        start, option, choice = advice.groups()
        use = button(_answer(option, choice), act(self.choose, option, choice), kind="small")
        return notice("warning", sentence(f"{start}, say so here"), tools=use)

    def _toggle(self) -> Html:
        action = act(self.set, "adjusting", not self.adjusting)
        return button("Correct it", action, kind="small", aria_pressed=self.adjusting)

    def _refusal(self, source: Source, failure: InputError) -> Html:
        importer = self.session.part(Importer)
        error = failure if isinstance(failure, ReadError) else ReadError(str(failure))
        sheet, asks = error.sheet, bool(error.remedies)
        keep = button("Keep the current instance", act(importer.set, "failure", None), kind="small")
        uses = {
            option: button(f"Use it as the {what}", act(importer.reuse, option), kind="small")
            for option, what in _FILES.items()
        }
        if option := error.belongs_to:
            advice = f"This is a table of {_FILES[option]}, which goes with rankings. "
            advice += "Open their file, or add this one to the current instance."
            told = notice("info", advice, tools=uses[option])
            return card("reading", f"{source.name} holds no rankings", told, tools=keep)
        # A narrow table that is no set of rankings most likely goes with the current instance.
        narrow = sheet and len(sheet.headings) <= 3 and not source.options
        headed = asks and sheet and sheet.header_row and error.option != "header_row"
        companion = narrow and not headed and error.option in (None, "layout", "header_row")
        return card(
            "reading",
            f"A question about {source.name}" if asks else f"Could not read {source.name}",
            self._question(error) if asks else notice("error", sentence(error.problem)),
            row(uses.values()) if companion else None,
            self._settled(source),
            self.session.part(SheetPreview).render(sheet, None),
            self._controls(source, sheet, None) if self.adjusting or not asks else None,
            self._seats(source, None),
            tools=[self._toggle() if asks else None, keep],
        )

    def _question(self, error: ReadError) -> Content:
        """Each answer that was tried, beside a list that it gives."""
        option = error.option or ""
        # Where the choices list a workbook's sheets, only some of them have a remedy.
        choices = (
            error.choices if option == "where" else [r.options[option] for r in error.remedies]
        )
        answered = list(zip(choices, error.remedies, strict=True))
        # The legend of the option's values is for those who have to type them.
        problem = error.problem.partition(" (ranks: ")[0].partition(" (> means")[0]
        answers = [
            tag(
                "li",
                button(
                    "Use this order" if option == "scale" else _answer(option, choice),
                    act(self.settle, option, choice),
                    kind="primary" if option == "scale" else "small",
                ),
                tag(
                    "span",
                    tag("b", choice) if option == "scale" else None,
                    tag("span.hint", " gives "),
                    remedy.example,
                ),
            )
            for choice, remedy in answered[: 1 if option == "scale" else None]
        ]
        return [
            tag("div.notice.info", tag("div", sentence(problem)), role="alert"),
            tag("ul.answers", answers, aria_label="Answers"),
        ]

    def _settled(self, source: Source) -> Content:
        """Answers and files that have no field of their own, each of which can be taken back."""
        settled = {f"{_FILES[o]} from a file": o for o in _FILES if source.options.get(o)}
        for option in ("where", "last_row", "capacity_column", "separator", "ignore"):
            values = source.options.get(option) or []
            for value in values if isinstance(values, list) else [values]:
                settled[_answer(option, str(value))] = option
        buttons = [
            button(
                text,
                act(self.choose, option, ""),
                "close",
                "small",
                aria_label=f"Take back: {text}",
            )
            for text, option in settled.items()
        ]
        return row(buttons) if buttons else None

    def _controls(
        self, source: Source, sheet: SheetReading | None, reading: Reading | None
    ) -> Html:
        options = source.options

        def menu(label: str, option: str, entries: dict[str, str], now: str | None = None) -> Html:
            choices = [("", _UNSET.get(option, "detect")), *entries.items()]
            current = options.get(option) or now or ""
            return field(label, select(choices, current, act(self.choose, option)))

        fields = [menu("Read as", "format", _FORMATS, reading.format if reading else None)]
        if sheet:
            layouts = {name: _LAYOUTS[name] for name in popmatch.LAYOUTS}
            fields.append(menu("Layout", "layout", layouts, sheet.layout))
            if len(sheet.sheets) > 1:
                names = {name: name for name in sheet.sheets}
                fields.append(menu("Sheet of rankings", "sheet", names, sheet.sheet))
                fields.append(
                    menu("Sheet of seats", "capacities_sheet", names, sheet.capacities_sheet)
                )
            heading = number_box(sheet.header_row, act(self.choose, "header_row"))
            fields.append(field("Heading row (0: none)", heading))
        fields += [
            menu(label, option, entries)
            for option, (label, entries) in _MENUS.items()
            if sheet or option != "numbers"
        ]
        encoding = tag(
            "input",
            value=options.get("encoding"),
            placeholder="detect",
            size=8,
            data_change=act(self.choose, "encoding"),
        )
        if isinstance(source.data, bytes):
            fields.append(field("Encoding", encoding))
        return row(fields)

    def _seats(self, source: Source, reading: Reading | None) -> Content:
        """What a file of rankings usually leaves open: the seats, and which bids count."""
        if reading and reading.format in ("json", "glasgow") and not self.adjusting:
            return None
        options, listed = source.options, bool(source.options.get("capacities"))
        seats = number_box(
            options.get("capacity"), act(self.choose, "capacity"), placeholder=None if listed else 1
        )
        controls = [
            field("Seats in other houses" if listed else "Seats in each house", seats),
            file_button(
                "Seats from a file",
                act(self.session.part(Importer).upload_capacities),
                "reading-capacities",
            ),
        ]
        if reading and (bids := reading.categories):
            entries = [(str(k), ", ".join(bids[:k])) for k in range(1, len(bids) + 1)]
            chosen = str(options.get("categories") or "")
            menu = select([("", "as read"), *entries], chosen, act(self.choose, "categories"))
            controls.append(field("Acceptable bids", menu))
        return row(controls)
