"""Checks of the arguments that many functions share.

>>> check_whole("samples", 0, 1)
Traceback (most recent call last):
popmatch.base.errors.InputError: samples must be a whole number of at least 1, not 0
"""

import math
import secrets
from numbers import Integral, Real

from popmatch.base.errors import InputError


def check_whole(name: str, number: object, least: int) -> None:
    """Accept None, or a whole number of at least `least`."""
    if number is None:
        return
    if isinstance(number, bool) or not isinstance(number, Integral) or int(number) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {number!r}")


def check_positive(name: str, amount: object) -> None:
    if not isinstance(amount, Real) or not 0 < float(amount) < math.inf:
        raise InputError(f"{name} must be a positive number, not {amount!r}")


def choose_seed(seed: int | None) -> int:
    """The given seed, or a fresh one that is short enough to read out."""
    check_whole("the seed", seed, 0)
    return secrets.randbelow(10**9) if seed is None else int(seed)
