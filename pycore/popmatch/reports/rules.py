"""What the instance's rules add to any answer: closed houses, weights, and places off a list."""

from collections.abc import Callable, Iterator
from typing import Final

from popmatch.comparison import Comparison
from popmatch.lottery import Listing, Lottery, Odds
from popmatch.model.instance import Instance
from popmatch.reports.description import Context, Description, Note
from popmatch.reports.glossary import GLOSSARY
from popmatch.wording import closed_houses, some

_SHOWN_NAMES: Final = 8


def rule_notes(instance: Instance, told: Description) -> Iterator[Note]:
    if instance.place != "any":
        yield Note("place", GLOSSARY[instance.place].meaning, "aside")
    if len(told.matchings) == 1:
        (matching,) = told.matchings.values()
        if agents := instance.off_list(matching):
            names = some(agents, _SHOWN_NAMES)
            yield Note("off list", f"Placed off their list: {names}.")
    yield from closed_notes(instance)
    if instance.weights:
        yield Note("weights", f"Votes are weighted. {GLOSSARY['weight'].meaning}")


def closed_notes(instance: Instance, name: Callable[[int], str] | None = None) -> Iterator[Note]:
    """`name` words a house, by default as its name alone."""
    if instance.closed:
        closed = closed_houses(map(name or instance.houses.__getitem__, instance.closed))
        yield Note("closed", f"{closed}. Popularity is among the houses left open.")


def rule_keys(result: object, told: Description, context: Context) -> dict[str, object]:
    """The keys ``closed`` and ``off_list`` of a result's JSON, where the rules call for them."""
    if (instance := context.instance) is None:
        return {}
    keys: dict[str, object] = {}
    if instance.closed:
        keys["closed"] = [instance.houses[house] for house in instance.closed]
    if not context.places_off_list:
        return keys
    agents = {key: instance.off_list(matching) for key, matching in told.matchings.items()}
    if isinstance(result, Odds):
        houses = {
            agent: [house for house, _ in chances if context.is_off_list(agent, house)]
            for agent, chances in result.odds.items()
        }
        keys["off_list"] = {agent: own for agent, own in houses.items() if own}
    elif isinstance(result, Comparison):
        keys["off_list"] = agents
    elif isinstance(result, (Listing, Lottery)):
        keys["off_list"] = list(agents.values())
    elif agents:
        (keys["off_list"],) = agents.values()
    return keys
