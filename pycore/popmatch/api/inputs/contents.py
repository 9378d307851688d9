"""Paths, open files and frames, as the paths and bytes that the readers take."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Final

from popmatch.api.inputs import frames
from popmatch.api.inputs.kinds import plain
from popmatch.base.caller import is_a
from popmatch.base.errors import InputError
from popmatch.base.limits import LIMITS
from popmatch.formats import ReadError
from popmatch.formats.common.options import FILE_OPTIONS
from popmatch.wording import shown

_ONE_TOO_MANY: Final = 1
"""So many bytes past the limit let the reader refuse the file."""


def is_path(value: object) -> bool:
    return isinstance(value, (str, PathLike))


def is_open_file(value: object) -> bool:
    return callable(getattr(type(value), "read", None)) or hasattr(value, "readline")


def is_frame(value: object) -> bool:
    return is_a(value, "pandas.DataFrame", "pandas.Series")


def file_name(value: object) -> str | None:
    """The path that a file was opened by."""
    path = getattr(value, "name", None) if is_open_file(value) else None
    return str(path) if is_path(path) else None


def contents(value: Any) -> Any:
    """The bytes of an open file or a frame. Anything else is left as it is."""
    if is_a(value, "pandas.Series"):
        value = value.to_frame(value.name or "house")
    if is_a(value, "pandas.DataFrame"):
        return frames.to_csv(value)
    if not is_open_file(value):
        return bytes(value) if isinstance(value, (bytearray, memoryview)) else value
    try:
        data = value.read(LIMITS.file_bytes + _ONE_TOO_MANY)
    except UnicodeDecodeError:
        raise ReadError("the file was opened in the wrong encoding: open it with 'rb'") from None
    except (OSError, ValueError) as error:
        raise ReadError(f"the file cannot be read ({error})") from None
    # As an option's value, text would be taken for a path.
    return data.encode("utf-8-sig", "replace") if isinstance(data, str) else data


def path_or_contents(value: Any) -> Any:
    """As `contents`, for the functions to which text is a path."""
    return Path(value) if isinstance(value, str) else contents(value)


def names_a_file(value: object) -> bool:
    """Where either may be passed, text with a line break is a file's text and not its path."""
    return is_path(value) and "\n" not in str(value)


def plain_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Reading options, with bytes or a dict for each table that goes with the preferences."""
    plainer = {}
    for name, value in options.items():
        if name in FILE_OPTIONS:
            value = _side_table(name, value)
        elif is_a(value, "pandas.Series"):
            value = frames.by_name(value.dropna())
        plainer[name] = plain(value)
    for name in ("close_short", "index"):
        if plainer.get(name) not in (None, True, False):
            raise InputError(f"{name} must be True or False, not {shown(plainer[name])}")
    return plainer


def with_paths(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options of `load` for those of `read`, where text names a file."""
    return {
        name: Path(value) if name in FILE_OPTIONS and isinstance(value, str) else value
        for name, value in options.items()
    }


def _side_table(option: str, value: Any) -> Any:
    if option == "groups" and is_a(value, "pandas.DataFrame"):
        value = frames.row_for_each_entry(value)
    if is_a(value, "pandas.Series"):
        return frames.by_name(value.dropna())
    if isinstance(value, Mapping):
        return {frames.text(name): frames.scalar(item) for name, item in value.items()}
    return contents(value)
