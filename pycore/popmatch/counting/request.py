"""The checked arguments of a count, a lottery or odds."""

from dataclasses import dataclass
from numbers import Real
from typing import Final

from popmatch.base.arguments import check_positive, check_whole
from popmatch.base.errors import InputError

METHODS: Final = ("auto", "exact", "fpras", "estimate")
DEFAULT_MEMORY: Final = 512
"""In MB. It fits a browser tab."""
FEWEST_SAMPLES: Final = 10
LONGEST_RUN: Final = 3600.0
"""Without a time limit, work that is projected to take more seconds than this is refused."""


@dataclass(frozen=True)
class Request:
    method: str
    samples: int | None
    epsilon: float | None
    delta: float | None
    time_limit: float | None
    seed: int
    jobs: int
    memory: float

    def __post_init__(self) -> None:
        check_method(self.method)
        check_whole("samples", self.samples, FEWEST_SAMPLES)
        check_whole("jobs", self.jobs, 1)
        for name, share in (("epsilon", self.epsilon), ("delta", self.delta)):
            if share is not None and not (isinstance(share, Real) and 0 < float(share) < 1):
                raise InputError(f"{name} must lie strictly between 0 and 1, not {share!r}")
        check_positive("memory", self.memory)
        if self.time_limit is not None:
            check_positive("the time limit", self.time_limit)

    @property
    def allowance(self) -> float:
        """The seconds that the work may be projected to take."""
        return self.time_limit or LONGEST_RUN


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
