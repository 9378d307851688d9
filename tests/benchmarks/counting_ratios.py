"""The rows of the `exact` and `estimate` sections, on today's code and on the latest release."""

import json

from tests.benchmarks import released
from tests.benchmarks.counting import estimate_cases, exact_cases, name
from tests.benchmarks.tables import print_table
from tests.support.shared import DATA

ROUNDS = 4
PROGRAM = """
import json, time, warnings
import popmatch
warnings.simplefilter("ignore")
case, options, repeats = json.loads({job!r})
def seconds():
    if "grid" in case:
        instance = popmatch.construct(popmatch.grid_edges(case["grid"]))
    else:
        reading = {{key: case[key] for key in ("capacity", "categories") if key in case}}
        instance = popmatch.read({data!r} + "/" + case["file"], **reading)
    start = time.process_time()
    popmatch.count(instance, **options)
    return time.process_time() - start
print(min(seconds() for _ in range(repeats)))
"""


def row(case, options, repeats):
    code = PROGRAM.format(job=json.dumps([case, options, repeats]), data=str(DATA))
    # In turns, because a shared machine's speed drifts by more than the difference.
    rounds = [
        [released.measure(code, released=old) for old in (True, False)] for _ in range(ROUNDS)
    ]
    then, now = map(min, zip(*rounds, strict=True))
    kind = "estimate" if options else "exact"
    return [name(case), kind, f"{then:.3g} s", f"{now:.3g} s", f"{now / then:.2f}×"]


def main():
    print(f"CPU time of `count`: the best of {ROUNDS} turns, with ten exact counts in each.\n")
    jobs = [(case, {}, 10) for case in exact_cases()]
    jobs += [(case, {"epsilon": epsilon, "seed": 1}, 1) for case, epsilon in estimate_cases()]
    headings = ["file, capacity", "count", "latest release", "today", "ratio"]
    print_table(headings, (row(*job) for job in jobs))
