"""The experiment command."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from typing import Any, Final

import popmatch
from popmatch.cli.commands import Commands, add_seed, given
from popmatch.cli.inputs import add_reading_arguments, reading_options
from popmatch.cli.terminal import Terminal
from popmatch.wording import percent, plural

_GRID: Final = {
    "agents": "the number of agents",
    "houses": "the number of houses",
    "ratio": "the houses for each agent, in place of --houses",
    "length": "houses on each list, such as 5 or 2-5 (default: 5)",
    "capacity": "seats in each house (1); this one applies to files too",
    "ties": "the chance of a tie with the last (0)",
    "skew": "house i is liked as 1/i^S (0)",
}
_SETTINGS: Final = ("trials", "measure", "optimize", "time_limit", "seed", "jobs", "scheduler")
_HEADINGS: Final = {"popular": "popular (95% interval)", "count": "count, geometric mean"}
_MOST_WARNINGS: Final = 5


def add_commands(commands: Commands) -> None:
    summary = "measure many random instances, or a set of files"
    operands = "(--agents LIST --houses LIST | FILE…)"
    parser = commands.add("experiment", experiment, summary, operands=operands, writes="table")
    parser.epilog = (
        "With -o FILE.csv, a row for each trial streams to FILE.csv and the summary is printed. "
        "The same command then resumes a run that was interrupted."
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="instances, or folders of them")
    add("--trials", type=int, metavar="N", help="random instances in each cell (default: 100)")
    add("--measure", metavar="LIST", help=f"any of {', '.join(popmatch.MEASURES)}; or all")
    add("--optimize", choices=popmatch.OBJECTIVES, help="as in solve, for size and profile")
    add("--time-limit", type=float, metavar="S", help="give up a trial after S seconds (60)")
    add("--jobs", type=int, metavar="N", help="the number of cores to use (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")
    add("--close-short", action="store_true", help="close houses that cannot have their minimum")
    add_seed(add)
    about = "A LIST is like 330,600 or FIRST:LAST:STEP. Every combination is a cell."
    grid = parser.add_argument_group("the grid", about)
    for name, meaning in _GRID.items():
        grid.add_argument(f"--{name}", metavar="LIST", help=meaning)
    add_reading_arguments(parser, capacity=False)


def experiment(options: Namespace, terminal: Terminal) -> None:
    to_file = options.output and (options.csv or options.output.suffix.lower() == ".csv")
    streaming = options.csv and not to_file
    flags: dict[str, Any] = {**reading_options(options), **given(options, *_GRID, *_SETTINGS)}
    flags["close_short"] = options.close_short
    if to_file:
        flags["output"] = terminal.give_up_output()
    latest: popmatch.Experiment | None = None

    def take(result: popmatch.Experiment) -> None:
        nonlocal latest
        before, latest = latest, result
        if before is None and result.resumed:
            terminal.note(f"Resuming: {result.resumed:,} of {result.planned:,} trials are done")
        if streaming:
            terminal.write(result.to_csv(result.rows[len(before.rows) :] if before else None))

    steps = popmatch.experiment_steps(options.files or None, **flags)
    try:
        result = terminal.run(steps, lambda progress: take(progress.partial))
        take(result)
    finally:
        if latest is not None and latest.rows:
            if options.json:
                terminal.json(latest.to_dict())
            elif not streaming:
                _print_tables(latest, terminal)
            terminal.warn(_warnings(latest))
            if to_file and not latest.complete:
                terminal.note("The rows so far are kept. Run the same command to go on")
            is_random = not latest.on_files or "count" in latest.measures
            if options.seed is None and is_random:
                terminal.note(f"To get these results again, add --seed {latest.seed}")
    if not any(cell.trials for cell in result.cells):
        raise popmatch.InputError("no trial gave an answer")


def _print_tables(result: popmatch.Experiment, terminal: Terminal) -> None:
    if result.on_files:
        terminal.table(list(_file_rows(result)))
        terminal.lines("")
    measures = ["popular", *result.measures]
    headings = [*result.cells[0].labels, "trials"]
    headings += [_HEADINGS.get(measure, f"mean {measure}") for measure in measures]
    rows = [
        [*cell.labels.values(), f"{cell.trials:,}", *map(cell.describe, measures)]
        for cell in result.cells
    ]
    if any(cell.failed for cell in result.cells):
        headings.append("failed")
        rows = [[*row, f"{cell.failed:,}"] for row, cell in zip(rows, result.cells, strict=True)]
    terminal.table([headings, *rows])


def _file_rows(result: popmatch.Experiment) -> Iterator[list[str]]:
    """The file comes last, where a long path cannot shift the columns."""
    yield [*result.cells[0].labels, "agents", "houses", "popular", *result.measures, "file"]
    for trial in result.rows:
        values = [*trial.parameters.values(), trial.agents, trial.houses]
        values.append({True: "yes", False: "no", None: "failed"}[trial.popular])
        measured = {name: getattr(trial, name) for name in result.measures}
        if trial.at_least:
            measured["count"] = f"at least {trial.at_least}"
        elif trial.exact is False:
            measured["count"] = f"about {trial.count}"
        if trial.profile is not None:
            measured["profile"] = " ".join(map(str, trial.profile))
        values += [*measured.values(), trial.file]
        yield ["" if value is None else str(value) for value in values]


def _warnings(result: popmatch.Experiment) -> Iterator[str]:
    failed = [trial for trial in result.rows if trial.error]
    if result.on_files:
        for trial in result.rows:
            yield from (f"{trial.file}: {text}" for text in (trial.warnings, trial.error) if text)
    else:
        yield from (f"seed {trial.seed}: {trial.error}" for trial in failed[:_MOST_WARNINGS])
        warnings = Counter(trial.warnings for trial in result.rows if trial.warnings)
        for warning, trials in warnings.most_common(_MOST_WARNINGS):
            yield f"in {plural(trials, 'trial')}: {warning}"
    if failed:
        share = percent(len(failed) / len(result.rows))
        yield f"{plural(len(failed), 'trial')} ({share}) failed; the summary omits what they missed"
