"""The commands that list and draw matchings: list, sample and odds."""

import json
from argparse import Namespace
from collections.abc import Iterable
from itertools import chain, islice
from typing import Final

import popmatch
from popmatch.cli.answers import (
    answer,
    remarks,
    tell,
    write_matchings,
    write_paragraphs,
    write_table,
)
from popmatch.cli.commands import Commands, add_memory, add_seed, explained, given, limit
from popmatch.cli.inputs import read_input, read_instance
from popmatch.cli.terminal import Terminal

_PUBLISH: Final = "To publish them, write them with -o odds.csv, which keeps every digit."


def add_commands(commands: Commands) -> None:
    lotteries = f"uniform is the default. {explained(popmatch.LOTTERIES)}"
    summary = "list the popular matchings as they are found"
    add = commands.add("list", list_matchings, summary, writes="table").add_argument
    add("--limit", type=limit, metavar="N", help="stop after N matchings")

    summary = "draw matchings by a fair lottery"
    add = commands.add("sample", sample, summary, writes="allocation").add_argument
    add("--lottery", choices=popmatch.LOTTERIES, help=lotteries)
    add("--odds", metavar="FILE", help="draw from the mixed lottery's published odds")
    add("-n", type=int, metavar="N", help="the number of draws (default: 1)")
    add_memory(add)
    add_seed(add)

    summary = "give each agent's chance of each house in that lottery"
    add = commands.add("odds", odds, summary, writes="allocation").add_argument
    add("--lottery", choices=popmatch.LOTTERIES, help=lotteries)
    add("--samples", type=int, metavar="N", help="the sample size where odds must be estimated")
    add_memory(add)
    add_seed(add)


def list_matchings(options: Namespace, terminal: Terminal) -> None:
    """Print each matching as soon as it is found, since there may be no end to wait for."""
    instance = read_instance(options, terminal)
    found = popmatch.iter_matchings(instance)
    # A refusal comes with the first matching, and must come before any output.
    matchings = chain(list(islice(found, 1)), found)
    stream, complete = _Stream(options, terminal, instance), False
    stream.start()
    try:
        stream.write(islice(matchings, options.limit))
        complete = next(matchings, None) is None
    finally:
        # Even after Ctrl-C, what was printed is valid JSON.
        stream.end(complete=complete)

    extremes = popmatch.Listing(stream.extremes, complete)
    told = terminal.run(popmatch.describe_steps(extremes, instance))
    if stream.extremes or not complete:
        tell(terminal, told.notes)
    elif options.json or options.csv or options.output:
        terminal.note(f"{told.title}.")
        tell(terminal, told.notes)
    else:
        write_matchings(terminal, told, instance)
    if not complete:
        terminal.note("There are more; popmatch count says how many.")


class _Stream:
    """Writes matchings one by one, and keeps only what must be said after the last."""

    def __init__(self, options: Namespace, terminal: Terminal, instance: popmatch.Instance) -> None:
        self.options, self.terminal, self.instance = options, terminal, instance
        self.extremes: list[popmatch.Matching] = []
        """The first matching and, from the second on, the later one that places the fewest."""
        self._most_unplaced = -1
        self._off_list: list[tuple[str, ...]] = []

    def start(self) -> None:
        if self.options.json:
            self.terminal.write('{"matchings": [')

    def write(self, matchings: Iterable[popmatch.Matching]) -> None:
        for number, matching in enumerate(matchings, 1):
            self._write_one(matching, number)
            if number == 1:
                self.extremes = [matching]
            elif (unplaced := list(matching.values()).count(None)) > self._most_unplaced:
                self.extremes[1:], self._most_unplaced = [matching], unplaced

    def end(self, *, complete: bool) -> None:
        if not self.options.json:
            return
        listing = popmatch.Listing([], complete)
        keys = {"complete": complete, **popmatch.describe(listing, self.instance).json_keys}
        if "off_list" in keys:
            keys["off_list"] = self._off_list
        rest = json.dumps(keys, ensure_ascii=False).removeprefix("{")
        self.terminal.write(f"\n], {rest}\n")

    def _write_one(self, matching: popmatch.Matching, number: int) -> None:
        terminal, instance = self.terminal, self.instance
        if self.options.json:
            if instance.place == "all":
                self._off_list.append(instance.off_list(matching))
            comma = "," if number > 1 else ""
            terminal.write(f"{comma}\n{json.dumps(matching, ensure_ascii=False)}")
        elif self.options.csv:
            terminal.write(popmatch.dumps_result(matching, "csv", number=number, instance=instance))
        else:
            terminal.lines(*([""] if number > 1 else []), f"# Matching {number}")
            terminal.write(popmatch.dumps_result(matching, "text", instance=instance))


def sample(options: Namespace, terminal: Terminal) -> None:
    if options.odds is not None and options.lottery == "uniform":
        raise popmatch.InputError("--odds repeats a draw of the mixed lottery, not the uniform one")
    reading = read_input(options, terminal)
    instance = reading.instance
    chosen = given(options, "n", "seed", "memory", "lottery")
    published = None if options.odds is None else popmatch.read_odds(options.odds, instance)
    drawn = terminal.run(popmatch.sample_steps(instance, odds=published, **chosen))
    answer(
        options, terminal, reading, drawn, lambda told: write_matchings(terminal, told, instance)
    )


def odds(options: Namespace, terminal: Terminal) -> None:
    reading = read_input(options, terminal)
    chosen = given(options, "samples", "seed", "memory", "lottery")
    result = terminal.run(popmatch.odds_steps(reading.instance, **chosen))

    def as_text(told: popmatch.Description) -> None:
        terminal.lines(told.title, "")
        if "Chances" in told.tables:
            write_table(terminal, told, "Chances")
            terminal.lines("")
        write_paragraphs(terminal, remarks(told))
        if result.lottery == "mixed":
            terminal.lines(_PUBLISH)

    answer(options, terminal, reading, result, as_text)
