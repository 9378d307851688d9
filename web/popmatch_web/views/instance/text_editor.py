"""The rankings as text, kept in step with the visual editor."""

import time
from dataclasses import replace
from typing import Final

import popmatch
from popmatch import InputError, ReadError
from popmatch.wording import sentence
from popmatch_web.session import Document, Fault, Part, act
from popmatch_web.ui.blocks import card, hint, notice, warnings
from popmatch_web.ui.controls import button, text_area
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.ui.wording import count_text
from popmatch_web.views.instance.rules import RulesEditor

_ALWAYS_SHOWN_AGENTS: Final = 200
_UNDO_PAUSE_SECONDS: Final = 1.0
_RULE_LINES: Final = (
    "group: Supervisor A = 2: h1, h2",
    "minimum: h1: 2",
    "fixed: a1: h3",
    "rule: place: all",
    "weight: a1: 2",
    "veto: a1: h4",
)


class TextEditor(Part):
    requested = False
    _written: str | None = None
    _typed_at = 0.0

    def changed(self) -> None:
        self._written = None

    def replaced(self) -> None:
        self.requested = False

    def type(self, text: str) -> None:
        old = self.session.document
        try:
            reading = popmatch.load(text, format="text")
            instance, fault, doubts = reading.instance, None, reading.warnings
        except InputError as error:
            line = error.line if isinstance(error, ReadError) else None
            instance, fault, doubts = old.instance, Fault(str(error), line), ()
        # A burst of typing is one step to undo, but the last valid text always has its own.
        now = time.monotonic()
        burst = old.draft is not None and now - self._typed_at < _UNDO_PAUSE_SECONDS
        self._typed_at = now
        if instance == old.instance:
            instance = old.instance
        document = replace(old.edited(instance), draft=text, fault=fault, warnings=doubts)
        self.session.commit(document, merge=old.fault is not None or (burst and fault is None))

    def render(self) -> Html:
        document = self.session.document
        content: Content
        if (
            len(document.instance.agents) <= _ALWAYS_SHOWN_AGENTS
            or self.requested
            or document.fault
        ):
            content = self._editor(document)
        else:
            content = tag("div", button("Edit as text", act(self.set, "requested", True)))
        # The count at the top of the page is out of sight from down here.
        countable = self.session.ready and not document.fault
        count = self.session.count().result if countable else None
        total = (
            tag("span.badge.accent", f"popular matchings: {count_text(count)}") if count else None
        )
        return card("text", "The same, as text", content, tools=total)

    def _editor(self, document: Document) -> Content:
        text, fault = document.draft, document.fault
        if text is None:
            text = self._written = self._written or popmatch.dumps(document.instance, "text").text
        back = button("Undo this edit", act(self.session.undo), "undo", "small")
        return [
            hint(
                "One agent a line, best house first. Brackets make a tie: ",
                tag("code", "a1: h1, (h2, h3)"),
                ". Seats go in the first line: ",
                tag("code", "houses: h1 = 2, h2, h3"),
                ".",
            ),
            _rule_help() if self.session.part(RulesEditor).shown else None,
            text_area(
                text,
                id="rankings-text",
                rows=min(max(text.count("\n") + 1, 5), 14),
                aria_label="Rankings as text",
                aria_invalid=fault is not None,
                aria_describedby="text-fault" if fault else None,
                style=f"--line-number:{fault.line or 0}" if fault else None,
                data_input=act(self.type),
            ),
            warnings(document.warnings),
            notice("error", sentence(fault.message), tools=back, id="text-fault")
            if fault
            else None,
        ]


def _rule_help() -> Html:
    lines = (tag("li", tag("code", line)) for line in _RULE_LINES)
    return tag("div.hint", "Rules have two colons:", tag("ul.facts", lines))
