"""The command that shows how a file is read, also where that ends in a question."""

import re
import shutil
import unicodedata
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from itertools import groupby
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Final

import popmatch
from popmatch import Instance, ReadError, Reading, Remedy, SheetReading, TableReading
from popmatch.cli.commands import Commands
from popmatch.cli.inputs import STANDARD_INPUT, description, load_reading
from popmatch.cli.suggestions import command_line, remedy_lines
from popmatch.cli.terminal import Terminal
from popmatch.wording import letter, ordinal, plural, shorten, shown, some

_LISTS: Final = 5
_HOUSES: Final = 12
_READINGS: Final = 4
_CELL_WIDTH: Final = 18
_LINE_WIDTH: Final = 100
_LONGEST_RUN: Final = 8
_LONGEST_UNREAD_RUN: Final = 20
"""Of more neighbouring columns with one role, or with none, those in the middle are not shown."""
_GAP: Final = "…"
_RANKED: Final = {
    "matrix": "a house",
    "transposed": "an agent",
    "vertical": "an agent",
    "cell": "ranking",
    "ticks": "ticks",
}
"""What a column of preferences is, in the layouts where its place among them does not matter."""


def add_commands(commands: Commands) -> None:
    parser = commands.add("preview", preview, "show how a file is read, and how to correct that")
    parser.add_argument("--why", action="store_true", help="weigh the likeliest readings")


def preview(options: Namespace, terminal: Terminal) -> None:
    try:
        reading, name = load_reading(options)
    except ReadError as error:
        if options.json:
            terminal.json(_failure_data(error) | _why_data(error.sheet, options))
        else:
            terminal.lines(*_failure(error, options))
        raise
    words = ["--", options.file] if re.match("-.", options.file) else [options.file]
    if options.close_short:
        words.insert(0, "--close-short")
        closed = terminal.run(popmatch.close_short_steps(reading.instance))
        reading = replace(reading, instance=closed)
    command = command_line(["preview", *words], reading.options)
    if options.json:
        terminal.json(_data(reading, command) | _why_data(reading.sheet, options))
        return
    sheet = reading.sheet
    how = description(sheet, options) if sheet else f"Read in the format {reading.format}."
    terminal.lines(f"{name}: {how}", "")
    terminal.lines(*_excerpts(reading.sheet, reading.tables))
    terminal.lines(*_result(reading), "")
    terminal.lines(*_why(reading.sheet) if options.why else ())
    terminal.lines(*_doubts(reading, options.arguments))
    terminal.lines("These flags give the same reading with no guess, in any command:")
    terminal.lines(f"  {command}")


def _failure(error: ReadError, options: Namespace) -> Iterator[str]:
    """What was understood before the error, which follows on standard error."""
    if error.belongs_to and options.file != STANDARD_INPUT:
        yield from _excerpts(None, _alone(Path(options.file), error.belongs_to))
        return
    if error.sheet is None and not error.tables:
        return
    yield f"{options.file} cannot be read yet. This is how far it was understood."
    yield ""
    yield from _excerpts(error.sheet, error.tables)
    yield from _why(error.sheet) if options.why else ()


def _alone(path: Path, option: str) -> Sequence[TableReading]:
    """How a table of seats or rules is read with no preferences beside it."""
    given: dict[str, Any] = {option: path}
    try:
        return popmatch.load(popmatch.dumps(Instance({})).text, **given).tables
    except ReadError as error:
        return error.tables


def _excerpts(sheet: SheetReading | None, tables: Sequence[TableReading]) -> Iterator[str]:
    if sheet is not None:
        if len(sheet.sheets) > 1:
            yield f"Sheet {shown(sheet.sheet)}, of {some(map(shown, sheet.sheets), 12)}:"
        roles = [_role(sheet, column) for column in range(1, len(sheet.headings) + 1)]
        yield from _excerpt(sheet, roles)
    for table in tables:
        turned = ", with rows and columns exchanged" if table.layout == "columns" else ""
        yield f"--{table.option}, from {table.source}{turned}:"
        words = popmatch.ROLES[table.option]
        yield from _excerpt(table, [words[role] if role else "" for role in table.roles])


