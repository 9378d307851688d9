"""Many matchings: listing them, drawing among them, and each agent's odds."""

from collections.abc import Iterator
from typing import Unpack

from popmatch import lottery as lotteries
from popmatch.api.inputs.instances import about_steps, as_instance, steps_on
from popmatch.api.inputs.kinds import FileLike, InstanceLike, OddsLike, Options, plain
from popmatch.api.inputs.matchings import as_odds
from popmatch.api.inputs.origins import as_ruled_for
from popmatch.base.display import about
from popmatch.base.progress import Steps, finish
from popmatch.counting.request import DEFAULT_MEMORY
from popmatch.lottery import Listing, Lottery, Odds
from popmatch.lottery.chances import LotteryName
from popmatch.model.instance import Instance, Matching


def list_matchings(
    instance: InstanceLike, limit: int | None = None, **options: Unpack[Options]
) -> Listing:
    """The popular matchings, or the first `limit` of them. `iter_matchings` streams them.

    `options` are those of `read`.
    """
    instance = as_instance(instance, options)
    return about(instance, lotteries.list_matchings(instance, plain(limit)))


def iter_matchings(instance: InstanceLike, **options: Unpack[Options]) -> Iterator[Matching]:
    """Yield the popular matchings lazily, in a fixed order.

    Without minimums or weights, the first is a largest one.
    """
    return lotteries.iter_matchings(as_instance(instance, options))


def sample(
    instance: InstanceLike,
    n: int = 1,
    *,
    seed: int | None = None,
    memory: float = DEFAULT_MEMORY,
    lottery: LotteryName = "uniform",
    odds: OddsLike | Lottery | FileLike | None = None,
    **options: Unpack[Options],
) -> Lottery:
    """Draw `n` matchings, with replacement. The same instance, `n` and `seed` give the same ones.

    The uniform lottery draws popular matchings: exactly uniformly wherever `count` is exact under
    the same `memory` cap (in MB), and approximately elsewhere.

    The mixed lottery draws with the chances that `popmatch.odds` gives, and raises its errors. Pass
    its published `odds` to draw from those instead, with the same result on every machine. That
    raises `MatchingError` unless they keep every limit exactly. `options` are those of `read`.
    """
    return finish(
        sample_steps(instance, n, seed=seed, memory=memory, lottery=lottery, odds=odds, **options)
    )


def sample_steps(
    instance: InstanceLike,
    n: int = 1,
    *,
    seed: int | None = None,
    memory: float = DEFAULT_MEMORY,
    lottery: LotteryName = "uniform",
    odds: OddsLike | Lottery | FileLike | None = None,
    **options: Unpack[Options],
) -> Steps[Lottery]:
    """`sample`, as progress snapshots."""

    def work(instance: Instance) -> Steps[Lottery]:
        instance = as_ruled_for(odds, instance, options)
        steps = lotteries.sample_steps(
            instance,
            plain(n),
            seed=plain(seed),
            memory=plain(memory),
            lottery=plain(lottery),
            odds=as_odds(odds, instance),
        )
        return about_steps(instance, steps)

    return steps_on(instance, options, work)


def odds(
    instance: InstanceLike,
    *,
    samples: int | None = None,
    seed: int | None = None,
    memory: float = DEFAULT_MEMORY,
    lottery: LotteryName = "uniform",
    **options: Unpack[Options],
) -> Odds:
    """The odds of the lottery that `sample` draws. `options` are those of `read`.

    The uniform lottery's are exact wherever `count` is under the same `memory` cap (in MB).
    Elsewhere they are estimated from `samples` particles. Under minimums, weights or `place` it
    lists the popular matchings, and raises `CostError` if they are too many.

    No matching beats the mixed lottery in expectation. It raises `CostError` if `memory` is too
    little. Both raise `MinimumsError` if the minimums cannot be met.
    """
    return finish(
        odds_steps(instance, samples=samples, seed=seed, memory=memory, lottery=lottery, **options)
    )


def odds_steps(
    instance: InstanceLike,
    *,
    samples: int | None = None,
    seed: int | None = None,
    memory: float = DEFAULT_MEMORY,
    lottery: LotteryName = "uniform",
    **options: Unpack[Options],
) -> Steps[Odds]:
    """`odds`, as progress snapshots."""

    def work(instance: Instance) -> Steps[Odds]:
        return lotteries.odds_steps(
            instance,
            samples=plain(samples),
            seed=plain(seed),
            memory=plain(memory),
            lottery=plain(lottery),
        )

    return steps_on(instance, options, work)
