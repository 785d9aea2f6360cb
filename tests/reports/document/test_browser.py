"""The page in headless Chromium."""

import os
import re
import shutil

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
A4_TEXT_WIDTH = 688  # pixels: 210 mm less the margins
# What sticks out of the window, out of its own box, or out of its chart.
OVERFLOWING = """() => {
    const found = [], width = document.documentElement.clientWidth;
    for (const node of document.querySelectorAll("body *:not(svg *)")) {
        const clipped = node.clientWidth && node.scrollWidth > node.clientWidth + 1;
        const isSpacer = node.matches("main, section") && matchMedia("print").matches;
        const outside = node.getBoundingClientRect().right > width + 1 && !node.matches(".blocks");
        if ((clipped && !isSpacer) || outside) found.push(node.outerHTML.slice(0, 120));
    }
    for (const text of document.querySelectorAll("svg text")) {
        const [own, chart] = [text, text.ownerSVGElement].map(x => x.getBoundingClientRect());
        const sides = [chart.left - own.left, own.right - chart.right, own.bottom - chart.bottom];
        if (Math.max(...sides) > 2) found.push(text.textContent);
    }
    return found;
}"""


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("EUROALM_CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), "")
    if not path:
        pytest.skip("no Chromium: put one on the PATH, or set EUROALM_CHROMIUM")
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with api.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=QUIET, chromium_sandbox=not is_root)


def opened(browser, path):
    """The tab, and the errors, dialogs and requests that it gave rise to."""
    tab, events = browser.new_page(offline=True), []
    for name in ("console", "pageerror", "dialog"):
        tab.on(name, lambda event: events.append(str(event)))
    tab.on("request", lambda asked: asked.url != path.as_uri() and events.append(asked.url))
    tab.goto(path.as_uri())
    return tab, events


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_page_is_silent_and_fits_a_laptop_a_phone_and_a4(browser, written, lang):
    tab, events = opened(browser, written.folder(lang) / "report.html")
    for width, media in ((1280, "screen"), (360, "screen"), (A4_TEXT_WIDTH, "print")):
        tab.emulate_media(media=media)
        tab.set_viewport_size({"width": width, "height": 720})
        assert tab.evaluate(OVERFLOWING) == [], f"at {width} pixels"
    assert events == []
    assert tab.locator("script").count() == 0


def test_it_prints_to_a4(browser, written):
    tab, _ = opened(browser, written.folder("fr") / "report.html")
    sizes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", tab.pdf(prefer_css_page_size=True))
    assert 8 < len(sizes) < 18
    assert all(abs(int(across) - 595) <= 1 and abs(int(down) - 842) <= 1 for across, down in sizes)


def test_these_checks_can_fail(browser, tmp_path):
    faulty = tmp_path / "faulty.html"
    faulty.write_text('<p style="width: 2000px">Wide</p><img src="absent.png">')
    tab, events = opened(browser, faulty)
    assert len(tab.evaluate(OVERFLOWING)) == 1
    assert (tmp_path / "absent.png").as_uri() in events
