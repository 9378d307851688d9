"""The name and the meaning of each method and term, for help texts, pages and workbooks alike.

>>> GLOSSARY["rank-maximal"].meaning
'The most first choices, then the most second choices, and so on.'
"""

from collections.abc import Mapping
from typing import Final, NamedTuple

from popmatch.comparison import COMPARED


class Term(NamedTuple):
    title: str
    meaning: str


_ALLOCATIONS: Final = {
    "size": Term("Largest", "Places as many as possible."),
    "fair": Term("Fair", COMPARED["generous"]),
    "balanced": Term(
        "Evenly filled", "Places as many as possible, then fills the houses most evenly."
    ),
    "popular": Term("Popular", COMPARED["popular"]),
    "low-margin": Term("Low margin", COMPARED["low-margin"]),
    "rank-maximal": Term("Rank-maximal", COMPARED["rank-maximal"]),
    "greedy": Term("Greedy", COMPARED["greedy"]),
    "generous": Term("Generous", COMPARED["generous"]),
    "min-cost": Term("Least total rank", COMPARED["min-cost"]),
    "serial-dictatorship": Term("Random order", COMPARED["serial-dictatorship"]),
}
_LOTTERIES: Final = {
    "uniform": Term("Uniform", "Every popular matching has the same chance."),
    "mixed": Term(
        "Mixed",
        "Agents with the same list and the same rules have the same odds, and on average no other "
        "allocation would win a vote against the lottery. A single draw keeps every rule, but "
        "need not be popular.",
    ),
}
_COUNTS: Final = {
    "auto": Term(
        "Auto", "Counts each independent part exactly where it can, and estimates the rest."
    ),
    "exact": Term("Exact", "Gives every digit, or declines if that needs too much memory."),
    "estimate": Term(
        "Estimate", "Builds random matchings and weighs them. Fast on large instances."
    ),
    "fpras": Term(
        "FPRAS",
        "The paper's fully polynomial randomised approximation scheme: a random walk on the "
        "perfect matchings of a graph G′. It needs one seat a house, and suits up to about "
        "100 agents whose choices bear on each other.",
    ),
}
_PLACES: Final = {
    "any": Term("Let the vote decide", "Having no house is one more outcome to vote on."),
    "most": Term(
        "Place as many as possible",
        "Only the allocations that place as many agents as possible stand in the vote.",
    ),
    "all": Term(
        "Place agents off their lists too",
        "An agent may get a house that it neither ranked nor vetoed. Only the allocations that "
        "place the most agents, and then the most on their own lists, stand in the vote.",
    ),
}
_VOTES: Final = {
    "margin": Term(
        "Margin",
        "The margin is the most votes by which another allocation would win, if each agent voted "
        "for the one that gives it the better house. At 0 an allocation is popular.",
    ),
    "average margin": Term(
        "Margin",
        "The margin is the most votes by which any allocation would beat the lottery, on average.",
    ),
    "weight": Term(
        "Weight",
        "A vote counts as many times as its agent's weight: where two agents want one seat and "
        "nothing else differs, the heavier gets it, but it is not sure of a better house than "
        "every lighter agent, since several lighter votes can outweigh it.",
    ),
}

GLOSSARY: Final[Mapping[str, Term]] = _ALLOCATIONS | _LOTTERIES | _COUNTS | _PLACES | _VOTES
"""Has each of `OBJECTIVES`, `COMPARED`, `LOTTERIES`, `METHODS` and `place`, among others."""
