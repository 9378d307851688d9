"""Meeting the caller: its objects from other packages, and the line that a warning should name.

>>> from fractions import Fraction
>>> is_a(Fraction(1), "fractions.Fraction"), is_a(1, "not_imported.Thing")
(True, False)
"""

import sys
import warnings
from types import FrameType


def is_a(value: object, *classes: str) -> bool:
    """`isinstance` by dotted names. It imports nothing: a caller with such a value has done so."""
    for dotted in classes:
        module, _, name = dotted.rpartition(".")
        kind = getattr(sys.modules.get(module), name, None)
        if kind is not None and isinstance(value, kind):
            return True
    return False


def warn_caller(message: str) -> None:
    """A `UserWarning` at the nearest line outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "popmatch":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
