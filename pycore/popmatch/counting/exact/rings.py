"""Exact integers from machine arithmetic.

The table is computed once in each of a few *rings*. Floating point gives the leading bits: every
term is positive, so the relative error is at most one rounding for each operation. Residues give
the trailing bits, and wrapping integers are residues for free. Very long numbers are cheaper as
Python integers.

>>> number = 3**70
>>> rings = choose_rings(number.bit_length(), roundings=100)
>>> recover(rings, [ring.array([number])[0] for ring in rings]) == number
True
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Cells: TypeAlias = NDArray[Any]
"""A table of the exact count, or a part of one, in any ring."""

MOST_RESIDUE_BITS = 320
_PRIMES = [2**31 - gap for gap in (1, 19, 61, 69, 85, 99, 105, 151, 159, 171)]


@dataclass(frozen=True)
class Ring:
    dtype: type
    modulus: int | None = None

    @property
    def wraps(self) -> bool:
        """Whether the machine's own arithmetic needs no reducing."""
        return self.modulus is None or self.modulus % 2 == 0

    def array(self, numbers: Sequence[int]) -> Cells:
        modulus = self.modulus
        return np.array([n % modulus for n in numbers] if modulus else numbers, dtype=self.dtype)

    def times(self, cells: Cells, factors: Cells) -> Cells:
        if self.wraps:
            return cells * factors
        modulus = np.uint64(self.modulus or 0)
        product: Cells = cells % modulus * factors % modulus
        return product

    def settle(self, table: Cells) -> None:
        """Reduce sums in place, before they can overflow."""
        if not self.wraps:
            table %= np.uint64(self.modulus or 0)


FLOATS = Ring(np.float64)
INTEGERS = Ring(object)


def choose_rings(bits: float, roundings: int) -> tuple[Ring, ...]:
    """Rings that pin down a number below 2**bits, reached through that many float roundings."""
    if bits > MOST_RESIDUE_BITS:
        return (INTEGERS,)
    if bits < 53:
        return (FLOATS,)
    # Twice the float's error must stay below the modulus; the rest is margin.
    unknown = bits - 53 + math.log2(roundings) + 3
    if unknown < 32:
        return (FLOATS, Ring(np.uint32, 2**32))
    primes = _PRIMES[: max(0, math.ceil((unknown - 64) / 30))]
    return (FLOATS, Ring(np.uint64, 2**64), *(Ring(np.uint64, prime) for prime in primes))


def recover(rings: Sequence[Ring], cells: Sequence[Any]) -> int:
    """The integer nearest to the first cell that has the other cells as its residues."""
    number, step = int(cells[0]), 1
    for ring, cell in zip(rings[1:], cells[1:], strict=True):
        modulus = ring.modulus or 1
        number += step * ((int(cell) - number) * pow(step, -1, modulus) % modulus)
        step *= modulus
    return number - step if 2 * (number - int(cells[0])) > step else number
