"""What a caller may pass, as types.

Other packages' objects are described by their members, so that none of those need be installed.
"""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Protocol, TypeAlias, TypeVar, cast

from popmatch.allocation import Fallback, Solution
from popmatch.allocation.expectation import HasOdds, OddsTable
from popmatch.base.caller import is_a
from popmatch.comparison import Compared
from popmatch.formats import Reading
from popmatch.formats.common.options import PlainOptions
from popmatch.lottery import Listing, Lottery
from popmatch.model.instance import Instance

T = TypeVar("T")


class OpenFile(Protocol):
    def read(self, size: int, /) -> str | bytes: ...


class Frame(Protocol):
    """A DataFrame or a Series of pandas."""

    @property
    def iloc(self) -> Any: ...


class Network(Protocol):
    """A graph of networkx."""

    def is_directed(self) -> bool: ...


class Ballots(Protocol):
    """An instance of preflibtools."""

    @property
    def alternatives_name(self) -> Any: ...


FileLike: TypeAlias = str | bytes | bytearray | memoryview | PathLike[str] | OpenFile | Frame
"""A file's path or contents, or a frame in its place."""
Lists: TypeAlias = Mapping[Any, object]
"""Each agent's houses, or the keys of the JSON file. mypy calls lists with ties `object`."""
InstanceLike: TypeAlias = Instance | Reading | Lists | FileLike | Network | Ballots
Rows: TypeAlias = Sequence[Sequence[object]]

Places: TypeAlias = Mapping[Any, str | int | None]
OneMatching: TypeAlias = Places | Solution | Fallback | Compared | Lottery | Listing
"""A lottery or a listing serves if it holds exactly one matching."""
MatchingLike: TypeAlias = OneMatching | FileLike
OddsLike: TypeAlias = OddsTable | HasOdds


class Options(PlainOptions, total=False):
    """The keywords that say how an instance is read, and which rules it has.

    They are those of `ReadOptions` and a few that only Python can pass. `minimums`, `weights` and
    `vetoes` are shaped as `Instance` takes them. The first two replace those of the file, and
    vetoes are added to its own.
    """

    capacities: FileLike | Mapping[Any, int] | None
    groups: FileLike | Mapping[Any, Any] | None
    fixed: FileLike | Mapping[Any, str | int] | None
    index: bool | None
    """Whether a DataFrame's index is read as its first columns."""
    minimums: Mapping[Any, int] | Frame | None
    weights: Mapping[Any, int] | Frame | None
    vetoes: Mapping[Any, Iterable[str | int]] | Frame | None
    close_short: bool | None
    """Whether to close houses so that each is empty or has its minimum. It applies last."""


def plain(value: T) -> T:
    """Python's own number or text for one of numpy's, which JSON and `random` would refuse."""
    return cast(T, cast(Any, value).item()) if is_a(value, "numpy.generic") else value
