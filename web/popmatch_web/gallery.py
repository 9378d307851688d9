"""The examples that the app offers, each with a line on what it teaches.

Links and embeds name an example by its key, so a key always keeps its instance.

>>> EXAMPLES[DEFAULT].instance
<HA instance: 6 agents, 7 houses>
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import Final

import popmatch
from popmatch import Instance


@dataclass(frozen=True)
class Example:
    title: str
    lesson: str
    build: Callable[[], Instance]

    @cached_property
    def instance(self) -> Instance:
        return self.build()


def _clubs() -> Instance:
    return Instance(
        {
            "Student 1": ["Robotics", "Chess", "Film"],
            "Student 2": ["Robotics", "Drama", "Chess"],
            "Student 3": ["Drama", "Robotics", "Choir"],
            "Student 4": ["Drama", "Garden", "Chess"],
            "Student 5": ["Film", "Drama", "Garden"],
            "Student 6": ["Film", "Pottery", "Choir"],
        }
    )


def _none_popular() -> Instance:
    return Instance({agent: ["h1", "h2", "h3"] for agent in ("a1", "a2", "a3")})


def _ties() -> Instance:
    return Instance(
        {
            "a1": [["h1", "h2"], "h4"],
            "a2": ["h1", ["h4", "h5"]],
            "a3": ["h2", "h1", "h5"],
            "a4": [["h2", "h6", "h7"]],
            "a5": ["h3", "h4"],
        },
        ["h1", "h2", "h3", "h4", "h5", "h6", "h7"],
    )


def _capacities() -> Instance:
    return Instance(
        {
            "Student 1": ["Games", "Maps"],
            "Student 2": ["Games", "Maps"],
            "Student 3": ["Games", "Speech", "Weather"],
            "Student 4": ["Games", "Weather"],
            "Student 5": ["Speech", "Games", "Weather"],
            "Student 6": ["Speech", "Maps"],
            "Student 7": ["Speech", "Weather"],
        },
        {"Games": 2, "Speech": 2, "Maps": 2, "Weather": 3},
    )


def _supervisors() -> Instance:
    return Instance(
        {
            "Student 1": ["Games", "Maps"],
            "Student 2": ["Speech", "Games", "Weather"],
            "Student 3": ["Vision", "Weather"],
            "Student 4": ["Games", "Speech", "Music"],
            "Student 5": ["Maps", "Music"],
            "Student 6": ["Music"],
        },
        {"Games": 2, "Speech": 1, "Vision": 1, "Maps": 2, "Weather": 2, "Music": 2},
        groups={
            "Supervisor A": {"capacity": 2, "houses": ["Games", "Speech", "Vision"]},
            "Supervisor B": {"capacity": 3, "houses": ["Maps", "Weather"]},
        },
        fixed={"Student 6": "Music"},
    )


def _left_out() -> Instance:
    return Instance(
        {
            "Student 1": ["Games"],
            "Student 2": ["Games", "Maps"],
            "Student 3": ["Maps", "Speech"],
            "Student 4": ["Speech", "Weather"],
            "Student 5": ["Music", "Weather"],
        }
    )


def _path_and_cycle() -> Instance:
    return Instance(
        {
            "a1": ["h1", "h2"],
            "a2": ["h3", "h2"],
            "a3": ["h3", "h4"],
            "a4": ["h1", "h4"],
            "a5": ["h5", "h6"],
            "a6": ["h5", "h7"],
        }
    )


def _conference() -> Instance:
    # Only random() is promised to give the same numbers in every release of Python.
    draw = Random(1).random
    agents = {}
    for number in range(1, 91):
        papers = sorted(range(1, 111), key=lambda _: draw())[:5]
        agents[f"Reviewer {number}"] = [[f"Paper {paper}" for paper in papers]]
    return Instance(agents, [f"Paper {paper}" for paper in range(1, 111)])


DEFAULT: Final = "clubs"
EXAMPLES: Final[Mapping[str, Example]] = {
    "clubs": Example(
        "Six students choose clubs",
        "A matching is popular if no other would win a vote against it. Often several are.",
        _clubs,
    ),
    "none-popular": Example(
        "No popular matching",
        "Three agents rank alike: whatever they get, two of them can outvote the third.",
        _none_popular,
    ),
    "ties": Example(
        "Ties",
        "Agents may like houses equally. Counting then gets hard, but a good estimate is in reach.",
        _ties,
    ),
    "capacities": Example(
        "Projects with several seats",
        "A house may take several agents. Who sits in which seat does not matter.",
        _capacities,
    ),
    "supervisors": Example(
        "Supervisors' limits",
        "A supervisor's projects share one limit, and one student's place is settled beforehand.",
        _supervisors,
    ),
    "left-out": Example(
        "Someone is left out",
        "Everyone could have a project, but that would lose the vote. One rule places them all.",
        _left_out,
    ),
    "path-and-cycle": Example(
        "A path and a cycle",
        "The two kinds of switching move, which lead from any popular matching to every other.",
        _path_and_cycle,
    ),
    "grid": Example(
        "The grid construction",
        "Its popular matchings are the matchings of a 3×3 grid, which is why counting is hard.",
        lambda: popmatch.construct(popmatch.grid_edges(3)),
    ),
    "too-large": Example(
        "Too large to count exactly",
        "Ninety reviewers bid on tangled sets of papers, so the count has to be estimated.",
        _conference,
    ),
}
