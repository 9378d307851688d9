"""The exact engine: count, draw from and give the odds of one component.

`network` merges interchangeable agents and houses. `folding` absorbs the trees. What is left is
swept by a dense table (`table`) along a narrow order (`ordering`). `plan` lays all of that out
and predicts its cost before any number is computed. Where the table is too wide, `pooling` may
still succeed, and `refusals` counts nearly full ties.
"""

from popmatch.counting.exact.drawing import draw_exactly
from popmatch.counting.exact.engine import count_exactly, exact_odds
from popmatch.counting.exact.plan import Plan, make_plan
from popmatch.counting.exact.triage import (
    AUTO_SECONDS,
    MEGABYTE,
    CountingPlan,
    ExactPlan,
    affordable_plan,
    counting_plan,
)

__all__ = [
    "AUTO_SECONDS",
    "MEGABYTE",
    "CountingPlan",
    "ExactPlan",
    "Plan",
    "affordable_plan",
    "count_exactly",
    "counting_plan",
    "draw_exactly",
    "exact_odds",
    "make_plan",
]
