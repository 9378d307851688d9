"""The flags that say how to read an instance, and reading the files that a command names.

>>> parser = ArgumentParser()
>>> add_instance_arguments(parser)
>>> parser.parse_args(["bids.csv", "--header-row", "2"]).header_row
2
"""

import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Final, cast

import popmatch
from popmatch.cli.suggestions import preview_pointer, remedy_lines, with_commands
from popmatch.cli.terminal import Terminal, say
from popmatch.wording import plural

_TABLES: Final = ("capacities", "groups", "fixed")
STANDARD_INPUT = "-"


def add_instance_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the instance, or - for standard input")
    add_reading_arguments(parser)
    parser.add_argument(
        "--close-short", action="store_true", help="close houses that cannot have their minimum"
    )


def add_reading_arguments(parser: ArgumentParser, *, capacity: bool = True) -> None:
    """A flag for each key of `popmatch.ReadOptions`, with or without --capacity."""
    add = parser.add_argument_group("reading the instance").add_argument
    if capacity:
        add("--capacity", type=int, metavar="N", help="seats in each house that --capacities omits")
    add("--capacities", type=Path, metavar="FILE", help="a file of houses and their seats")
    add("--capacity-column", metavar="COLUMN", help="which column of that file holds the seats")
    add("--groups", type=Path, metavar="FILE", help="a table of limits that houses share")
    add("--fixed", type=Path, metavar="FILE", help="a table of places settled beforehand")
    add("--ignore", action="append", metavar="RULE", help="set aside: " + ", ".join(popmatch.RULES))
    add("--place", metavar="any|most|all", help="place as many as possible, or all, even off list")
    add("--priority", metavar="COLUMN", help="weigh the agents' votes by this column")
    add("--priority-first", metavar="high|low", help="which end of that column goes first")
    add("--unranked", metavar="last", help="accept unranked houses, as a last tie")
    add("--categories", type=int, metavar="K", help="accept a .cat file's first K categories")
    add("--format", help="json, text, preflib, glasgow or sheet (default: by the content)")
    add("--encoding", help="the text encoding, such as cp1250 (default: by the content)")
    add("--duplicate-agents", metavar="first|last|apart|all", help="which rows of a name to keep")
    add("--duplicate-houses", metavar="first", help="a house ranked twice keeps its better place")

    add = parser.add_argument_group(
        "correcting how a spreadsheet is read",
        "A COLUMN is a heading, a letter, a number or a range: B:D.",
    ).add_argument
    add("--layout", help="; ".join(f"{name}: {what}" for name, what in popmatch.LAYOUTS.items()))
    add("--sheet", metavar="NAME", help="the sheet with the preferences")
    add("--header-row", type=int, metavar="N", help="the row of headings, or 0 if there is none")
    add("--first-row", type=int, metavar="N", help="the row at which the preferences begin")
    add("--last-row", type=int, metavar="N", help="the row at which the preferences end")
    add("--agent-columns", nargs="*", metavar="COLUMN", help="what names an agent (none: a1, ...)")
    add("--columns", nargs="+", metavar="COLUMN", help="where the preferences are")
    add("--roles", action="append", metavar="COLUMN=ROLE", help=_roles_help("preferences"))
    add("--empty", action="append", metavar="MARK", help="what stands for an empty cell, such as 0")
    add("--numbers", metavar="ranks|scores|costs", help="what the numbers in the cells mean")
    add("--scale", metavar="WORDS", help="the cells' words in order: 'Keen > Willing = Maybe'")
    add("--where", action="append", metavar="COLUMN=VALUE", help="keep only these rows")
    add("--delimiter", metavar="CHARACTER", help="between cells; may be 'tab' or 'spaces'")
    add("--separator", metavar="TEXT", help="between the houses of a ranking in one cell")
    add("--number-separator", metavar="TEXT", help="between a house and its number, as in attic:2")
    _add_table_arguments(parser)


