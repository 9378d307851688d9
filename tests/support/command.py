"""The command line, run inside the test's own process, which also works under Pyodide."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from typing import NamedTuple

from popmatch.cli import main, parser

# Building the parser takes longer than most commands do.
parser.build_parser = cache(parser.build_parser)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def run(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as end:
            status = end.code
    return Outcome(status, out.getvalue(), err.getvalue())
