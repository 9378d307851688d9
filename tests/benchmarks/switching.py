"""How soon the Switching view shows its graph, and answers a move, in Chromium on the built site.

"First use" is the first click on the tab in a fresh profile, with the default example: it fetches
networkx and builds both plots.
"""

import statistics
import tempfile
import time
from pathlib import Path

import popmatch
import popmatch_site
from tests.benchmarks.tables import print_table
from tests.support.app_page import click, control, settle, show
from tests.support.browser import START_MS, chromium, file_server, wait_until_ready
from tests.support.shared import DATA

ROUNDS = 3
FILES = {
    "00038-00000007.soi": 1,
    "00038-00000002.toc": 1,
    "00009-00000001.soc": 40,
    "00014-00000001.soc": 1000,
}
DRAWN = "#plot-graph canvas"


def until(page, selector, button):
    """Seconds from a click to the second frame after the element appears."""
    start = time.perf_counter()
    control(page, button).dispatch_event("click")
    page.locator(selector).first.wait_for(state="attached", timeout=START_MS)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return time.perf_counter() - start


def first_uses(browser, site, selector):
    with file_server(site) as server:
        for _ in range(ROUNDS):
            with browser.new_context(service_workers="block") as context:
                page = context.new_page()
                page.goto(server.url)
                yield until(wait_until_ready(page), selector, "Switching")


def real_files(browser, site):
    with file_server(site) as server, browser.new_context(service_workers="block") as context:
        page = context.new_page()
        page.goto(server.url)
        until(wait_until_ready(page), DRAWN, "Switching")
        for name, capacity in FILES.items():
            show(page, popmatch.read(DATA / "preflib" / name, capacity=capacity))
            page.locator("[data-test=count][data-state=done]").wait_for(timeout=START_MS)
            shown = until(page, DRAWN, "Switching")
            page.locator("main progress").first.wait_for(state="detached", timeout=START_MS)
            click(page, "Step")
            start = time.perf_counter()
            control(page, "Step").dispatch_event("click")
            settle(page)
            yield [
                f"`{name}`",
                f"{capacity:,}",
                f"{shown:.2f}",
                f"{time.perf_counter() - start:.2f}",
            ]


def main():
    print(__doc__.partition("\n\n")[2])
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        site = Path(scratch) / "site"
        popmatch_site.build(site)
        first = statistics.median(first_uses(browser, site, "#plot-space canvas"))
        print(f"First use, as the median of {ROUNDS}: {first:.2f} s.\n")
        if DATA.is_dir():
            headings = ["file", "seats", "graph shown, s", "redrawn after a move, s"]
            print_table(headings, real_files(browser, site))


if __name__ == "__main__":
    main()
