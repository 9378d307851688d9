"""The commands about one matching: solve and check."""

from argparse import Namespace
from typing import Any

import popmatch
from popmatch.cli.answers import answer, remarks, write_matchings, write_paragraphs, write_table
from popmatch.cli.commands import MATCHING_HELP, Commands, explained
from popmatch.cli.inputs import read_input, read_matching_or_odds
from popmatch.cli.terminal import Terminal


def add_commands(commands: Commands) -> None:
    summary = "find a popular matching, or say why there is none"
    add = commands.add("solve", solve, summary, writes="allocation").add_argument
    add(
        "--optimize",
        choices=popmatch.OBJECTIVES,
        default="size",
        help=f"which popular matching is best (default: size). {explained(popmatch.OBJECTIVES)}",
    )
    add("--no-fallback", action="store_true", help="if none is popular, offer no other matching")

    summary = "say whether a matching or a lottery is popular, and if not, what beats it"
    add = commands.add(
        "check", check, summary, operands="FILE MATCHING", writes="table"
    ).add_argument
    add(
        "matching", metavar="MATCHING", help=f"{MATCHING_HELP}; or the CSV or JSON that odds writes"
    )


def solve(options: Namespace, terminal: Terminal) -> None:
    reading = read_input(options, terminal)
    instance = reading.instance
    steps = popmatch.solve_steps(instance, options.optimize, fallback=not options.no_fallback)
    solution = terminal.run(steps)
    answer(
        options, terminal, reading, solution, lambda told: write_matchings(terminal, told, instance)
    )


def check(options: Namespace, terminal: Terminal) -> None:
    reading = read_input(options, terminal)
    given: Any = read_matching_or_odds(options.matching, reading.instance)
    verdict = terminal.run(popmatch.check_steps(reading.instance, given))

    def as_text(told: popmatch.Description) -> None:
        first, *others = remarks(told)
        write_paragraphs(terminal, [f"{told.title}. {first}", *others])
        for name in told.tables:
            terminal.lines("")
            write_table(terminal, told, name)

    if isinstance(verdict, popmatch.OddsVerdict):
        given = popmatch.Odds(given, exact=True, margin=verdict.margin)
    answer(options, terminal, reading, verdict, as_text, judged=given)
