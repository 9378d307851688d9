"""What the trials of one cell add up to, with 95% intervals.

>>> [round(end, 3) for end in wilson(0, 40)]
[0.0, 0.088]
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from typing import Final

from popmatch.counting.runs import student_975
from popmatch.experiments.grid import Parameters, spelt
from popmatch.experiments.trial import Trial
from popmatch.wording import magnitude, percent

_NORMAL_975: Final = 1.959963984540054
_WORDS: Final[dict[str, Callable[[float], str]]] = {"popular": percent, "count": magnitude}


@dataclass(frozen=True)
class Mean:
    """A mean over the `trials` that have the value, with Student's 95% interval from two on.

    No measure is negative, so the interval stops at 0.
    """

    mean: float
    interval: tuple[float, float] | None
    trials: int


@dataclass(frozen=True)
class Cell:
    """The summary of the trials that share their `parameters`."""

    parameters: Parameters
    trials: int
    """The trials that settled whether a popular matching exists."""
    popular: int
    """Those in which one does."""
    popular_share: float | None
    interval: tuple[float, float] | None
    """Wilson's 95% interval for the share."""
    failed: int
    """The trials with an error, whether or not it came before existence was settled."""
    log10: Mean | None
    """Of the count, where there is a popular matching. None if any count is only a bound."""
    estimated: int
    """How many of those counts are estimates."""
    size: Mean | None
    profile: tuple[float, ...] | None
    """The mean number of agents at each rank, where there is a popular matching."""
    margin: Mean | None
    lower_bounds: int = 0
    """How many trials have a lower bound in place of a count."""
    log10_at_least: float | None = None
    """If any have, the mean with each bound taken for its count, which makes it a bound too."""

    @property
    def labels(self) -> dict[str, str]:
        """The parameters as the command line spells them."""
        return {name: spelt(value) for name, value in self.parameters.items()}

    def describe(self, measure: str) -> str:
        """The summary of ``popular`` or of one of `MEASURES` in words, with its interval."""
        if measure == "profile":
            return " ".join(f"{agents:.1f}" for agents in self.profile or ())
        about = "≈ " if measure == "count" and self.estimated else ""
        if measure == "count" and self.log10_at_least is not None:
            return f"at least {about}{_rounded_down(self.log10_at_least)}"
        mean = self.mean(measure)
        if mean is None:
            return ""
        word: Callable[[float], str] = _WORDS.get(measure, "{:,.1f}".format)
        ends = f" ({' to '.join(map(word, mean.interval))})" if mean.interval else ""
        return f"{about}{word(mean.mean)}{ends}"

    def mean(self, measure: str) -> Mean | None:
        """The share for ``popular``, `log10` for ``count``, or else `size` or `margin`."""
        if measure != "popular":
            return {"count": self.log10, "size": self.size, "margin": self.margin}[measure]
        return Mean(self.popular / self.trials, self.interval, self.trials) if self.trials else None


def _rounded_down(log10: float) -> str:
    """`magnitude` rounds to the nearest, which could overstate a bound."""
    power, fraction = divmod(log10, 1)
    return magnitude(power + math.log10(math.floor(100 * 10**fraction) / 100))


def wilson(successes: int, trials: int) -> tuple[float, float]:
    """The score interval, which stays honest for shares near 0 and 1."""
    square = _NORMAL_975**2
    centre = (successes + square / 2) / (trials + square)
    spread = math.sqrt(square * (successes * (trials - successes) / trials + square / 4))
    spread /= trials + square
    low = centre - spread if successes else 0.0
    high = centre + spread if successes < trials else 1.0
    return low, high


class _Sums:
    """Integer sums, so that the order in which values come cannot change the last digits."""

    def __init__(self, scale: int = 1) -> None:
        self._scale = scale
        self._number = self._total = self._squares = 0

    def add(self, value: float | None) -> None:
        if value is not None:
            whole = round(value * self._scale)
            self._number += 1
            self._total += whole
            self._squares += whole * whole

    def mean(self) -> Mean | None:
        n = self._number
        if n == 0:
            return None
        mean = self._total / (n * self._scale)
        if n == 1:
            return Mean(mean, None, n)
        error = math.sqrt((n * self._squares - self._total**2) / (n * n * (n - 1))) / self._scale
        spread = student_975(n - 1) * error
        return Mean(mean, (max(0.0, mean - spread), mean + spread), n)


class Tally:
    """A cell whose trials are still coming in."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters
        self._settled = self._popular = self._failed = self._estimated = self._profiles = 0
        self._lower_bounds = 0
        self._log10, self._size, self._margin = _Sums(scale=10**9), _Sums(), _Sums()
        self._ranks: list[int] = []

    def add(self, trial: Trial) -> None:
        self._settled += trial.popular is not None
        self._popular += trial.popular is True
        self._failed += trial.error is not None
        if trial.at_least is None:
            self._estimated += trial.exact is False
            self._log10.add(trial.log10)
        else:
            self._lower_bounds += 1
            self._log10.add(float(Decimal(trial.at_least).log10()))
        self._size.add(trial.size)
        self._margin.add(trial.margin)
        if trial.profile is not None:
            self._profiles += 1
            by_rank = zip_longest(self._ranks, trial.profile, fillvalue=0)
            self._ranks = [total + agents for total, agents in by_rank]

    def cell(self) -> Cell:
        settled, popular, profiles = self._settled, self._popular, self._profiles
        log10 = self._log10.mean()
        return Cell(
            parameters=self._parameters,
            trials=settled,
            popular=popular,
            popular_share=popular / settled if settled else None,
            interval=wilson(popular, settled) if settled else None,
            failed=self._failed,
            # Leaving the bounds out would be no cure, since theirs are the largest counts.
            log10=None if self._lower_bounds else log10,
            estimated=self._estimated,
            size=self._size.mean(),
            profile=tuple(total / profiles for total in self._ranks) if profiles else None,
            margin=self._margin.mean(),
            lower_bounds=self._lower_bounds,
            log10_at_least=log10.mean if log10 and self._lower_bounds else None,
        )
