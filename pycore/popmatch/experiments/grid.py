"""The cells of a sweep: every combination of the values given for `generate`'s parameters.

>>> values("ties", "0:0.3:0.1, 1"), values("length", "2-5, 7"), values("length", (2, 5))
([0.0, 0.1, 0.2, 0.3, 1.0], [(2, 5), 7], [(2, 5)])
>>> [cell["houses"] for cell in grid({"agents": [10, 20], "ratio": [1, 1.42]})]
[10, 14, 20, 28]
"""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import product
from typing import Any, Final, TypeAlias

from popmatch.base.arguments import check_positive, check_whole
from popmatch.base.errors import InputError, LimitError
from popmatch.model.generation import checked_parameters
from popmatch.wording import shown

Values: TypeAlias = float | str | Iterable[Any]
"""One value, a list of them, or such a list as text."""
Parameters: TypeAlias = dict[str, Any]

MOST_CELLS: Final = 10_000
_FRACTIONAL: Final = ("ratio", "ties", "skew")
_SPANNING: Final = ("length", "capacity")


def grid(given: Mapping[str, Values | None]) -> list[Parameters]:
    """The distinct cells, each as checked arguments of `generate`. The last name varies fastest."""
    axes = {name: values(name, value) for name, value in given.items() if value is not None}
    if "agents" not in axes or ("houses" in axes) == ("ratio" in axes):
        raise InputError(
            "an experiment needs files, or else agents with either houses or ratio "
            "(the houses for each agent)"
        )
    _check_size(math.prod(map(len, axes.values())))
    cells = {}
    for combination in product(*axes.values()):
        chosen = dict(zip(axes, combination, strict=True))
        if (ratio := chosen.pop("ratio", None)) is not None:
            check_positive("the ratio", ratio)
            check_whole("the number of agents", chosen["agents"], 0)
            chosen["houses"] = max(1, round(int(chosen["agents"]) * Decimal(str(ratio))))
        cell = checked_parameters(**chosen)
        cells[tuple(cell.values())] = cell
    return list(cells.values())


def values(name: str, given: Values) -> list[Any]:
    """The values of one parameter. As in `generate`, a pair of lengths or capacities is a range."""
    if isinstance(given, str):
        found = [value for item in given.split(",") for value in _read(name, item.strip())]
    elif isinstance(given, tuple) and len(given) == 2 and name in _SPANNING:
        found = list(given) if any(isinstance(end, tuple) for end in given) else [given]
    else:
        found = list(given) if isinstance(given, Iterable) else [given]
    if not found or any(value is None for value in found):
        raise InputError(f"{name} needs a value or a list of values, not {shown(given)}")
    return found


def spelt(value: object) -> str:
    """A parameter's value as `values` reads it."""
    if isinstance(value, tuple):
        return f"{value[0]}-{value[1]}"
    return str(value).removesuffix(".0")


def _read(name: str, item: str) -> list[Any]:
    kind = float if name in _FRACTIONAL else int
    number = r"(\d{0,19}\.?\d{1,19}(?:e-\d\d?)?)" if kind is float else r"(\d{1,19})"
    if re.fullmatch(number, item):
        return [kind(item)]
    if name in _SPANNING and (ends := re.fullmatch(f"{number}-{number}", item)):
        return [(int(ends[1]), int(ends[2]))]
    if series := re.fullmatch(f"{number}:{number}:{number}", item):
        first, last, step = map(Decimal, series.groups())
        if step and first <= last:
            _check_size(length := int((last - first) / step) + 1)
            return [kind(first + step * index) for index in range(length)]
    one = "a number" if kind is float else "a whole number"
    span = ", a range such as 2-5" if name in _SPANNING else ""
    raise InputError(
        f"{name}: expected {one}{span} or FIRST:LAST:STEP between the commas, not {shown(item)}"
    )


def _check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        raise LimitError(f"too many cells in the grid: {cells:,}, and the limit is {MOST_CELLS:,}")
