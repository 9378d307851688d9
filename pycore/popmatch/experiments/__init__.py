"""Sweeps over random instances, and batches of files.

`design` says which trials there are, from a `grid` or from `sources`. `trial` runs one, and
`dispatch` many, perhaps on a `cluster`. `journal` keeps them as CSV, `summary` sums up each cell,
and `run` joins these.
"""

from popmatch.experiments.result import Experiment
from popmatch.experiments.run import experiment_steps
from popmatch.experiments.summary import Cell, Mean
from popmatch.experiments.trial import MEASURES, Trial

__all__ = ["MEASURES", "Cell", "Experiment", "Mean", "Trial", "experiment_steps"]
