"""What a user waits for, in Chromium, on servers of our own."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter, sleep
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, Locator, Page

from benchmarks.release import dashboard_of, first_release, in_turns, share_of_release
from benchmarks.row import Figure, Trial
from pricing.market.case import EXAMPLES
from pricing.models import MODELS
from tests.pages.user import User, chromium
from tests.servers import dashboard, free_port, serving

_WARM_UP_STEPS = 2
_TIMED_STEPS = 15
_TIMED_LOADS = 5
_TIMED_VISITS = 3
_GLANCE = 1000  # ms for which the front page is looked at, before the first click on the menu
_SETTLING = 6  # seconds, in which a new server's workers import what start-up left out
_NEAREST_RELEASED = {"bates": "hurd-yi-term", "creditgrades": "barone", "at1p": "barone"}
_SCREEN = {"width": 1440, "height": 900}
_BYTES_SENT_SCRIPT = "performance.getEntries().reduce((all, e) => all + (e.transferSize || 0), 0)"
_TIMED_STEP_SCRIPT = """async (thumb) => {
    const plots = [...document.querySelectorAll(".js-plotly-plot")].slice(0, 4);
    const ends = ["plotly_react", "plotly_transitioned"];
    const drawn = plots.map((plot) => new Promise((done) => ends.forEach((end) => plot.once(end, done))));
    const start = performance.now();
    thumb.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}));
    const stalled = new Promise((_, fail) => setTimeout(fail, 20000, new Error("The step redrew nothing.")));
    await Promise.race([Promise.all(drawn), stalled]);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const taken = performance.now() - start;
    await new Promise((done) => setTimeout(done, 120));
    return taken;
}"""
# It is timed in the page, as Playwright's own waits look only twice a second.
_TIMED_LOAD_SCRIPT = """async () => {
    const isDrawn = () => document.querySelectorAll(".js-plotly-plot .trace").length > 3;
    while (!isDrawn() && performance.now() < 20000) await new Promise((done) => setTimeout(done, 10));
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now();
}"""
_TIMED_PAGE_SCRIPT = """async (link) => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    for (const old of all(".results .card")) old.dataset.old = "";
    const isInView = (part) => part.checkVisibility() && part.getBoundingClientRect().top < innerHeight;
    const isDrawn = () => all(".results .card").length && !all("[data-old]").length
        && all(".chart").filter(isInView).every((chart) => chart.querySelector(".trace, .annotation"))
        && all(".ag-root, .awaited").filter(isInView).every((grid) => grid.querySelector(".ag-cell"));
    const start = performance.now();
    link.click();
    while (!isDrawn() && performance.now() < start + 20000) await new Promise((done) => setTimeout(done, 20));
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""


def _slider_thumb(user: User, parameter: str) -> Locator:
    return user.page.locator(f'[id*="slider"][id*=\'"{parameter}\'] [role=slider]').first


def _median_step_times(priced_thumb: Locator, unpriced_thumb: Locator) -> tuple[float, float]:
    """Step two sliders in turn, so that both meet the same load. Returns the median milliseconds of each."""
    priced_times = []
    unpriced_times = []
    for _ in range(_WARM_UP_STEPS + _TIMED_STEPS):
        priced_times.append(priced_thumb.evaluate(_TIMED_STEP_SCRIPT))
        unpriced_times.append(unpriced_thumb.evaluate(_TIMED_STEP_SCRIPT))
    return median(priced_times[_WARM_UP_STEPS:]), median(unpriced_times[_WARM_UP_STEPS:])


def _paint() -> Iterator[Figure]:
    """Time a key press on the volatility slider until all four charts are drawn.

    The peer is the first release's own benchmark server, which redraws charts that it made earlier.
    """
    port = free_port()
    command = [sys.executable, "-m", "benchmarks.unpriced", "--port", str(port), "--workers", "1"]
    with (
        first_release() as release,
        dashboard("--workers", "1") as priced_url,
        serving(command, port, cwd=release, stdout=subprocess.DEVNULL) as unpriced_url,
        chromium() as browser,
    ):
        priced_user = User(browser.new_page(viewport=_SCREEN, base_url=priced_url))
        unpriced_user = User(browser.new_page(viewport=_SCREEN, base_url=unpriced_url))
        for key, model_class in MODELS.items():
            priced_user.visit(f"/explore?model={key}")
            peer_class = MODELS[_NEAREST_RELEASED.get(key, key)]
            unpriced_user.visit(f"/explore?model={peer_class.key}")
            priced, unpriced = _median_step_times(
                _slider_thumb(priced_user, model_class.vol_parameter),
                _slider_thumb(unpriced_user, peer_class.vol_parameter),
            )
            name = f"Slider step to paint, {key} ({priced:.0f} and {unpriced:.0f} ms)"
            yield Figure(name, priced / unpriced, "x", target=1 if model_class.simulated else 0.7)


