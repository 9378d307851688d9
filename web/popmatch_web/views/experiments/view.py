"""The Experiments view: sweep over random instances, and watch the curves settle."""

from typing import Final

import popmatch
from popmatch import Experiment, InputError, LimitError, Progress, Steps
from popmatch.wording import plural, sentence
from popmatch_web.jobs import Job
from popmatch_web.session import Document, Part, Session, act
from popmatch_web.ui.blocks import (
    card,
    columns,
    hint,
    notice,
    plot,
    progress,
    row,
    table,
)
from popmatch_web.ui.controls import button, field, read_number, select
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.experiments import settings as form
from popmatch_web.views.experiments.curves import AXES, Arrangement, Curves
from popmatch_web.views.experiments.settings import GRID, MEASURES, PRESETS, Settings

_JOB: Final = "experiment"
_MOST: Final = {"cells": 120, "trials": 100_000, "houses": 20_000, "list entries": 50_000}
"""What a tab can hold, and generate between two looks at Stop."""
_SUMMARIES: Final = {
    "popular": "With a popular matching",
    "count": "Count, geometric mean",
    "size": "Mean size",
    "profile": "Mean profile",
    "margin": "Mean margin",
}
_EXPLANATIONS: Final = {
    "count": "Means are over the instances that have a popular matching.",
    "size": "The size is that of a largest popular matching, where there is one.",
    "margin": "The margin is 0 where a matching is popular. Elsewhere it is that of the fallback "
    "in the Matching view, and the least possible margin may be lower.",
}


class _Run:
    """An experiment that outlives its job, so that it can go on after Stop or another instance."""

    def __init__(self, settings: Settings, seed: int) -> None:
        self.settings, self.measure = settings, settings["measure"]
        grid = {name: settings[name] for name in GRID}
        self._steps = popmatch.experiment_steps(
            **grid,  # type: ignore[arg-type]
            trials=read_number(settings["trials"], "The number of trials"),
            measure=["size", "profile"] if self.measure == "size" else self.measure,
            seed=seed,
        )
        self.result: Experiment = self._checked_start()
        self.arrangement = Arrangement(self.result.cells)

    def _checked_start(self) -> Experiment:
        result: Experiment = next(self._steps).partial
        cells = [cell.parameters for cell in result.cells]
        sizes = {
            "cells": len(cells),
            "trials": result.planned,
            "houses": max(cell["houses"] for cell in cells),
            "list entries": max(cell["agents"] * _longest_list(cell["length"]) for cell in cells),
        }
        for name, size in sizes.items():
            if size > _MOST[name]:
                raise LimitError(
                    f"this needs {size:,} {name}, and the app's limit is {_MOST[name]:,}. "
                    "The command popmatch experiment takes more"
                )
        return result

    def steps(self) -> Steps[Experiment]:
        while not self.result.complete:
            try:
                self.result = next(self._steps).partial
            except StopIteration as end:
                self.result = end.value
            done, planned = len(self.result.rows), self.result.planned
            yield Progress(f"{done:,} of {plural(planned, 'trial')}", done / planned)
        return self.result


def _longest_list(length: int | tuple[int, int]) -> int:
    """An empty list counts as 1, since its agent takes room too."""
    return max(1, length if isinstance(length, int) else length[1])


