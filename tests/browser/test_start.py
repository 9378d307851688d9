"""The page before the app runs, when it cannot run, and when its worker fails."""

import io
import threading
from contextlib import closing

import openpyxl
import pytest
from playwright.sync_api import expect

from popmatch_web.host import PACKS
from tests.support.app_page import expect_count, upload
from tests.support.browser import Handler, file_server, launch_options, wait_until_ready


def test_the_answer_and_true_progress_show_while_packs_are_still_coming(site, profile):
    release = threading.Event()

    class Holding(Handler):
        def do_GET(self):
            if self.path.endswith("panel.bin"):
                release.wait(60)
            super().do_GET()

        def end_headers(self):
            # Some hosts call a gzipped file an encoding, so that the browser inflates it.
            if self.path.endswith(("stdlib.bin", "app.bin", "scripts.bin")):
                self.send_header("Content-Encoding", "gzip")
            super().end_headers()

    sizes = {path.stem: path.stat().st_size for path in site.glob("*/*.bin")}
    total = sum(sizes.values()) - sum(sizes[name] for name in PACKS)
    early = total - sizes["panel"] - sizes["scripts"]
    with file_server(site, Holding) as server, profile(server.url) as context:
        page = context.new_page()
        page.goto(server.url + "?example=ties")
        progress = f"Downloading: {early / 1e6:.1f} of {total / 1e6:.1f} MB"
        expect(page.locator("#progress-text")).to_have_text(progress)
        early_count = page.locator("#first-screen strong:visible").inner_text()
        release.set()
        expect_count(wait_until_ready(page), early_count)
        expect(page.locator("#first-screen")).to_have_count(0)


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("numpy.bin", "missing"),
        ("worker.js", "missing"),
        pytest.param("interpreter.bin", "cut", marks=pytest.mark.thorough),
    ],
)
def test_a_failed_download_says_what_to_do(site, profile, name, fault):
    class Faulty(Handler):
        def do_GET(self):
            if self.server.mended or not self.path.endswith(name):
                super().do_GET()
            elif fault == "missing":
                self.send_error(404)
            else:
                self.send_response(200)
                self.end_headers()
                self.wfile.write(next(site.glob(f"*/{name}")).read_bytes()[:100_000])

    with file_server(site, Faulty) as server, profile(server.url) as context:
        server.mended = False
        page = context.new_page()
        page.goto(server.url)
        expect(page.get_by_role("alert")).to_contain_text("Check your connection")
        expect(page.get_by_role("alert")).to_contain_text(name)
        expect(page.locator("#first-screen strong:visible")).to_have_count(1)
        context.faults.clear()
        if fault == "cut":
            server.mended = True
            with page.expect_navigation():
                page.get_by_role("button", name="Try again").click()
            wait_until_ready(page)


@pytest.mark.parametrize(
    "policy",
    [
        "default-src 'self' 'unsafe-inline' blob: data:",
        "default-src 'self' 'unsafe-inline' 'unsafe-eval' data:",
        "worker-src 'none'",
        "default-src 'self' data:",
    ],
    ids=["no compiling", "no blobs", "no worker", "no script"],
)
def test_a_policy_that_forbids_the_app_is_named(site, profile, policy):
    class Strict(Handler):
        def end_headers(self):
            self.send_header("Content-Security-Policy", policy)
            super().end_headers()

    with file_server(site, Strict) as server, profile(server.url) as context:
        page = context.new_page()
        page.goto(server.url)
        expect(page.get_by_text("security policy").first).to_be_visible()
        page.close()
        context.faults.clear()


def test_too_little_memory_is_named(browser, server):
    small = browser.browser_type.launch(**launch_options("--js-flags=--wasm-max-mem-pages=100"))
    with closing(small):
        page = small.new_page()
        page.goto(server.url)
        expect(page.get_by_role("alert")).to_contain_text("not enough memory")


def test_a_worker_that_falls_silent_is_reported(site, profile):
    with file_server(site) as server, profile(server.url) as context:
        context.route("**/worker.js", lambda route: route.fulfill(content_type="text/javascript"))
        page = context.new_page()
        page.clock.install()
        page.goto(server.url)
        expect(page.locator("#progress-text")).to_have_text("Starting Python")
        page.clock.run_for(30_000)
        expect(page.locator("#progress-text")).to_contain_text("unusually long")


def test_opening_the_file_itself_says_how_to_serve_it(site, profile):
    with profile(site.as_uri()) as context:
        page = context.new_page()
        page.goto((site / "index.html").as_uri())
        expect(page.get_by_role("alert")).to_contain_text("popmatch serve")
        expect(page.locator("#first-screen strong:visible")).to_have_count(1)


def test_the_reader_of_workbooks_is_fetched_on_need_and_again_after_a_failure(shared_page, server):
    server.requests.clear()
    page = shared_page
    upload(page, "three.txt", "a1: h1, h2\na2: h1, h3\na3: h1, h4")
    expect_count(page, "3")
    assert not any(name in path for path in server.requests for name in PACKS)

    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in ["Name", "Choice 1", "Choice 2"], ["a1", "h1", "h2"], ["a2", "h1", "h2"]:
        book.active.append(row)
    book.save(saved)
    server.down = True
    try:
        upload(page, "two.xlsx", saved.getvalue())
        expect(page.get_by_text("go online and try again")).to_be_visible()
    finally:
        server.down = False
    page.context.faults.clear()
    upload(page, "two.xlsx", saved.getvalue())
    expect_count(page, "2")
    assert sum("workbooks" in path for path in server.requests) == 1


@pytest.mark.thorough
def test_errors_in_the_worker_show_a_message_and_keep_the_instance(shared_page):
    page = shared_page
    upload(page, "two.txt", "a1: h1, h2\na2: h1, h2")
    expect_count(page, "2")
    (worker,) = page.workers

    worker.evaluate("onmessage({data: {name: 'patch', value: 'not a patch'}})")
    expect(page.locator("#alert")).to_contain_text("your instance is unchanged. json")
    upload(page, "three.txt", "a1: h1, h2\na2: h1, h3\na3: h1, h4")
    expect_count(page, "3")

    page.wait_for_function("Object.values(localStorage).some((work) => work.includes('three'))")
    worker.evaluate("setTimeout(() => { throw new RangeError('out of memory') })")
    with page.expect_navigation():
        page.get_by_role("button", name="Restart").click()
    expect_count(wait_until_ready(page), "3")
    page.context.faults.clear()
