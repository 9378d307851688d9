"""Find, count, sample and explain popular matchings in house allocation.

>>> lists = {"a1": ["h1", "h2"], "a2": ["h1"]}
>>> solve(lists).matching
{'a1': 'h2', 'a2': 'h1'}
>>> count(lists).count
'2'

The names in `__all__` are the public interface; the modules below them are internal.
"""

__all__ = [  # noqa: RUF022 (by topic)
    # The ten that matter
    "read",
    "solve",
    "check",
    "compare",
    "count",
    "list_matchings",
    "sample",
    "odds",
    "to_workbook",
    "experiment",
    # Instances and their rules
    "Instance",
    "Matching",
    "UNMATCHED",
    "Group",
    "Rule",
    "RULES",
    "Place",
    "PLACES",
    "close_short",
    "generate",
    # One matching
    "Solution",
    "Fallback",
    "Obstacle",
    "Objective",
    "OBJECTIVES",
    "Verdict",
    "Vote",
    "OddsVerdict",
    "rank_profile",
    "placement",
    "Placement",
    "allocate",
    "Comparison",
    "Compared",
    "COMPARED",
    # Counting
    "Count",
    "ComponentCount",
    "Budget",
    "Phase",
    "METHODS",
    "default_samples",
    "projected_seconds",
    # Listing and lotteries
    "iter_matchings",
    "Listing",
    "Lottery",
    "Odds",
    "LOTTERIES",
    "Chance",
    # Experiments
    "Experiment",
    "Cell",
    "Trial",
    "Mean",
    "MEASURES",
    # Reading
    "load",
    "Reading",
    "SheetReading",
    "TableReading",
    "Doubt",
    "Remedy",
    "ReadOptions",
    "LAYOUTS",
    "ROLES",
    "LIMITS",
    "write_scale",
    "read_matching",
    "load_matching",
    "read_odds",
    "load_odds",
    "load_matching_or_odds",
    "read_graph",
    "load_graph",
    # Writing
    "dumps",
    "convert",
    "Written",
    "dumps_result",
    # Results in words
    "describe",
    "Description",
    "Note",
    "Offer",
    "GLOSSARY",
    # The graphs behind an answer
    "explain",
    "Explanation",
    "perfect_matching_graph",
    "PerfectMatchingGraph",
    "Vertex",
    "switch",
    "Switching",
    "SwitchingGraph",
    "Switch",
    "Edge",
    "to_svg",
    "GRAPHS",
    "BipartitePicture",
    "SwitchingPicture",
    "MatchingSpace",
    # The hardness construction
    "construct",
    "grid_edges",
    "count_graph_matchings",
    "to_popular_matching",
    "to_graph_matching",
    # Progress and stopping
    "Steps",
    "Progress",
    "finish",
    "solve_steps",
    "check_steps",
    "compare_steps",
    "allocate_steps",
    "count_steps",
    "forecast_steps",
    "sample_steps",
    "odds_steps",
    "close_short_steps",
    "placement_steps",
    "shortfall_steps",
    "experiment_steps",
    "describe_steps",
    # Errors
    "PopmatchError",
    "InputError",
    "ReadError",
    "MatchingError",
    "MinimumsError",
    "Shortfall",
    "LimitError",
    "MethodError",
    "RuleError",
    "CostError",
    "WorkerError",
    "MissingReaderError",
    # The release
    "VERSION",
]

from popmatch.allocation import (
    OBJECTIVES,
    Fallback,
    MinimumsError,
    Objective,
    Obstacle,
    OddsVerdict,
    Placement,
    Shortfall,
    Solution,
    Verdict,
    Vote,
)
from popmatch.api.allocating import (
    allocate,
    allocate_steps,
    check,
    check_steps,
    close_short,
    close_short_steps,
    compare,
    compare_steps,
    placement,
    placement_steps,
    rank_profile,
    shortfall_steps,
    solve,
    solve_steps,
)
from popmatch.api.counting import (
    count,
    count_steps,
    default_samples,
    forecast_steps,
    projected_seconds,
)
from popmatch.api.experiments import experiment, experiment_steps
from popmatch.api.files import (
    convert,
    dumps,
    load,
    load_graph,
    load_matching,
    load_matching_or_odds,
    load_odds,
    read,
    read_graph,
    read_matching,
    read_odds,
)
from popmatch.api.graphs import (
    BipartitePicture,
    MatchingSpace,
    SwitchingGraph,
    explain,
    perfect_matching_graph,
    switch,
    to_graph_matching,
    to_svg,
)
from popmatch.api.lotteries import (
    iter_matchings,
    list_matchings,
    odds,
    odds_steps,
    sample,
    sample_steps,
)
from popmatch.api.results import describe, describe_steps, dumps_result, to_workbook
from popmatch.base.errors import (
    CostError,
    InputError,
    LimitError,
    MatchingError,
    MethodError,
    PopmatchError,
)
from popmatch.base.limits import LIMITS
from popmatch.base.processes import WorkerError
from popmatch.base.progress import Progress, Steps, finish
from popmatch.base.randomness import Chance
from popmatch.base.version import VERSION
from popmatch.comparison import COMPARED, Compared, Comparison
from popmatch.counting import METHODS, Budget, ComponentCount, Count, Phase
from popmatch.experiments import MEASURES, Cell, Experiment, Mean, Trial
from popmatch.formats import (
    LAYOUTS,
    ROLES,
    Doubt,
    MissingReaderError,
    ReadError,
    Reading,
    ReadOptions,
    Remedy,
    SheetReading,
    TableReading,
    Written,
    write_scale,
)
from popmatch.hardness import construct, count_graph_matchings, grid_edges, to_popular_matching
from popmatch.lottery import LOTTERIES, Listing, Lottery, Odds
from popmatch.model.generation import generate
from popmatch.model.instance import UNMATCHED, Instance, Matching
from popmatch.model.rules import PLACES, RULES, Group, Place, Rule, RuleError
from popmatch.pictures import GRAPHS, SwitchingPicture
from popmatch.reduction import Explanation, PerfectMatchingGraph, Vertex
from popmatch.reports import GLOSSARY, Description, Note, Offer
from popmatch.switching import Edge, Switch, Switching

# The name of its command. It stays out of `__all__`, where it would hide the built-in.
list = list_matchings
