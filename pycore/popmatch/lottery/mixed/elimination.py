"""Gaussian elimination in steps, for a matrix whose symmetric part is positive definite.

Such a matrix needs no pivoting, so the order is planned once. Unknowns with few neighbours go
first, many at a time, and what is left is the dense *core*. A core of up to `PANEL` unknowns is
factored by additions, products and quotients alone, which round alike on every machine.

>>> from popmatch.base.progress import finish
>>> matrix = finish(plan_matrix(2, [], [0, 1], 10**6))
>>> matrix.cells[matrix.positions(np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1]))] = 2, 1, -1, 2
>>> finish(matrix.factor())
>>> matrix.solve(np.array([4.0, 3.0]))
array([1., 2.])
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.base.errors import CostError
from popmatch.base.progress import Progress, Steps
from popmatch.lottery.mixed.problem import STAGE

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

PANEL: Final = 256
FEW_NEIGHBOURS: Final = 48
PRODUCTS_PER_STEP: Final = 20_000_000

_WIDTH: Final = 64


@dataclass(frozen=True)
class _Round:
    """Unknowns that are not neighbours, each with as many neighbours, and their cells."""

    pivots: Indices
    neighbours: Indices
    diagonal: Indices
    lower: Indices
    upper: Indices
    updated: Indices


class Matrix:
    """Add the entries to `cells` at their `positions`, then `factor`, then `solve`."""

    def __init__(self, size: int, rounds: Sequence[tuple[Indices, Indices]]) -> None:
        self._size = size
        self.place = np.zeros(size, np.intp)
        """Each unknown's row in the core, or -1."""
        keys = [np.zeros(0, np.int64)]
        for pivots, others in rounds:
            self.place[pivots] = -1
            own = pivots[:, None]
            keys += [self._key(i, j).ravel() for i, j in ((own, own), (own, others), (others, own))]
        self._keys = np.sort(np.concatenate(keys))
        self._kept = np.flatnonzero(self.place == 0)
        side = len(self._kept)
        self.place[self._kept] = np.arange(side)
        self.cells = np.zeros(side * side + len(self._keys))
        self.core = self.cells[: side * side].reshape(side, side)
        self._rounds: list[_Round] = []

    def _key(self, rows: Indices, columns: Indices) -> NDArray[np.int64]:
        return rows.astype(np.int64) * self._size + columns

    def positions(self, rows: Indices, columns: Indices) -> Indices:
        down, across = self.place[rows], self.place[columns]
        found: Indices = down * len(self.core) + across
        if len(self._keys):
            outside = (down < 0) | (across < 0)
            keys = self._key(rows, columns)[outside]
            found[outside] = self.core.size + np.searchsorted(self._keys, keys)
        return found

    def add_round(self, pivots: Indices, others: Indices) -> None:
        at, own = self.positions, pivots[:, None]
        cells = at(own, own), at(others, own), at(own, others)
        self._rounds.append(_Round(pivots, others, *cells, at(others[..., None], others[:, None])))

    def factor(self) -> Steps[None]:
        cells, core = self.cells, self.core
        for step in self._rounds:
            cells[step.lower] /= cells[step.diagonal]
            change = -cells[step.lower][..., None] * cells[step.upper][:, None]
            np.add.at(cells, step.updated.ravel(), change.ravel())
            yield Progress(STAGE)
        if len(core) > PANEL:
            yield from _factor_in_panels(core)
            return
        for k in range(len(core)):
            core[k + 1 :, k] /= core[k, k]
            core[k + 1 :, k + 1 :] -= core[k + 1 :, k, None] * core[k, k + 1 :]

    def solve(self, given: Floats) -> Floats:
        cells, core, answer = self.cells, self.core, given.copy()
        for step in self._rounds:
            change = -cells[step.lower] * answer[step.pivots, None]
            np.add.at(answer, step.neighbours.ravel(), change.ravel())
        inner, starts = answer[self._kept], range(0, len(core), PANEL)
        for start in starts:
            rows = slice(start, start + PANEL)
            part, block = inner[rows], core[rows, rows]
            part -= core[rows, :start] @ inner[:start]
            for k in range(len(part)):
                part[k + 1 :] -= block[k + 1 :, k] * part[k]
        for start in reversed(starts):
            rows = slice(start, start + PANEL)
            part, block = inner[rows], core[rows, rows]
            part -= core[rows, rows.stop :] @ inner[rows.stop :]
            for k in reversed(range(len(part))):
                part[k] /= block[k, k]
                part[:k] -= block[:k, k] * part[k]
        answer[self._kept] = inner
        for step in reversed(self._rounds):
            known = (cells[step.upper] * answer[step.neighbours]).sum(axis=1)
            answer[step.pivots] = (answer[step.pivots] - known) / cells[step.diagonal][:, 0]
        return answer


