"""The command that sets the usual allocations side by side: compare."""

from argparse import Namespace

import popmatch
from popmatch.cli.answers import answer, remarks, write_matchings, write_paragraphs, write_table
from popmatch.cli.commands import Commands, add_seed, explained
from popmatch.cli.inputs import read_input
from popmatch.cli.terminal import Terminal


def add_commands(commands: Commands) -> None:
    summary = "set the usual allocations side by side, popular or not"
    add = commands.add("compare", compare, summary, writes="allocation").add_argument
    add(
        "--method",
        choices=popmatch.COMPARED,
        metavar="NAME",
        help=f"write just this allocation. {explained(popmatch.COMPARED)}",
    )
    add_seed(add)


def compare(options: Namespace, terminal: Terminal) -> None:
    reading = read_input(options, terminal)
    instance = reading.instance
    if options.method is None:
        comparison = terminal.run(popmatch.compare_steps(instance, seed=options.seed))
        answer(options, terminal, reading, comparison, lambda told: _write_tables(terminal, told))
        return
    method = terminal.run(popmatch.allocate_steps(instance, options.method, seed=options.seed))
    if method is None:
        raise popmatch.MethodError("no matching is popular: --method low-margin comes closest")
    answer(
        options, terminal, reading, method, lambda told: write_matchings(terminal, told, instance)
    )


def _write_tables(terminal: Terminal, told: popmatch.Description) -> None:
    terminal.lines(told.title, "")
    write_table(terminal, told, "Comparison")
    terminal.lines("")
    write_table(terminal, told, "Votes")
    terminal.lines("")
    explanations = [told.says("margin"), told.says("tables")]
    write_paragraphs(terminal, [*explanations, *remarks(told), "--method NAME writes one of them."])
