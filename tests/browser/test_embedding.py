"""The app in frames of a course page that is on another origin."""

import shutil

import pytest
from playwright.sync_api import expect

from tests.support.app_page import expect_count, upload
from tests.support.browser import Handler, file_server, wait_until_ready

DENY_STORAGE = """
const deny = { get() { throw new DOMException("denied", "SecurityError"); } };
for (const name of ["localStorage", "sessionStorage", "indexedDB", "caches"]) {
  Object.defineProperty(window, name, deny);
}
Object.defineProperty(navigator, "serviceWorker", deny);
"""


def course_url(course):
    """Another host name as well as another port, so that the browser treats us as a third party."""
    return course.url.replace("127.0.0.1", "localhost")


def frame_of(page, number):
    return page.locator("iframe").nth(number).element_handle().content_frame()


@pytest.mark.thorough
def test_the_lecture_page_starts_each_figure_when_it_is_reached(site, server, profile, tmp_path):
    lecture = (site / "lecture.html").read_text("utf-8").replace('"./', f'"{server.url}')
    # Without the browser's own lazy loading, only the app can hold the figures back.
    (tmp_path / "index.html").write_text(lecture.replace(' loading="lazy"', ""), "utf-8")
    with file_server(tmp_path) as course, profile(server.url, course_url(course)) as context:
        context.add_init_script(DENY_STORAGE)
        page = context.new_page()
        page.goto(course_url(course))
        first, second, third = (frame_of(page, number) for number in range(3))

        expect_count(wait_until_ready(first), "0")
        expect(first.locator("[data-test=obstacle]")).to_be_visible()
        expect(first.get_by_role("navigation")).to_have_count(0)
        for frame, view in (second, "switching"), (third, "count"):
            assert frame.get_attribute("html", "data-state") == "waiting"
            early_count = frame.locator("#first-screen section:not([hidden]) strong").text_content()
            frame.frame_element().scroll_into_view_if_needed()
            expect_count(wait_until_ready(frame), early_count)
            expect(frame.locator(f"#view-{view}")).to_be_visible()
            expect(frame.locator("#alert")).to_be_hidden()


def test_the_embed_buttons_snippet_works_when_pasted(open_app, server, profile, tmp_path):
    page = open_app()
    upload(page, "two.txt", "a1: h1, h2\na2: h1, h2")
    expect_count(page, "2")
    page.get_by_role("button", name="Embed").click()
    snippet = page.locator("[data-test=shared]").input_value()
    sandbox = "allow-scripts allow-same-origin allow-forms allow-downloads"
    snippet = snippet.replace("<iframe", f'<iframe sandbox="{sandbox}"')
    (tmp_path / "index.html").write_text(f'<link rel="icon" href="data:,">{snippet}')
    with file_server(tmp_path) as course, profile(server.url, course_url(course)) as context:
        page = context.new_page()
        page.goto(course_url(course))
        frame = wait_until_ready(frame_of(page, 0))
        expect_count(frame, "2")
        expect(frame.get_by_role("textbox")).to_have_count(0)


@pytest.mark.thorough
def test_an_embed_of_a_file_on_the_site_leaves_the_users_work_alone(site, profile, tmp_path):
    folder = shutil.copytree(site, tmp_path / "site")
    (folder / "week 1.txt").write_text("a1: h1, h2\na2: h1, h2")
    (folder / "course.html").write_text(
        '<link rel="icon" href="data:,"><iframe width="900" height="700" '
        'src="./?file=week+1.txt&view=count&theme=dark"></iframe>'
    )

    class WithPolicy(Handler):
        def end_headers(self):
            policy = "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:"
            self.send_header("Content-Security-Policy", policy)
            super().end_headers()

    with file_server(folder, WithPolicy) as server, profile(server.url) as context:
        page = context.new_page()
        page.goto(server.url + "course.html")
        frame = wait_until_ready(frame_of(page, 0))
        expect_count(frame, "2")
        expect(frame.locator("#view-count")).to_be_visible()
        assert frame.get_attribute("html", "data-theme") == "dark"
        frame.get_by_role("button", name="Switch to the light theme").click()
        upload(frame, "one.txt", "a1: h1")
        frame.wait_for_function("Object.values(sessionStorage).some((w) => w.includes('one.txt'))")
        assert frame.evaluate("localStorage.length") == 0
        page.reload()
        expect_count(wait_until_ready(frame_of(page, 0)), "1")
