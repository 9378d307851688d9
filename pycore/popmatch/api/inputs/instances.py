"""An instance, from whatever stands for one. Every keyword of `Options` takes effect here."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Final, TypeVar, cast

from popmatch.allocation import close_short_steps
from popmatch.api.inputs.contents import (
    contents,
    file_name,
    is_frame,
    is_open_file,
    names_a_file,
    plain_options,
    with_paths,
)
from popmatch.api.inputs.kinds import InstanceLike, Options
from popmatch.api.inputs.packages import graph_instance, preflib_text
from popmatch.api.inputs.sheets import lists_instance, load_frame
from popmatch.base.caller import is_a, warn_caller
from popmatch.base.display import about, instance_of
from popmatch.base.errors import InputError
from popmatch.base.progress import Steps, finish
from popmatch.formats import ReadError, Reading, ReadOptions, advised_warnings, dumps, load
from popmatch.formats.common.options import check_options, several, with_choices_read
from popmatch.model.instance import Instance

T = TypeVar("T")

_PREFLIB: Final = "preflibtools.instances.PrefLibInstance"
_AFTER_READING: Final = ("minimums", "vetoes", "weights", "close_short")
"""The keywords that the reader does not know."""
_AT_ONCE: Final = ("place", "ignore")
"""The reader's keywords that an instance can take without being read again."""


def as_instance(value: InstanceLike, options: Options | None = None) -> Instance:
    if isinstance(value, Instance) and not options:
        return value
    return reading_of(value, options or {}).instance


def instance_if_given(value: InstanceLike | None) -> Instance | None:
    return None if value is None else as_instance(value)


def reading_of(value: InstanceLike, options: Options) -> Reading:
    """The first argument of `solve` and its like. Doubts about a file become warnings."""
    if isinstance(value, Reading):
        again = as_reading(value, with_paths(options))
        return again if again.warnings == value.warnings else warned(again)
    if names_a_file(value):
        return warned(as_reading(Path(cast(str, value)), with_paths(options)), value)
    if isinstance(value, (Instance, str, bytes, bytearray, memoryview)) or is_object(value):
        return warned(as_reading(value, with_paths(options)))
    raise _not_an_instance(value)


def steps_on(
    value: InstanceLike, options: Options, work: Callable[[Instance], Steps[T]]
) -> Steps[T]:
    """`work` on the instance, with a result that knows what it is `about`.

    A bad instance is refused at once, and not at the first step.
    """
    if options.get("close_short") is not True:
        instance = as_instance(value, options)
        return about_steps(instance, work(instance))
    instance = as_instance(value, {**options, "close_short": False})

    def close_then_work() -> Steps[T]:
        running = yield from close_short_steps(instance)
        return (yield from about_steps(running, work(running)))

    return close_then_work()


def about_steps(instance: Instance, steps: Steps[T]) -> Steps[T]:
    """Where these are nested, the innermost says which instance the result is about."""
    result = yield from steps
    return result if instance_of(result) else about(instance, result)


def warned(reading: Reading, path: object = None) -> Reading:
    for warning in advised_warnings(reading):
        warn_caller(warning if path is None else f"{path}: {warning}")
    return reading


def is_object(value: object) -> bool:
    """Whether it is one of the things in memory that can hold an instance."""
    if isinstance(value, Mapping) or is_open_file(value) or is_frame(value):
        return True
    return is_a(value, "networkx.Graph", _PREFLIB)


def as_reading(source: Any, options: Mapping[str, Any], name: str | None = None) -> Reading:
    """What `load` does: text is a file's text, both as the source and as an option."""
    options = plain_options(options)
    reading = _load(
        source, {key: options[key] for key in options if key not in _AFTER_READING}, name
    )

    given = {key: value for key, value in options.items() if value is not None}
    spelled = dict(reading.options)
    spelled.update((key, given[key]) for key in (*_AFTER_READING, *_AT_ONCE) if key in given)
    return replace(reading, instance=_with_rules(reading.instance, given), options=spelled)


def _with_rules(instance: Instance, given: Mapping[str, Any]) -> Instance:
    rules = {kind: rule for kind, rule in given.items() if kind in ("minimums", "weights")}
    if given.get("place", instance.place) != instance.place:
        rules["place"] = given["place"]
    if rules:
        instance = instance.with_rules(**rules)
    if "vetoes" in given:
        instance = _with_more_vetoes(instance, given["vetoes"])
    ignored = with_choices_read({"ignore": given.get("ignore")})["ignore"]
    instance = instance.ignoring(*several(ignored))
    return finish(close_short_steps(instance)) if given.get("close_short") else instance


