"""Placing everyone, counting under rules and closing short houses, each beside its yardstick."""

import random
import time

import numpy as np

import popmatch
from tests.benchmarks.tables import print_table
from tests.support.shared import DATA

CLOSING_SEEDS = range(100, 130)
"""The search was tuned on seeds below 100."""


def seconds(work):
    start = time.process_time()
    result = work()
    return result, time.process_time() - start


def course(seed, *, skew, length):
    """5,000 agents and 400 houses, in 80 groups, with seats for 5,200.

    Each house has a minimum of 4, or only the 100 most wanted where too few rank the others.
    """
    plain = popmatch.generate(5000, 400, length=length, capacity=14, skew=skew, seed=seed)
    groups = [(f"g{group}", 65, range(group, 400, 80)) for group in range(80)]
    needy = range(400 if skew <= 1 else 100)
    return plain.replace(groups=groups, minimums=dict.fromkeys(needy, 4))


def placing_row(skew, length):
    instance = course(1, skew=skew, length=length)
    _, plain = seconds(lambda: popmatch.odds(instance, lottery="mixed"))
    solution, solving = seconds(lambda: popmatch.solve(instance.with_rules(place="all")))
    odds, mixing = seconds(lambda: popmatch.odds(instance.with_rules(place="all"), lottery="mixed"))
    assert solution.placed == 5000 and not odds.warnings
    times = [f"{own:.1f} s, {own / plain:.2f}×" for own in (solving, mixing)]
    return [f"{length}, skew {skew}", f"{len(solution.off_list):,}", f"{plain:.1f} s", *times]


def glasgow_row(number):
    path = DATA / "preflib" / f"00038-0000000{number}.soi"
    instance = popmatch.read(path).with_rules(place="most")
    count, spent = seconds(lambda: popmatch.count(instance))
    return [f"`{path.name}`", count.count, f"{spent:.2f} s"]


def electives(agents, seed):
    """Houses of 5 to 8 seats, one for five agents, with lists and demand that vary by seed."""
    rng = random.Random(seed)
    houses, length, skew = agents // 5, rng.choice([2, 3, 4, 5]), rng.choice([0, 0.5, 1, 1.5])
    plain = popmatch.generate(agents, houses, length=length, capacity=8, skew=skew, seed=seed)
    return plain.replace(minimums=dict.fromkeys(range(houses), 5))


def placed_and_firsts(instance):
    greedy = popmatch.allocate(instance, "greedy")
    return greedy.placed, greedy.profile[0]


def highs_optimum(instance):
    """The most placed and then the most first choices, by an integer program."""
    from scipy import optimize, sparse

    pairs = [
        (agent, house, rank == 0)
        for agent, ties in enumerate(instance.preferences)
        for rank, tie in enumerate(ties)
        for house in tie
    ]
    agent, house, first = map(np.array, zip(*pairs, strict=True))
    agents, houses, ones = len(instance.agents), len(instance.houses), np.ones(len(pairs))
    own = sparse.csr_array((ones, (agent, np.arange(len(pairs)))), (agents, len(pairs)))
    loads = sparse.csr_array((ones, (house, np.arange(len(pairs)))), (houses, len(pairs)))
    least = sparse.diags_array([float(m) for m in instance.remainder.minimums])
    most = sparse.diags_array([float(seats) for seats in instance.capacities])
    rows = sparse.block_array([[own, None], [loads, -most], [-loads, least]])
    result = optimize.milp(
        np.concatenate([-(agents + 1.0) - first, np.zeros(houses)]),
        constraints=optimize.LinearConstraint(rows, ub=[1] * agents + [0] * 2 * houses),
        integrality=1,
        bounds=optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    return divmod(round(-result.fun), agents + 1)


def closing_row(agents, seeds):
    unplaced, lost, times = [], [], []
    for seed in seeds:
        instance = electives(agents, seed)
        running, spent = seconds(lambda instance=instance: popmatch.close_short(instance))
        (placed, firsts), best = placed_and_firsts(running), highs_optimum(instance)
        unplaced.append(best[0] - placed)
        lost.append(best[1] - firsts)
        times.append(spent)
    optimal = sum(gaps == (0, 0) for gaps in zip(unplaced, lost, strict=True))
    figures = [f"{optimal} of {len(seeds)}", str(max(unplaced)), str(max(lost))]
    return [f"{agents:,}", *figures, f"{max(times):.1f} s"]


def main():
    print("CPU time, and its ratio to the mixed lottery without the rule:\n")
    print_table(
        ["lists", "off their lists", "mixed, any", "`solve`, all", "mixed, all"],
        (
            placing_row(skew, length)
            for skew, length in ((0, 5), (0.5, 8), (1, 5), (1, 10), (1.5, 5))
        ),
    )
    if DATA.is_dir():
        print_table(["with `--place most`", "count", "time"], map(glasgow_row, (1, 2, 3, 4, 6)))
    print("`close_short` beside HiGHS's optimum; the last three columns are the worst cases:\n")
    print_table(
        ["agents", "optimal", "fewer placed", "fewer first choices", "time"],
        [closing_row(100, CLOSING_SEEDS), closing_row(1000, CLOSING_SEEDS[:4])],
    )