class ExperimentsView(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._typed = PRESETS["threshold"].settings | {"seed": str(session.seed)}
        self._run: _Run | None = None
        self._error: str | None = None
        self._paused = False
        if session.experiment:
            try:
                self.run(form.read(session.experiment) | {"seed": str(session.seed)})
            except InputError as error:
                self._error = str(error)

    def changed(self) -> None:
        self._paused = True

    def type(self, name: str, text: str) -> None:
        self._typed[name] = text

    def run_preset(self, key: str) -> None:
        self.run(PRESETS[key].settings | {"seed": str(self.session.seed)})

    def run(self, typed: Settings) -> None:
        self._typed |= typed
        settings = {name: self._typed[name].strip() or form.USUAL[name] for name in form.USUAL}
        try:
            seed = read_number(self._typed["seed"], "The seed", least=0)
            self._run = _Run(settings, seed)
        except InputError as error:
            self._error = str(error)
        else:
            self.session.experiment, self.session.seed = form.write(settings), seed
            self._error = None
            self.resume()

    def resume(self) -> None:
        self.session.forget(_JOB)
        self._paused = False

    def open_cell(self, number: int, popular: bool | None = None) -> None:
        """Open a trial of this cell that has a popular matching or none, or else a typical one."""
        if self._run is None or number >= len(self._run.result.cells):
            return
        result = self._run.result
        cell = result.cells[number]
        if popular is None:
            # A point of counts or sizes is about those that have one; of margins, about the rest.
            needed = {"popular": cell.trials / 2, "margin": cell.trials}.get(self._run.measure, 1)
            popular = cell.popular >= needed
        for trial in result.rows[number :: len(result.cells)]:
            if trial.popular is popular:
                title = f"Trial {trial.trial} of the experiment, seed {trial.seed}"
                self.session.open(Document(trial.instance(), title))
                self.session.show(
                    "count" if popular and (trial.count or trial.at_least) else "matching"
                )
                return

    def download(self) -> None:
        if self._run is not None:
            data = self._run.result.to_csv().encode("utf-8-sig")
            self.session.host.download("experiment.csv", data, "text/csv")

    def render(self) -> Content:
        run = self._run
        error = notice("error", sentence(self._error)) if self._error else None
        results = [self._curves(run), self._cells(run)] if run else []
        if self.session.compact:
            return [error, results[:1] or self._presets()]
        return [self._presets(), columns(self._form(error), results or _invitation(), "side-first")]

    def _presets(self) -> Html:
        tiles = (
            tag(
                "button.tile",
                tag("b", preset.title),
                tag("span.hint", preset.question),
                type="button",
                aria_label=preset.title,
                aria_pressed=self._run is not None and self._run.settings == preset.settings,
                data_click=act(self.run_preset, key),
            )
            for key, preset in PRESETS.items()
        )
        return tag("div.tiles.presets", tiles, id="presets")

    def _form(self, error: Content) -> Html:
        def box(name: str, label: str) -> Html:
            typed = self._typed[name]
            return field(
                label, tag("input", name=name, value=typed, data_input=act(self.type, name))
            )

        measure = select(
            MEASURES.items(), self._typed["measure"], act(self.type, "measure"), name="measure"
        )
        boxes = (GRID | {"trials": "Trials for each point", "seed": "Seed"}).items()
        return card(
            "design",
            "Your own",
            tag(
                "form.stack",
                hint("Any of the first six takes a list, with commas or as first:last:step."),
                tag("div.fields", (box(name, label) for name, label in boxes)),
                field("Measure", measure),
                error,
                row(button("Run", None, "play", "primary")),
                data_submit=act(self.run),
            ),
        )

    def _status(self, run: _Run) -> Html:
        job: Job[Experiment] | None = None if self._paused else self.session.job(_JOB, run.steps)
        done, planned = len(run.result.rows), run.result.planned
        status: Content
        if run.result.complete:
            state, status = "done", hint(f"{plural(done, 'trial')}, seed {run.result.seed}.")
        elif job and job.running:
            state, status = "running", progress(self.session, job)
        elif job and job.error:
            state, status = "failed", notice("warning", sentence(job.error))
        else:
            go_on = button("Go on", act(self.resume), "play", "small")
            text = f"Stopped after {done:,} of {plural(planned, 'trial')}."
            state, status = "stopped", notice("info", text, tools=go_on)
        return tag("div", status, id="status", data_test="status", data_state=state)

    def _curves(self, run: _Run) -> Html:
        status = self._status(run)
        curves = run.arrangement.curves(run.result, run.measure, act(self.open_cell))
        preset = next((p for p in PRESETS.values() if p.settings == run.settings), None)
        errors = [trial.error for trial in run.result.rows if trial.error]
        failures = f"{plural(len(errors), 'trial')} ended early: {errors[0]}." if errors else ""
        return card(
            "curves",
            preset.title if preset else AXES[run.measure],
            status,
            plot(self.session, "experiment", curves, f"{AXES[run.measure]}, by {curves.x_label}"),
            _legend(curves),
            hint("Bars are 95% intervals. Click a point to open one of its instances."),
            hint(preset.lesson) if preset else None,
            hint(_EXPLANATIONS[run.measure]) if run.measure in _EXPLANATIONS else None,
            notice("warning", failures) if failures else None,
            tools=button("Rows as CSV", act(self.download), "download", "small"),
        )

    def _cells(self, run: _Run) -> Html:
        arrangement, result = run.arrangement, run.result
        names, measures = arrangement.varying or ["agents"], ["popular", *result.measures]

        def openers(number: int) -> Content:
            cell = result.cells[number]
            kinds = (("With", True, cell.popular), ("Without", False, cell.trials - cell.popular))
            return row(
                button(text, act(self.open_cell, number, popular), kind="small", disabled=not some)
                for text, popular, some in kinds
            )

        rows = (
            [
                *(arrangement.labels[number][name] for name in names),
                f"{cell.trials:,}",
                *map(cell.describe, measures),
                openers(number),
            ]
            for number, cell in enumerate(result.cells)
        )
        headings = [*map(GRID.get, names), "Trials", *map(_SUMMARIES.get, measures), "Open one"]
        return card("cells", "The points", table("The points", headings, rows, "points"))


def _invitation() -> Html:
    text = (
        "Choose a question above, or set your own. Each point of the plot sums up many random "
        "instances, which are made and solved in this browser."
    )
    return card("curves", "No experiment yet", hint(text))


def _legend(curves: Curves) -> Html:
    keys = [
        tag("span", tag(f"i.marker.curve-{number}"), name)
        for number, name in enumerate(curves.names)
        if name
    ]
    if curves.mark:
        keys.append(tag("span", tag("i.threshold"), "1.42, the threshold for long lists"))
    return tag("div.legend", keys)