def _with_more_vetoes(instance: Instance, named: Mapping[Any, Any]) -> Instance:
    """They never replace the instance's own, which may be a sheet's conflicts."""
    vetoes = {agent: set(houses) for agent, houses in instance.vetoes}
    for agent, houses in instance.with_rules(vetoes=named).vetoes:
        vetoes.setdefault(agent, set()).update(houses)
    return instance.replace(vetoes=vetoes)


def _load(source: Any, options: dict[str, Any], name: str | None) -> Reading:
    if not is_a(source, "pandas.DataFrame") and options.pop("index", None) is not None:
        raise InputError("the option index applies only to a DataFrame")
    if is_frame(source):
        if (instance := lists_instance(source, options)) is None:
            return load_frame(source, name, options)
        source = instance
        options.pop("index", None)
    elif is_a(source, _PREFLIB):
        source, options = preflib_text(source), {"format": "preflib", **options}
    elif is_a(source, "networkx.Graph"):
        return _load_graph(source, options, name)
    elif isinstance(source, Mapping):
        if isinstance(source.get("agents"), Mapping):
            return _load_json(json.dumps(source, default=_listed), name, options)
        source = Instance(source)

    if isinstance(source, Instance):
        source = Reading(source, "json", ())
    if isinstance(source, Reading):
        return _load_again(source, options, name)
    data = contents(source)
    if not isinstance(data, (bytes, str, PathLike, list, tuple)):
        raise _not_an_instance(source)
    return load(data, name=name or file_name(source), **options)


def _load_graph(graph: Any, options: dict[str, Any], name: str | None) -> Reading:
    numbers = options.pop("numbers", None)
    check_options({"numbers": numbers})
    reading = _load(graph_instance(graph, numbers), options, name)
    return replace(reading, options={**reading.options, "numbers": numbers}) if numbers else reading


def _load_again(reading: Reading, options: dict[str, Any], name: str | None) -> Reading:
    """Seats and tables of rules meet an instance in the reader, as they would meet its file."""
    given = {key for key, value in options.items() if value is not None}
    if given.issubset(_AT_ONCE) and options.keys() <= ReadOptions.__annotations__.keys():
        return reading
    if "priority" in given:
        raise InputError(
            "priority names a column, and this instance is no table: pass it when the table is "
            "read, or pass weights={agent: number}"
        )
    earlier = reading.instance
    # A file holds a sheet's conflicts only as vetoes, which these two options must meet.
    as_vetoes = options.get("place") == "all" or options.get("unranked") == "last"
    written = earlier
    if earlier.conflicts and as_vetoes:
        written = earlier.replace(place="all").replace(place=earlier.place)
    again = _load_json(dumps(written).text, name, options)

    instance = again.instance
    if earlier.conflicts and instance.place != "all":
        if instance.vetoes:
            instance = instance.with_rules(vetoes=earlier.named_rules().get("vetoes"))
        instance = instance.replace(conflicts=earlier.conflicts)
    if closed := {earlier.houses[house] for house in earlier.closed}:
        houses = enumerate(instance.houses)
        instance = instance.replace(closed=[h for h, house in houses if house in closed])
    return replace(again, instance=instance, titles={**reading.titles, **again.titles})


def _load_json(text: str, name: str | None, options: Mapping[str, Any]) -> Reading:
    """The caller has not seen this text, so an error names none of its lines."""
    try:
        return load(text, name=name, **options)
    except ReadError as error:
        if error.places == [*filter(None, [name]), f"line {error.line}"]:
            error.line, error.places = None, error.places[:-1]
        raise


def _not_an_instance(value: object) -> InputError:
    message = (
        f"expected an instance, not a value of type {type(value).__name__}: pass an Instance, a "
        "dict such as {'a1': ['h1', 'h2']}, a file or its path, a pandas DataFrame, a preflibtools "
        "instance or a networkx graph"
    )
    if isinstance(value, (list, tuple)) or is_a(value, "numpy.ndarray"):
        message += ". For a list of rankings, pass dict(enumerate(rankings))"
    return InputError(message)


def _listed(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=str)
    raise InputError(f"an instance cannot hold a value of type {type(value).__name__}")
