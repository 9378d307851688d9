"""What a sheet holds besides its values. Rows and columns count from 0.

>>> address((2, 27))
'AB3'
"""

from dataclasses import dataclass, field
from typing import Final, TypeAlias

from popmatch.base.limits import check_limit
from popmatch.wording import letter

Cell: TypeAlias = tuple[int, int]
"""A row and a column."""
Area: TypeAlias = tuple[Cell, Cell]
"""The first and the last cell of a rectangle."""

PASSWORD: Final = "the workbook has a password; save a copy without one"


@dataclass
class Survey:
    height: int = 0
    width: int = 0
    """With `height`, the rectangle from A1 that holds every value."""
    formats: dict[Cell, str] = field(default_factory=dict)
    """The codes of the number formats that may change how a value reads."""
    displays: dict[Cell, str] = field(default_factory=dict)
    """What numbers look like, in files that store that in place of a code."""
    faults: dict[Cell, str] = field(default_factory=dict)
    """The text for cells that hold an error, or a formula without its result."""
    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)

    def reach(self, height: int, width: int) -> None:
        """Grow the rectangle. Raises `LimitError` if it is then too large to read."""
        if height > self.height or width > self.width:
            self.height, self.width = max(self.height, height), max(self.width, width)
            place = f"the cells from A1 to {address((self.height - 1, self.width - 1))}"
            check_limit("columns", self.width, place)
            check_limit("lines", self.height, place)
            check_limit("cells", self.height * self.width, place)


def address(cell: Cell) -> str:
    return f"{letter(cell[1])}{cell[0] + 1}"
