"""Instances, matchings and tables of seats, from whatever stands for them."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from popmatch.allocation import Fallback, Solution
from popmatch.base.caller import is_a
from popmatch.base.display import Displayed
from popmatch.base.errors import MatchingError
from popmatch.comparison import Compared
from popmatch.formats import Reading, read
from popmatch.formats.common.options import Source
from popmatch.formats.results.odds import load_matching_or_odds, load_odds
from popmatch.interop import frames
from popmatch.interop.sources import as_table, is_object, is_path, not_an_instance, read_object
from popmatch.model.instance import Instance


def as_instance(value: Any) -> Instance:
    """A file is read as `read` does. Text with a line break is a file's text, not its name."""
    if isinstance(value, Instance):
        return value
    if isinstance(value, Reading):
        return value.instance
    if is_path(value) and "\n" not in str(value):
        return read(value)
    if isinstance(value, (str, bytes)) or is_object(value):
        return read_object(value)
    raise not_an_instance(value)


def as_files(files: Any) -> Any:
    """The sources of an experiment. It reads paths itself, and says what else is wrong."""
    if isinstance(files, (list, tuple)):
        return [as_instance(file) if is_object(file) else file for file in files]
    return as_instance(files) if is_object(files) else files


def as_matching(value: Any, instance: Instance | None) -> Any:
    """A mapping for a Series by agent, a file, a frame as `to_frame` gives it, or a result."""
    if isinstance(value, Solution):
        if value.matching is None and value.fallback is None:
            raise MatchingError("this solution holds no matching, as none is popular")
        return (value.fallback or value).matching
    if isinstance(value, (Fallback, Compared)):
        return value.matching
    if is_a(value, "pandas.Series"):
        return {agent: house or None for agent, house in frames.texts(value)}
    source = _as_source(value)
    return value if source is None else load_matching_or_odds(source, instance)


def as_odds(value: Any, instance: Instance | None) -> Any:
    """Published odds, from a file or a frame. Of a draw's file, the odds that it carries."""
    source = _as_source(value)
    return value if source is None else load_odds(source, instance)


def as_result(value: Any, instance: Instance | None) -> Any:
    """What is to be written out: one of our results as it is, or else a matching."""
    return value if isinstance(value, Displayed) else as_matching(value, instance)


def _as_source(value: Any) -> Source | None:
    if is_path(value):
        return str(value) if "\n" in str(value) else Path(value)
    return table if isinstance(table := as_table(value), bytes) else None


def as_companion(value: Any) -> Any:
    """The value of a reading option that is a second file, or a mapping in its place."""
    if isinstance(value, (bytes, str, PathLike)):
        return value
    if is_a(value, "pandas.Series"):
        value = value.dropna()
    elif not isinstance(value, Mapping):
        return as_table(value)
    return {frames.text(name): frames.plain(item) for name, item in value.items()}
