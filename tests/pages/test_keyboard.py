import re

from playwright.sync_api import expect

CONTROLS = "button|link|textbox|slider|radio|checkbox|switch|combobox"


def test_every_control_on_every_page_has_a_name(user):
    user.visit("/")
    user.choose("Open case", "Simulated")
    for page in user.page.locator("nav a").all_inner_texts():
        user.go(page)
        assert re.findall(rf"- (?:{CONTROLS})\b(?! \").*", user.page.locator("body").aria_snapshot()) == [], page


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