def _role(sheet: SheetReading, column: int) -> str:
    role = sheet.roles[column - 1] if sheet.roles else None
    if role != "preference":
        return popmatch.ROLES["preferences"][role] if role else ""
    place = sheet.columns.index(column)
    if sheet.layout == "pairs":
        return "rank" if place else "house"
    return _RANKED.get(sheet.layout or "", f"{ordinal(place + 1)} choice")


def _excerpt(found: SheetReading | TableReading, roles: Sequence[str]) -> Iterator[str]:
    """Some rows under the letters and roles of their columns, in bands that fit the screen."""
    margin = ["", "Read as"]
    rows: list[Sequence[str]] = [
        [letter(column) for column in range(len(roles))],
        [f"[{role}]" if role else "-" for role in roles],
    ]
    previous = None
    for number, cells in found.preview:
        if previous is not None and number > previous + 1:
            margin.append(_GAP)
            rows.append([""] * len(roles))
        margin.append(f"{number} {_row_note(found, number)}")
        rows.append([shorten(" ".join(cell.split()), _CELL_WIDTH) for cell in cells])
        previous = number
    columns = [
        _padded([_GAP if column is None else row[column] for row in rows])
        for column in _shown_columns(roles)
    ]
    for band in _bands(_padded(margin), columns):
        yield from ("  ".join(cells).rstrip() for cells in zip(*band, strict=True))
        yield ""


def _row_note(found: SheetReading | TableReading, number: int) -> str:
    if number == found.header_row:
        return "headings"
    return "not read" if found.last_row and not found.first_row <= number <= found.last_row else ""


def _shown_columns(roles: Sequence[str]) -> Iterator[int | None]:
    """Indices of columns, where None stands for several that are like their neighbours."""
    kinds = ["choice" if role.endswith("choice") else role for role in roles]
    for kind, alike in groupby(range(len(roles)), kinds.__getitem__):
        run, longest = list(alike), _LONGEST_RUN if kind else _LONGEST_UNREAD_RUN
        yield from run if len(run) <= longest else (*run[:3], None, *run[-2:])


def _width(text: str) -> int:
    """The places that a text takes in a terminal: two for 希, and none for an accent of its own."""
    wide = sum(unicodedata.east_asian_width(sign) in "WF" for sign in text)
    return len(text) + wide - sum(bool(unicodedata.combining(sign)) for sign in text)


def _padded(cells: Sequence[str]) -> list[str]:
    width = max(map(_width, cells))
    return [cell + " " * (width - _width(cell)) for cell in cells]


def _bands(margin: list[str], columns: list[list[str]]) -> Iterator[list[list[str]]]:
    room = shutil.get_terminal_size((_LINE_WIDTH, 0)).columns
    band = [margin]
    for column in columns:
        if len(band) > 1 and _width("  ".join(cells[0] for cells in [*band, column])) > room:
            yield band
            band = [margin]
        band.append(column)
    yield band


def _result(reading: Reading) -> Iterator[str]:
    instance = reading.instance
    agents = range(len(instance.agents))
    yield f"{plural(len(agents), 'agent')}, with the best first and ties in brackets:"
    yield from (f"  {_ranking(instance, agent)}" for agent in agents[:_LISTS])
    if len(agents) > _LISTS:
        yield from [f"  {_GAP}"] if len(agents) > _LISTS + 1 else ()
        yield f"  {_ranking(instance, agents[-1])}"
    seats = plural(sum(instance.capacities), "seat")
    assumed = (
        "" if reading.seats_given else ", as none were given (see --capacity and --capacities)"
    )
    yield f"{plural(len(instance.houses), 'house')}, with {seats}{assumed}:"
    yield f"  {some(_houses(instance, with_seats=reading.seats_given), _HOUSES)}"
    for rule, examples in _rules(instance).items():
        if examples:
            yield f"{rule}: {some(examples)}"
    yield from reading.notes


