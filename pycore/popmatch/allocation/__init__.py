"""Finding, optimising and checking one matching."""

from popmatch.allocation.closing import close_short_steps
from popmatch.allocation.expectation import OddsVerdict
from popmatch.allocation.objectives import OBJECTIVES, Objective
from popmatch.allocation.obstacle import Obstacle
from popmatch.allocation.placement import Placement, placement_steps
from popmatch.allocation.solution import Fallback, Solution, rank_profile, solve, solve_steps
from popmatch.allocation.verdict import Verdict, Vote, check, check_steps
from popmatch.election.minimums import MinimumsError, Shortfall, shortfall_steps

__all__ = [
    "OBJECTIVES",
    "Fallback",
    "MinimumsError",
    "Objective",
    "Obstacle",
    "OddsVerdict",
    "Placement",
    "Shortfall",
    "Solution",
    "Verdict",
    "Vote",
    "check",
    "check_steps",
    "close_short_steps",
    "placement_steps",
    "rank_profile",
    "shortfall_steps",
    "solve",
    "solve_steps",
]
