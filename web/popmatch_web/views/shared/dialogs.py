"""The dialogs that start a new instance or take the current one elsewhere."""

from typing import Final

import popmatch
from popmatch import InputError, Instance, PopmatchError, Written
from popmatch.wording import sentence
from popmatch_web.gallery import EXAMPLES
from popmatch_web.host import Shared
from popmatch_web.jobs import Job
from popmatch_web.session import Document, Part, Source, act
from popmatch_web.ui.blocks import hint, notice, outcome, row, warnings
from popmatch_web.ui.controls import (
    button,
    checkbox,
    field,
    icon_button,
    number_box,
    read_number,
    segments,
    text_area,
)
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.shared.importer import Importer

_FORMATS: Final = {"json": "JSON", "text": "Text", "csv": "CSV", "preflib": "PrefLib"}
_PREVIEW_CHARACTERS: Final = 2000
_CLOSING_NOT_SAVED: Final = (
    "The file has every house open, with its minimum. Close the short houses again when you open "
    "it, or share a link, which keeps that choice."
)
# Each field of the generator: its label, its first value and its bounds.
_SIZES: Final = {
    "agents": ("Agents", 50, 1, 100_000),
    "houses": ("Houses", 70, 1, 100_000),
    "length": ("Houses on each list", 4, 1, 100),
    "capacity": ("Seats in each house", 1, 1, 10**9),
    "ties": ("Chance of a tie, %", 0, 0, 100),
    "skew": ("Skew of popularity, %", 0, 0, 500),
    "seed": ("Seed", 1, 0, 10**18),
}


class Dialogs(Part):
    shown: str | None = None
    format = "json"
    compact = True
    _error: str | None = None
    _sizes: dict[str, str] | None = None

    def close(self) -> None:
        self.shown = self._error = None

    def replaced(self) -> None:
        self.close()

    def open_example(self, key: str) -> None:
        self.session.open(Document(EXAMPLES[key].instance, EXAMPLES[key].title, key))

    def open_empty(self) -> None:
        self.session.open(Document(Instance({}), "New instance"))

    def open_pasted(self, form: dict[str, str]) -> None:
        self.close()
        self.session.part(Importer).read(Source("Pasted text", form["text"], {}))

    def generate(self, form: dict[str, str]) -> None:
        self._sizes = form
        try:
            size = {
                key: read_number(form[key], label, least, most)
                for key, (label, _, least, most) in _SIZES.items()
            }
            if size["agents"] * size["length"] > popmatch.LIMITS.entries:
                raise InputError(f"The lists may hold {popmatch.LIMITS.entries:,} houses in all.")
            instance = popmatch.generate(
                size["agents"],
                size["houses"],
                length=min(size["length"], size["houses"]),
                ties=size["ties"] / 100,
                capacity=size["capacity"],
                skew=size["skew"] / 100,
                seed=size["seed"],
            )
        except PopmatchError as error:
            self._error = str(error)
        else:
            self.session.open(Document(instance, f"Random instance, seed {size['seed']}"))

    def download(self) -> None:
        if written := self._written().result:
            self.session.download(written.suffix, written.text)

    def copy(self) -> None:
        if (shared := self._shared().result) and shared.text:
            self.session.host.copy(shared.text)

    def render(self) -> Html | None:
        if self.shown is None:
            return None
        title, content = {
            "examples": ("Examples", self._examples),
            "paste": ("Paste rankings", self._paste),
            "generate": ("Generate a random instance", self._generate),
            "download": ("Download this instance", self._download),
            "share": ("Share a link", self._share),
            "embed": ("Embed in a page", self._embed),
        }[self.shown]
        head = tag("header", tag("h2", title), icon_button("Close", act(self.close), "close"))
        return tag(
            "dialog",
            tag("div.stack", head, content()),
            id=f"dialog-{self.shown}",
            aria_label=title,
            data_close=act(self.close),
        )

    def _examples(self) -> Content:
        entries = [(e.title, e.lesson, act(self.open_example, key)) for key, e in EXAMPLES.items()]
        entries.append(
            ("Start from nothing", "Add your own agents and houses.", act(self.open_empty))
        )
        tiles = (
            tag("button.tile", tag("b", title), tag("span.hint", line), data_click=action)
            for title, line, action in entries
        )
        return tag("div.tiles", tiles)

    def _paste(self) -> Content:
        failure = self.session.part(Importer).failure
        refused = failure[0].data if failure else ""
        sample = "Student 1: Robotics, Chess\nStudent 2: (Robotics, Drama), Chess"
        return tag(
            "form.stack",
            hint("Cells copied from a spreadsheet, one line for each agent, JSON or PrefLib."),
            text_area(
                refused if isinstance(refused, str) else "",
                name="text",
                rows=10,
                required=True,
                autofocus=True,
                placeholder=sample,
                aria_label="Rankings to read",
            ),
            row(button("Read", None, kind="primary")),
            data_submit=act(self.open_pasted),
        )

    def _generate(self) -> Content:
        typed = self._sizes or {}
        fields = (
            field(label, number_box(typed.get(key, first), None, name=key))
            for key, (label, first, _, _) in _SIZES.items()
        )
        return tag(
            "form.stack",
            row(fields),
            hint("With no skew all houses are equally liked. With more, a few are in demand."),
            notice("error", sentence(self._error)) if self._error else None,
            row(button("Generate", None, "dice", "primary")),
            data_submit=act(self.generate),
        )

    def _written(self) -> Job[Written]:
        instance, format = self.session.given, self.format
        name = self.session.stem
        return self.session.quick_job(
            "written", lambda: popmatch.dumps(instance, format, name=name), (format, name)
        )

    def _download(self) -> Content:
        def show(written: Written) -> Content:
            start = written.text[:_PREVIEW_CHARACTERS]
            return [
                text_area(start, rows=8, readonly=True, aria_label="How the file starts"),
                warnings(written.warnings),
                hint(_CLOSING_NOT_SAVED) if self.session.closing() else None,
                row(button("Save file", act(self.download), "download", "primary")),
            ]

        return [
            segments(
                "Format", _FORMATS.items(), self.format, lambda key: act(self.set, "format", key)
            ),
            outcome(self.session, self._written(), show),
        ]

    def _shared(self) -> Job[Shared]:
        host, work, compact = self.session.host, self.session.work, self.compact
        if self.shown == "embed":
            return self.session.quick_job(
                "snippet", lambda: host.embed_snippet(work, compact=compact), (work, compact)
            )
        return self.session.quick_job("link", lambda: host.share_link(work), work)

    def _share(self) -> Content:
        held = "the instance with its rules, the view and the seed"
        if self.session.view == "experiments":
            held = "the experiment's settings and seed, but not your instance"
        about = f"The link itself holds {held}. No server sees them."
        return [hint(about), outcome(self.session, self._shared(), self._to_copy)]

    def _embed(self) -> Content:
        label = "Compact: this view alone, without editors"
        return [
            hint("Paste this into the HTML of your course page. It opens on the current view."),
            checkbox(label, self.compact, act(self.set, "compact")),
            outcome(self.session, self._shared(), self._to_copy),
        ]

    def _to_copy(self, shared: Shared) -> Content:
        caution = warnings([shared.warning] if shared.warning else [])
        if shared.text is None:
            instead = button("Download the instance instead", act(self.set, "shown", "download"))
            return [caution, row(instead)]
        return [
            text_area(
                shared.text, rows=5, readonly=True, aria_label="Text to copy", data_test="shared"
            ),
            caution,
            row(button("Copy", act(self.copy), "copy", "primary")),
        ]
