"""Today's code beside the latest release, in turns: has a change made anything slower?"""

from tests.benchmarks import released
from tests.benchmarks.tables import print_table

ROUNDS = 3
GROUPED = (
    "generate(1000, 200, length=8, ties=0.2, capacity=(4, 8), skew=0.5, seed=0).replace("
    "groups=[(f'g{g}', 26, range(g, 200, 40)) for g in range(40)], "
    "minimums=dict.fromkeys(range(200), 3))"
)
SHEET = (
    "'Student,Choice 1,Choice 2,Choice 3\\n' + ''.join("
    "f's{n},Project {n % 97},Project {100 + n % 89},Project {200 + n % 83}\\n' "
    "for n in range(100_000))"
)
CASES = {
    "solve, 50,000 agents, none popular": ("generate(50_000, 50_000, seed=0)", "solve(x)"),
    "solve, 50,000 agents, popular": ("generate(50_000, 100_000, seed=0)", "solve(x)"),
    "solve and count, 1,000 instances of 100 agents": (
        "[generate(100, 142, length=20, ties=0.02, seed=seed) for seed in range(1000)]",
        "[(solve(one, fallback=False), count(one)) for one in x]",
    ),
    "check, 20,000 agents": ("generate(20_000, 20_000, seed=0)", "check(x, {})"),
    "uniform odds and 100 draws, 5,000 agents": (
        "generate(5000, 8000, seed=0)",
        "odds(x), sample(x, 100, seed=0)",
    ),
    "mixed lottery, 20,000 agents": (
        "generate(20_000, 40, length=8, capacity=500, seed=1)",
        "sample(x, seed=0, lottery='mixed')",
    ),
    "compare, 1,000 agents with groups and minimums": (GROUPED, "compare(x, seed=1)"),
    "read 100,000 rows of CSV": (SHEET, "load(x)"),
}


def row(name, build, work):
    code = (
        f"import gc, time; from popmatch import *\nx = {build}; gc.collect()\n"
        f"start = time.process_time(); {work}; print(time.process_time() - start)"
    )
    runs = [[released.measure(code, released=old) for old in (True, False)] for _ in range(ROUNDS)]
    before, today = map(min, zip(*runs, strict=True))
    return [name, f"{before:.2f} s", f"{today:.2f} s", f"{today / before:.2f}×"]


def main():
    print(f"CPU time in fresh processes, as the best of {ROUNDS}:\n")
    rows = (row(name, *case) for name, case in CASES.items())
    print_table(["work", "latest release", "today", "ratio"], rows)
