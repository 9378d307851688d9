"""The popular matchings as a list, and the odds and draws of the uniform and mixed lotteries."""

from popmatch.lottery.chances import LOTTERIES, Odds, odds_steps
from popmatch.lottery.draws import Lottery, sample_steps
from popmatch.lottery.listing import Listing, iter_matchings, list_matchings

__all__ = [
    "LOTTERIES",
    "Listing",
    "Lottery",
    "Odds",
    "iter_matchings",
    "list_matchings",
    "odds_steps",
    "sample_steps",
]
