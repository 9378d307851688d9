"""The mixed lottery: odds that no matching beats in expectation, and draws that keep them.

Kavitha, Mestre and Nasre showed that such odds exist even where no matching is popular.

| module | job |
| --- | --- |
| `problem` | merge equal lists, and cut what cannot matter |
| `interior`, on `response` and `elimination` | find the odds, in floating point |
| `exact_limits`, on `flow` | make them keep every limit exactly |
| `rounding` | draw from them, in whole numbers |
"""

from popmatch.lottery.mixed.chances import mixed_chances
from popmatch.lottery.mixed.rounding import draw_from

__all__ = ["draw_from", "mixed_chances"]
