"""The commands that write an instance file: construct, generate and convert."""

import random
import warnings
from argparse import Namespace

import popmatch
from popmatch.cli.answers import read_and_tell
from popmatch.cli.commands import Commands, add_seed, span
from popmatch.cli.inputs import read_graph
from popmatch.cli.terminal import Terminal

_PREFLIB_ENDINGS = (".soc", ".soi", ".toc", ".toi", ".cat", ".wmd")


def add_commands(commands: Commands) -> None:
    summary = "write an instance in another format"
    commands.add("convert", convert, summary, writes="instance")

    summary = "write a random instance"
    parser = commands.add(
        "generate", generate, summary, operands="--agents N --houses N", writes="instance"
    )
    add = parser.add_argument
    add("--agents", type=int, required=True, metavar="N", help="the number of agents")
    add("--houses", type=int, required=True, metavar="N", help="the number of houses")
    add("--length", type=span, metavar="N[-M]", help="houses on each list (default: 5)")
    add("--capacity", type=span, default=1, metavar="N[-M]", help="seats in each house (1)")
    add("--ties", type=float, default=0, metavar="P", help="the chance of a tie with the last (0)")
    add("--skew", type=float, default=0, metavar="S", help="house i is liked as 1/i^S (0)")
    add_seed(add)

    summary = "write the instance whose popular matchings are a bipartite graph's matchings"
    parser = commands.add("construct", construct, summary, operands="GRAPH", writes="instance")
    parser.add_argument("graph", metavar="GRAPH", help="an edge list: 'left right' on each line")


def construct(options: Namespace, terminal: Terminal) -> None:
    edges = read_graph(options.graph)
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        instance = popmatch.construct(edges)
    terminal.warn(str(doubt.message) for doubt in doubts)
    _write(instance, options, terminal)


def generate(options: Namespace, terminal: Terminal) -> None:
    seed = random.randrange(10**9) if options.seed is None else options.seed
    instance = popmatch.generate(
        options.agents,
        options.houses,
        length=options.length,
        ties=options.ties,
        capacity=options.capacity,
        skew=options.skew,
        seed=seed,
    )
    _write(instance, options, terminal)
    if options.seed is None:
        terminal.note(f"To get this instance again, add --seed {seed}")


def convert(options: Namespace, terminal: Terminal) -> None:
    reading = read_and_tell(options, terminal)
    _write(reading.instance, options, terminal)
    terminal.warn(reading.unkept)


def _write(instance: popmatch.Instance, options: Namespace, terminal: Terminal) -> None:
    form, name = options.to or "json", options.output.name if options.output else "instance"
    if form != "preflib" and name.lower().endswith(_PREFLIB_ENDINGS):
        raise popmatch.InputError(f"{name} is named as a PrefLib file, but would hold {form}")
    written = popmatch.dumps(instance, form, name=name, synthetic="file" not in options)
    terminal.write(written.text)
    terminal.warn(written.warnings)
