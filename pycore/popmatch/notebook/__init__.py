"""What each instance and result shows in a notebook, and gives as a data frame.

Importing this registers a `popmatch.base.display.Summary` for each of them.
"""

from popmatch.notebook import allocations, counts, structures

__all__ = ["allocations", "counts", "structures"]
