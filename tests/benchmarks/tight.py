"""Estimates where seats are tight, exact counts of nested lists, and attempts that fail."""

import json
import random
import time

import popmatch
from tests.benchmarks.counting import WORKER, both, cost, job_for, native, shown
from tests.benchmarks.tables import print_table
from tests.support.families import approvals
from tests.support.lattices import aztec
from tests.support.pyodide import run_in_pyodide

TARGETS = {1000: 0.1, 2000: 0.25, 5000: 0.99}


def row(agents, epsilon):
    runs = [native(job_for({"tight": agents}, epsilon=epsilon, seed=seed)) for seed in (1, 2, 3)]
    overlap = max(run["interval"][0] for run in runs) < min(run["interval"][1] for run in runs)
    slowest = max(runs, key=lambda run: run["seconds"])
    cells = ["; ".join(map(shown, runs)), "yes" if overlap else "no", cost(slowest)]
    return [f"{agents:,}", f"{epsilon:g}", *cells, f"{slowest['longest step']:.2f} s"]


def refusing(agents, refused):
    rng = random.Random(1)
    return approvals([rng.sample(range(agents), agents - refused) for _ in range(agents)])


def roomy_nested(agents):
    lists = {f"a{a}": [[f"h{h}" for h in range(a // 2 + 2)]] for a in range(agents)}
    return popmatch.Instance(lists, capacity=4)


ATTEMPTS = {
    "300 agents tie all houses but their own": lambda: approvals(
        [set(range(300)) - {own} for own in range(300)]
    ),
    "400 agents each refuse three houses": lambda: refusing(400, 3),
    "150 nested lists, 4 seats a house": lambda: roomy_nested(150),
    "Aztec diamond, order 22": lambda: aztec(22)[0],
}


def attempt_row(name):
    def timed(method):
        instance, start = ATTEMPTS[name](), time.process_time()
        return popmatch.count(instance, method, seed=1), time.process_time() - start

    (result, auto), (_, estimate) = timed("auto"), timed("estimate")
    times = [f"{auto:.2g} s", f"{estimate:.2g} s", f"{auto / estimate:.2f}×"]
    return [name, result.components[0].method, *times]


def main():
    print("`generate --agents N --houses N --ties 0.8 --seed 1`, counted by `auto`.")
    print("An epsilon of 0.99 is a factor of 2.\n")
    headings = ["N", "epsilon", "log10 for seeds 1, 2, 3", "intervals overlap", "slowest seed"]
    print_table([*headings, "longest step"], (row(*target) for target in TARGETS.items()))
    job = job_for({"tight": 1000}, epsilon=0.1, seed=1)
    run = json.loads(run_in_pyodide(*WORKER, json.dumps(job)))
    print(f"N = 1,000, seed 1, under Pyodide: {shown(run)} in {cost(run)},", end=" ")
    print(f"longest step {run['longest step']:.2f} s.\n")

    here, browser = both({"aztec": 30}, epsilon=0.25, seed=1)
    for where, run in (("natively", here), ("under Pyodide", browser)):
        print(f"The Aztec diamond of order 30, {where}: {shown(run)} in {cost(run)},", end=" ")
        print(f"longest step {run['longest step']:.2f} s.\n")

    def nested(n):
        run = native(job_for({"nested": n}, repeats=3, method="exact"))
        assert int(run["count"]) == 2 ** (n - 1)
        return [str(n), f"2^{n - 1}", cost(run)]

    print("Nested lists: agent i ties houses 1 to i + 1, of n. Best of three.\n")
    print_table(["n", "exact count", "time"], map(nested, (45, 300)))
    print("CPU time, where the table is out of reach.\n")
    headings = ["instance", "`auto` ends with", "`auto`", "`estimate`", "ratio"]
    print_table(headings, map(attempt_row, ATTEMPTS))
