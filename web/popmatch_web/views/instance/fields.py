"""What the editor's cards share: fields that keep a refused edit, names, and the focus."""

from collections.abc import Callable, Mapping, Sequence
from typing import Final

from popmatch import InputError, Instance
from popmatch.wording import sentence
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import notice
from popmatch_web.ui.controls import file_button, icon_button, number_box
from popmatch_web.ui.markup import Attribute, Content, Html, tag
from popmatch_web.views.instance import edits

_SUGGESTED: Final = 500
_REMOVALS: Final[dict[edits.Kind, Callable[[Instance, str], Instance]]] = {
    "agent": edits.remove_agent,
    "house": edits.remove_house,
    "group": edits.remove_group,
}


def suggestions(key: str, names: Sequence[str]) -> Html:
    """What the browser offers in a field with ``list=key``. Any other name can still be typed."""
    return tag("datalist", (tag("option", value=name) for name in names[:_SUGGESTED]), id=key)


class Fields(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.focus: str | None = None
        """The id of the control that takes the focus when it is next drawn."""
        self.changed()
        self.replaced()

    def changed(self) -> None:
        self._rejected: tuple[str, str, str] | None = None
        """The field whose edit was refused, what was typed into it, and why."""

    def replaced(self) -> None:
        self._renamed: dict[tuple[edits.Kind, str], str] = {}

    def now(self, kind: edits.Kind, name: str) -> str:
        """The click that ends a renaming still carries the old name."""
        known = name in edits.names_of(self.session.given, kind)
        return name if known else self._renamed.get((kind, name), name)

    def attempt(
        self,
        key: str,
        typed: str,
        change: Callable[[Instance], Instance],
        titles: Mapping[str, str] | None = None,
    ) -> bool:
        """Make an edit, or else mark the field `key` with the reason why not."""
        self._rejected = None
        try:
            self.session.edit(change(self.session.given), titles)
        except InputError as error:
            self._rejected = (key, typed, sentence(str(error)))
        return self._rejected is None

    def rename(self, key: str, kind: edits.Kind, old: str, name: str) -> None:
        title = self.session.document.titles.get(old) if kind == "house" else None
        titles = {name.strip(): title} if title else None
        if self.attempt(key, name, lambda given: edits.rename(given, kind, old, name), titles):
            self._renamed[kind, old] = name.strip()

    def remove(self, kind: edits.Kind, name: str) -> None:
        self.session.edit(_REMOVALS[kind](self.session.given, self.now(kind, name)))

    def claims_focus(self, key: str) -> bool:
        claimed = self.focus == key
        if claimed:
            self.focus = None
        return claimed

    def state(self, key: str, value: str) -> dict[str, Attribute]:
        """A field's attributes. It keeps a refused edit, marked as such."""
        refused = self._rejected is not None and self._rejected[0] == key
        return {
            "id": key,
            "value": self._rejected[1] if self._rejected and refused else value,
            "aria_invalid": refused,
            "data_focus": self.claims_focus(key),
        }

    def complaint(self, *keys: str) -> Content:
        if self._rejected and self._rejected[0] in keys:
            return notice("error", self._rejected[2])
        return None

    def name(self, kind: edits.Kind, position: int, name: str) -> Html:
        return tag(
            "input.name",
            aria_label=f"Name of {kind} {position + 1}",
            title=name,
            data_change=act(self.rename, f"{kind}-{position}", kind, name),
            **self.state(f"{kind}-{position}", name),
        )

    def number(self, key: str, value: int | None, action: str, **more: Attribute) -> Html:
        state = self.state(key, "" if value is None else str(value))
        return number_box(str(state.pop("value")), action, **state, **more)

    def remover(self, kind: edits.Kind, name: str) -> Html:
        label = f"Remove the limit of {name}" if kind == "group" else f"Remove {name}"
        return icon_button(label, act(self.remove, kind, name), "close")

    def from_file(self, upload: Callable[..., object], test: str) -> Html | None:
        if self.session.document.fault is not None:
            return None
        return file_button("From a file", act(upload), test, "small")
