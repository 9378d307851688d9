"""Do one measured job, given as JSON, in a process of its own, and print the result as JSON."""

import gc
import json
import sys
import time
import timeit
import tracemalloc
import warnings
from itertools import pairwise

import popmatch
from tests.benchmarks.cnf import encode
from tests.support.families import chain_like, nested
from tests.support.lattices import aztec
from tests.support.shared import read_row


def build(case):
    if "grid" in case:
        return popmatch.construct(popmatch.grid_edges(case["grid"]))
    if "tight" in case:
        return popmatch.generate(case["tight"], case["tight"], ties=0.8, seed=1)
    if "aztec" in case:
        return aztec(case["aztec"])[0]
    if "nested" in case:
        return nested(case["nested"])
    if "family" in case:
        return chain_like(case["n"])[case["family"]][0]
    return read_row(case)


def ours(job):
    """The fastest of some repeats, each on a new instance, so that it includes the reduction."""
    popmatch.count(chain_like(4)["ladder"][0], job["options"].get("method", "auto"), samples=100)
    results = [timed(build(job["case"]), job["options"]) for _ in range(job["repeats"])]
    return min(results, key=lambda result: result["seconds"])


def timed(instance, options):
    times = [time.perf_counter()]
    steps = popmatch.count_steps(instance, **options)
    result = popmatch.finish(steps, lambda _: times.append(time.perf_counter()))
    longest = max(after - before for before, after in pairwise([*times, time.perf_counter()]))
    return result.to_dict() | {"longest step": longest}


def peer(job):
    clauses, chosen = encode(build(job["case"]))
    start = time.perf_counter()
    if job["tool"] == "ganak":
        import pyganak

        counter = pyganak.Counter()
        counter.new_vars(len(chosen))
        counter.add_clauses(clauses)
        number = counter.count()
    else:
        import pyapproxmc

        counter = pyapproxmc.Counter()
        counter.add_clauses(clauses)
        cells, hashes = counter.count(chosen)
        number = cells * 2**hashes
    return {"seconds": time.perf_counter() - start, "count": str(number)}


def growth(job):
    """Read, solve and count: the fastest of three, and the peak of Python's allocations."""
    n = job["agents"]
    houses = 2 * n // job["capacity"]
    text = popmatch.dumps(popmatch.generate(n, houses, capacity=job["capacity"], seed=0)).text

    def work():
        instance = popmatch.load(text).instance
        assert popmatch.solve(instance).matching is not None
        assert popmatch.count(instance).exact

    def fastest(function):
        return min(timeit.repeat(function, "gc.enable()", number=1, repeat=3, globals={"gc": gc}))

    seconds, parsing = fastest(work), fastest(lambda: json.loads(text))
    tracemalloc.start()
    work()
    return {"seconds": seconds, "parsing": parsing, "allocated": tracemalloc.get_traced_memory()[1]}


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    job = json.loads(sys.argv[1])
    result = {"popmatch": ours, "growth": growth}.get(job["tool"], peer)(job)
    if sys.platform == "emscripten":
        import pyodide_js

        result["peak"] = pyodide_js._module.HEAP8.length
    print(json.dumps(result))
