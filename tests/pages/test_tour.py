from playwright.sync_api import expect


def test_the_tour_tells_what_the_page_shows_and_returns_to_the_case(user):
    user.visit("/")
    user.press("Lehman tour")
    expect(user.page.get_by_role("button", name="Next")).to_be_focused()
    story = user.page.locator("#tour-text")
    # Barone (2011), Table 6.
    for date, price in (("2007-07-10", "69.67"), ("2008-06-12", "22.51"), ("2008-09-12", "3.65")):
        expect(user.box("Open case")).to_have_value(f"Lehman Brothers · {date}")
        expect(story).to_contain_text(f"${price}")
        user.press("Next")
    expect(story).to_contain_text(user.figure("Its range").inner_text())
    user.press("End the tour")
    expect(user.box("Open case")).to_have_value("General Motors · 2011-04-18")
    expect(story).to_be_hidden()
