"""All popular matchings as points, joined where one switch leads from one to another."""

from dataclasses import dataclass
from typing import Final, Self

import numpy as np
from numpy.typing import NDArray

from popmatch.allocation import rank_profile
from popmatch.base.arguments import check_whole
from popmatch.base.display import Displayed
from popmatch.base.errors import LimitError
from popmatch.base.progress import Progress, Steps, paced
from popmatch.lottery import iter_matchings
from popmatch.model.instance import Instance, Matching
from popmatch.pictures.placement import levelled, place_steps
from popmatch.switching import SwitchingGraph
from popmatch.switching.choices import refuse_limits

_NUDGES: Final = 20


@dataclass(frozen=True, repr=False)
class MatchingSpace(Displayed):
    """The tuples other than `links` are in the order of `iter_matchings`."""

    matchings: tuple[Matching, ...]
    sizes: tuple[int, ...]
    """How many agents have a house."""
    costs: tuple[int, ...]
    """The sum of their ranks."""
    points: tuple[complex, ...]
    """As x + y × 1j, both from 0 to 1."""
    links: tuple[tuple[int, int], ...]
    """The pairs of positions, lesser first, that differ by one switching path or cycle."""

    def __repr__(self) -> str:
        return f"<space of {len(self.matchings)} popular matchings, {len(self.links)} links>"

    @classmethod
    def steps(cls, instance: Instance, limit: int = 400) -> Steps[Self]:
        """Find and lay out the space. Raises `LimitError` if it has more than `limit` points."""
        check_whole("the limit", limit, 0)
        refuse_limits(instance)
        matchings = yield from paced(_listing(instance, limit))
        links = yield from paced(_links(instance, matchings))
        points = yield from place_steps(len(matchings), links)
        points = yield from paced(_in_square(points))
        profiles = (rank_profile(instance, matching) for matching in matchings)
        return cls(
            tuple(matchings),
            tuple(sum(house is not None for house in m.values()) for m in matchings),
            tuple(sum(rank * n for rank, n in enumerate(profile, 1)) for profile in profiles),
            tuple(points.tolist()),
            tuple(links),
        )


def _listing(instance: Instance, limit: int) -> Steps[list[Matching]]:
    matchings: list[Matching] = []
    for matching in iter_matchings(instance):
        if len(matchings) == limit:
            raise LimitError(f"too many popular matchings to draw: the limit is {limit:,}")
        matchings.append(matching)
        yield Progress("listing")
    return matchings


def _links(instance: Instance, matchings: list[Matching]) -> Steps[list[tuple[int, int]]]:
    movers = [a for a in instance.agents if any(m[a] != matchings[0][a] for m in matchings)]
    own = [{agent: matching[agent] for agent in movers} for matching in matchings]
    numbers = {tuple(houses.values()): number for number, houses in enumerate(own)}
    links = []
    for number, matching in enumerate(matchings):
        graph = SwitchingGraph(instance, matching)
        for switch in (*graph.paths(movers), *graph.cycles(movers)):
            moved = own[number] | {edge.agent: edge.target for edge in switch.edges}
            if number < (other := numbers[tuple(moved.values())]):
                links.append((number, other))
        yield Progress("joining", number / len(matchings))
    return sorted(links)


def _in_square(points: NDArray[np.complex128]) -> Steps[NDArray[np.complex128]]:
    """Fill the square, and part the points that springs have pressed too close to be clicked."""
    if len(points) < 2:
        return points + 0.5 + 0.5j
    points = levelled(points)
    width = np.ptp(points.real)
    height = max(np.ptp(points.imag), width / 3)
    across = (points.real - points.real.min()) / width
    points = across + 1j * (
        0.5 + (points.imag - (points.imag.min() + points.imag.max()) / 2) / height
    )
    least = min(0.6 / len(points) ** 0.5, 0.15)
    for _ in range(_NUDGES):
        apart = points[:, None] - points
        distances = abs(apart) + 1e-9
        points = points + (apart / distances * np.maximum(least - distances, 0)).sum(axis=1) / 3
        points = points.real.clip(0, 1) + 1j * points.imag.clip(0, 1)
        yield Progress("laying out")
    return np.asarray(points)