class _PageLoad(NamedTuple):
    """How long the front page took to be drawn, and how much was sent for it."""

    seconds: float
    bytes_sent: int


def _load_page(page: Page, url: str) -> _PageLoad:
    page.goto(url)
    seconds = page.evaluate(_TIMED_LOAD_SCRIPT) / 1000
    return _PageLoad(seconds, page.evaluate(_BYTES_SENT_SCRIPT))


def _load_and_reload(browser: Browser, url: str) -> tuple[_PageLoad, _PageLoad]:
    """Open the front page with an empty cache, and then again."""
    page = browser.new_page(viewport=_SCREEN)
    first_load = _load_page(page, url)
    reload = _load_page(page, url)
    page.close()
    return first_load, reload


def _descendants() -> set[psutil.Process]:
    return set(psutil.Process().children(recursive=True))


def _first_loads() -> Iterator[Figure]:
    """Time a new browser's first visit, to this checkout and to the release in turn, and weigh a web worker."""
    with chromium() as browser, first_release() as release, dashboard_of(release) as release_url:
        other_processes = _descendants()
        with dashboard() as url:
            server_processes = _descendants() - other_processes
            sleep(_SETTLING)
            visits = []
            release_times = []
            for _ in range(_TIMED_LOADS):
                visits.append(_load_and_reload(browser, url))
                release_load, _reload = _load_and_reload(browser, release_url)
                release_times.append(release_load.seconds)
            first_loads, reloads = zip(*visits, strict=True)
            times = [load.seconds for load in first_loads]
            yield share_of_release("First load, to GM's charts", times, release_times, target=2 / 3)
            yield Figure("First load, sent", first_loads[0].bytes_sent / 1e6, "MB")
            yield Figure("Reload", median(load.seconds for load in reloads), "s")

            workers = [process for process in server_processes if process.parent() in server_processes]
            usages = [worker.memory_full_info() for worker in workers]
            yield Figure("A web worker, resident", max(usage.rss for usage in usages) / 1e6, "MB")
            yield Figure("A web worker, not shared with the others", max(usage.uss for usage in usages) / 1e6, "MB")


def _launch_time(browser: Browser, tree: Path) -> float:
    page = browser.new_page(viewport=_SCREEN)
    start = perf_counter()
    with dashboard_of(tree) as url:
        _load_page(page, url)
        seconds = perf_counter() - start
        page.close()
    return seconds


def _launch() -> Iterator[Figure]:
    """Time the command until the charts are drawn, for a browser that asks at once. No import can hide from this."""
    with chromium() as browser:
        ours, released = in_turns(partial(_launch_time, browser), _TIMED_LOADS)
    yield share_of_release("From the command to GM's charts", ours, released, target=None)


def _opening_times(browser: Browser, url: str, example: str) -> dict[str, float]:
    """Go through the menu in a new browser, and return the milliseconds that each page took, by its name."""
    user = User(browser.new_page(viewport=_SCREEN, base_url=url))
    user.visit(f"/?example={example}")
    user.page.wait_for_timeout(_GLANCE)
    first, *others = user.page.locator("nav a").all_inner_texts()
    times = {}
    for name in (*others, first):
        link = user.page.locator("nav").get_by_text(name, exact=True)
        times[name] = link.evaluate(_TIMED_PAGE_SCRIPT)
        user.settle()
    user.page.close()
    return times


def _pages() -> Iterator[Figure]:
    """Time a click on the menu until the page's cards are there, and every chart and grid in view is drawn."""
    with dashboard() as url, chromium() as browser:
        sleep(_SETTLING)
        for example in EXAMPLES:
            visits = [_opening_times(browser, url, example) for _ in range(_TIMED_VISITS)]
            for name in visits[0]:
                milliseconds = median(times[name] for times in visits)
                yield Figure(f"Opening {name} on {example}", milliseconds, "ms", target=1000)


def rows() -> Iterator[Trial]:
    """List the benchmarks that need a browser."""
    yield Trial("Peer: slider step to paint", _paint)
    yield Trial("Against the release: first load", _first_loads)
    yield Trial("Against the release: launch", _launch)
    yield Trial("Opening each page", _pages)
