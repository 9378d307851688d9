"""Run a plan: fold the leaves, then sweep the table forwards, or revisit it backwards."""

from collections.abc import Iterator
from itertools import accumulate

from popmatch.base.progress import Progress, Steps
from popmatch.counting.exact.plan import Plan
from popmatch.counting.exact.rings import Cells, Ring


class Sweep:
    """The weights of one plan's nodes, and its tables in any rings."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.weights = [node.weights() for node in plan.network.nodes]
        self.unfolded: list[list[int]] = []
        """For each fold, its parent's weights before it."""
        self._done = [0.0, *accumulate(plan.shares)]

    def _progress(self, steps: int) -> Progress:
        return Progress("counting exactly", min(1.0, self._done[steps] / self.plan.seconds))

    def fold(self) -> Steps[None]:
        for number, fold in enumerate(self.plan.core.folds):
            self.unfolded.append(self.weights[fold.parent])
            folded = []
            for _, _, row in fold.rows(self.weights[fold.leaf], self.weights[fold.parent]):
                folded.append(sum(row))
                if len(row) > 20 or number % 64 == 63:
                    yield self._progress(number)
            self.weights[fold.parent] = folded

    @property
    def root(self) -> int:
        """The one node that is left when a tree has been folded."""
        return next(iter(self.plan.core.edges))

    def advance(
        self, rings: tuple[Ring, ...], tables: list[Cells], start: int, stop: int
    ) -> Steps[list[Cells]]:
        """From the tables before operation `start`, which are kept, to those before `stop`."""
        tables = list(tables)
        for step in range(start, stop):
            operation = self.plan.operations[step]
            for place, ring in enumerate(rings):
                tables[place] = operation.apply(
                    tables[place], self.weights, ring, reuse=step > start
                )
                # Fifteen sums of two terms and one of a few hundred stay within 64 bits.
                if operation.amounts.size > 2 or step % 16 == 0:
                    ring.settle(tables[place])
                yield self._progress(len(self.plan.core.folds) + step)
        return tables

    def total(self, rings: tuple[Ring, ...]) -> Steps[list[Cells]]:
        """The last tables, whose one cell is the count."""
        return self.advance(
            rings, [ring.array([1]) for ring in rings], 0, len(self.plan.operations)
        )

    def backwards(
        self, rings: tuple[Ring, ...], memory: float
    ) -> Iterator[Progress | tuple[int, list[Cells]]]:
        """The tables before each operation, last first, between snapshots of progress.

        Tables are kept while `memory` bytes allow, and otherwise recomputed from checkpoints.
        """
        plan = self.plan
        sizes = [plan.cell_bytes * step.cells(step.before) for step in plan.operations]
        sums = list(accumulate(sizes))
        room = memory - plan.memory
        kept = [(0, [ring.array([1]) for ring in rings])]
        for wanted in reversed(range(len(sizes))):
            if kept[-1][0] > wanted:
                room += sizes[kept.pop()[0]]
            step, tables = kept[-1]
            while step < wanted:
                all_fit = sums[wanted] - sums[step] <= room
                stop = step + 1 if all_fit else (step + wanted + 1) // 2
                if sizes[stop] > room:
                    stop = wanted
                steps = self.advance(rings, tables, step, stop)
                del tables
                step, tables = stop, (yield from steps)
                if sizes[step] <= room:
                    kept.append((step, tables))
                    room -= sizes[step]
            yield wanted, tables
