"""A draw from the uniform lottery or the mixed one, with its record."""

from collections.abc import Awaitable
from typing import Final, TypeAlias

import popmatch
from popmatch import GLOSSARY, Lottery
from popmatch_web.jobs import Job
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import Tone, card, hint, notice, outcome, row, warnings
from popmatch_web.ui.controls import button, file_button
from popmatch_web.ui.markup import Content, tag
from popmatch_web.views.matching.exhibit import Exhibit, file_buttons
from popmatch_web.views.matching.odds import OddsPane, uniform_outcome
from popmatch_web.views.shared.allocation import placement_notice
from popmatch_web.views.shared.choices import Choices
from popmatch_web.views.shared.importer import Importer, Upload, contents
from popmatch_web.views.shared.seed import Seed

_Table: TypeAlias = dict[str, list[tuple[str | None, float]]]

_STEPS: Final = (
    ("Publish the odds.", " They are in the table below, which you can download."),
    ("Agree on a seed,", " any number that nobody could know beforehand, and draw once."),
    ("Hand out the workbook.", " From its odds and seed, anyone can repeat the draw."),
)


class LotteryPane(Part):
    _drawn_with: int | None = None
    _shown: Lottery | None = None
    _published: tuple[str, _Table] | None = None
    """A file's name and its odds, which stand in for the mixed lottery's own."""

    def changed(self) -> None:
        self._drawn_with = self._shown = self._published = None

    def upload(self, file: Upload) -> Awaitable[None] | None:
        def attempt() -> None:
            odds = popmatch.load_odds(contents(file), self.session.instance, name=file["name"])
            self._published, self._drawn_with = (file["name"], odds), None

        return self.session.part(Importer).with_reader(attempt)

    def draw(self) -> None:
        if self.session.part(Seed).refused:
            return
        self.session.forget("lottery")
        self.session.forget("mixed draw")
        self.session.resume("mixed odds")
        self._drawn_with = self.session.seed

    def download(self, kind: str) -> None:
        if lottery := self._shown:
            self.session.part(Exhibit).save(f"lottery-{lottery.seed}", kind, lottery)

    def uniform(self, switch: Content) -> Content:
        session, seed = self.session, self._drawn_with
        about = hint(
            "Draws one of the popular matchings at random. The same instance and seed always give "
            "the same draw, so agree on the seed in public and anyone can check the result."
        )
        return [
            card("choice", "A fair lottery", about, self._controls(), tools=switch),
            None
            if seed is None
            else uniform_outcome(session, self._uniform_draw(seed), self._result),
        ]

    def mixed(self, switch: Content, reason: str) -> Content:
        session, seed = self.session, self._drawn_with
        choices = session.part(Choices)
        if self._published:
            return self._repetition(*self._published)
        drawn = None
        if (odds := choices.mixed_odds().result) and seed is not None:
            drawn = outcome(session, choices.mixed_draw(odds, seed), self._result)
        about = f"{reason} {GLOSSARY['mixed'].meaning}".strip()
        steps = tag("ol.procedure", (tag("li", tag("b", head), rest) for head, rest in _STEPS))
        repeat = file_button(
            "Repeat a draw from its odds", act(self.upload), "odds-file", "small.quiet"
        )
        return [
            card(
                "choice", "A fair lottery", hint(about), steps, self._controls(repeat), tools=switch
            ),
            drawn,
            session.part(OddsPane).render(mixed=True, alone=drawn is None),
        ]

    def _repetition(self, name: str, odds: _Table) -> Content:
        session, seed = self.session, self._drawn_with
        about = hint(f"The odds are those in {name}. Enter the seed that was published with them.")
        back = button("Back to the lottery", act(self.changed), "left", "small")
        form = card("choice", "Repeat a draw", about, self._controls(), tools=back)
        if seed is None:
            return form
        job = session.job(
            "lottery",
            lambda: popmatch.sample_steps(session.instance, seed=seed, odds=odds),
            (name, seed),
        )
        return [form, outcome(session, job, self._result)]

    def _uniform_draw(self, seed: int) -> Job[Lottery]:
        return self.session.job(
            "lottery", lambda: popmatch.sample_steps(self.session.instance, seed=seed), seed
        )

    def _controls(self, more: Content = None) -> Content:
        draw = button("Draw", act(self.draw), "play", "primary")
        return row(self.session.part(Seed).render(), draw, more)

    def _result(self, lottery: Lottery) -> Content:
        self._shown = lottery
        files = file_buttons(self.download, "csv", "json", prefix="Record as ")
        told = popmatch.describe(lottery)
        where = f"in {self._published[0]}" if self._published else "below"
        origin = f"Drawn with the odds {where}. " if lottery.lottery == "mixed" else None
        tone: Tone = "warning" if any(note.tone == "warning" for note in told.notes) else "good"
        return [
            notice(tone, origin, told.says("quality", "verdict"), tools=files),
            warnings(note.text for note in told.on("warning")),
            placement_notice(self.session, lottery),
            self.session.part(Exhibit).render(
                lottery.matchings[0],
                f"Drawn with seed {lottery.seed}",
                lottery,
                f"lottery-{lottery.seed}",
                popular=lottery.uniform is not None,
            ),
        ]
