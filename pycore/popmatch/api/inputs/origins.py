"""The instance to take a result with, when the keywords that gave the result are not repeated.

>>> import popmatch
>>> short = Instance({"a1": ["h1", "h2"]}, capacity=2, minimums={"h1": 2})
>>> popmatch.check(short, popmatch.solve(short, close_short=True)).popular
True
"""

from popmatch.api.inputs.kinds import Options
from popmatch.base.display import instance_of
from popmatch.model.instance import Instance


def as_closed_for(result: object, instance: Instance, options: Options) -> Instance:
    """`instance` with the houses closed that were closed for `result`, which fits no other."""
    origin = _origin(result, instance)
    if origin is None or not origin.closed or options.get("close_short") is not None:
        return instance
    closed = {*origin.closed, *instance.closed}
    capacities = tuple(0 if h in closed else seats for h, seats in enumerate(instance.capacities))
    if capacities != origin.capacities:
        return instance
    minimums = [(house, least) for house, least in instance.minimums if house not in closed]
    return instance.replace(capacities=capacities, minimums=minimums, closed=closed)


def as_ruled_for(result: object, instance: Instance, options: Options) -> Instance:
    """Likewise, and with the `place` and the weights under which `result` was found.

    This is for describing a result. `check` holds its vote under the rules that it is given.
    """
    instance = as_closed_for(result, instance, options)
    origin = _origin(result, instance)
    if origin is None or options.get("ignore"):
        return instance
    ruled = instance
    if instance.place == "any" and origin.place != "any" and options.get("place") is None:
        ruled = ruled.replace(place=origin.place)
    if not instance.weights and origin.weights and options.get("weights") is None:
        ruled = ruled.replace(weights=origin.weights)
    return ruled


def _origin(result: object, instance: Instance) -> Instance | None:
    """The instance that `result` is about, if that is another one with the same lists."""
    origin: Instance | None = instance_of(result)
    if origin is None or origin is instance:
        return None
    lists = ("agents", "houses", "preferences")
    return origin if all(getattr(origin, n) == getattr(instance, n) for n in lists) else None
