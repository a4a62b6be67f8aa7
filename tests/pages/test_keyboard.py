import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

CONTROLS = "button|link|textbox|slider|radio|checkbox|switch|combobox"


def serious_findings(page, rules):
    options = {"resultTypes": ["violations"]} | ({"runOnly": rules} if rules else {})
    violations = Axe().run(page, options=options).response["violations"]
    serious = [violation for violation in violations if violation["impact"] in ("serious", "critical")]
    return [(violation["id"], node["html"]) for violation in serious for node in violation["nodes"]]


def test_every_page_names_its_controls_fits_a_small_screen_and_passes_axe_in_light_and_dark(user):
    user.page.set_viewport_size({"width": 1024, "height": 768})
    user.visit("/?example=complete-2024-06-28")
    for page in user.page.locator("nav a").all_inner_texts():
        user.go(page)
        expect(user.page.locator(".ag-header-row:not(:has(.ag-header-cell))")).to_have_count(0)  # grids fill in late
        assert re.findall(rf"- (?:{CONTROLS})\b(?! \").*", user.page.locator("body").aria_snapshot()) == [], page
        assert user.page.evaluate("document.documentElement.scrollWidth") == 1024, page
        for scheme, rules in (("dark", ["color-contrast"]), ("light", None)):
            user.page.evaluate("scheme => document.documentElement.dataset.mantineColorScheme = scheme", scheme)
            assert serious_findings(user.page, rules) == [], (page, scheme)


def test_the_watchlist_from_the_keyboard(user):
    keys = user.page.keyboard
    user.page.on("filechooser", lambda _: None)  # listening takes a moment to begin
    user.visit("/watchlist")
    for key in ("Tab", "Enter", "Tab"):  # past the header
        keys.press(key)
    with user.page.expect_file_chooser():
        keys.press("Enter")
    user.card("Firms").get_by_role("button", name="XLSX").focus()
    for key in ("Tab", "ArrowDown", "Tab"):  # one stop for the whole grid
        keys.press(key)
    expect(user.card("Model against market spread").get_by_role("button", name="PNG")).to_be_focused()
    user.cell("Firms", 0, "name").focus()
    name = user.cell("Firms", 1, "name").inner_text()
    for key in ("ArrowDown", "Enter"):
        keys.press(key)
    expect(user.box("Open case")).to_have_value(re.compile(name))
