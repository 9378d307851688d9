"""How instances and results show themselves: a short `repr`, HTML in a notebook, a data frame.

A dataclass gains all three by inheriting `Displayed`. The last two come from its description, which
is made far above this module, so `popmatch.reports.notebook` registers them.

A result from a public function also knows the instance that it is `about`, with its rules and its
closed houses, so that it can be described with no argument. That is kept beside the fields: `==`,
`repr`, `to_dict`, copies and pickles do not see it.

>>> from dataclasses import dataclass
>>> @dataclass(frozen=True)
... class Squares(Displayed):
...     numbers: list[int]
>>> repr(Squares([n * n for n in range(1000)]))[-32:]
'676, 729, 784, 841, … 970 more])'
"""

from dataclasses import fields, is_dataclass
from functools import singledispatch
from itertools import islice
from typing import Any, Final, TypeVar

from popmatch.wording import shorten

T = TypeVar("T")

_LONGEST_REPR: Final = 1000
_REPR_LIMITS: Final = ((30, 400), (3, 120), (1, 60))
"""The items of each collection and the letters of each text, in the order in which to try them."""


@singledispatch
def html_of(result: object) -> str:
    raise NotImplementedError


@singledispatch
def frame_of(result: object) -> Any:
    raise NotImplementedError


class Displayed:
    """A short `repr`, a table in Jupyter, and `to_frame`."""

    __slots__ = ("_instance", "_judged")

    def __init_subclass__(cls) -> None:
        # `dataclass` writes its own long `repr` into any class that has none in its body.
        if "__repr__" not in vars(cls):
            cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        for items, letters in _REPR_LIMITS:
            if len(text := brief(self, items, letters)) <= _LONGEST_REPR:
                return text
        return brief(self, 0, 40)

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle holds the result alone, without the instance that it is `about`."""
        return vars(self)

    def _repr_html_(self) -> str:
        return html_of(self)

    def to_frame(self) -> Any:
        """The whole table as a `pandas.DataFrame`."""
        return frame_of(self)


def about(instance: object, result: T, judged: object = None) -> T:
    """The same result, which now knows its instance: a notebook shows a result with no argument.

    A verdict also keeps the matching or the odds that were `judged`.
    """
    if isinstance(result, Displayed):
        object.__setattr__(result, "_instance", instance)
        object.__setattr__(result, "_judged", judged)
    return result


def instance_of(result: object) -> Any:
    """The instance that a result is `about`, or None."""
    return getattr(result, "_instance", None) if isinstance(result, Displayed) else None


def judged_by(verdict: object) -> object:
    return getattr(verdict, "_judged", None) if isinstance(verdict, Displayed) else None


def brief(value: object, items: int, letters: int) -> str:
    """A `repr` with at most so many items of each collection and letters of each text."""

    def inner(part: object) -> str:
        return brief(part, items, letters)

    if is_dataclass(value):
        if isinstance(value, Displayed) and type(value).__repr__ is not Displayed.__repr__:
            return repr(value)
        named = (f"{f.name}={inner(getattr(value, f.name))}" for f in fields(value) if f.repr)
        return f"{type(value).__name__}({', '.join(named)})"
    if isinstance(value, dict):
        ends, parts = "{}", (f"{inner(key)}: {inner(item)}" for key, item in value.items())
    elif isinstance(value, (list, tuple)):
        ends, parts = "[]" if isinstance(value, list) else "()", (inner(item) for item in value)
    elif isinstance(value, str):
        return repr(shorten(value, letters))
    else:
        return shorten(repr(value), letters)
    shown = list(islice(parts, items))
    if len(value) > items:
        shown.append(f"… {len(value) - items:,} more")
    comma = "," if ends == "()" and len(value) == 1 else ""
    return f"{ends[0]}{', '.join(shown)}{comma}{ends[1]}"
