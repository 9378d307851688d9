"""Writing a result in the form that was asked for, and saying what its description says."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from textwrap import wrap
from typing import Any, Final

import popmatch
from popmatch import Description, Note
from popmatch.cli.inputs import read_input
from popmatch.cli.terminal import Terminal
from popmatch.wording import cell_text

_WIDTH: Final = 88
_BEYOND_JSON: Final = ("left out", "shortage", "closed", "not proven", "warning")
"""What standard error says beside JSON on standard output, which tells the rest itself."""


def answer(
    options: Namespace,
    terminal: Terminal,
    reading: popmatch.Reading,
    result: Any,
    as_text: Callable[[Description], None],
    *,
    judged: object = None,
) -> None:
    """`as_text` writes the form for people. Beside any other, standard error has the gist.

    A verdict is followed by whom the matching or the odds that it has `judged` leave out.
    """
    instance = reading.instance
    told = terminal.run(popmatch.describe_steps(result, instance))
    if judged is not None:
        placed = terminal.run(popmatch.describe_steps(judged, instance))
        told = replace(told, notes=[*told.notes, *placed.on("left out", "shortage", "off list")])
    if options.xlsx:
        terminal.write_bytes(popmatch.to_workbook(instance, result, reading=reading))
    elif options.json:
        terminal.json(result.to_dict() | dict(told.json_keys))
    elif options.csv:
        terminal.write(popmatch.dumps_result(result, "csv", instance=instance))
    else:
        as_text(told)

    if options.output is not None or options.csv:
        for title in _headline(told):
            terminal.note(title)
        tell(terminal, told.notes)
    else:
        tell(terminal, told.on(*_BEYOND_JSON) if options.json else told.on("warning"))


def read_and_tell(options: Namespace, terminal: Terminal) -> popmatch.Reading:
    """For a command that gives no `answer`, which would name the closed houses."""
    reading = read_input(options, terminal)
    tell(terminal, popmatch.describe(reading.instance).on("closed"))
    return reading


def tell(terminal: Terminal, notes: Iterable[Note]) -> None:
    """Notes on standard error, where ``--quiet`` leaves only the warnings."""
    for note in notes:
        if note.tone == "warning":
            terminal.warn([note.on_the_command_line()])
        elif note.tone != "aside":
            terminal.note(note.on_the_command_line())


def remarks(told: Description) -> Iterator[str]:
    """What belongs in the text of an answer. An offer stands alone, so that it is never wrapped."""
    for note in told.notes:
        if note.tone != "aside" and note.topic != "warning":
            yield note.text
            yield from (offer.on_the_command_line() for offer in note.offers)


def write_paragraphs(terminal: Terminal, paragraphs: Iterable[str], prefix: str = "") -> None:
    for paragraph in paragraphs:
        lines = wrap(
            paragraph, _WIDTH - len(prefix), break_on_hyphens=False, break_long_words=False
        )
        terminal.lines(*(prefix + line for line in lines))


def write_matchings(terminal: Terminal, told: Description, instance: popmatch.Instance) -> None:
    """What is said of them stands in comments, so that one matching can be read back."""
    write_paragraphs(terminal, [*_headline(told), *remarks(told)], "# ")
    for number, matching in enumerate(told.matchings.values(), 1):
        if len(told.matchings) > 1:
            terminal.lines("", f"# Matching {number}")
        terminal.write(popmatch.dumps_result(matching, "text", instance=instance))


def write_table(terminal: Terminal, told: Description, name: str) -> None:
    table = told.tables[name]
    terminal.table([table.columns, *([cell_text(value) for value in row] for row in table.rows())])


def _headline(told: Description) -> list[str]:
    """An obstacle's message opens with the title's words."""
    return [] if told.on("obstacle") else [told.title]
