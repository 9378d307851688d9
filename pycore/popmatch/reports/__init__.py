"""Each result, described once as sentences and tables, and the forms in which that is written.

`description` has the vocabulary and `glossary` the meaning of each method. `matchings`,
`lotteries`, `comparisons`, `counts` and `structures` describe a kind of result each, and
`describing` adds who is left out, from `placement`, and what the instance's
`rules` call for. `notebook`, `handout` and `exports` write a
description as HTML, as a workbook and as CSV. The command line and the app render it themselves.
"""

from popmatch.reports import comparisons, counts, lotteries, matchings, notebook, structures
from popmatch.reports.describing import describe, describe_steps
from popmatch.reports.description import Description, Note, Offer
from popmatch.reports.exports import dumps_result
from popmatch.reports.glossary import GLOSSARY
from popmatch.reports.handout import to_workbook

__all__ = [
    "GLOSSARY",
    "Description",
    "Note",
    "Offer",
    "comparisons",
    "counts",
    "describe",
    "describe_steps",
    "dumps_result",
    "lotteries",
    "matchings",
    "notebook",
    "structures",
    "to_workbook",
]
