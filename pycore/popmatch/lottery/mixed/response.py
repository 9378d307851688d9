"""How the agents' chances respond to a change in prices: the linear algebra of one Newton step.

For one kind of agent, a *pull* b on its options moves its chances by the dx that solves

    dx / ease − votes(dx) + a constant = b,    Σ dx = 0.

A vote depends on the tie alone, and is a difference of two running sums over the ties. In those
sums the system is tridiagonal, so a list of k houses costs k for a response and k² for its share
of the matrix that couples the limits.
"""

import math
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Final

import numpy as np
from numpy.typing import NDArray

from popmatch.base.progress import Progress, Steps, batches
from popmatch.lottery.mixed.elimination import (
    FEW_NEIGHBOURS,
    PANEL,
    PRODUCTS_PER_STEP,
    Floats,
    Indices,
    Matrix,
    plan_matrix,
)
from popmatch.lottery.mixed.problem import STAGE, Problem

_CELLS_PER_STEP: Final = 500_000
_VECTORS: Final = 16
"""About so many numbers are held at once for each option, and for each payment."""
_PRODUCTS_PER_CELL: Final = 16
"""How many products of a matrix multiplication cost as much as one scattered entry."""


@dataclass(frozen=True)
class _Band:
    """Kinds with lists of about the same depth. Their ties form a table, with a kind a column."""

    kinds: Indices
    cells: slice

    def table(self, values: Floats) -> Floats:
        return values[self.cells].reshape(-1, len(self.kinds))


@dataclass(frozen=True)
class _Chunk:
    """Some columns of a band, and the `payments` of each, padded with ones that are not `real`."""

    band: int
    columns: slice
    payments: Indices
    real: NDArray[np.bool]
    positions: Indices | None


