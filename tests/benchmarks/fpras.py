"""The accuracy and speed of the FPRAS."""

import math
import statistics
import tempfile
import time
from pathlib import Path

import popmatch
import popmatch_site
from tests.benchmarks.counting import both, cost, ratio
from tests.benchmarks.tables import print_table
from tests.support.app_page import click, control, part
from tests.support.browser import chromium, file_server, wait_until_ready
from tests.support.families import chain_like
from tests.support.shared import DATA, shared_rows

FILES = ("00038-00000004.toc", "00038-00000007.toc", "00039-00000002.cat")


def half_width(interval):
    return 10 ** ((interval[1] - interval[0]) / 2) - 1


def families():
    def row(n, family, seeds):
        instance, truth = chain_like(n)[family]
        runs = [popmatch.count(instance, "fpras", seed=seed) for seed in range(seeds)]
        errors = [10**run.log10 / truth - 1 for run in runs]
        covered = sum(run.interval[0] <= math.log10(truth) <= run.interval[1] for run in runs)
        return [
            f"{family}, {n}",
            f"{sum(abs(error) <= 0.1 for error in errors)} of {seeds}",
            f"{statistics.mean(errors):+.1%}",
            f"{max(map(abs, errors)):.1%}",
            f"{covered} of {seeds}",
            f"{statistics.median(run.seconds for run in runs):.2f} s",
        ]

    print("At the default sample size, on graphs whose counts have closed forms.\n")
    cases = [(16, family, 20) for family in chain_like(2)]
    cases += [(30, family, 4) for family in chain_like(2)]
    headings = ["G′, vertices a side", "within 10%", "mean error", "worst error", "interval covers"]
    print_table([*headings, "median time"], (row(*case) for case in cases))
    here, browser = both({"family": "ladder", "n": 30}, method="fpras", seed=0)
    print(f"Ladder, 30: {cost(here)} natively; {cost(browser)} under Pyodide, ", end="")
    print(f"{ratio(browser, here)} slower.\n")


def real_files():
    def row(case):
        here, browser = both(case, method="fpras", seed=0)
        error = 10 ** here["log10"] / int(case["count"]) - 1
        cells = [f"{here['samples']:,}", f"{error:+.1%}", f"±{half_width(here['interval']):.1%}"]
        return [f"`{Path(case['file']).name}`", *cells, cost(here), cost(browser)]

    print("Real files with known counts, at the default sample size and seed 0.\n")
    cases = [case for case in shared_rows("answers.json") if Path(case["file"]).name in FILES]
    print_table(["file", "samples", "error", "95% interval", "native", "Pyodide"], map(row, cases))


def in_the_app():
    with tempfile.TemporaryDirectory() as folder:
        popmatch_site.build(Path(folder) / "site")
        with file_server(Path(folder) / "site") as server, chromium() as browser:
            page = browser.new_page()
            page.goto(server.url)
            part(wait_until_ready(page), "file").set_input_files(DATA / "preflib" / FILES[0])
            part(page, "title").get_by_text(FILES[0]).wait_for()
            click(page, "Count", "FPRAS")
            projected = part(page, "projected").text_content()
            start = time.perf_counter()
            control(page, "Run").click()
            part(page, "result-count").get_by_text("≈").wait_for()
            first = time.perf_counter() - start
            page.wait_for_selector("[data-test=status][data-state=done]", state="attached")
            end = time.perf_counter() - start
    print(
        f"`{FILES[0]}` in the app, in Chromium: a first estimate {first:.1f} s after Run, ", end=""
    )
    print(f"and the end after {end:.1f} s. {projected}.\n")


def main():
    families()
    if not DATA.is_dir():
        print("The real files were not run: ../shared/data is absent.\n")
        return
    real_files()
    in_the_app()
