"""The layout of a bipartite graph: two columns of boxes, with straight lines between them.

>>> picture = BipartitePicture.lay_out(2, 1, box=100, gap=50)
>>> picture.right[0], picture.line(0, 0)
(Box(centre=(200+61j), width=100, height=32), ((100+42j), (150+61j)))
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, Self

from popmatch.model.instance import Instance
from popmatch.pictures.canvas import text_width
from popmatch.pictures.geometry import Box
from popmatch.wording import shorten

_ROW: Final = 37
_BOX_HEIGHT: Final = 32
_CAPTIONS: Final = 24
_PADDING: Final = 12


@dataclass(frozen=True)
class BipartitePicture:
    """Each column is spread evenly over the height, below a line of room for its caption."""

    left: tuple[Box, ...]
    right: tuple[Box, ...]
    width: int
    height: int

    @classmethod
    def lay_out(cls, left: int, right: int, *, box: int, gap: int) -> Self:
        """Columns of so many boxes of the width `box`, with `gap` between the columns."""
        span = _ROW * max(left, right, 1)
        columns = (
            tuple(
                Box(complex(x, _CAPTIONS + round(span * (row + 0.5) / rows)), box, _BOX_HEIGHT)
                for row in range(rows)
            )
            for rows, x in ((left, box / 2), (right, 1.5 * box + gap))
        )
        return cls(next(columns), next(columns), 2 * box + gap, _CAPTIONS + span)

    def line(self, left: int, right: int) -> tuple[complex, complex]:
        """The ends of the line between two rows."""
        one, other = self.left[left], self.right[right]
        return one.centre + one.width / 2, other.centre - other.width / 2

    @staticmethod
    def fitted(name: str, width: float) -> str:
        """As much of `name` as a box of this width holds, however wide its letters are.

        >>> [BipartitePicture.fitted(letter * 12, 100) for letter in "iW"]
        ['iiiiiiiiiiii', 'WWWWW…']
        """
        cuts = (shorten(name, length) for length in range(int(width) // 4, 1, -1))
        return next((cut for cut in cuts if text_width(cut) <= width - _PADDING), "…")

    @staticmethod
    def house_order(instance: Instance, agents: Sequence[int]) -> list[int]:
        """All houses, each near those of `agents` who want it most, so that few lines cross."""
        weights = [1e-9] * len(instance.houses)
        moments = [1e-9 * len(agents)] * len(instance.houses)
        fixed = dict(instance.fixed)
        for row, a in enumerate(agents):
            for rank, tie in enumerate([(fixed[a],)] if a in fixed else instance.preferences[a], 1):
                for h in tie:
                    weights[h] += rank**-3
                    moments[h] += rank**-3 * row
        return sorted(range(len(weights)), key=lambda h: moments[h] / weights[h])
