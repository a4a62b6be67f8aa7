"""What a user waits for, in Chromium, on servers of our own."""

import subprocess
import sys
from collections.abc import Iterator
from statistics import median
from time import perf_counter

import psutil

from benchmarks.row import Figure, Trial
from pricing.models import MODELS
from tests.pages.user import User, chromium
from tests.servers import dashboard, free_port, serving

_STEPS = 15
_SCREEN = {"width": 1440, "height": 900}
_STEP = """async (thumb) => {
    const plots = [...document.querySelectorAll(".js-plotly-plot")].slice(0, 4);
    const drawn = plots.map((plot) => new Promise((done) => plot.once("plotly_react", done)));
    const start = performance.now();
    thumb.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}));
    const stalled = new Promise((_, fail) => setTimeout(fail, 20000, new Error("The step redrew nothing.")));
    await Promise.race([Promise.all(drawn), stalled]);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const taken = performance.now() - start;
    await new Promise((done) => setTimeout(done, 120));
    return taken;
}"""


def _paint() -> Iterator[Figure]:
    """A key press on the volatility slider, to the frame after all four charts are drawn. The servers take turns."""
    port = free_port()
    command = [sys.executable, "-m", "benchmarks.unpriced", "--port", str(port), "--workers", "1"]
    with (
        dashboard("--workers", "1") as real,
        serving(command, port, stdout=subprocess.DEVNULL) as bare,
        chromium() as browser,
    ):
        users = [User(browser.new_page(viewport=_SCREEN, base_url=url)) for url in (real, bare)]
        for key, kind in MODELS.items():
            for user in users:
                user.visit(f"/explore?model={key}")
            thumbs = [
                user.page.locator(f'[id*="slider"][id*=\'"{kind.vol_parameter}\'] [role=slider]').first
                for user in users
            ]
            times = [[thumb.evaluate(_STEP) for thumb in thumbs] for _ in range(2 + _STEPS)][2:]
            priced, unpriced = map(median, zip(*times, strict=True))
            name = f"Slider step to paint, {key} ({priced:.0f} and {unpriced:.0f} ms)"
            yield Figure(name, priced / unpriced, "x", 2 if kind.simulated else 1.3)


def _start() -> Iterator[Figure]:
    with chromium() as browser:
        start, before = perf_counter(), set(psutil.Process().children(recursive=True))
        with dashboard() as url:
            yield Figure("Start-up, to the first answer", perf_counter() - start, "s")
            processes = set(psutil.Process().children(recursive=True)) - before
            for _ in range(2):  # so that the figures are a new browser's, not a new server's
                page, seconds, sent = browser.new_page(viewport=_SCREEN), [], []
                for _ in range(2):
                    start = perf_counter()
                    page.goto(url)
                    page.locator(".js-plotly-plot .trace").nth(3).wait_for(state="attached")
                    seconds.append(perf_counter() - start)
                    sent.append(
                        page.evaluate("performance.getEntries().reduce((all, e) => all + (e.transferSize || 0), 0)")
                    )
                page.close()
            yield Figure("First load, to GM fitted and drawn", seconds[0], "s")
            yield Figure("First load, sent", sent[0] / 1e6, "MB")
            yield Figure("Reload", seconds[1], "s")
            memory = [process.memory_full_info() for process in processes if process.parent() in processes]
            yield Figure("A web worker, resident", max(each.rss for each in memory) / 1e6, "MB")
            yield Figure("A web worker, not shared with the others", max(each.uss for each in memory) / 1e6, "MB")


def rows() -> Iterator[Trial]:
    yield Trial("Peer: slider step to paint", _paint)
    yield Trial("Start-up and first load", _start)
