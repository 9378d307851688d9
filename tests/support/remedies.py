"""A user who knows nothing of a file, and only follows what each refusal offers."""

from contextlib import suppress

import popmatch


def lists_of(instance):
    """Each agent's ties as sets, so that the order of the houses does not matter."""
    return {
        agent: [{instance.houses[house] for house in tie} for tie in ties]
        for agent, ties in zip(instance.agents, instance.preferences, strict=True)
    }


def readings(source, depth=5, **options):
    """Every reading that `ReadError.option` and `choices` lead to, with its options."""
    try:
        reading = popmatch.load(source, **options)
    except popmatch.ReadError as error:
        for choice in error.choices if depth else ():
            yield from readings(source, depth - 1, **{**options, error.option: choice})
    else:
        yield reading, options


def verdict(source, lists, **options):
    """ "right" at once, "first" or "later" among the remedies, "misread" or "dead end"."""
    for number, (reading, used) in enumerate(readings(source, **options)):
        if lists_of(reading.instance) == lists:
            return "right" if used == options else "later" if number else "first"
        if used == options:
            return "misread"
    return "dead end"


def offered(source, **options):
    """The reading, or else that of each remedy which the question offers."""
    try:
        yield popmatch.load(source, **options)
    except popmatch.ReadError as error:
        for remedy in error.remedies:
            # A remedy may leave a fault in a table of seats standing.
            with suppress(popmatch.ReadError):
                yield popmatch.load(source, **options | remedy.options)