def _add_table_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "correcting how a table of seats or rules is read",
        "The first six also exist as --groups-... and --fixed-..., for those tables. Without a "
        "file or a sheet of its own, a table is looked for in the sheet of preferences.",
    )
    for table in _TABLES:
        flags: dict[str, dict[str, Any]] = {
            "sheet": {"metavar": "NAME", "help": "the sheet with the capacities, or none"},
            "delimiter": {"metavar": "CHARACTER", "help": "between its cells"},
            "header-row": {"type": int, "metavar": "N", "help": "its row of headings, or 0"},
            "first-row": {"type": int, "metavar": "N", "help": "the row at which it begins"},
            "last-row": {"type": int, "metavar": "N", "help": "the row at which it ends"},
            "roles": {"action": "append", "metavar": "COLUMN=ROLE", "help": _roles_help(table)},
        }
        for name, how in flags.items():
            if table != "capacities":
                how["help"] = SUPPRESS
            group.add_argument(f"--{table}-{name}", **how)
    add = group.add_argument
    add("--capacities-layout", metavar="rows|columns", help="whether a house has a row or a column")
    add("--duplicate-seats", metavar="add|first|last", help="for a house that has several rows")


def _roles_help(table: str) -> str:
    elsewhere = ("agent", "preference", "priority") if table == "preferences" else ()
    roles = ", ".join(role for role in popmatch.ROLES[table] if role not in elsewhere)
    return f"what {'further ' if elsewhere else ''}columns hold: {roles}"


def with_flags(error: popmatch.PopmatchError, arguments: Sequence[str]) -> str:
    """An error's message, with each remedy as a command line and a list that it gives."""
    return with_commands(error, arguments) if isinstance(error, popmatch.ReadError) else str(error)


def reading_options(options: Namespace) -> popmatch.ReadOptions:
    given = {name: getattr(options, name, None) for name in popmatch.ReadOptions.__annotations__}
    return cast(popmatch.ReadOptions, given)


def load_reading(options: Namespace) -> tuple[popmatch.Reading, str]:
    """The reading of a command's file, and what to call the file."""
    content, name = _source(options.file)
    return popmatch.load(content, name=name, **reading_options(options)), name


def description(sheet: popmatch.SheetReading, options: Namespace) -> str:
    """How a sheet was read. Scores can look just like ranks, so a guess names the way round."""
    guessed = sheet.numbers == "ranks" and not getattr(options, "numbers", None)
    turn = " If the highest is best, add --numbers scores." if guessed else ""
    return sheet.describe() + turn


def read_input(options: Namespace, terminal: Terminal) -> popmatch.Reading:
    """Read a command's file, and say how it was read. Then close houses, if asked to."""
    reading, name = load_reading(options)
    agents, houses = len(reading.instance.agents), len(reading.instance.houses)
    if reading.sheet is not None:
        terminal.note(f"{name}: {description(reading.sheet, options)}")
        sizes = f"{plural(agents, 'agent')} and {plural(houses, 'house')}"
        terminal.note(f"{name}: {sizes}, such as {reading.example}")
    for note in reading.notes:
        terminal.note(note)
    if not reading.seats_given and houses < agents and reading.format == "sheet":
        seats = f"each of the {houses:,} houses has one seat, for {agents:,} agents"
        terminal.note(f"{name}: no seats were given, so {seats}; see --capacity and --capacities")
    arguments = getattr(options, "arguments", ())
    remedies = {doubt.message: doubt.remedies for doubt in reading.doubts}
    for warning in reading.warnings:
        terminal.warn([f"{name}: {warning}"])
        for line in remedy_lines(remedies.get(warning, ()), arguments) if arguments else ():
            say(line)
    if reading.doubts and arguments:
        say(preview_pointer(arguments))
    if getattr(options, "close_short", False):
        return replace(reading, instance=terminal.run(popmatch.close_short_steps(reading.instance)))
    return reading


def read_instance(options: Namespace, terminal: Terminal) -> popmatch.Instance:
    return read_input(options, terminal).instance


def read_matching(argument: str, instance: popmatch.Instance) -> popmatch.Matching:
    content, name = _source(argument)
    return popmatch.load_matching(content, instance, name=name)


def read_matching_or_odds(argument: str, instance: popmatch.Instance) -> object:
    content, name = _source(argument)
    return popmatch.load_matching_or_odds(content, instance, name=name)


def read_graph(argument: str) -> list[tuple[str, str]]:
    content, name = _source(argument)
    return popmatch.load_graph(content, name=name)


def _source(argument: str) -> tuple[Path | bytes, str]:
    if argument != STANDARD_INPUT:
        return Path(argument), argument
    # One byte too many is enough for the reader to refuse it.
    return sys.stdin.buffer.read(popmatch.LIMITS.file_bytes + 1), "standard input"
