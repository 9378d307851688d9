"""The count command."""

from argparse import Namespace

import popmatch
from popmatch.cli.answers import answer, remarks
from popmatch.cli.commands import Commands, add_memory, add_seed, explained, given
from popmatch.cli.inputs import read_input
from popmatch.cli.terminal import Terminal


def add_commands(commands: Commands) -> None:
    add = commands.add("count", count, "count the popular matchings", writes="table").add_argument
    add(
        "--method",
        choices=popmatch.METHODS,
        default="auto",
        help=explained(popmatch.METHODS),
    )
    add("--samples", type=int, metavar="N", help="the sample size of an estimate or the FPRAS")
    add("--epsilon", type=float, metavar="E", help="the relative error to aim for, such as 0.01")
    add("--delta", type=float, metavar="D", help="the chance of failure, for the FPRAS's budget")
    add("--time-limit", type=float, metavar="S", help="stop after S seconds with what is known")
    add("--jobs", type=int, metavar="N", help="the number of cores to use (default: 1)")
    add_memory(add)
    add_seed(add)


def count(options: Namespace, terminal: Terminal) -> None:
    reading = read_input(options, terminal)
    flags = given(options, "samples", "epsilon", "delta", "time_limit", "seed", "jobs", "memory")
    result = None
    try:
        result = terminal.run(popmatch.count_steps(reading.instance, options.method, **flags))
    except KeyboardInterrupt:
        result = terminal.partial
        raise
    finally:
        if result is not None:
            answer(options, terminal, reading, result, lambda told: _write_count(terminal, told))


def _write_count(terminal: Terminal, told: popmatch.Description) -> None:
    terminal.lines(told.title)
    terminal.table([(f"{label}:", str(value)) for label, value in told.facts.items()])
    terminal.lines(*remarks(told))