class Layout:
    """A problem as flat arrays. A *payment* is an option with one of the limits that price it."""

    def __init__(
        self, problem: Problem, sizes: list[int], payer: list[int], limit: list[int]
    ) -> None:
        depths = np.array([len(kind.ties) for kind in problem.kinds])
        owner = np.repeat(np.arange(len(depths)), depths)
        self.members = np.array([float(len(kind.agents)) for kind in problem.kinds])
        self.kind = np.repeat(owner, sizes)
        self.heads = self.members[self.kind]
        """For each option, the agents who have it."""
        self.weights = np.array([float(kind.weight) for kind in problem.kinds])
        self.weight = self.weights[self.kind]
        self.starts = np.searchsorted(self.kind, np.arange(len(depths)))
        self.level = np.repeat(np.arange(len(owner)) - (np.cumsum(depths) - depths)[owner], sizes)
        self.payer, self.limit = np.array(payer, np.intp), np.array(limit, np.intp)
        self.first_payment = np.searchsorted(self.kind[self.payer], np.arange(len(depths) + 1))
        self.limits = len(problem.limits)

        self.bands: list[_Band] = []
        self.cells = 0
        top, stride = np.zeros((2, len(depths)), np.intp)
        scales, dues = np.frexp(depths // 8)[1].tolist(), np.diff(self.first_payment).tolist()
        order = sorted(range(len(depths)), key=lambda kind: (scales[kind], -dues[kind]))
        for _, members in groupby(order, scales.__getitem__):
            kinds = np.array(list(members))
            top[kinds], stride[kinds] = self.cells + np.arange(len(kinds)), len(kinds)
            start, self.cells = self.cells, self.cells + len(kinds) * int(depths[kinds].max())
            self.bands.append(_Band(kinds, slice(start, self.cells)))
        self.tie = top[self.kind] + self.level * stride[self.kind]
        """For each option, its cell in the bands' tables."""

    def by_kind(self, values: Floats) -> Floats:
        return _sums(self.kind, values, len(self.members))

    def by_tie(self, values: Floats) -> Floats:
        return _sums(self.tie, values, self.cells)

    def loads(self, chances: Floats) -> Floats:
        """The expected number of agents under each limit."""
        return _sums(self.limit, (self.heads * chances)[self.payer], self.limits)

    def costs(self, prices: Floats) -> Floats:
        """What each option pays, in its agent's own votes."""
        costs: Floats = _sums(self.payer, prices[self.limit], len(self.kind)) / self.weight
        return costs

    def votes(self, chances: Floats) -> Floats:
        """The expected vote for each option: the chance of a worse one less that of a better."""
        ties = self.by_tie(chances)
        for band in self.bands:
            table = band.table(ties)
            running = np.cumsum(table, axis=0)
            table += running[-1] - 2 * running
        votes: Floats = ties[self.tie]
        return votes


def layout_of(problem: Problem) -> Steps[Layout]:
    priced: dict[int, list[int]] = {}
    for number, (houses, _, _) in enumerate(problem.limits):
        for house in houses:
            priced.setdefault(house, []).append(number)
    sizes: list[int] = []
    payer, limit, option = [], [], 0
    for kind in problem.kinds:
        sizes += map(len, kind.ties)
        for tie in kind.ties:
            for house in tie:
                for number in priced.get(house, ()):
                    payer.append(option)
                    limit.append(number)
                option += 1
        yield Progress(STAGE)
    return Layout(problem, sizes, payer, limit)


class _Ladder:
    """The tridiagonal systems of a band, factored. Every pivot is a sum of positive terms."""

    def __init__(self, stiffness: Floats) -> None:
        rest = stiffness[:-1].copy()
        for j in range(1, len(rest)):
            rest[j] = (stiffness[j] * rest[j - 1] + 1) / (stiffness[j] + rest[j - 1])
        self._pivot = stiffness[1:] + rest
        self._down = (stiffness[1:] - 1) / self._pivot
        self._up = (stiffness[1:] + 1) / self._pivot

    def solve(self, pull: Floats, spare: Floats, columns: slice = slice(None)) -> None:
        """Turn pulls, indexed by tie, kind and anything else, into the changes in the ties'
        chances. `spare` has the same shape, and is overwritten."""
        pivot, down, up = (a[:, columns, None] for a in (self._pivot, self._down, self._up))
        sums = np.subtract(pull[:-1], pull[1:], out=spare[:-1])
        for j in range(1, len(sums)):
            sums[j] += down[j - 1] * sums[j - 1]
        sums /= pivot
        for j in reversed(range(len(sums) - 1)):
            sums[j] += up[j] * sums[j + 1]
        pull[:-1], pull[-1] = sums, 0
        pull[1:] -= sums


class Response:
    """The response of all agents, where `ease` is how readily each option's chance gives way."""

    def __init__(self, layout: Layout, ease: Floats) -> None:
        self.layout, self.ease = layout, ease
        # A cell that only pads its table is too stiff to move.
        self.tie_ease = np.maximum(layout.by_tie(ease), 1e-60)
        self.share = ease / self.tie_ease[layout.tie]
        self.ladders = [_Ladder(1 / band.table(self.tie_ease)) for band in layout.bands]

    def to(self, pull: Floats) -> Floats:
        layout = self.layout
        mean = layout.by_tie(self.share * pull)
        moved = mean.copy()
        for band, ladder in zip(layout.bands, self.ladders, strict=True):
            table = band.table(moved)[..., None]
            ladder.solve(table, np.empty_like(table))
        within: Floats = self.ease * (pull - mean[layout.tie])
        within += self.share * moved[layout.tie]
        return within


class Coupling:
    """The matrix that says how much each limit's load falls as each price rises."""

    def __init__(self, layout: Layout, matrix: Matrix) -> None:
        self.matrix, self._layout = matrix, layout
        self._chunks: list[_Chunk] = []
        self._spare = np.empty((2, 0))
        every = np.arange(layout.limits)
        self._diagonal = matrix.positions(every, every)
        # An option that pays for its house and for its group has two payments in a row.
        self._twice = np.flatnonzero(np.diff(layout.payer) == 0)
        house, group = layout.limit[self._twice], layout.limit[self._twice + 1]
        self._across = matrix.positions(house, group), matrix.positions(group, house)

    def divide(self) -> Steps[None]:
        layout, side = self._layout, len(self.matrix.core)
        for number, band in enumerate(layout.bands):
            first = layout.first_payment[band.kinds]
            dues = layout.first_payment[band.kinds + 1] - first
            depth, start = (band.cells.stop - band.cells.start) // len(first), 0
            while start < len(dues) and (most := int(dues[start])):
                count = _CELLS_PER_STEP // (most * max(most, depth))
                if self._multiplies(most, depth):
                    count = PRODUCTS_PER_STEP // (depth * side**2)
                alike = np.count_nonzero(dues[start:] > FEW_NEIGHBOURS * (most > FEW_NEIGHBOURS))
                columns = slice(start, start := start + max(1, min(count, int(alike))))
                real = np.arange(most) < dues[columns, None]
                payments = first[columns, None] + np.arange(most) * real
                positions = self._positions(payments) if most <= FEW_NEIGHBOURS else None
                self._chunks.append(_Chunk(number, columns, payments, real, positions))
                yield Progress(STAGE)

    def _multiplies(self, payments: int, depth: int) -> bool:
        """Whether lists with long ties are better added by one matrix product."""
        side = len(self.matrix.core)
        large = len(self._layout.payer) * payments > 2 * _CELLS_PER_STEP or side > PANEL
        cheaper = depth * side**2 < _PRODUCTS_PER_CELL * payments**2
        return payments > FEW_NEIGHBOURS and large and cheaper

    def _positions(self, payments: Indices) -> Indices:
        limits = self._layout.limit[payments]
        return self.matrix.positions(limits[..., None], limits[:, None]).ravel()

    def factor(self, response: Response, give: Floats) -> Steps[None]:
        """Fill the matrix, with `give` added to its diagonal, and factor it."""
        layout, cells = self._layout, self.matrix.cells
        cells[:] = 0
        # The share of the diagonal that is added keeps rounding from making a pivot negative.
        ease = response.ease / layout.weight
        cells[self._diagonal] = layout.loads(ease) * (1 + 1e-14) + give
        for positions in self._across:
            np.add.at(cells, positions, (layout.heads * ease)[layout.payer[self._twice]])
        for chunk in self._chunks:
            self._add(response, chunk)
            yield Progress(STAGE)
        yield from self.matrix.factor()

    def _add(self, response: Response, chunk: _Chunk) -> None:
        layout, matrix, band = self._layout, self.matrix, self._layout.bands[chunk.band]
        options = layout.payer[chunk.payments]
        share, level = response.share[options] * chunk.real, layout.level[options]
        ease = band.table(response.tie_ease)[:, chunk.columns]
        own = band.kinds[chunk.columns]
        heads_per_vote = (layout.members[own] / layout.weights[own])[:, None]
        (kinds, width), depth = share.shape, len(ease)
        multiplies = self._multiplies(width, depth)
        column = matrix.place[layout.limit[chunk.payments]] if multiplies else np.arange(width)
        width = len(matrix.core) if multiplies else width
        row = level * kinds + np.arange(kinds)[:, None]
        cells = (row * width + column).ravel()
        moved, spare = self._tables(depth, kinds, width)
        moved[:] = 0
        np.add.at(moved.reshape(-1), cells, share.ravel())
        response.ladders[chunk.band].solve(moved, spare, chunk.columns)
        np.subtract.at(moved.reshape(-1), cells, (ease.ravel()[row] * share).ravel())
        moved, share = moved.reshape(-1, width), share * heads_per_vote
        if multiplies:
            across = (column * len(moved) + row).ravel()
            matrix.core += _sums(across, share.ravel(), moved.size).reshape(width, -1) @ moved
            return
        entries = moved.take(row, 0, self._tables(kinds, width, width)[1], "clip")
        entries *= share[..., None]
        positions = self._positions(chunk.payments) if chunk.positions is None else chunk.positions
        np.add.at(matrix.cells, positions, entries.ravel())

    def _tables(self, *shape: int) -> Floats:
        """Two tables to work in. Fresh memory for each chunk would take most of the time."""
        if (size := math.prod(shape)) > self._spare.shape[1]:
            self._spare = np.empty((2, size))
        return self._spare[:, :size].reshape(2, *shape)


def coupling_of(layout: Layout, room: float) -> Steps[Coupling]:
    """Raises `CostError` if the work would take more than `room` bytes."""
    cliques, in_core = [], set()
    for batch in batches(list(pairwise(layout.first_payment.tolist()))):
        for start, stop in batch:
            if len(limits := layout.limit[start:stop].tolist()) > FEW_NEIGHBOURS:
                in_core.update(limits)
            else:
                cliques.append(limits)
        yield Progress(STAGE)
    longest = int(np.diff(layout.first_payment).max()) * (int(layout.level.max()) + 1)
    vectors = _VECTORS * (len(layout.kind) + len(layout.payer))
    room -= 8 * (vectors + 6 * longest + sum(len(clique) ** 2 for clique in cliques))
    coupling = Coupling(layout, (yield from plan_matrix(layout.limits, cliques, in_core, room)))
    yield from coupling.divide()
    return coupling


def _sums(bins: Indices, values: Floats, size: int) -> Floats:
    return np.bincount(bins, values, size).astype(np.float64, copy=False)
