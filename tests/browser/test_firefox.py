"""The main flow in Firefox: open a file, read its count, run the FPRAS, and reload offline."""

import pytest

from tests.support.browser import file_server
from tests.support.firefox import PROGRAM, firefox
from tests.support.waiting import wait_for


@pytest.mark.thorough
@pytest.mark.skipif(PROGRAM is None, reason="Firefox is not installed")
def test_the_main_flow_in_firefox(site, tmp_path):
    # Four agents who like four houses equally can take them in any of 4! orders.
    ties = tmp_path / "ties.txt"
    ties.write_text("".join(f"a{agent}: (h1, h2, h3, h4)\n" for agent in range(4)))
    with file_server(site) as server, firefox(tmp_path) as browser:
        browser.call("Navigate", url=server.url)
        browser.find("html[data-state=ready]")
        browser.call("ElementSendKeys", id=browser.find("input[data-test=file]"), text=str(ties))
        browser.find("[data-test=count][data-state=done]", "^24$")
        browser.find("[data-test=variant]", "^HAT$")

        browser.click("nav button", "^Count$")
        browser.click("#view-count :is(button, label)", "^FPRAS$")
        browser.click("button", "^Run$")
        browser.find("#view-count", "95% interval.*FPRAS")
        browser.find("[data-test=status][data-state=done]")
        estimate = browser.call("GetElementText", id=browser.find("[data-test=result-count]"))
        assert float(estimate.lstrip("≈ ")) == pytest.approx(24, rel=0.25)
        browser.find("canvas")

        wait_for(lambda: browser.run("return !!navigator.serviceWorker.controller"), "offline copy")
        server.down = True
        # Marionette's own reload bypasses the service worker.
        for url in "about:blank", server.url:
            browser.call("Navigate", url=url)
        browser.find("[data-test=count][data-state=done]", "^24$")
        browser.find("#alert[hidden]")
