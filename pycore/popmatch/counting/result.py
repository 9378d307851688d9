"""What `count` returns."""

from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from popmatch.base.display import Displayed
from popmatch.base.errors import MethodError
from popmatch.model.instance import Variant


@dataclass(frozen=True)
class ComponentCount:
    """How one independent part of the instance was counted."""

    agents: int
    houses: int
    method: str
    """``switching``, ``table``, ``pools``, ``refusals``, ``estimate`` or ``fpras``."""
    exact: bool
    log10: float
    lower_bound: bool = False
    """Whether `log10` is only a proven lower bound."""


@dataclass(frozen=True)
class Budget:
    """The chain steps that the FPRAS's proof asks for, beside the steps that were taken."""

    epsilon: float
    delta: float
    log10_steps_needed: float
    steps_used: int
    met: bool
    source: str


@dataclass(frozen=True)
class Phase:
    """One cooling phase of the FPRAS."""

    activity: float
    """The weight of a non-edge of G′, which falls from 1 to 0."""
    log10: float
    """The estimated total weight of perfect matchings at that activity, divided by |D|!."""


@dataclass(frozen=True)
class Count(Displayed):
    """The number of popular matchings, or an estimate of it."""

    variant: Variant
    method: str
    """What produced the answer: ``exact``, ``estimate`` or ``fpras``."""
    exact: bool
    count: str
    """All digits when exact; otherwise rounded, as in ``2.69e+122``."""
    log10: float | None
    """None when the count is 0."""
    interval: tuple[float, float] | None
    """A 95% interval for `log10`. None when exact, or when too few runs have finished."""
    guarantee: str
    samples: int | None
    seed: int | None
    seconds: float
    complete: bool = True
    """False for a snapshot, and for a run that the time limit cut short."""
    warnings: tuple[str, ...] = ()
    components: tuple[ComponentCount, ...] = ()
    budget: Budget | None = None
    phases: tuple[Phase, ...] = ()
    lower_bound: bool = False
    """True if no sample has reached a popular matching. `count` and `log10` are then a proven
    lower bound and no estimate, and `interval` holds proven bounds."""

    def __int__(self) -> int:
        if not self.exact:
            raise MethodError("this count is an estimate, not an integer: use log10 and interval")
        # Decimal has no limit on digits, unlike int(str).
        return int(Decimal(self.count))

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        return asdict(self)
