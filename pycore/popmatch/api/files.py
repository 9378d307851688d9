"""Reading and writing. To each `read` function text is a path, and to each `load` a file's text."""

from dataclasses import replace
from pathlib import Path
from typing import Unpack

from popmatch import formats
from popmatch.api.inputs.contents import contents, is_path, path_or_contents, with_paths
from popmatch.api.inputs.instances import as_instance, as_reading, instance_if_given, warned
from popmatch.api.inputs.kinds import (
    FileLike,
    InstanceLike,
    Options,
    Rows,
    plain,
)
from popmatch.formats import Reading, Written
from popmatch.formats.results.odds import Published
from popmatch.model.instance import Instance, Matching


def read(path: InstanceLike | Rows, **options: Unpack[Options]) -> Instance:
    """Read an instance from a file in any format, a data frame, a dict or a graph.

    `options` are the commands' flags for reading and for rules, such as ``capacities="seats.csv"``
    or ``layout="matrix"``; `ReadOptions` lists them. `capacities`, `groups` and `fixed` are each a
    path, an open file, a frame or a mapping. `minimums`, `weights` and `vetoes` are mappings, as
    for `Instance`. ``place="most"`` or ``"all"`` places more agents, and ``close_short=True``
    closes the houses that cannot have their minimum.

    Doubts come as Python warnings. Raises `ReadError` or `LimitError`.
    """
    return warned(_read(path, options), path if is_path(path) else None).instance


def _read(source: InstanceLike | Rows, options: Options) -> Reading:
    return as_reading(Path(source) if isinstance(source, str) else source, with_paths(options))


def load(
    source: InstanceLike | Rows, *, name: str | None = None, **options: Unpack[Options]
) -> Reading:
    """Read an instance as `read` does, and say how. A list of rows serves as a spreadsheet.

    Text is a file's text here, so pass a path as a `pathlib.Path`. `name` is what errors call the
    source. Raises `ReadError` or `LimitError`, and `MissingReaderError` for a workbook where its
    reader is not installed.
    """
    return as_reading(source, options, plain(name))


def dumps(
    instance: InstanceLike, format: str = "json", *, name: str = "instance", synthetic: bool = False
) -> Written:
    """Write an instance as "json", "text", "csv" or "preflib".

    JSON and text hold every instance whole. Where there are no warnings, `load` gives back an
    equal instance. A PrefLib header records the file's `name`, and whether the data is
    `synthetic`. Raises `InputError` if the name ends in a PrefLib type that cannot hold the lists.
    """
    return formats.dumps(as_instance(instance), format, name=name, synthetic=synthetic)


def convert(path: InstanceLike | Rows, to: str = "json", **options: Unpack[Options]) -> Written:
    """Read a file as `read` does and write it as `dumps` does, with the warnings of both."""
    reading = _read(path, options)
    written = formats.dumps(reading.instance, to)
    return replace(written, warnings=(*reading.warnings, *reading.unkept, *written.warnings))


def read_matching(path: FileLike, instance: InstanceLike | None = None) -> Matching:
    """Read a matching from a file, as `load_matching` does."""
    return load_matching(path_or_contents(path), instance)


def load_matching(
    source: FileLike, instance: InstanceLike | None = None, *, name: str | None = None
) -> Matching:
    """Read a matching from bytes, text, a `pathlib.Path`, an open file or a frame.

    With `instance`, names take its spelling, and a pair that it does not allow is reported with
    its line. Raises `ReadError` or `LimitError`.
    """
    return formats.load_matching(contents(source), instance_if_given(instance), name=name)


def read_odds(path: FileLike, instance: InstanceLike | None = None) -> Published:
    """Read odds from a file, as `load_odds` does."""
    return load_odds(path_or_contents(path), instance)


def load_odds(
    source: FileLike, instance: InstanceLike | None = None, *, name: str | None = None
) -> Published:
    """Read odds for `check` or `sample`, from whatever `load_matching` takes.

    With `instance`, names take its spelling. Raises `ReadError` or `LimitError`.
    """
    return formats.load_odds(contents(source), instance_if_given(instance), name=name)


def load_matching_or_odds(
    source: FileLike, instance: InstanceLike | None = None, *, name: str | None = None
) -> Matching | Published:
    """What `check` can judge. Of a draw that carries its odds, that is the matching."""
    return formats.load_matching_or_odds(contents(source), instance_if_given(instance), name=name)


def read_graph(path: FileLike) -> list[tuple[str, str]]:
    """Read the edges of a bipartite graph from a file, as `load_graph` does."""
    return load_graph(path_or_contents(path))


def load_graph(source: FileLike, *, name: str | None = None) -> list[tuple[str, str]]:
    """Read the edges, in order, from whatever `load_matching` takes.

    Raises `ReadError` for a line that is no edge or repeats one, and `LimitError`.
    """
    return formats.load_graph(contents(source), name=name)
