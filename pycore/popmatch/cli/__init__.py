"""The command line, which calls only top-level `popmatch` names.

>>> main(["generate", "--agents", "2", "--houses", "3", "--seed", "1", "--to", "text"])
houses: h1, h2, h3
<BLANKLINE>
a1: h3, h1, h2
a2: h2, h1, h3
0
"""

import os
import sys
from collections.abc import Sequence
from contextlib import closing
from typing import Final

import popmatch
from popmatch.cli.inputs import with_flags
from popmatch.cli.parser import parse
from popmatch.cli.terminal import Terminal, say, use_utf8

REFUSED: Final = 2
# As shells report a program that SIGINT or SIGPIPE has ended.
INTERRUPTED: Final = 130
PIPE_CLOSED: Final = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    use_utf8()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        options = parse(arguments)
        options.arguments = arguments
        with closing(Terminal(options.output, quiet=options.quiet)) as terminal:
            options.run(options, terminal)
            # An empty result must also replace what an earlier run left in the file.
            terminal.write("")
    except popmatch.PopmatchError as error:
        message = f"popmatch: error: {with_flags(error, arguments)}"
        # Only a reader's advice has several lines; elsewhere a line break is from the user's text.
        for line in message.split("\n") if isinstance(error, popmatch.ReadError) else [message]:
            say(line)
        return REFUSED
    except MemoryError:
        say("popmatch: error: there is not enough memory for this")
        return REFUSED
    except KeyboardInterrupt:
        say("popmatch: interrupted")
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output once more as it exits, which would fail aloud.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    return 0
