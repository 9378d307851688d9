"""Moved to `popmatch.election.minimums`."""

from popmatch.election.minimums import MinimumsError, Shortfall, shortfall_steps

__all__ = ["MinimumsError", "Shortfall", "shortfall_steps"]
