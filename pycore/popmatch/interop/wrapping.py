"""Convert each argument of a public function by the name of its parameter."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import is_dataclass
from functools import wraps
from typing import Any, Final

from popmatch.base.caller import is_a
from popmatch.interop import values
from popmatch.interop.sources import READERS, is_path

_CONVERTERS: Final[Mapping[str, Callable[[Any], Any]]] = {
    "instance": values.as_instance,
    "files": values.as_files,
    "capacities": values.as_companion,
    "groups": values.as_companion,
    "fixed": values.as_companion,
}
_AGAINST_INSTANCE: Final[Mapping[str, Callable[[Any, Any], Any]]] = {
    "matching": values.as_matching,
    "start": values.as_matching,
    "target": values.as_matching,
    "odds": values.as_odds,
    "result": values.as_result,
}
"""These read a file with the instance at hand, as the commands do."""
_DOORS: Final = {"instance", "files", "path", "source"}


def welcoming(namespace: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Replacements, with the same signatures and help, for the functions that take instances or
    files. A class that is built from an instance has its constructor wrapped in place."""
    wrapped = {}
    for name in names:
        public = namespace[name]
        if inspect.isfunction(public) and _DOORS & inspect.signature(public).parameters.keys():
            wrapped[name] = _wrapped(public)
            # Pickle finds a function by these, to send it to another process.
            wrapped[name].__module__, wrapped[name].__qualname__ = namespace["__name__"], name
        elif inspect.isclass(public) and not is_dataclass(public):
            build = vars(public).get("__init__")
            if inspect.isfunction(build) and "instance" in inspect.signature(build).parameters:
                public.__init__ = _wrapped(build)  # type: ignore[method-assign]
    return wrapped


def _wrapped(function: Callable[..., Any]) -> Callable[..., Any]:
    parameters = inspect.signature(function).parameters
    optional = {name for name, parameter in parameters.items() if parameter.default is None}
    read_object = READERS.get(function.__name__)
    first = next(iter(parameters))

    def converted(name: str, value: Any) -> Any:
        if value is None and (name in optional or name != "instance"):
            return None
        if name in _CONVERTERS:
            return _CONVERTERS[name](value)
        return value.item() if is_a(value, "numpy.generic") else value

    @wraps(function)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        placed = {n: converted(n, value) for n, value in zip(parameters, arguments, strict=False)}
        keywords = {name: converted(name, value) for name, value in keywords.items()}
        instance = placed.get("instance", keywords.get("instance"))
        for given in (placed, keywords):
            for name in given.keys() & _AGAINST_INSTANCE:
                given[name] = _AGAINST_INSTANCE[name](given[name], instance)
        named = [*placed.values(), *arguments[len(placed) :]]
        if read_object and not named and first in keywords:
            named = [keywords.pop(first)]
        if read_object and named and not is_path(named[0]):
            return read_object(*named, **keywords)
        return function(*named, **keywords)

    return wrapper
