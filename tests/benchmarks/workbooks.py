"""Reading large workbooks that LibreOffice saved, natively and under Pyodide."""

import csv
import json
import random
import shutil
import sys
import tempfile
import time
from pathlib import Path

ROWS = {"xlsx": 100_000, "ods": 100_000, "xls": 65_000}
READ = """
import json, pathlib, time, popmatch
start = time.process_time()
popmatch.load(pathlib.Path({path!r}))
print(json.dumps(time.process_time() - start))
"""


def write_choices(path, rows):
    rng = random.Random(1)
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["Student", *(f"Choice {rank}" for rank in range(1, 6))])
        for student in range(1, rows + 1):
            writer.writerow([f"s{student}", *(f"Project {h}" for h in rng.sample(range(500), 5))])


def main():
    from tests.benchmarks.released import ROOT, measure
    from tests.benchmarks.tables import print_table
    from tests.core.formats.workbooks.fixtures.make import convert
    from tests.support.pyodide import run_in_pyodide

    if not shutil.which("soffice"):
        print("Skipped: LibreOffice makes these workbooks, and is not installed.\n")
        return

    def row(ending, folder):
        path = Path(folder, "choices.csv")
        write_choices(path, ROWS.get(ending, ROWS["xlsx"]))
        path = path if ending == "csv" else convert(path, ending, folder)
        code = READ.format(path=str(path))
        browser = json.loads(run_in_pyodide("-m", __name__, path.relative_to(ROOT).as_posix()))
        sizes = [f"{ROWS.get(ending, ROWS['xlsx']):,}", f"{path.stat().st_size / 1e6:.1f} MB"]
        return [ending, *sizes, f"{measure(code):.1f} s", f"{browser:.1f} s"]

    print("From a file to an instance: a name and five of 500 projects in each row. Workbooks are")
    print("saved by LibreOffice; xls holds at most 65,536 rows. Native times are CPU times.\n")
    # Pyodide sees only the checkout.
    with tempfile.TemporaryDirectory(dir=ROOT) as folder:
        headings = ["format", "rows", "size", "natively", "under Pyodide"]
        print_table(headings, (row(ending, folder) for ending in ("csv", *ROWS)))


if __name__ == "__main__":
    import popmatch

    start = time.perf_counter()
    popmatch.load(Path(sys.argv[1]))
    print(time.perf_counter() - start)
