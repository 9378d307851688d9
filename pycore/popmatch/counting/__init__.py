"""Count popular matchings: exactly, by sampling, or by the paper's FPRAS."""

from popmatch.counting.counter import count_steps
from popmatch.counting.forecast import default_samples, projected_seconds
from popmatch.counting.request import METHODS
from popmatch.counting.result import Budget, ComponentCount, Count, Phase

__all__ = [
    "METHODS",
    "Budget",
    "ComponentCount",
    "Count",
    "Phase",
    "count_steps",
    "default_samples",
    "projected_seconds",
]
