"""One trial: make or read an instance, and measure it.

>>> task = Task(Trial({"agents": 3, "houses": 4}, 1, seed=5), Method(("count", "size")))
>>> (trial,) = run_batch([task])
>>> trial.popular, trial.count, trial.size
(True, '2', 3)
"""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Final

from popmatch.allocation import Objective, close_short_steps, solve_steps
from popmatch.allocation.search import any_popular_steps
from popmatch.base.errors import CostError, MethodError, PopmatchError
from popmatch.base.progress import Progress, Steps, finish
from popmatch.counting import count_steps
from popmatch.experiments.grid import Parameters
from popmatch.formats import ReadError, Reading, load
from popmatch.model.generation import generate
from popmatch.model.instance import Instance
from popmatch.model.rules import Place
from popmatch.reduction import Shortage, reduce_steps
from popmatch.wording import some

MEASURES: Final = ("count", "size", "profile", "margin")
"""What a trial can measure, beyond whether a popular matching exists."""


@dataclass(frozen=True)
class AddedRules:
    """The rules that an experiment gives to each of its instances."""

    place: Place | None = None
    close_short: bool = False
    by_name: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Minimums, vetoes and weights, as `Instance.with_rules` takes them."""

    def __bool__(self) -> bool:
        return bool(self.place or self.close_short or self.by_name)

    def applied_steps(self, instance: Instance) -> Steps[Instance]:
        if self.by_name:
            instance = instance.with_rules(**self.by_name)
        if self.place:
            instance = instance.with_rules(place=self.place)
        return (yield from close_short_steps(instance)) if self.close_short else instance


@dataclass(frozen=True, slots=True)
class Trial:
    """One row of an experiment. What was not asked for, or not reached, is None."""

    parameters: Parameters
    """Those of its cell."""
    trial: int
    """Its number in the cell, from 1."""
    seed: int
    """Makes a random instance, and repeats an estimated count."""
    file: str | None = None
    agents: int | None = None
    houses: int | None = None
    popular: bool | None = None
    """Whether a popular matching exists."""
    count: str | None = None
    log10: float | None = None
    exact: bool | None = None
    """These three are those of `Count`."""
    size: int | None = None
    profile: tuple[int, ...] | None = None
    """These two describe the popular matching that `solve` gives."""
    margin: int | None = None
    """0, or the margin of the fallback that `solve` gives. The least margin may be lower."""
    warnings: str | None = None
    """What the reader of the file assumed, the houses that closed, and a search cut short."""
    error: str | None = None
    """Why the trial ended early."""
    at_least: str | None = None
    """A proven lower bound, where there is neither a `count` nor an estimate of it."""
    rules: AddedRules = field(default=AddedRules(), repr=False)

    def instance(self) -> Instance:
        """The random instance of this trial, made again."""
        if self.file is not None:
            raise MethodError(f"this trial's instance is not random: read {self.file} instead")
        return finish(self.rules.applied_steps(generate(**self.parameters, seed=self.seed)))


@dataclass(frozen=True)
class Method:
    """What every trial of an experiment does."""

    measures: tuple[str, ...] = ()
    optimize: Objective = "size"
    time_limit: float = 60.0
    reading: dict[str, Any] = field(default_factory=dict)
    """The options for files, with the contents of any file that they name."""
    rules: AddedRules = AddedRules()
    for_several_files: bool = False
    """An option that cannot apply to one of them is then a warning, as it may serve the others."""


@dataclass(frozen=True)
class Task:
    """All that a worker needs for a trial, on a machine that may not see our files."""

    blank: Trial
    method: Method
    content: bytes | str | None = None


def run_batch(tasks: Sequence[Task]) -> list[Trial]:
    return [finish(trial_steps(task)) for task in tasks]


def trial_steps(task: Task) -> Steps[Trial]:
    """The trial. A failure or the time limit becomes its `error`, beside what was found by then."""
    if task.blank.error:
        return task.blank
    found: dict[str, Any] = {}
    spent, limit = 0.0, task.method.time_limit
    try:
        # Only the steps are timed: between them, the caller may be doing something else.
        start = time.perf_counter()
        for snapshot in _measure(task, found):
            spent += time.perf_counter() - start
            if spent > limit:
                raise CostError(f"the time limit of {limit:g} s passed while {snapshot.stage}")
            yield Progress(snapshot.stage)
            start = time.perf_counter()
    except PopmatchError as error:
        found["error"] = str(error)
    except MemoryError:
        found["error"] = "there is not enough memory for this trial"
    except Exception as error:
        found["error"] = f"popmatch failed ({type(error).__name__}: {error})"
    return replace(task.blank, **found)


def _measure(task: Task, found: dict[str, Any]) -> Iterator[Progress]:
    """Add each answer to `found` as it comes, the quick ones first."""
    blank, method = task.blank, task.method

    def warn(*warnings: str) -> None:
        earlier = found.get("warnings", blank.warnings)
        found["warnings"] = "; ".join(filter(None, [earlier, *warnings])) or None

    if task.content is None:
        instance = generate(**blank.parameters, seed=blank.seed)
    else:
        reading = _read(task.content, method, blank.parameters)
        instance = reading.instance
        warn(*reading.warnings)
    found.update(agents=len(instance.agents), houses=len(instance.houses))
    instance = yield from method.rules.applied_steps(instance)
    if instance.closed:
        warn(f"closed, for lack of agents: {some(instance.houses[h] for h in instance.closed)}")
    popular = found["popular"] = yield from _has_popular_steps(instance)

    asked = method.measures
    if popular and ("size" in asked or "profile" in asked):
        solution = yield from solve_steps(instance, method.optimize)
        described = {"size": solution.placed, "profile": solution.profile or ()}
        found.update({name: described[name] for name in described if name in asked})
        if not solution.proven_best:
            warn(f"the matching is not proven best by {method.optimize}")
    if "margin" in asked:
        fallback = None if popular else (yield from solve_steps(instance)).fallback
        found["margin"] = fallback.margin if fallback else 0
    if "count" in asked:
        count = yield from count_steps(instance, seed=blank.seed)
        if count.lower_bound:
            found.update(at_least=count.count, exact=False)
        else:
            # The last digits of a logarithm depend on the platform.
            log10 = count.log10 and round(count.log10, 9)
            found.update(count=count.count, log10=log10, exact=count.exact)


def _read(content: bytes | str, method: Method, parameters: Parameters) -> Reading:
    options: dict[str, Any] = {**method.reading, **parameters, "place": method.rules.place}
    warnings = []
    while True:
        try:
            reading = load(content, **options)
        except ReadError as error:
            unused = options.keys() & error.unused
            if not (unused and method.for_several_files):
                raise
            options = {name: value for name, value in options.items() if name not in unused}
            warnings.append(error.reason)
        else:
            return replace(reading, warnings=(*warnings, *reading.warnings))


def _has_popular_steps(instance: Instance) -> Steps[bool]:
    if instance.rules_beyond_reduction:
        return (yield from any_popular_steps(instance)) is not None
    return not isinstance((yield from reduce_steps(instance)), Shortage)
