"""What an experiment on files runs on, in a form that can be sent to another machine.

>>> list(named_sources([Instance({"a1": ["h1"]}), Contents("bids.txt", "a1: h1")], None))
['instance 1', 'bids.txt']
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import Any, TypeAlias

from popmatch.base.errors import InputError
from popmatch.formats import Reading, dumps
from popmatch.formats.common.decoding import fetch
from popmatch.formats.common.options import FILE_OPTIONS
from popmatch.formats.common.problems import inside
from popmatch.model.instance import Instance
from popmatch.model.rules import Place
from popmatch.wording import shown


@dataclass(frozen=True)
class Contents:
    """What an open file held. The reading options apply to it as they do to a path."""

    name: str | None
    data: bytes | str


Source: TypeAlias = Path | Contents | Instance | Reading
"""A `Reading` has had the reading options applied already."""
File: TypeAlias = str | PathLike[str] | Source


def named_sources(files: File | Iterable[File], output: Path | None) -> dict[str, Source]:
    """Each source once, by name. A folder stands for the visible files in it, but for `output`."""
    listed = [files] if isinstance(files, (str, PathLike, Contents, Instance, Reading)) else files
    if not isinstance(listed, Iterable):
        raise InputError(f"expected files, not {shown(files)}: give numbers by name, as agents=…")
    written = output and output.resolve()
    found: dict[str, Source] = {}
    for number, file in enumerate(listed, 1):
        if isinstance(file, Contents) and file.name and file.name not in found:
            found[file.name] = file
        elif isinstance(file, (Contents, Instance, Reading)):
            found[f"instance {number}"] = file
        elif isinstance(file, (str, PathLike)):
            found |= {name: path for name, path in _paths(file) if path.resolve() != written}
        else:
            raise InputError(f"file {number} must be a path or an Instance, not {shown(file)}")
    if not found:
        raise InputError("there are no files to run on")
    return found


def _paths(file: str | PathLike[str]) -> list[tuple[str, Path]]:
    if not Path(file).is_dir():
        return [(fspath(file), Path(file))]
    return [(str(path), path) for path in sorted(Path(file).glob("[!.]*")) if path.is_file()]


def content_of(source: Source, place: Place | None) -> bytes | str:
    """Raises `InputError` if it cannot be had."""
    if isinstance(source, (Reading, Instance)):
        instance = source.instance if isinstance(source, Reading) else source
        # A file holds a sheet's conflicts only once `place` has made them vetoes.
        return dumps(instance.with_rules(place=place) if place else instance).text
    return fetch(source.data if isinstance(source, Contents) else source)


def portable(options: Mapping[str, Any]) -> dict[str, Any]:
    """The reading options that are set, with the contents of the files that they name."""
    given = {name: value for name, value in options.items() if value is not None}
    for name in FILE_OPTIONS:
        if isinstance(path := given.get(name), (str, PathLike)):
            with inside(fspath(path)):
                given[name] = fetch(Path(path))
    return given
