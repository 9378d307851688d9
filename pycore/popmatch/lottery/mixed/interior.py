"""Odds that no rival beats, by a primal-dual interior-point method.

Give each limit a price. An option's *gain* is the agent's expected vote for it, less its prices.
No rival wins in expectation exactly when every agent has only options of the greatest gain, and
only limits that are met exactly have a price. Votes are skew-symmetric, so these conditions are a
monotone complementarity problem. Mehrotra's predictor and corrector follow its central path.

Limits are let go by an amount that shrinks with the barrier, so the path exists even where they
leave no room at all, as when a minimum equals a capacity.
"""

import math
from dataclasses import dataclass
from typing import Final

import numpy as np

from popmatch.base.progress import Progress, Steps, portion
from popmatch.lottery.mixed.elimination import Floats
from popmatch.lottery.mixed.problem import STAGE, Problem
from popmatch.lottery.mixed.response import Coupling, Layout, Response, coupling_of, layout_of

_MOST_DAMPING: Final = 1e-4
_DAMPED_FROM: Final = 1e5
"""Times the error that is the goal."""
_MOST_ITERATIONS: Final = 500
_PATIENCE: Final = 4


@dataclass(frozen=True)
class _Point:
    """Each option's chance and then each bound's price; and what is complementary to them.

    That is the option's *regret*, by which its gain falls short, and the bound's slack.
    """

    values: Floats
    slacks: Floats

    def moved(self, direction: "_Point", length: float) -> "_Point":
        return _Point(
            self.values + length * direction.values, self.slacks + length * direction.slacks
        )

    def reach(self, direction: "_Point") -> float:
        """The longest step, up to 1, that leaves nothing negative."""
        falls = (direction.values / self.values).min(), (direction.slacks / self.slacks).min()
        return -1 / float(min(-1.0, *falls))


class _Conditions:
    """A *bound* is one side of a limit, written as sign × load ≤ level."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        bounds = [(n, 1, most) for n, (_, _, most) in enumerate(problem.limits) if most is not None]
        bounds += [(n, -1, -least) for n, (_, least, _) in enumerate(problem.limits) if least]
        limit, self.sign, self.level = np.array(bounds, np.float64).reshape(-1, 3).T
        self.limit, self.layout = limit.astype(np.intp), layout
        self.options = len(layout.kind)
        self.heaviest = float(layout.weights.max())
        self.unit = np.concatenate([layout.weight, np.ones(len(bounds))])
        """The votes in one unit of each product, since a regret is in its agent's own votes."""
        heads = np.concatenate([layout.heads, np.ones(len(bounds))])
        self.pairs, self.weight = float(heads.sum()), heads * self.unit
        self.goal = 1e-12 + 1e-14 * float(layout.weight.sum())
        """An error that is little more than the rounding in its own sum."""

    def start(self) -> _Point:
        chances = 1 / self.layout.by_kind(np.ones(self.options))[self.layout.kind]
        slack = np.maximum(np.abs(self.room(chances)), np.abs(self.level))
        return _Point(
            np.concatenate([chances, np.full(len(slack), self.heaviest)]),
            np.concatenate([self.heaviest / self.layout.weight, slack]),
        )

    def room(self, chances: Floats) -> Floats:
        return self.level - self.sign * self.layout.loads(chances)[self.limit]

    def by_limit(self, values: Floats) -> Floats:
        return np.bincount(self.limit, values, self.layout.limits).astype(np.float64)

    def gap(self, point: _Point) -> float:
        return float(np.cumsum(self.weight * point.values * point.slacks)[-1])


class _Newton:
    """The conditions, linearised at a point."""

    def __init__(self, conditions: _Conditions, point: _Point) -> None:
        self._conditions, self._point = conditions, point
        layout, split = conditions.layout, conditions.options
        chances, prices = point.values[:split], point.values[split:]
        gain = layout.votes(chances) - layout.costs(conditions.by_limit(conditions.sign * prices))
        regret = np.maximum.reduceat(gain, layout.starts)[layout.kind] - gain
        room = conditions.room(chances)
        self.error = conditions.gap(_Point(point.values, np.concatenate([regret, np.abs(room)])))
        self.error += float(np.maximum(-room, 0).max(initial=0))
        """A bound on the margin, and the most that a limit is broken by."""
        self._residual = np.concatenate([regret, room]) - point.slacks
        self._residual[:split] -= layout.by_kind(chances * self._residual[:split])[layout.kind]
        # Where many odds or prices are equally good, the system turns singular near the end and
        # would magnify rounding. Damping it sooner would hold back prices that have far to go.
        distance = 1 + self.error / (_DAMPED_FROM * conditions.goal)
        damping = np.full(len(point.values), _MOST_DAMPING / distance)
        damping[split:] /= conditions.heaviest
        ease = 1 / (point.slacks / point.values + damping)
        self.response, self._ease = Response(layout, ease[:split]), ease[split:]
        self.give = 1 / conditions.by_limit(self._ease)

    def direction(self, coupling: Coupling, change: Floats, share: float) -> Steps[_Point]:
        """The step that adds `change` to each product and removes a `share` of the residual."""
        conditions, point, split = self._conditions, self._point, self._conditions.options
        layout, sign = conditions.layout, conditions.sign
        pull = change / point.values - share * self._residual
        drift = conditions.by_limit(sign * self._ease * pull[split:])
        loads = layout.loads(self.response.to(pull[:split]))
        yield Progress(STAGE)
        prices = coupling.matrix.solve(loads + drift * self.give)
        yield Progress(STAGE)
        chances = self.response.to(pull[:split] - layout.costs(prices))
        loads = (prices - drift) * self.give
        bounds = self._ease * (pull[split:] + sign * loads[conditions.limit])
        values = np.concatenate([chances, bounds])
        yield Progress(STAGE)
        return _Point(values, (change - point.slacks * values) / point.values)


def central_chances(problem: Problem, room: float) -> Steps[Floats]:
    """The chance of each option of each kind, in order. `room` is the memory, in bytes."""
    layout = yield from layout_of(problem)
    coupling = yield from coupling_of(layout, room)
    conditions = _Conditions(problem, layout)
    point = best = conditions.start()
    first = least = conditions.gap(point) * 4
    goal, stalled = conditions.goal, 0
    for _ in range(_MOST_ITERATIONS):
        newton = _Newton(conditions, point)
        gaining = newton.error < 0.7 * least or conditions.gap(point) > 1e3 * goal
        stalled = 0 if gaining else stalled + 1
        if newton.error < least:
            best, least = point, newton.error
        if least < goal or stalled == _PATIENCE or not math.isfinite(newton.error):
            break
        done = math.log(first / least) / math.log(first / goal)
        point = yield from portion(_step(conditions, coupling, newton, point), done, done)
    return best.values[: conditions.options]


def _step(
    conditions: _Conditions, coupling: Coupling, newton: _Newton, point: _Point
) -> Steps[_Point]:
    yield Progress(STAGE)
    yield from coupling.factor(newton.response, newton.give)
    products, gap = point.values * point.slacks, conditions.gap(point)
    bold = yield from newton.direction(coupling, -products, 1.0)
    left = conditions.gap(point.moved(bold, point.reach(bold))) / gap
    centring = max(1e-3, left * left * left)
    target = centring * gap / conditions.pairs / conditions.unit
    change = target - products - bold.values * bold.slacks
    direction = yield from newton.direction(coupling, change, 1 - centring)
    point = point.moved(direction, 0.99 * point.reach(direction))
    chances = point.values[: conditions.options]
    chances /= conditions.layout.by_kind(chances)[conditions.layout.kind]
    return point
