"""The readings of a sheet that were considered, and why each is likely or not."""

from dataclasses import dataclass
from typing import NamedTuple


class Reason(NamedTuple):
    """Something seen in a sheet that speaks for a reading, or against it if `points` < 0."""

    name: str
    sentence: str
    points: float


@dataclass(frozen=True)
class Weighed:
    """One way to read a sheet. Rows and columns count from 1."""

    layout: str
    header_row: int
    """0 where there are no headings."""
    agent_columns: tuple[int, ...]
    columns: tuple[int, ...]
    points: float
    """The sum over the reasons. Above 0, the columns are more likely preferences than not."""
    reasons: tuple[Reason, ...]
