"""Finding, optimising and checking one matching."""

from popmatch.allocation.election import Verdict, Vote, check, check_steps
from popmatch.allocation.expectation import OddsVerdict
from popmatch.allocation.minimums import MinimumsError, Shortfall
from popmatch.allocation.objectives import OBJECTIVES, Objective
from popmatch.allocation.obstacle import Obstacle
from popmatch.allocation.solution import Fallback, Solution, rank_profile, solve, solve_steps

__all__ = [
    "OBJECTIVES",
    "Fallback",
    "MinimumsError",
    "Objective",
    "Obstacle",
    "OddsVerdict",
    "Shortfall",
    "Solution",
    "Verdict",
    "Vote",
    "check",
    "check_steps",
    "rank_profile",
    "solve",
    "solve_steps",
]