def _factor_in_panels(core: Floats) -> Steps[None]:
    """Crout's order: a few columns and rows at a time take in all that came before them."""
    for start in range(0, len(core), _WIDTH):
        own = slice(start, start + _WIDTH)
        # The columns are worked on as rows, which lie together in memory.
        lower, upper = core[start:, own].T.copy(), core[own, start:]
        above, beside = core[:start, own].T.copy(), core[own, :start]
        span = PRODUCTS_PER_STEP // (2 * _WIDTH * (start + 1)) + 1
        for first in range(start, len(core), span):
            far, near = slice(first, first + span), slice(first - start, first - start + span)
            lower[:, near] -= above @ core[far, :start].T
            upper[:, near] -= beside @ core[:start, far]
            yield Progress(STAGE)
        for k in range(len(lower)):
            upper[k, k:] -= lower[:k, k] @ upper[:k, k:]
            lower[k, k + 1 :] -= upper[:k, k] @ lower[:k, k + 1 :]
            lower[k, k + 1 :] /= upper[k, k]
            core[start + k + 1 :, start + k] = lower[k, k + 1 :]


def plan_matrix(
    size: int, cliques: Iterable[Sequence[int]], in_core: Iterable[int], room: float
) -> Steps[Matrix]:
    """A matrix with entries within each clique and among `in_core`, in at most `room` bytes."""
    rounds = (yield from _sparse_rounds(size, cliques, set(in_core))) if size > 64 else []
    side = size - sum(len(pivots) for pivots, _ in rounds)
    if 8 * (side**2 + sum(others.size * others.shape[1] for _, others in rounds)) > room:
        raise CostError(
            f"the mixed lottery would not fit in memory, with {size:,} houses that are in demand. "
            "Allow more memory, or shorten the lists, or give the houses more seats"
        )
    matrix = Matrix(size, rounds)
    for pivots, others in rounds:
        matrix.add_round(pivots, others)
        yield Progress(STAGE)
    return matrix


def _sparse_rounds(
    size: int, cliques: Iterable[Sequence[int]], in_core: set[int]
) -> Steps[list[tuple[Indices, Indices]]]:
    """Rounds of pivots with their neighbours, the fewest neighbours first."""
    near = {unknown: {unknown} for unknown in range(size) if unknown not in in_core}
    for number, clique in enumerate(cliques):
        for unknown in clique:
            if unknown in near:
                near[unknown].update(clique)
        if not number % 256:
            yield Progress(STAGE)
    rounds = []
    while near and (fewest := min(map(len, near.values()))) <= FEW_NEIGHBOURS:
        touched: set[int] = set()
        by_degree: dict[int, dict[int, list[int]]] = {}
        for pivot in [unknown for unknown, own in near.items() if len(own) <= fewest + 2]:
            if pivot not in touched:
                others = near.pop(pivot) - {pivot}
                touched |= others
                by_degree.setdefault(len(others), {})[pivot] = sorted(others)
                for other in others - in_core:
                    near[other] |= others
                    near[other].remove(pivot)
                if not pivot % 64:
                    yield Progress(STAGE)
        for found in by_degree.values():
            rounds.append((np.array(list(found), np.intp), np.array(list(found.values()), np.intp)))
        yield Progress(STAGE)
    return rounds
