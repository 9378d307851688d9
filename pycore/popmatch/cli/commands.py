"""What a module needs to declare its commands: the flags and value types that they share."""

import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Final

import popmatch
from popmatch.cli.inputs import add_instance_arguments
from popmatch.cli.terminal import Terminal

MATCHING_HELP = "what solve writes, a JSON object of agent to house, or a two-column CSV"

_FORMS: Final = {
    "result": ("text", "json"),
    "table": ("text", "json", "csv"),
    "allocation": ("text", "json", "csv", "xlsx"),
    "picture": ("svg", "json"),
    "instance": ("json", "text", "csv", "preflib"),
}


class Commands:
    """Adds commands to a parser, each with the flags that its kind shares."""

    def __init__(self, parser: ArgumentParser) -> None:
        self._commands = parser.add_subparsers(
            title="commands", metavar="COMMAND", prog=parser.prog
        )

    def add(
        self,
        name: str,
        run: Callable[[Namespace, Terminal], None],
        summary: str,
        *,
        operands: str = "FILE",
        writes: str | None = "result",
    ) -> ArgumentParser:
        """`writes` is one of the kinds of output in `_FORMS`, or None."""
        # An abbreviation that works today could become ambiguous with the next new flag.
        parser = self._commands.add_parser(
            name,
            usage=f"popmatch {name} {operands}".rstrip() + " [flags]",
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            allow_abbrev=False,
        )
        parser.set_defaults(run=run)
        if writes is not None:
            forms = _FORMS[writes]
            parser.set_defaults(forms=forms, to=None, json=False, csv=False, xlsx=False)
            output = parser.add_argument_group("output")
            form = output.add_mutually_exclusive_group().add_argument
            if writes == "instance":
                help_to = "the format (default: by the ending of --output, or else json)"
                form("--to", choices=forms, help=help_to)
                form("--json", action="store_const", const="json", dest="to", help="--to json")
            else:
                form("--json", action="store_true", help="write JSON")
                if "csv" in forms:
                    form("--csv", action="store_true", help="write CSV")
            output.add_argument("-o", "--output", type=Path, metavar="FILE", help="write to a file")
            output.add_argument("-q", "--quiet", action="store_true", help="no progress or notes")
        if operands.startswith("FILE"):
            add_instance_arguments(parser)
        return parser


def add_memory(add: Callable[..., object]) -> None:
    add("--memory", type=float, metavar="MB", help="the cap on exact work (default: 512)")


def add_seed(add: Callable[..., object]) -> None:
    add("--seed", type=int, metavar="N", help="the same seed gives the same result")


def explained(names: Iterable[str]) -> str:
    """A flag's choices with their meanings, for its help."""
    return " ".join(f"{name}: {popmatch.GLOSSARY[name].meaning}" for name in names)


def limit(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError(f"expected a whole number of at least 0, not {text!r}")
    return min(int(text), sys.maxsize - 1)


def span(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d+)(?:-(\d+))?", text)):
        raise ArgumentTypeError(f"expected a whole number or a range such as 2-5, not {text!r}")
    return int(match[1]), int(match[2] or match[1])


def given(options: Namespace, *names: str) -> dict[str, Any]:
    """The flags that were set, so that the defaults stay the library's."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}
