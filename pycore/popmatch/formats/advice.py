"""Trying each way out of a doubt before it is offered, through every further doubt that it meets.

>>> def attempt(options):
...     if options["numbers"] == "ranks":
...         raise ReadError("no ranks")
...     return Instance({"Ann": ["Art", ["Law", "Maps"]]})
>>> error = ReadError("ranks or scores?", option="numbers", choices=["ranks", "scores"])
>>> advise(error, {}, attempt, large=False)
False
>>> error.choices, error.remedies[0].example
(('scores',), 'Ann: Art, (Law, Maps)')
"""

from collections.abc import Callable
from functools import partial
from typing import Final, NamedTuple, TypeAlias, cast

from popmatch.base.errors import InputError
from popmatch.formats.common.findings import Remedy
from popmatch.formats.common.options import ReadOptions, several, with_choices_read
from popmatch.formats.common.problems import ReadError
from popmatch.model.instance import Instance
from popmatch.wording import plural, shorten, shown

Attempt: TypeAlias = Callable[[ReadOptions], Instance]

_MOST_ATTEMPTS: Final = 14
"""For one choice, with all that it leads to."""
_FIRST_ROWS: Final = 2000


class _Way(NamedTuple):
    options: dict[str, str]
    doubts: tuple[str, ...]
    instance: Instance


def advise(error: ReadError, options: ReadOptions, attempt: Attempt, *, large: bool) -> bool:
    """Keep only those of the error's choices that lead to an instance, and add their remedies.

    Once one has worked on the whole of a `large` sheet, the others are tried on its first rows.
    Says whether the doubt is idle: every layout or choice of columns gives the same instance, or
    only one row of headings gives any.
    """
    if not error.option or not error.choices:
        return False
    ways: list[_Way] = []
    working = []
    faults: list[InputError] = []
    for choice in error.choices:
        short = large and ways and error.sheet and not options.get("last_row")
        base = cast(ReadOptions, {**options, "last_row": _FIRST_ROWS}) if short else options
        way = _follow(base, {error.option: choice}, attempt, faults)
        if (
            way := way
            or (short and _follow(options, {error.option: choice}, attempt, faults))
            or None
        ):
            ways.append(way)
            working.append(choice)
    telling = _telling([way.instance for way in ways])
    # A question about the seats leaves the lists alike.
    example = _seats if error.option == "capacity_column" else partial(_line, agent=telling)
    error.remedies = tuple(Remedy(way.options, example(way.instance), way.doubts) for way in ways)
    if error.option.endswith("sheet") and options.get(error.option):
        return False  # The choices are the workbook's sheets, as a list to pick from.
    idle = error.option in ("layout", "columns") and len(ways) == len(error.choices) > 1
    idle |= error.option == "header_row" and len(ways) == 1
    error.choices = tuple(working)
    if not ways:
        if (
            faults
            and error.option not in ("layout", "encoding")
            and (fault := _brief(faults[0])) not in error.problem
        ):
            error.reason += f"; and beyond that, {fault}"
        error.option = error.option if error.option == "encoding" else None
    return idle and all(way.instance == ways[0].instance and not way.doubts for way in ways)


def _brief(error: InputError) -> str:
    if not isinstance(error, ReadError):
        return str(error)
    return f"{error.places[-1]}: {error.reason}" if error.line else error.reason


def _follow(
    options: ReadOptions, first: dict[str, str], attempt: Attempt, faults: list[InputError]
) -> _Way | None:
    """Search depth first, the likeliest choice first."""
    waiting: list[tuple[dict[str, str], tuple[str, ...]]] = [(first, ())]
    for _ in range(_MOST_ATTEMPTS):
        if not waiting:
            break
        added, doubts = waiting.pop()
        trial = {**options, **added}
        if "ignore" in added:
            trial["ignore"] = [*several(options.get("ignore")), added["ignore"]]
        try:
            instance = attempt(with_choices_read(cast(ReadOptions, trial)))
        except InputError as error:
            option = error.option if isinstance(error, ReadError) else None
            if (
                isinstance(error, ReadError)
                and option
                and error.choices
                and (option not in added or option == "where")
            ):
                others = " or ".join(map(shown, error.choices[:4])) if error.choices[1:] else ""
                further = (*doubts, _brief(error) + (others and f"; the choices are {others}"))
                waiting += (({**added, option: choice}, further) for choice in error.choices[::-1])
            else:
                faults.append(error)
            continue
        if any(instance.preferences) or instance.fixed:
            return _Way(added, doubts, instance)
    return None


def _line(instance: Instance, agent: int) -> str:
    if agent >= len(instance.agents):
        return ""
    ties = (
        [shorten(instance.houses[house], 30) for house in tie[:7]]
        for tie in instance.preferences[agent][:7]
    )
    ranking = ", ".join(tie[0] if len(tie) == 1 else f"({', '.join(tie)})" for tie in ties)
    return shorten(f"{shorten(instance.agents[agent], 40)}: {ranking or 'nothing'}", 110)


def _seats(instance: Instance) -> str:
    least = {house: f"{n:,} to " for house, n in instance.minimums}
    houses = enumerate(zip(instance.houses[:3], instance.capacities, strict=False))
    seats = ", ".join(f"{shorten(name, 30)} = {least.get(at, '')}{n:,}" for at, (name, n) in houses)
    return seats + (
        f" and {plural(len(instance.groups), 'shared limit')}" if instance.groups else ""
    )


def _telling(instances: list[Instance]) -> int:
    """The first agent whose lists differ between as many of the readings as any does."""
    agents = range(min((len(instance.agents) for instance in instances), default=0))[:_FIRST_ROWS]

    def merit(agent: int) -> tuple[int, int]:
        lengths = (sum(map(len, instance.preferences[agent])) for instance in instances)
        return len({_line(instance, agent) for instance in instances}), min(*lengths, 2)

    return max(agents, key=merit, default=0)
