"""Time `check` and each `--optimize` at 5,000 agents, and `solve` as strict instances grow.
Then `compare`.

Run it with ``python -m tests.benchmarks.allocation``. It also runs under Pyodide.
"""

import gc
import random
import sys
import time
from itertools import pairwise

import popmatch
from tests.benchmarks.tables import print_table
from tests.support.shared import DATA

AGENTS = 5000
# Pyodide has no CPU clock.
clock = time.perf_counter if sys.platform == "emscripten" else time.process_time


def contested(agents, *, houses, ties):
    """Few houses are anyone's first choice, so second choices lie at many ranks.

    That links nearly all agents into one component, which is the hard case for the objectives.
    """
    rng = random.Random(0)
    wanted = [f"w{house}" for house in range(400)]
    others = [f"h{house}" for house in range(houses - len(wanted))]
    lists = {}
    for agent in range(agents):
        ranking = rng.sample(wanted, rng.randint(1 + ties, 30))
        if ties:
            ranking[:2] = [ranking[:2]]
        if rng.random() < 0.9:
            ranking.append(rng.sample(others, 1 + ties))
        lists[f"a{agent}"] = ranking
    return popmatch.Instance(lists, dict.fromkeys(wanted, 5) | dict.fromkeys(others, 2))


def instances():
    sushi = DATA / "preflib" / "00014-00000001.soc"
    if sushi.exists():
        yield "sushi rankings, 10 houses of 1,000", lambda: popmatch.read(sushi, capacity=1000)
    generate = popmatch.generate
    yield "HA, 7,500 houses", lambda: generate(AGENTS, 7500, length=10, seed=0)
    yield "HAT, 6,000 houses", lambda: generate(AGENTS, 6000, length=10, ties=0.4, seed=0)
    yield "CHA, contested, 4,500 houses", lambda: contested(AGENTS, houses=4500, ties=False)
    yield "CHAT, contested, 3,000 houses", lambda: contested(AGENTS, houses=3000, ties=True)
    yield (
        "CHAT, 2,000 houses, skew 1",
        lambda: generate(AGENTS, 2000, length=20, ties=0.2, capacity=(1, 4), skew=1, seed=0),
    )


def serial_dictatorship(instance):
    """What an organiser might bring to `check`: each agent in turn takes the best house left."""
    room = [*instance.capacities, len(instance.agents)]
    assignment = []
    for ties in instance.preferences:
        house = next((h for tie in ties for h in tie if room[h]), popmatch.UNMATCHED)
        room[house] -= 1
        assignment.append(house)
    return instance.name_matching(assignment)


def timed(steps):
    """The result, the seconds in all, and the longest time between two snapshots."""
    gc.collect()
    times = [clock()]
    result = popmatch.finish(steps, lambda _: times.append(clock()))
    times.append(clock())
    return result, times[-1] - times[0], max(b - a for a, b in pairwise(times))


def objective_row(name, build):
    instance = build()
    runs = [timed(popmatch.check_steps(instance, serial_dictatorship(instance)))]
    # A new instance each time, because the reduction is cached.
    runs += [timed(popmatch.solve_steps(build(), goal)) for goal in popmatch.OBJECTIVES]
    popular = "no: times are the fallback's" if runs[-1][0].matching is None else "yes"
    pause = max(run[2] for run in runs)
    return [name, popular, *(f"{run[1]:.2f}" for run in runs), f"{pause:.2f}"]


def growth_row(name, houses_per_agent):
    runs = [
        timed(popmatch.solve_steps(popmatch.generate(n, int(n * houses_per_agent), seed=0)))
        for n in (10_000, 100_000)
    ]
    (_, small, _), (solution, large, _) = runs
    popular = "no" if solution.matching is None else "yes"
    return [name, popular, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}×"]


def compared_instances():
    for file, seats in (("00009-00000001.soc", 17), ("00014-00000001.soc", 500)):
        if (path := DATA / "preflib" / file).exists():
            yield f"`{file}`, {seats} seats", popmatch.read(path, capacity=seats)
    yield (
        "500 agents and houses, lists of 8",
        popmatch.generate(500, 500, length=8, skew=0.5, seed=0),
    )
    plain = popmatch.generate(1000, 200, length=8, ties=0.2, capacity=(4, 8), skew=0.5, seed=0)
    groups = [(f"g{group}", 26, range(group, 200, 40)) for group in range(40)]
    ruled = plain.replace(groups=groups, minimums=dict.fromkeys(range(200), 3))
    yield "1,000 agents, 200 houses with minimums, 40 groups", ruled


def comparison_row(name, instance):
    comparison, seconds, _ = timed(popmatch.compare_steps(instance, seed=1))
    margins = {row.name: row.margin for row in comparison.methods}
    return [
        name,
        *(str(margins[method]) for method in list(popmatch.COMPARED)[1:]),
        f"{seconds:.1f}",
    ]


def main():
    print(f"Seconds at {AGENTS:,} agents:\n")
    print_table(
        ["instance", "popular matching", "check", *popmatch.OBJECTIVES, "longest step"],
        [objective_row(name, build) for name, build in instances()],
    )
    print("Seconds for `solve`, with strict lists of 5, and with the fallback where it is due:\n")
    print_table(
        ["houses", "popular matching", "10,000 agents", "100,000 agents", "ratio"],
        [growth_row("2 for each agent", 2), growth_row("1 for each agent", 1)],
    )
    print("The margins that `compare` finds with seed 1, and its seconds in all:\n")
    print_table(
        ["instance", *list(popmatch.COMPARED)[1:], "seconds"],
        [comparison_row(*case) for case in compared_instances()],
    )


if __name__ == "__main__":
    main()
