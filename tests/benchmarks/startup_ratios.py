"""A first visit on loopback, to today's site and to the latest release's, in turns."""

import statistics
import tempfile
from pathlib import Path

from popmatch_site import build
from tests.benchmarks import released
from tests.benchmarks.startup import LINES, visit
from tests.benchmarks.tables import print_table
from tests.support.browser import chromium

ROUNDS = 5
MEASURES = {"interactive": ("s", 1), "bytes": ("MB", 1e6)}


def main():
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        sites = released.build_site(Path(scratch)), Path(scratch, "today")
        build(sites[1])
        rounds = [
            [visit(browser, site, LINES["loopback"], baseline=False) for site in sites]
            for _ in range(ROUNDS)
        ]
    rows = []
    for name, (unit, size) in MEASURES.items():
        then, now = (statistics.median(pair[i][name] / size for pair in rounds) for i in (0, 1))
        rows.append([name, f"{then:.2f} {unit}", f"{now:.2f} {unit}", f"{now / then:.2f}×"])
    print_table([f"median of {ROUNDS}", "latest release", "today", "ratio"], rows)
