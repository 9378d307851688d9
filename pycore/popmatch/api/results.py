"""A result in words, as a file, and as the workbook to hand out."""

from collections.abc import Mapping
from typing import Any, Unpack

from popmatch import reports
from popmatch.api.inputs.contents import is_frame
from popmatch.api.inputs.instances import as_instance, reading_of
from popmatch.api.inputs.kinds import Frame, InstanceLike, MatchingLike, OneMatching, Options, plain
from popmatch.api.inputs.matchings import as_matching
from popmatch.api.inputs.origins import as_ruled_for
from popmatch.base.display import Displayed
from popmatch.base.progress import Steps, finish
from popmatch.comparison import Comparison
from popmatch.formats import Reading
from popmatch.lottery import Odds
from popmatch.model.instance import Instance
from popmatch.reports import Description
from popmatch.reports.exports import Result


def to_workbook(
    instance: InstanceLike,
    result: MatchingLike | Odds | Comparison,
    *,
    reading: Reading | None = None,
    titles: Mapping[str, str] | None = None,
    **options: Unpack[Options],
) -> bytes:
    """An xlsx file of a matching, or of what `solve`, `sample`, `odds` or `compare` returned.

    One of the compared methods serves too. Names stay text. Of an instance that is a file, or comes
    with its `reading`, the workbook also has the houses' titles and the reader's doubts. `titles`
    gives those titles by hand. `options` are those of `read`. A result brings its own closed
    houses, `place` and weights.

    Raises `InputError` for a result that holds no allocation, and `MatchingError` if it does not
    fit the instance.
    """
    own = reading_of(instance, options)
    instance = as_ruled_for(result, own.instance, options)
    return reports.to_workbook(
        instance, _as_result(result, instance), reading=reading or own, titles=titles
    )


def dumps_result(
    result: OneMatching | Frame | Result,
    format: str = "csv",
    *,
    number: int | None = None,
    instance: InstanceLike | None = None,
) -> str:
    """Write a matching or a result as "csv" or "json", or a matching as "text".

    In CSV an unmatched agent has an empty house. What qualifies a result (its seed, that it is
    approximate or not popular) is repeated on every row, so that sorting or copying rows never
    loses it. With the `instance`, those who are placed off their list are marked.

    To stream a listing as CSV, write each matching with its `number`, from 1.
    """
    instance = _instance_for(result, instance)
    written: Any = as_matching(result, instance) if is_frame(result) else result
    return reports.dumps_result(written, format, number=plain(number), instance=instance)


def describe(
    result: object, instance: InstanceLike | None = None, *, typeset: bool = False
) -> Description:
    """A matching, an instance or any result in words and tables, as popmatch shows it everywhere.

    With the `instance`, it also says who is left out and how the rules bear on the result.
    `typeset` rounds huge numbers and raises their exponents. The words may change in any release.
    """
    return finish(describe_steps(result, instance, typeset=typeset))


def describe_steps(
    result: object, instance: InstanceLike | None = None, *, typeset: bool = False
) -> Steps[Description]:
    """`describe`, as progress snapshots."""
    instance = _instance_for(result, instance)
    return reports.describe_steps(_as_result(result, instance), instance, typeset=typeset)


def _instance_for(result: object, instance: InstanceLike | None) -> Instance | None:
    return None if instance is None else as_ruled_for(result, as_instance(instance), {})


def _as_result(value: object, instance: Instance | None) -> Any:
    """One of our results as it is, or else a matching."""
    return value if isinstance(value, Displayed) else as_matching(value, instance)
