"""The thresholds that the signs of several layouts share."""

from typing import Final

from popmatch.formats.sheets.grid import Grid

HALF: Final = 0.5
"""From this part of its cells on, a column is said to hold numbers, verdicts or the like."""
JUDGED_COLUMNS: Final = 60
"""A wide sheet is judged on so many columns, for speed."""
_ENOUGH_ROWS: Final = 4


def has_rows(grid: Grid) -> bool:
    """Whether there are enough rows for a pattern in all of them to be no accident."""
    return len(grid.body) >= _ENOUGH_ROWS
