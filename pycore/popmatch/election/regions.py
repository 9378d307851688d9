"""The popular matchings as disjoint reduced graphs, which the counting engines take.

>>> from popmatch import finish
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]}, weights={"a2": 2})
>>> [region.assignment() for region in finish(regions_steps(instance)).items]
[[1, 0]]

Under the paper's rules there is one. A reduced graph knows of houses that must be full, but of no
other minimum, so a face is split by the loads of the houses whose minimums could be broken.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from popmatch.base.progress import Progress, Steps, relay
from popmatch.election.face import Face, pruned
from popmatch.election.minimums import require_minimums
from popmatch.election.popular import STAGE, Found, popular_fits, within_budget
from popmatch.election.standing import election_steps
from popmatch.flows.balance import Balance
from popmatch.flows.hub import deal, hub_loads
from popmatch.flows.seats import NO_HUB, Seats
from popmatch.model.instance import Instance
from popmatch.model.rules import Pairs
from popmatch.reduction import Reduced, SharedLimit, reduce_steps
from popmatch.reduction.cache import per_instance


@dataclass(frozen=True)
class Region:
    """Popular matchings, one for each solution of a reduced graph.

    After the `agents`, the graph may have a *stand-in* for each seat of the `hub`: the k-th agent
    in the hub gets the house of the k-th stand-in.
    """

    reduced: Reduced
    agents: int
    fixed: Pairs = ()
    hub: int = NO_HUB

    def assignment(self, solution: Sequence[int] | None = None) -> list[int]:
        """The instance's assignment for a solution of the graph, by default the graph's own."""
        solution = self.reduced.assignment if solution is None else solution
        assignment = list(solution[: self.agents])
        if len(solution) > self.agents:
            dealt = iter(solution[self.agents :])
            assignment = [next(dealt) if house == self.hub else house for house in assignment]
        for agent, house in self.fixed:
            assignment[agent] = house
        return assignment

    def chances(self, solved: Sequence[Mapping[int, float]]) -> list[dict[int, float]]:
        """The same for chances. Who is in the hub has no bearing on where the stand-ins go."""
        chances = [dict(own) for own in solved[: self.agents]]
        spread = self._mean_of_stand_ins(solved)
        for own in chances:
            if in_hub := own.pop(self.hub, 0.0):
                own.update({house: in_hub * share for house, share in spread.items()})
        for agent, house in self.fixed:
            chances[agent] = {house: 1.0}
        return chances

    def errors(
        self, solved: Sequence[Mapping[int, float]], errors: Sequence[Mapping[int, float]]
    ) -> list[dict[int, float]]:
        """The errors of estimated `chances`: how far each would rise if all its factors did."""
        if self.hub == NO_HUB and not self.fixed:
            return [dict(own) for own in errors]
        highest = [
            {house: chance + error.get(house, 0.0) for house, chance in own.items()}
            for own, error in zip(solved, errors, strict=True)
        ]
        return [
            {house: high[house] - chance for house, chance in own.items()}
            for own, high in zip(self.chances(solved), self.chances(highest), strict=True)
        ]

    def _mean_of_stand_ins(self, solved: Sequence[Mapping[int, float]]) -> dict[int, float]:
        stand_ins = solved[self.agents :]
        mean: dict[int, float] = {}
        for own in stand_ins:
            for house, chance in own.items():
                mean[house] = mean.get(house, 0.0) + chance / len(stand_ins)
        return mean


def all_regions(instance: Instance) -> Iterator[Region | Progress]:
    """The regions, with snapshots between them. Raises `MinimumsError` if no matching stands."""
    if not instance.rules_beyond_reduction:
        reduced = yield from reduce_steps(instance)
        if isinstance(reduced, Reduced):
            yield Region(reduced, len(instance.agents))
        return
    yield from require_minimums(instance)
    election = yield from election_steps(instance)
    for fit in popular_fits(election):
        if isinstance(fit, Progress):
            yield fit
            continue
        face = fit.face
        # Agents with vetoes go off their lists by another way, so the hub's load can then vary.
        plain = _spelled_out(face) if instance.vetoes else _with_stand_ins(face)
        for piece in _without_minimums(plain):
            if isinstance(piece, Progress):
                yield piece
            else:
                yield Region(_reduced(piece), len(instance.agents), instance.fixed, face.seats.hub)


def regions_steps(instance: Instance) -> Steps[Found[Region]]:
    """The regions that are found within a fixed budget. That is at least one, if there is any."""
    return relay(numbered_regions_steps(instance), lambda snapshot: Progress(snapshot.stage))


@per_instance
def numbered_regions_steps(instance: Instance) -> Steps[Found[Region]]:
    """`regions_steps`, where a snapshot's `partial` may be the number found so far."""
    if not instance.rules_beyond_reduction:
        regions = []
        for item in all_regions(instance):
            if isinstance(item, Progress):
                yield item
            else:
                regions.append(item)
        return Found(regions, complete=True)
    election = yield from election_steps(instance)
    spelled_out = election.off_list * len(election.seats.spread)
    return (yield from within_budget(all_regions(instance), election, more_options=spelled_out))


