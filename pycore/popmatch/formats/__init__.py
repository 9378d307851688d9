r"""The files that users bring: instances in every format, matchings and graphs.

>>> instance = load("Name,First choice,Second choice\nAnn,Optics,Logic\n").instance
>>> dumps(instance, "text").text
'Ann: Optics, Logic\n'
"""

from popmatch.formats.common.findings import Doubt, Remedy, SheetReading, TableReading
from popmatch.formats.common.options import LAYOUTS, ReadOptions
from popmatch.formats.common.problems import MissingReaderError, ReadError
from popmatch.formats.common.roles import ROLES
from popmatch.formats.instances.edge_list import load_graph, read_graph
from popmatch.formats.reading.loading import Reading, advised_warnings, load
from popmatch.formats.results.matchings import load_matching
from popmatch.formats.results.odds import load_matching_or_odds, load_odds
from popmatch.formats.sheets.scale import write_scale
from popmatch.formats.writing import Written, dumps

__all__ = [
    "LAYOUTS",
    "ROLES",
    "Doubt",
    "MissingReaderError",
    "ReadError",
    "ReadOptions",
    "Reading",
    "Remedy",
    "SheetReading",
    "TableReading",
    "Written",
    "advised_warnings",
    "dumps",
    "load",
    "load_graph",
    "load_matching",
    "load_matching_or_odds",
    "load_odds",
    "read_graph",
    "write_scale",
]
