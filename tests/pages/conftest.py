import os

import pytest
from playwright.sync_api import expect

from firmlens.faults import UNEXPECTED
from tests.pages.user import CHROMIUM, User, chromium
from tests.servers import dashboard

NO_CHROMIUM = (
    "No Chromium on PATH. Install it (`apt-get install chromium` or `brew install chromium`) to run browser tests."
)
_FORGET = """() => new Promise((resolve) => {
    localStorage.clear();
    sessionStorage.clear();
    indexedDB.deleteDatabase("firmlens").onsuccess = () => resolve();
})"""


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_CHROMIUM)
    expect.set_options(timeout=30_000)
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def url(browser):
    with dashboard() as address:
        yield address


def is_fault(message):
    """Chromium's own hints on drawing speed, which a 3D chart draws out without a graphics card, are not faults."""
    hint = any(words in message.text for words in ("GPU stall", "willReadFrequently", "software WebGL"))
    return message.type == "error" or (message.type == "warning" and not hint)


@pytest.fixture(scope="session")
def context(browser, url):
    """Shared for its cache of scripts. Each test clears what it has kept."""
    return browser.new_context(viewport={"width": 1440, "height": 900}, base_url=url, reduced_motion="reduce")


@pytest.fixture(scope="session")
def watched_page(context, url):
    """One tab, whose process keeps its compiled scripts, with the list that gathers its faults."""
    page, faults = context.new_page(), []
    page.on("console", lambda message: is_fault(message) and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: request.url.startswith((url, "data:", "blob:")) or faults.append(request.url))
    return page, faults


@pytest.fixture
def user(watched_page):
    """Every test also checks that no callback broke, the console is clean, and no other host was asked."""
    page, faults = watched_page
    faults.clear()
    page.set_viewport_size({"width": 1440, "height": 900})
    yield User(page)
    faults += page.get_by_text(UNEXPECTED).all_inner_texts()
    page.goto("/healthz")  # so that nothing is still being written
    page.evaluate(_FORGET)
    assert faults == []