def _without_hub(seats: Seats, load: int) -> Seats:
    """The hub becomes a house like any other, with exactly this load."""
    plain = seats.copy()
    if seats.hub != NO_HUB:
        plain.pin(seats.hub, load)
        plain.hub, plain.spread = NO_HUB, []
    return plain


def _with_stand_ins(face: Face) -> Face:
    houses = sorted(hub_loads(face.seats, face.home).elements())
    options = [*face.options, *[tuple(face.seats.spread)] * len(houses)]
    return Face(options, _without_hub(face.seats, len(houses)), [*face.home, *houses])


def _spelled_out(face: Face) -> Face:
    hub, spread = face.seats.hub, face.seats.spread
    options = [
        tuple([house for home in homes for house in (spread if home == hub else (home,))])
        for homes in face.options
    ]
    return Face(options, _without_hub(face.seats, 0), deal(face.seats, face.home))


def _without_minimums(face: Face) -> Iterator[Face | Progress]:
    """Disjoint faces in which each house has one load, or a minimum that cannot be broken."""
    pending = [iter([face])]
    while pending:
        piece = next(pending[-1], None)
        if piece is None:
            pending.pop()
            continue
        balance = Balance(piece.seats, piece.options, piece.home)
        yield Progress(STAGE)
        if (yield from balance.lacking(STAGE)):
            continue
        piece = pruned(Face(piece.options, piece.seats, balance.home))
        loads, houses = piece.seats.loads(piece.home), _breakable(piece)
        seats = piece.seats.copy()
        for house in houses:
            seats.pin(house, loads[house])
        yield Face(piece.options, seats, piece.home)
        pending.append(_other_loads(piece, houses, loads))


def _breakable(face: Face) -> list[int]:
    """The houses whose load can vary, and whose minimum needs agents who have a choice."""
    seats = face.seats
    sure = seats.loads([houses[0] for houses in face.options if len(houses) == 1])
    return [h for h in range(seats.houses) if sure[h] < seats.minimums[h] < seats.capacities[h]]


def _other_loads(face: Face, houses: Sequence[int], loads: Sequence[int]) -> Iterator[Face]:
    """The rest of a face, by the first of these houses to have another load. Some may be empty."""
    seats = face.seats.copy()
    for house in houses:
        fewer = (seats.minimums[house], loads[house] - 1)
        more = (loads[house] + 1, seats.capacities[house])
        for least, most in (fewer, more):
            if least <= most:
                other = seats.copy()
                other.minimums[house], other.capacities[house] = least, most
                yield Face(face.options, other, face.home)
        seats.pin(house, loads[house])


def _reduced(face: Face) -> Reduced:
    seats = face.seats
    full = [least == most for least, most in zip(seats.minimums, seats.capacities, strict=True)]
    return Reduced(
        allowed=tuple(face.options),
        capacities=tuple(seats.capacities[: seats.houses]),
        must_fill=tuple(full[: seats.houses]),
        assignment=tuple(face.home),
        groups=tuple(
            SharedLimit(tuple(houses), seats.capacities[group], full[group])
            for group, houses in seats.below.items()
        ),
    )
