"""Reloads, share links, and a second visit with no network or after a new deployment."""

import shutil

import pytest
from playwright.sync_api import expect

import popmatch
from popmatch_site import build, builder
from popmatch_web.host import PACKS
from popmatch_web.shell.links import parse, read_work
from tests.support.app_page import expect_count, upload
from tests.support.browser import START_MS, SUB_PATH, file_server, wait_until_ready
from tests.support.waiting import wait_for

TWO = "a1: h1, h2\na2: h1, h2"
THREE = "a1: h1, h2\na2: h1, h3\na3: h1, h4"
# It has 2 popular matchings only while both rules hold.
RULED = popmatch.Instance(
    {"a1": [["h1", "h2", "h3"]], "a2": [["h4", "h5"]]},
    groups={"g1": {"capacity": 0, "houses": ["h3"]}},
    fixed={"a2": "h5"},
)


def wait_until_stored(page, area, text):
    page.wait_for_function(f"Object.values({area}).some((work) => work.includes('{text}'))")


def eventually(page, promise):
    """Playwright's own waiting takes any promise for true."""
    wait_for(lambda: page.evaluate(promise), promise)


def test_work_survives_a_reload_and_a_link_never_overwrites_it(open_app, server):
    page = open_app("?seed=77")
    upload(page, "mine.json", popmatch.dumps(RULED).text)
    expect_count(page, "2")
    page.get_by_role("button", name="Matching", exact=True).click()
    wait_until_stored(page, "localStorage", "view=matching")
    stored = page.evaluate("({...localStorage})")
    # The key is part of the stored format: under another one, users' work would be gone.
    assert list(stored) == ["popmatch:/courses/matching/:work"]

    page.get_by_role("button", name="Share").click()
    link = page.locator("[data-test=shared]").input_value()
    address, fragment = link.split("#")
    work = read_work(parse(fragment))
    assert (address, work.view, work.seed) == (server.url, "matching", 77)
    assert work.instance == RULED

    guest = page.context.new_page()
    guest.goto(link)
    expect_count(wait_until_ready(guest), "2")
    expect(guest.locator("[aria-current=page]")).to_have_text("Matching")
    upload(guest, "theirs.txt", THREE)
    wait_until_stored(guest, "sessionStorage", "theirs")
    guest.reload()
    expect_count(wait_until_ready(guest), "3")
    assert guest.evaluate("({...localStorage})") == stored
    assert not any("data=" in path for path in server.requests)
    guest.close()

    page.reload()
    expect_count(wait_until_ready(page), "2")
    expect(page.locator("[data-test=title]")).to_contain_text("mine")
    expect(page.locator("[aria-current=page]")).to_have_text("Matching")


@pytest.mark.thorough
def test_unreadable_work_full_storage_and_a_bad_link_each_say_so(server, profile):
    key = "popmatch:/courses/matching/:work"
    entry = {"name": key, "value": "data=2.future"}
    stored = {"origins": [{"origin": server.url.removesuffix(SUB_PATH), "localStorage": [entry]}]}
    with profile(server.url, storage_state=stored) as context:
        page = context.new_page()
        page.goto(server.url)
        expect(wait_until_ready(page).locator("[data-test=problems]")).to_contain_text("newer")
        upload(page, "mine.txt", TWO)
        wait_until_stored(page, "localStorage", "mine")
        assert page.evaluate(f"localStorage['{key}:unreadable']") == "data=2.future"

        page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('quota') } }")
        upload(page, "more.txt", THREE)
        expect(page.locator("#alert")).to_contain_text("cannot keep your work")

        # Pasted into a running tab, a link only changes the fragment.
        page.goto(server.url + "#data=1.eJwL")
        expect(page.locator("[data-test=problems]")).to_contain_text("cut short", timeout=START_MS)


@pytest.mark.thorough
def test_a_second_visit_works_offline_and_takes_up_a_new_release_whole(
    site, tmp_path, profile, monkeypatch
):
    folder = shutil.copytree(site, tmp_path / "site")
    (old,) = folder.glob("app-*")

    def visit(text):
        page.reload()
        wait_until_ready(page).get_by_role("button", name="Count", exact=True).click()
        expect(page.get_by_role("button", name="Run")).to_be_visible()
        expect(page.locator("[data-test=title]")).to_have_text(text)
        page.wait_for_timeout(200)
        page.evaluate("localStorage.clear()")

    with (
        file_server(folder) as server,
        profile(server.url, service_workers="allow") as context,
    ):
        page = context.new_page()
        page.goto(server.url)
        title = wait_until_ready(page).locator("[data-test=title]").inner_text()
        page.wait_for_function("navigator.serviceWorker.controller")
        assert not any(name in path for path in server.requests for name in PACKS)
        page.evaluate("caches.open('the course')")
        server.down = True
        visit(title)

        web = shutil.copytree(builder.WEB, tmp_path / "web")
        gallery = (web / "gallery.py").read_text("utf-8")
        (web / "gallery.py").write_text(gallery.replace(title, "Second release"), "utf-8")
        monkeypatch.setattr(builder, "WEB", web)
        build(folder)
        assert not old.exists()
        server.down = False
        server.requests.clear()
        visit("Second release")
        assert not any(old.name in path or "numpy" in path for path in server.requests)

        eventually(page, f"caches.match('{old.name}/app.bin').then((found) => !found)")
        server.down = True
        visit("Second release")
        assert page.evaluate("caches.has('the course')")

        (folder / "index.html").write_text('<link rel="icon" href="data:,">Another site')
        server.down = False
        page.reload()
        expect(page.locator("body")).to_have_text("Another site")
        eventually(page, "navigator.serviceWorker.getRegistration().then((found) => !found)")