def _ranking(instance: Instance, agent: int) -> str:
    ties = ([instance.houses[house] for house in tie] for tie in instance.preferences[agent])
    ranking = " > ".join(f"({' = '.join(tie)})" if len(tie) > 1 else tie[0] for tie in ties)
    return shorten(f"{instance.agents[agent]}: {ranking or 'nothing'}", 2 * _LINE_WIDTH)


def _houses(instance: Instance, *, with_seats: bool) -> Iterator[str]:
    minimums = dict(instance.minimums)
    for house, name in enumerate(instance.houses):
        least = f"{minimums[house]:,} to " if house in minimums else ""
        seats = f" ({least}{instance.capacities[house]:,})" if with_seats or least else ""
        yield shown(name) + seats


def _rules(instance: Instance) -> dict[str, list[str]]:
    agents, houses = instance.agents, instance.houses
    return {
        "Shared limits": [
            f"{group.name} ({group.capacity:,} over {plural(len(group.houses), 'house')})"
            for group in instance.groups
        ],
        "Fixed places": [f"{agents[a]} in {houses[h]}" for a, h in instance.fixed],
        "Weights": [f"{agents[a]} {weight:,}" for a, weight in instance.weights],
        "Closed": [houses[h] for h in instance.closed],
        "Vetoes": [f"{agents[a]} of {houses[h]}" for a, vetoed in instance.vetoes for h in vetoed],
    }


def _doubts(reading: Reading, arguments: Sequence[str]) -> Iterator[str]:
    doubted = {doubt.message for doubt in reading.doubts}
    yield from (f"Note: {warning}" for warning in reading.warnings if warning not in doubted)
    for doubt in reading.doubts:
        yield f"Doubt: {doubt.message}"
        yield from remedy_lines(doubt.remedies, arguments)
    if reading.warnings:
        yield ""


def _why(sheet: SheetReading | None) -> Iterator[str]:
    if sheet is None or not sheet.weighed:
        yield "No readings of this file had to be weighed."
        yield ""
        return
    yield "The likeliest readings, with their points. A lead of less than 1 is a question."
    for weighed in sheet.weighed[:_READINGS]:
        names, columns = (
            some(letter(column - 1) for column in group)
            for group in (weighed.agent_columns, weighed.columns)
        )
        headings = f"headings in row {weighed.header_row}" if weighed.header_row else "no headings"
        parts = [
            headings,
            f"names in {names}" if names else "no names",
            f"preferences in {columns}",
        ]
        yield f"{weighed.points:6.1f}  {weighed.layout}: {'; '.join(parts)}"
        for reason in sorted(weighed.reasons, key=lambda reason: -reason.points):
            yield f"{reason.points:+12.1f}  {reason.sentence} [{reason.name}]"
    yield ""


def _data(reading: Reading, command: str) -> dict[str, object]:
    instance = reading.instance
    return {
        "options": _plain(reading.options),
        "doubts": [_doubt_data(d.kind, d.message, d.remedies) for d in reading.doubts],
        "command": command,
        "warnings": reading.warnings,
        "agents": instance.rankings(),
        "houses": dict(zip(instance.houses, instance.capacities, strict=True)),
    }


def _failure_data(error: ReadError) -> dict[str, object]:
    """With no reading to spell out, the one doubt is the error."""
    kind = "question" if error.remedies else "error"
    return {"options": None, "doubts": [_doubt_data(kind, error.problem, error.remedies)]}


def _doubt_data(kind: str, message: str, remedies: Sequence[Remedy]) -> dict[str, object]:
    return {"kind": kind, "message": message, "remedies": [asdict(remedy) for remedy in remedies]}


def _why_data(sheet: SheetReading | None, options: Namespace) -> dict[str, object]:
    readings = [
        asdict(weighed) | {"reasons": [reason._asdict() for reason in weighed.reasons]}
        for weighed in (sheet.weighed if sheet else ())
    ]
    return {"readings": readings} if options.why else {}


def _plain(options: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: fspath(value) if isinstance(value, PathLike) else value
        for name, value in options.items()
    }
