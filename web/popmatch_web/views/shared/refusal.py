"""What the views of the paper's constructions say of a rule that those cannot keep."""

from collections.abc import Sequence
from typing import Final

from popmatch import Rule
from popmatch.wording import some
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import hint, notice, row
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content
from popmatch_web.views.shared.choices import Choices

_NOUNS: Final[dict[Rule, str]] = {
    "groups": "groups",
    "minimums": "minimums",
    "place": "rule on how many to place",
    "weights": "weights",
}


class Refusal(Part):
    def remove(self, kinds: Sequence[Rule]) -> None:
        report = f"Removed {_in_words(kinds)}. No view keeps what is removed until you undo this."
        self.session.part(Choices).change(self.session.given.ignoring(*kinds), report)

    def render(self, construction: str, kinds: Sequence[Rule]) -> Content:
        reason = notice("info", f"{construction} cannot keep {_in_words(kinds)}.")
        if self.session.compact:
            return reason
        remove = "Remove that rule" if len(kinds) == 1 else "Remove those rules"
        return [
            reason,
            hint("The Matching and Count views keep every rule. A removal can be undone."),
            row(
                button("Go to Matching", act(self.session.show, "matching"), "right"),
                button(remove, act(self.remove, kinds)),
            ),
        ]


def _in_words(kinds: Sequence[Rule]) -> str:
    return some(f"the {_NOUNS[kind]}" for kind in kinds)
