"""How large an input may be. Readers check these before they spend the memory.

>>> LIMITS.agents
1000000
>>> check_limit("agents", 10**12)
Traceback (most recent call last):
popmatch.base.errors.LimitError: too many agents: 1,000,000,000,000, and the limit is 1,000,000
"""

from dataclasses import dataclass
from typing import Final

from popmatch.base.errors import LimitError


@dataclass(frozen=True)
class Limits:
    """The largest value accepted for each measure of an input."""

    file_bytes: int = 64_000_000
    unpacked_bytes: int = 128_000_000
    """The contents of an xlsx workbook or of a share link, once decompressed."""
    agents: int = 1_000_000
    houses: int = 1_000_000
    entries: int = 10_000_000
    """Houses on all lists together."""
    lines: int = 5_000_000
    cells: int = 20_000_000
    columns: int = 16_384
    nesting: int = 16
    """Brackets inside brackets, in JSON."""
    capacity: int = 10**18
    drawn_edges: int = 200_000


LIMITS: Final = Limits()

_UNITS: Final = {
    "file_bytes": "bytes in the file",
    "unpacked_bytes": "bytes once unpacked",
    "entries": "list entries",
    "nesting": "levels of nested brackets",
    "capacity": "places in one house",
    "drawn_edges": "edges to draw",
}


def check_limit(measure: str, value: int, place: str = "") -> None:
    """Raise `LimitError` if `value` is past the field of `LIMITS` named `measure`."""
    limit = getattr(LIMITS, measure)
    if value > limit:
        cause = f"too many {_UNITS.get(measure, measure)}: {value:,}, and the limit is {limit:,}"
        raise LimitError(f"{place}: {cause}" if place else cause)
