import random
import sys

import numpy as np
import pytest

from popmatch.base.randomness import Chance
from popmatch.counting.weights import generator

SEEDS = (0, 1, 2**32 - 1, 2**32, 3**90)


def exercise(rng):
    items = list(range(900))
    rng.shuffle(items)
    return [
        items,
        [rng.getrandbits(bits) for bits in range(200)],
        [rng.randrange(base**power) for base in (1, 2, 3) for power in range(80)],
        [rng.choice("abcde") for _ in range(900)],
        rng.random(),
    ]


@pytest.mark.skipif(sys.version_info >= (3, 15), reason="a later Python is free to differ")
@pytest.mark.parametrize("seed", SEEDS)
def test_every_method_equals_the_standard_one(seed):
    assert exercise(Chance(seed)) == exercise(random.Random(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_words_are_those_that_python_promises(seed):
    ours, standard = Chance(seed), random.Random(seed)
    assert all(ours.random() == standard.random() for _ in range(3000))


def test_nothing_to_choose_from():
    with pytest.raises(ValueError, match="nothing to choose"):
        Chance(1).choice([])


def test_the_samplers_numbers_are_the_top_bits_of_a_stream_that_numpy_promises():
    raw = np.random.SFC64([1, 2, 3]).random_raw(100).tolist()
    assert generator(1, 2, 3).random(100).tolist() == [(word >> 11) / 2**53 for word in raw]
