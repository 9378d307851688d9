"""The usual allocations side by side. Each keeps the instance's rules.

| module | job |
| --- | --- |
| `methods` | `compare`, `allocate` and their results |
| `low_margin`, on `rounds` | search for a matching that loses by little |
| `dictatorship` | let the agents choose in turn |
"""

from popmatch.comparison.methods import (
    COMPARED,
    Compared,
    Comparison,
    allocate_steps,
    compare_steps,
)

__all__ = [
    "COMPARED",
    "Compared",
    "Comparison",
    "allocate_steps",
    "compare_steps",
]
