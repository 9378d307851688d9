"""The parser of the command line, to which each module adds its commands.

>>> options = parse(["generate", "--agents", "9", "--houses", "4", "--length", "2-3"])
>>> options.agents, options.length
(9, (2, 3))
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import NoReturn

import popmatch
from popmatch.cli import (
    allocation,
    comparison,
    counting,
    experiments,
    graphs,
    hosting,
    instances,
    lottery,
    preview,
)
from popmatch.cli.commands import Commands
from popmatch.cli.endings import choose_form
from popmatch.cli.terminal import Terminal


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise popmatch.InputError(f"{message}; see {self.prog} --help")


def parse(arguments: Sequence[str] | None) -> Namespace:
    """Raises `InputError` for a wrong command line, and exits after ``--help``."""
    parser = build_parser()
    options = parser.parse_args(arguments)
    if options.version:
        options.run = _print_version
    elif options.run is None:
        options.run = lambda _, terminal: terminal.write(parser.format_help())
    elif options.output is not None:
        choose_form(options)
    return options


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="popmatch",
        description="Find, count, sample and explain popular matchings in house allocation.",
        epilog="popmatch COMMAND --help shows a command's flags.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version")
    parser.set_defaults(run=None, output=None, quiet=False)
    commands = Commands(parser)
    for module in (
        preview,
        counting,
        lottery,
        allocation,
        comparison,
        graphs,
        instances,
        experiments,
        hosting,
    ):
        module.add_commands(commands)
    return parser


def _print_version(options: Namespace, terminal: Terminal) -> None:
    terminal.lines(f"popmatch {popmatch.VERSION}")
