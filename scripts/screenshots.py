"""Remakes the manual's pictures, by using the dashboard in Chromium on a server of its own."""

from pricing.market.case import COMPLETE
from tests.pages.user import User, chromium
from tests.servers import ROOT, dashboard

_IMAGES = ROOT / "docs" / "images"
_SAMPLE_FILES = ROOT / "pricing" / "market" / "examples" / "complete"
_SCREEN = {"width": 1440, "height": 900}


def _keep(user: User, name: str) -> None:
    """Save the screen, once every chart on it has been drawn."""
    user.page.mouse.move(0, 0)
    for chart in user.page.locator(".chart:visible").all():
        chart.locator(".trace").first.wait_for(state="attached")
    user.page.screenshot(path=_IMAGES / f"{name}.png")


def _walk_through(user: User) -> None:
    user.visit("/explore")
    _keep(user, "explore")

    user.go("Data")
    user.press("New case")
    user.page.locator("#data-upload input[type=file]").set_input_files(sorted(_SAMPLE_FILES.iterdir()))
    user.settle()
    _keep(user, "data")

    user.visit(f"/?example={COMPLETE}")
    _keep(user, "overview")
    user.go("Report")
    user.page.get_by_role("img", name="Page 1", exact=True).wait_for()
    _keep(user, "report")
    user.visit("/watchlist?view=book")
    user.sees("If defaults cluster")
    user.settle()
    _keep(user, "book")

    user.visit("/?present=1")
    for button in ("Tour", "Next", "Next"):
        user.press(button)
    _keep(user, "tour")


def main() -> None:
    """Take every picture."""
    _IMAGES.mkdir(exist_ok=True)
    with dashboard() as url, chromium() as browser:
        _walk_through(User(browser.new_page(viewport=_SCREEN, base_url=url, reduced_motion="reduce")))


if __name__ == "__main__":
    main()
