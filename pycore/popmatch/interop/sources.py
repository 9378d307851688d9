"""Objects as the contents of a file, so that one reader with one set of options takes them all."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Final

from popmatch.base.caller import is_a, warn_caller
from popmatch.base.errors import InputError
from popmatch.base.limits import LIMITS
from popmatch.formats import (
    ReadError,
    Reading,
    Written,
    dumps,
    load,
    load_graph,
    load_matching,
)
from popmatch.formats.results.odds import load_matching_or_odds, load_odds
from popmatch.interop import frames
from popmatch.interop.packages import graph_instance, preflib_text
from popmatch.model.instance import Instance

_PREFLIB: Final = "preflibtools.instances.PrefLibInstance"
_FILE_OPTIONS: Final = ("capacities", "groups", "fixed")


def is_path(value: object) -> bool:
    return isinstance(value, (str, PathLike))


def is_object(value: object) -> bool:
    """Whether it is one of the things in memory that can hold an instance."""
    kinds = ("pandas.DataFrame", "pandas.Series", "networkx.Graph", _PREFLIB)
    return isinstance(value, Mapping) or is_a(value, *kinds) or _is_file(value)


def _is_file(value: object) -> bool:
    return callable(getattr(type(value), "read", None)) or hasattr(value, "readline")


def as_table(value: Any) -> Any:
    """The contents of an open file or a frame. Anything else is left as it is."""
    if is_a(value, "pandas.Series"):
        value = value.to_frame(value.name or "house")
    if is_a(value, "pandas.DataFrame"):
        index = frames.has_labels(value) or value.shape[1] == 1
        return frames.to_csv(value, index=index, headings=frames.has_headings(value))
    if not _is_file(value):
        return bytes(value) if isinstance(value, (bytearray, memoryview)) else value
    try:
        # One more than the limit lets the reader refuse it.
        data = value.read(LIMITS.file_bytes + 1)
    except UnicodeDecodeError:
        raise ReadError("the file was opened in the wrong encoding: open it with 'rb'") from None
    except (OSError, ValueError) as error:
        raise ReadError(f"the file cannot be read ({error})") from None
    # As an option's value, text would be taken for a path.
    return data.encode("utf-8-sig", "replace") if isinstance(data, str) else data


def load_object(source: Any, *, name: str | None = None, **options: Any) -> Reading:
    if is_a(source, "pandas.DataFrame"):
        if (lists := frames.rankings(source)) is None:
            return _load_frame(source, name, options)
        source = lists
    if is_a(source, _PREFLIB):
        source, options = preflib_text(source), {"format": "preflib"} | options
    elif isinstance(source, Mapping) and isinstance(source.get("agents"), Mapping):
        return _load_written(json.dumps(source, default=_listed), name, options)
    elif isinstance(source, Mapping) or is_a(source, "pandas.Series"):
        source = Instance(source)
    elif is_a(source, "networkx.Graph"):
        source = graph_instance(source)
    elif _is_file(source) and is_path(path := getattr(source, "name", None)):
        name = name or str(path)
    if isinstance(source, Instance):
        if not options:
            return Reading(source, "json", ())
        return _load_written(dumps(source).text, name, options)
    source = as_table(source)
    if not isinstance(source, (bytes, str, list, tuple)):
        raise not_an_instance(source)
    return load(source, name=name, **options)


def _load_written(text: str, name: str | None, options: dict[str, Any]) -> Reading:
    """The caller has not seen this text, so an error names none of its lines."""
    try:
        return load(text, name=name, **options)
    except ReadError as error:
        if error.places == [*filter(None, [name]), f"line {error.line}"]:
            error.line, error.places = None, error.places[:-1]
        raise


def not_an_instance(value: object) -> InputError:
    rows = isinstance(value, (list, tuple)) or is_a(value, "numpy.ndarray")
    return InputError(
        f"expected an instance, not a value of type {type(value).__name__}: pass an Instance, a "
        "dict such as {'a1': ['h1', 'h2']}, a file or its path, a pandas DataFrame, a preflibtools "
        "instance or a networkx graph"
        + (". For a list of rankings, pass dict(enumerate(rankings))" if rows else "")
    )


def _listed(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=str)
    raise InputError(f"an instance cannot hold a value of type {type(value).__name__}")


def _load_frame(frame: Any, name: str | None, options: dict[str, Any]) -> Reading:
    """An index of unnamed numbers names the agents only if no column does."""
    headings = frames.has_headings(frame) or options.get("layout") in ("matrix", "transposed")
    options = {"format": "sheet", **({} if headings else {"header_row": 0}), **options}

    def attempt(index: bool, **more: Any) -> Reading:
        data = frames.to_csv(frame, index=index, headings=headings)
        return load(data, name=name or "the data frame", **{**more, **options})

    if frames.has_labels(frame):
        return attempt(True)
    if options.get("agent_columns") or options.get("columns"):
        return attempt(False)
    if not headings:
        return attempt(not frames.starts_with_names(frame), agent_columns=[1])
    if frames.is_bare_numbers(frame):
        with suppress(ReadError):
            return attempt(True, agent_columns=[1])
    try:
        reading = attempt(False)
    except ReadError as error:
        # A doubt about the frame's own columns is the user's to settle.
        if not error.option:
            with suppress(ReadError):
                return attempt(True, agent_columns=[1])
        raise
    if reading.sheet and not reading.sheet.agent_columns:
        return attempt(True, agent_columns=[1])
    return reading


def _load_beside_paths(source: Any, options: dict[str, Any]) -> Reading:
    """For `read` and `convert`, an option's text is a path."""
    paths = {key: Path(options[key]) for key in _FILE_OPTIONS if isinstance(options.get(key), str)}
    options = options | paths
    return load_object(source, **options)


def read_object(source: Any, **options: Any) -> Instance:
    reading = _load_beside_paths(source, options)
    for warning in reading.warnings:
        warn_caller(warning)
    return reading.instance


def _convert_object(source: Any, to: str = "json", **options: Any) -> Written:
    reading = _load_beside_paths(source, options)
    written = dumps(reading.instance, to)
    return replace(written, warnings=reading.warnings + written.warnings)


def _of_table(load_bytes: Callable[..., Any]) -> Callable[..., Any]:
    return lambda source, *more, **keywords: load_bytes(as_table(source), *more, **keywords)


READERS: Final[Mapping[str, Callable[..., Any]]] = {
    "load": load_object,
    "read": read_object,
    "convert": _convert_object,
    **dict.fromkeys(("load_matching", "read_matching"), _of_table(load_matching)),
    **dict.fromkeys(("load_odds", "read_odds"), _of_table(load_odds)),
    **dict.fromkeys(("load_graph", "read_graph"), _of_table(load_graph)),
    "load_matching_or_odds": _of_table(load_matching_or_odds),
}
"""For each public reader, what takes its place when it is given neither a path nor text."""
