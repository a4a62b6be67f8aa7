import re

from playwright.sync_api import expect


def test_the_tour_tells_what_the_page_shows_and_returns_to_the_case(user):
    user.visit("/")
    user.press("Tour")
    expect(user.page.get_by_role("button", name="Next")).to_be_focused()
    story = user.page.locator("#tour-text")
    # Barone (2011), Table 6.
    for date, price in (("2007-07-10", "69.67"), ("2008-06-12", "22.51"), ("2008-09-12", "3.65")):
        expect(user.box("Open case")).to_have_value(f"Lehman Brothers · {date}")
        expect(story).to_contain_text(f"${price}")
        user.press("Next")
    expect(story).to_contain_text(user.figure("Its range").inner_text())
    user.press("Next")
    expect(user.card("Term structure")).to_be_visible()
    expect(story).to_contain_text("One model, every market")
    expect(user.box("Model")).to_have_value("Hurd and Yi, with a term structure")
    user.press("End the tour")
    expect(user.box("Open case")).to_have_value("General Motors · 2011-04-18")
    expect(story).to_be_hidden()


def test_a_link_opens_its_example_model_and_parameters_in_larger_type(user):
    user.visit("/explore?example=lehman-2008-06-12&model=merton&asset_vol=0.123&present=1")
    expect(user.box("Open case")).to_have_value("Lehman Brothers · 2008-06-12")
    expect(user.box("Asset volatility")).to_have_value("12.3")
    expect(user.card("Term structure").locator(".xtick text").first).to_have_css("font-size", "14px")
    expect(user.page).to_have_url(re.compile(r"/explore\?model=merton$"))


def test_a_link_that_names_no_model_opens_on_its_examples_own(user):
    user.visit("/explore?example=lehman-2008-09-12")
    expect(user.box("Model")).to_have_value("Barone (2011)")
    user.sees("does not keep the case's 40% recovery")
