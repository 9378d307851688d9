r"""Bipartite graphs as edge lists: `left right` on each line.

>>> load_graph('# a path\nu1 v1\nu2, v1\n"u 3" v2\n')
[('u1', 'v1'), ('u2', 'v1'), ('u 3', 'v2')]
"""

import re
from os import PathLike
from pathlib import Path
from typing import Final

from popmatch.base.limits import check_limit
from popmatch.formats.common.decoding import decode, fetch, numbered_lines, source_name
from popmatch.formats.common.names import tidy
from popmatch.formats.common.options import Source
from popmatch.formats.common.problems import ReadError, inside
from popmatch.wording import shown

_QUOTED: Final = r'"(?:[^"]|"")++"'
_COMMENT: Final = r"(?:\s++#.*)?"
# networkx ends each line of an edge list with the edge's data, which is {} where it has none.
_SPACED: Final = re.compile(
    rf'({_QUOTED}|[^\s",;]++)\s++({_QUOTED}|[^\s",;#][^\s",;]*+)(?: \{{\}})?{_COMMENT}'
)
_DELIMITED: Final = re.compile(
    rf'({_QUOTED}|[^",;\t]++) *+[,;\t]\s*+({_QUOTED}|[^",;\t#]++(?:#\d++)?)[,;\s]*+(?:(?<=\s)#.*)?'
)
_HEADINGS: Final = (("left", "right"), ("source", "target"), ("from", "to"))


def read_graph(path: str | PathLike[str]) -> list[tuple[str, str]]:
    """Read the edges of a bipartite graph from a file, as `load_graph` does."""
    return load_graph(Path(path))


def load_graph(source: Source, *, name: str | None = None) -> list[tuple[str, str]]:
    """Read the edges, in order, from bytes, text or a `pathlib.Path`.

    Raises `ReadError` for a line that is no edge or repeats one, and `LimitError`.
    """
    edges: dict[tuple[str, str], int] = {}
    with inside(name or source_name(source)):
        for line, content in numbered_lines(decode(fetch(source), None, [])):
            if content.startswith("#") or not content.strip(",;\t "):
                continue
            ends = _SPACED.fullmatch(content) or _DELIMITED.fullmatch(content)
            edge = (_vertex(ends[1]), _vertex(ends[2])) if ends else ("", "")
            if not all(edge):
                raise ReadError(f"expected a left and a right vertex, not {shown(content)}", line)
            if not edges and (edge[0].lower(), edge[1].lower()) in _HEADINGS:
                continue
            if edges.setdefault(edge, line) != line:
                raise ReadError(f"this edge was already on line {edges[edge]}", line)
            check_limit("agents", len(edges), f"line {line}")
    return list(edges)


def _vertex(text: str) -> str:
    return tidy(text[1:-1].replace('""', '"') if text.startswith('"') else text)
