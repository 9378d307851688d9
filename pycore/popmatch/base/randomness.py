"""Random numbers that a seed repeats on every platform, under every Python and numpy.

Python promises that only of `random.random`, and numpy only of its bit generators and of
`RandomState`, which is frozen. So everything here is made from the Mersenne Twister's 32-bit
words, as `RandomState` gives them. The results equal those of `random.Random` in Python 3.11.

>>> chance = Chance(1)
>>> chance.randrange(10**12), chance.choice("abc")
(623347347957, 'a')
"""

from collections.abc import Iterator, MutableSequence, Sequence
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

_BLOCK = 2048


class Chance:
    """One stream of random numbers. Its methods do what those of `random.Random` do."""

    def __init__(self, seed: int) -> None:
        self._word = _words(abs(seed)).__next__

    def getrandbits(self, bits: int) -> int:
        """A whole number below 2**bits. The lowest word comes first."""
        if 0 < bits <= 32:
            return self._word() >> 32 - bits
        number = 0
        for done in range(0, bits, 32):
            number |= self._word() >> max(0, done + 32 - bits) << done
        return number

    def randrange(self, stop: int) -> int:
        """A whole number from 0 to `stop` - 1, each exactly as likely."""
        if stop < 1:
            raise ValueError("there is nothing to choose from")
        bits = stop.bit_length()
        while (number := self.getrandbits(bits)) >= stop:
            pass
        return number

    def random(self) -> float:
        """A multiple of 2**-53 that is at least 0 and below 1."""
        return (self._word() >> 5 << 26 | self._word() >> 6) / 2**53

    def choice(self, items: Sequence[T]) -> T:
        return items[self.randrange(len(items))]

    def shuffle(self, items: MutableSequence[Any]) -> None:
        """Put the items in a random order, in place."""
        for last in reversed(range(1, len(items))):
            other = self.randrange(last + 1)
            items[last], items[other] = items[other], items[last]


def _words(seed: int) -> Iterator[int]:
    yield from _first_block(seed)
    twister = _twister(seed)
    _block(twister)
    while True:
        yield from _block(twister)


@lru_cache(maxsize=4)
def _first_block(seed: int) -> list[int]:
    # Seeding is slow, and the search for an order uses one seed for thousands of components.
    return _block(_twister(seed))


def _twister(seed: int) -> "np.random.RandomState":
    key = [seed >> shift & 0xFFFFFFFF for shift in range(0, seed.bit_length() or 1, 32)]
    return np.random.RandomState(key)


def _block(twister: "np.random.RandomState") -> list[int]:
    words: list[int] = twister.randint(2**32, size=_BLOCK, dtype=np.uint32).tolist()
    return words
