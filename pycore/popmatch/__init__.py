"""Find, count, sample and explain popular matchings in house allocation.

>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]})
>>> solve(instance).matching
{'a1': 'h2', 'a2': 'h1'}
>>> count(instance).count
'2'

The names in `__all__` are the public interface; the modules below them are internal.
"""

from popmatch import notebook as _notebook  # noqa: F401 (it registers how results are shown)
from popmatch.allocation import (
    OBJECTIVES,
    Fallback,
    MinimumsError,
    Objective,
    Obstacle,
    OddsVerdict,
    Shortfall,
    Solution,
    Verdict,
    Vote,
    check,
    check_steps,
    rank_profile,
    solve,
    solve_steps,
)
from popmatch.allocation.minimums import shortfall_steps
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
from popmatch.comparison import (
    COMPARED,
    Compared,
    Comparison,
    allocate,
    allocate_steps,
    compare,
    compare_steps,
)
from popmatch.counting import (
    METHODS,
    Budget,
    ComponentCount,
    Count,
    Phase,
    count,
    count_steps,
    default_samples,
    projected_seconds,
)
from popmatch.counting.forecast import forecast_steps
from popmatch.experiments import (
    MEASURES,
    Cell,
    Experiment,
    Mean,
    Trial,
    experiment,
    experiment_steps,
)
from popmatch.formats import (
    LAYOUTS,
    MissingReaderError,
    ReadError,
    Reading,
    ReadOptions,
    Remedy,
    SheetReading,
    Written,
    convert,
    dumps,
    load,
    load_graph,
    load_matching,
    read,
    read_graph,
    read_matching,
    write_scale,
)
from popmatch.formats.results.odds import load_matching_or_odds, load_odds, read_odds
from popmatch.hardness import (
    construct,
    count_graph_matchings,
    grid_edges,
    to_graph_matching,
    to_popular_matching,
)
from popmatch.interop import welcoming as _welcoming
from popmatch.lottery import (
    LOTTERIES,
    Listing,
    Lottery,
    Odds,
    iter_matchings,
    list_matchings,
    odds,
    odds_steps,
    sample,
    sample_steps,
)
from popmatch.model.generation import generate
from popmatch.model.instance import UNMATCHED, Instance, Matching
from popmatch.model.rules import RULES, Group, Rule, RuleError
from popmatch.pictures import GRAPHS, BipartitePicture, MatchingSpace, SwitchingPicture, to_svg
from popmatch.reduction import (
    Explanation,
    PerfectMatchingGraph,
    Vertex,
    explain,
    perfect_matching_graph,
)
from popmatch.reports import dumps_result, to_workbook
from popmatch.switching import Edge, Switch, Switching, SwitchingGraph, switch

__all__ = [
    "COMPARED",
    "GRAPHS",
    "LAYOUTS",
    "LIMITS",
    "LOTTERIES",
    "MEASURES",
    "METHODS",
    "OBJECTIVES",
    "RULES",
    "UNMATCHED",
    "VERSION",
    "BipartitePicture",
    "Budget",
    "Cell",
    "Chance",
    "Compared",
    "Comparison",
    "ComponentCount",
    "CostError",
    "Count",
    "Edge",
    "Experiment",
    "Explanation",
    "Fallback",
    "Group",
    "InputError",
    "Instance",
    "LimitError",
    "Listing",
    "Lottery",
    "Matching",
    "MatchingError",
    "MatchingSpace",
    "Mean",
    "MethodError",
    "MinimumsError",
    "MissingReaderError",
    "Objective",
    "Obstacle",
    "Odds",
    "OddsVerdict",
    "PerfectMatchingGraph",
    "Phase",
    "PopmatchError",
    "Progress",
    "ReadError",
    "ReadOptions",
    "Reading",
    "Remedy",
    "Rule",
    "RuleError",
    "SheetReading",
    "Shortfall",
    "Solution",
    "Steps",
    "Switch",
    "Switching",
    "SwitchingGraph",
    "SwitchingPicture",
    "Trial",
    "Verdict",
    "Vertex",
    "Vote",
    "WorkerError",
    "Written",
    "allocate",
    "allocate_steps",
    "check",
    "check_steps",
    "compare",
    "compare_steps",
    "construct",
    "convert",
    "count",
    "count_graph_matchings",
    "count_steps",
    "default_samples",
    "dumps",
    "dumps_result",
    "experiment",
    "experiment_steps",
    "explain",
    "finish",
    "forecast_steps",
    "generate",
    "grid_edges",
    "iter_matchings",
    "list_matchings",
    "load",
    "load_graph",
    "load_matching",
    "load_matching_or_odds",
    "load_odds",
    "odds",
    "odds_steps",
    "perfect_matching_graph",
    "projected_seconds",
    "rank_profile",
    "read",
    "read_graph",
    "read_matching",
    "read_odds",
    "sample",
    "sample_steps",
    "shortfall_steps",
    "solve",
    "solve_steps",
    "switch",
    "to_graph_matching",
    "to_popular_matching",
    "to_svg",
    "to_workbook",
    "write_scale",
]

# Wherever a function takes an instance, it also takes a dict, a path, a data frame and the like.
globals().update(_welcoming(globals(), __all__))

# The name of its command. It stays out of `__all__`, where it would hide the built-in.
list = list_matchings
